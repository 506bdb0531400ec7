"""What SBML has no place for, such as the claims, travels in an annotation of the model.

The annotation holds the whole model file. It is believed only while the SBML is just what would be
written from it, so the two can never disagree.
"""

import tomllib
from dataclasses import replace
from decimal import Decimal
from typing import Any
from xml.sax.saxutils import escape

from seirlib.checking.manuscripts.manuscript import Assertion, Manuscript
from seirlib.formulas.expressions import expr, names, substitute
from seirlib.formulas.notation import written
from seirlib.io import model_file

NAMESPACE = "urn:seirlib:sbml"
FORMAT = 1
_LABEL = "The model file in the annotation"


def from_toml(text: str) -> Manuscript:
    """A model file's manuscript. It may name no other file, since it has no folder of its own."""
    if len(text.encode()) > model_file.MAX_BYTES:
        raise ValueError(f"a model file is limited to {model_file.MAX_BYTES:,} bytes.")
    data = tomllib.loads(text, parse_float=Decimal)
    series = data.get("series", {})
    if isinstance(series, dict) and any(
        isinstance(s, dict) and "file" in s for s in series.values()
    ):
        raise ValueError("a series in it names a file.")
    return model_file.manuscript_of(data, "")


def text(infected: list[str], toml: str) -> str:
    """The annotation, as XML."""
    start = f'<seirlib xmlns="{NAMESPACE}" format="{FORMAT}" infected="{" ".join(infected)}">'
    body = escape(toml)
    return f"<annotation>{start}{body}</seirlib></annotation>"


def read(model: Any) -> tuple[list[str], Manuscript | None, dict[str, str]]:
    """The infected species and the manuscript that a model's annotation has, and any remark."""
    whole = model.getAnnotation()
    parts = [] if whole is None else map(whole.getChild, range(whole.getNumChildren()))
    ours = next((part for part in parts if part.getURI() == NAMESPACE), None)
    if ours is None:
        return [], None, {}
    if ours.getAttrValue("format") != str(FORMAT):
        return [], None, {_LABEL: "ignored, since its format needs a newer seirlib."}
    infected = ours.getAttrValue("infected").split()
    toml = "".join(ours.getChild(i).getCharacters() for i in range(ours.getNumChildren()))
    try:
        return infected, from_toml(toml) if toml.strip() else None, {}
    except (ValueError, RecursionError) as error:
        return infected, None, {_LABEL: f"ignored, with its claims: {error}"}


def carried_over(old: Manuscript, new: Manuscript) -> Manuscript:
    """A manuscript that was read from the SBML itself, with what still fits of the annotation's."""
    old, model = without_helpers(old), new.model
    known = {*model.compartments, *model.where, *new.params}
    claims = [claim for claim in old.claims if _names_in(claim) <= known]
    at = old.at if old.at and {*old.at, *names(*map(expr, old.at.values()))} <= known else None
    not_people = [name for name in old.not_people if name in model.compartments]
    deaths = old.deaths if {*(old.deaths or ())} <= {*new.params} else None
    lost = [claim.where for claim in old.claims if claim not in claims]
    fields = {"at": at, "not_people": not_people, "deaths": deaths}
    lost += [
        key for key, value in fields.items() if len(value or ()) < len(getattr(old, key) or ())
    ]
    says = "no longer the same model, so the equations and values are those of the SBML."
    says += f" What no longer fits is lost: {', '.join(lost)}." if lost else " Its claims are kept."
    return replace(
        new,
        claims=claims,
        until=old.until,
        at=at,
        not_people=not_people,
        deaths=deaths,
        printed={name: typed for name, typed in old.printed.items() if name in new.params},
        readings={**new.readings, _LABEL: says},
    )


def _names_in(claim: Assertion) -> set[str]:
    texts = (claim.r0, claim.peak, claim.value, claim.time, *claim.equilibrium.values())
    return {*claim.equilibrium} | names(*(expr(text) for text in texts if text))


def without_helpers(paper: Manuscript) -> Manuscript:
    """With only the parameters that `solve` takes. A claim gets the others' values instead."""
    params = {name: paper.params[name] for name in paper.model.parameters}
    spare = {
        k: v for k, v in paper.params.items() if k not in params and k not in paper.model.where
    }
    if len(params) == len(paper.params):
        return paper

    def filled(formula: Any) -> Any:
        if formula == "" or not names(expr(formula)) & spare.keys():
            return formula
        return written(substitute(formula, spare))

    claims = [
        replace(
            claim,
            **{key: filled(getattr(claim, key)) for key in ("r0", "peak", "value", "time")},
            equilibrium={name: filled(size) for name, size in claim.equilibrium.items()},
        )
        for claim in paper.claims
    ]
    return replace(
        paper,
        params=params,
        claims=claims,
        at=paper.at and {name: filled(size) for name, size in paper.at.items()},
        shorthands={
            k: v for k, v in paper.shorthands.items() if {k, *names(expr(v))} <= params.keys()
        },
        printed={name: typed for name, typed in paper.printed.items() if name in params},
    )

"""Read a model file as a manuscript: its model, its values and its claims."""

import tomllib
from collections.abc import Mapping
from decimal import Decimal
from pathlib import Path
from typing import Any

from seirlib.analysis.disease_free import read_state
from seirlib.checking.auditing.audit import UNTIL
from seirlib.checking.manuscripts.manuscript import Assertion, Manuscript
from seirlib.errors import unknown
from seirlib.events.signs import may_be_negative
from seirlib.formulas.expressions import expr, names
from seirlib.io.model_file import structure
from seirlib.io.model_file.as_printed import make_plain
from seirlib.io.model_file.building import model_of, with_structure
from seirlib.io.model_file.entries import (
    FORMAT,
    LIMITS,
    MAX_BYTES,
    check_keys,
    located,
    read_formula,
    read_number,
)
from seirlib.io.text_files import decode, read_at_most
from seirlib.model import Model
from seirlib.model.inputs import check_params, check_state

_TOP = {
    "format": int, "title": str, "infected": list, "until": object, "equations": dict,
    "flows": list, "where": dict, "parameters": dict, "initial": dict, "at": dict, "claims": list,
    "not_people": list, "deaths": list,
}  # fmt: skip
_SINCE_2 = {"events": list, "series": dict, "signed": list, "compartments": list, "shown": dict}
_SINCE_2 |= {"stages": dict, "strata": dict}
_CLAIM = {
    "where": str, "r0": object, "equilibrium": dict, "peak": str, "value": object, "time": object,
    "tolerance": object,
}  # fmt: skip


def read_manuscript(path: Path | str) -> Manuscript:
    """Read a model file. Its formulas may be pasted as printed, and are never run as code.

    Parameters
    ----------
    path : str or pathlib.Path
        A TOML file of at most 100,000 bytes.

    Returns
    -------
    Manuscript
        The model, its values and the claims, ready for `Report.of`. If the file has no title,
        its name serves.

    Raises
    ------
    ValueError
        If the file has a mistake. The message gives its key or its line.
    OSError
        If the file cannot be opened.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> import seirlib as sl
    >>> text = '''
    ... format = 1
    ... infected = ["I"]
    ... equations = { S = "−βSI", I = "βSI − γI", R = "γI" }
    ... parameters = { beta = 0.5, gamma = "1/5" }
    ... initial = { S = 0.99, I = 0.01 }
    ... '''
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "sir.toml")
    ...     _ = path.write_text(text, encoding="utf-8")
    ...     paper = sl.read_manuscript(path)
    >>> paper.title, paper.params
    ('sir', {'beta': 0.5, 'gamma': 0.2})
    >>> paper.readings["equations.S: −βSI"]
    '-beta*S*I'
    """
    path = Path(path)
    with located(path):
        content = read_at_most(path, MAX_BYTES, f"a model file is limited to {MAX_BYTES:,} bytes.")
        try:
            data = tomllib.loads(decode(content), parse_float=Decimal)
        except tomllib.TOMLDecodeError as error:
            raise ValueError(
                f"{error}. Write numbers as 0.5, and put formulas, fractions and names with Greek "
                'letters in quotes: gamma = "1/5". Put LaTeX in single quotes.'
            ) from None
        except RecursionError:
            raise ValueError("it is nested too deeply.") from None
        return manuscript_of(data, path.stem, path.parent)


def manuscript_of(data: dict[str, Any], name: str, folder: Path = Path()) -> Manuscript:
    """Check a file as TOML reads it, and make its manuscript. `name` is the default title."""
    if data.get("format") not in (1, FORMAT):
        if isinstance(data.get("format"), int) and data["format"] > FORMAT:
            raise ValueError("its format needs a newer seirlib.")
        raise ValueError(
            f"it must start with the line: format = 1 (or {FORMAT}, for events, series and groups)"
        )
    if data["format"] == 1 and (newer := [key for key in _SINCE_2 if key in data]):
        raise ValueError(f"{newer[0]} came with format 2. Start the file with: format = 2")
    check_keys(data, _TOP | _SINCE_2)
    replaced: dict[str, list[str]] = {}
    if "strata" in data:
        with located("strata"):
            check_keys(data["strata"], structure.STRATA)
            replaced = structure.spread_parameters(data)
    for key, limit in LIMITS.items():
        if len(data.get(key, ())) > limit:
            raise ValueError(f"{key}: a model file is limited to {limit} of these.")
    for table in ("equations", "where", "parameters", "initial", "at"):
        for key in ("title", "infected", "until", "not_people"):
            if key in data.get(table, {}):
                raise ValueError(f"{table}.{key}: move {key} above the first [table].")
        for key in ("deaths", "signed", "compartments"):
            if isinstance(data.get(table, {}).get(key), list):
                raise ValueError(f"{table}.{key}: move {key} above the first [table].")
    # The formulas are written for one group, so they use the names that were replaced.
    stand_ins = dict.fromkeys(replaced, 0)
    data["parameters"] = data.get("parameters", {}) | stand_ins
    readings = make_plain(data)
    data["parameters"] = {k: v for k, v in data["parameters"].items() if k not in stand_ins}
    params: dict[str, float] = {}
    for key, value in data.get("parameters", {}).items():
        params[key] = read_number(f"parameters.{key}", value, params, signed=True)
    shorthands = {k: str(v) for k, v in data.get("parameters", {}).items() if names(expr(str(v)))}
    of_groups = {name for new in replaced.values() for name in new}
    model = model_of(data, {k: v for k, v in shorthands.items() if k not in of_groups}, folder)
    model = with_structure(model, data)
    for key, value in params.items():
        if value < 0 and key not in may_be_negative(model):
            hint = " If that is meant, list it under `signed`." * (key in model.parameters)
            raise ValueError(
                f"parameters.{key}: The value cannot be negative, but it is {value:g}.{hint}"
            )
    initial = {
        k: read_number(f"initial.{k}", v, params) for k, v in data.get("initial", {}).items()
    }
    at = None
    if "at" in data:
        at = {k: read_formula(f"at.{k}", v, params) for k, v in data["at"].items()}
    with located("initial"):
        if not check_state(model, initial).any():
            raise ValueError("give the initial value of at least one compartment.")
    with located("at"):
        read_state(model, at or {})
    with located("parameters"):
        check_params(model, params, also=params)
    claims = []
    for number, claim in enumerate(data.get("claims", []), 1):
        with located(f"claim {number}"):
            claims.append(_claim(claim, number, model, params))
    with located("parameters"):
        # A value that only other formulas use is a helper, and no misspelling.
        texts = [*shorthands.values(), *data["initial"].values(), *(at or {}).values()]
        for claim in claims:
            stated = (claim.r0, claim.value, claim.time, *claim.equilibrium.values())
            texts += [text for text in stated if text]
        helpers = names(*(expr(str(text)) for text in texts))
        check_params(
            model, params, also=(helpers - {*model.compartments, *model.where}) | {*shorthands}
        )
    until = read_number("until", data["until"], params) if "until" in data else UNTIL
    for key, kind, known in (
        ("not_people", "compartment", model.compartments),
        ("deaths", "parameter", model.parameters),
    ):
        for entry in data.get(key, ()):
            if entry not in known:
                raise ValueError(f"{key}: {unknown(kind, entry, known)}")
    printed = {k: str(v).strip() for k, v in data.get("parameters", {}).items()}
    return Manuscript(
        data.get("title", name),
        model,
        params,
        initial,
        claims,
        until,
        at,
        shorthands,
        not_people=data.get("not_people", ()),
        deaths=data.get("deaths"),
        printed=printed,
        readings=readings,
    )


def _claim(data: Any, number: int, model: Model, params: Mapping[str, float]) -> Assertion:
    """One table of [[claims]], checked against the model's names."""
    check_keys(data, _CLAIM)
    kinds = [kind for kind in ("r0", "equilibrium", "peak") if data.get(kind, "") not in ("", {})]
    if len(kinds) != 1:
        raise ValueError("give exactly one of r0, equilibrium and peak.")
    if ("peak" in data) != ("value" in data or "time" in data):
        raise ValueError("a peak needs a value or a time, and only a peak has them.")
    everything = [*params, *model.compartments, *model.where]
    known = {
        "r0": [*params, *model.susceptible, *model.where],
        "peak": everything,
        "value": params,
        "time": params,
    }
    fields: dict[str, Any] = {k: read_formula(k, data[k], known[k]) for k in known if k in data}
    state = data.get("equilibrium", {})
    for name in state:
        if name not in model.compartments:
            raise unknown("compartment", name, model.compartments)
    fields["equilibrium"] = {
        k: read_formula(f"equilibrium.{k}", v, params) for k, v in state.items()
    }
    if "tolerance" in data:
        fields["tolerance"] = read_number("tolerance", data["tolerance"], {})
    return Assertion(data.get("where", f"Claim {number}"), **fields)

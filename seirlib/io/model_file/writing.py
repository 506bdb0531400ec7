"""Write a manuscript as a model file."""

import json
from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from seirlib.checking.manuscripts.manuscript import Manuscript, is_number
from seirlib.formulas.notation import written, written_sum
from seirlib.io import file_events
from seirlib.io.model_file.entries import FORMAT
from seirlib.structure.structured import Structured


def _quoted(value: Any) -> str:
    """JSON is TOML too, but for its escapes of letters such as 𝛽."""
    return json.dumps(value, ensure_ascii=False)


def _toml(value: Any) -> str:
    """A value as TOML. A number that is held as text is written bare, with all its digits."""
    if isinstance(value, Mapping):
        return "{ " + ", ".join(f"{_key(k)} = {_toml(v)}" for k, v in value.items()) + " }"
    if isinstance(value, list):
        return "[" + ", ".join(map(_toml, value)) + "]"
    return value if isinstance(value, str) and _is_plain(value) else _quoted(value)


def _is_plain(text: str) -> bool:
    """Is this a number that would be read back with just these digits?"""
    return is_number(text) and str(Decimal(text)) == text


def _key(name: str) -> str:
    """A name as a key of TOML, which needs quotes unless it is ASCII."""
    return name if name.isascii() else _quoted(name)


def _line(key: str, value: Any, header: str) -> str:
    """One entry of a table. An event's name stays text even if it looks like a number."""
    write = _quoted if (header, key) == ("[[events]]", "name") else _toml
    return f"{_key(key)} = {write(value)}"


def to_toml(paper: Manuscript) -> str:
    """The model file that `read_manuscript` would read back as this manuscript."""
    model = paper.model
    series = file_events.named_series(model)
    ends = {end for flow in model.flows for end in (flow.source, flow.target)}
    unlisted = not model.printed and not {*model.compartments} <= ends
    negative = min(paper.params.values(), default=0) < 0
    # A file that needs nothing of format 2 is written so that older releases read it too.
    newer = model.events or series or model.signed or model.shown or unlisted or negative
    newer = newer or isinstance(model, Structured)  # for the order of its compartments
    lines = [f"format = {FORMAT if newer else 1}", f"title = {_quoted(paper.title)}"]
    lines += [f"infected = {_quoted(model.infected)}", f"until = {paper.until:g}"]
    if paper.not_people:
        lines.append(f"not_people = {_quoted(list(paper.not_people))}")
    if paper.deaths is not None:
        lines.append(f"deaths = {_quoted(list(paper.deaths))}")
    if model.signed:
        lines.append(f"signed = {_quoted(model.signed)}")
    if newer and not model.printed:
        lines.append(f"compartments = {_quoted(model.compartments)}")

    def plain(formula: Any) -> Any:
        return file_events.typeable(formula, series)

    tables: list[tuple[str, Mapping[str, Any]]] = []
    if model.printed:
        sides = {name: written_sum([*map(plain, side)]) for name, side in model.printed.items()}
        tables.append(("[equations]", sides))
    else:
        for flow in model.flows:
            row = {
                "from": flow.source,
                "to": flow.target,
                "rate": written(plain(flow.rate)),
                "infection": flow.infection,
            }
            tables.append(("[[flows]]", {key: value for key, value in row.items() if value}))
    derived = {name: value for name, value in model.where.items() if series.get(value) != name}
    tables.append(("[where]", {name: written(plain(value)) for name, value in derived.items()}))
    tables += [(f"[series.{_key(n)}]", file_events.series_table(use)) for use, n in series.items()]
    tables += [("[[events]]", file_events.event_table(event, series)) for event in model.events]
    tables += [
        ("[parameters]", {name: paper.table.text(name) for name in paper.params}),
        ("[initial]", paper.initial),
        ("[shown]", dict(model.shown)),
        ("[at]", paper.at or {}),
    ]
    tables += [("[[claims]]", {k: v for k, v in vars(c).items() if v}) for c in paper.claims]
    for header, table in tables:
        if table:
            lines += ["", header, *(_line(key, value, header) for key, value in table.items())]
    return "\n".join(lines) + "\n"

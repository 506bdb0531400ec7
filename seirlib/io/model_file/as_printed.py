"""Rewrite the printed notation in a model file as plain formulas, in the file's own names."""

import re
from collections.abc import Collection
from functools import partial
from typing import Any

from seirlib.errors import ParseError
from seirlib.events.conditions import condition, condition_text
from seirlib.formulas import is_plain, read, read_name, spell
from seirlib.formulas.expressions import expr
from seirlib.io.file_events import typeable


def make_plain(data: dict[str, Any]) -> dict[str, str]:
    """Make every formula in a model file plain, and spell every name as it is defined.

    Parameters
    ----------
    data : dict
        The file as TOML reads it, which is changed in place. A value of the wrong type is left.

    Returns
    -------
    dict of str to str
        Each formula that was rewritten, under its place in the file and its printed text.

    Raises
    ------
    ValueError
        If a formula has no reading or two, or a table has one name twice.

    Examples
    --------
    >>> make_plain({"equations": {"I": "–γI"}, "parameters": {"gamma": 1}})
    {'equations.I: –γI': '-gamma*I'}
    """
    for table in {"equations", "where", "parameters", "series"} & data.keys():
        data[table] = _with_keys(table, data[table], ())
    flows = [flow for flow in data.get("flows", ()) if isinstance(flow, dict)]
    events = [event for event in data.get("events", ()) if isinstance(event, dict)]
    for flow in flows:
        flow.update({end: _name(flow[end], ()) for end in ("from", "to") if end in flow})
    ends = [flow.get(end) for flow in flows for end in ("from", "to")]
    compartments = [*data.get("equations", ()), *(end for end in ends if isinstance(end, str))]
    compartments += [name for name in data.get("compartments", ()) if isinstance(name, str)]
    for move in (move for event in events for move in _moves(event)):
        move.update({end: _name(move[end], compartments) for end in ("from", "to") if end in move})
        compartments += [move[end] for end in ("from", "to") if isinstance(move.get(end), str)]
    states = [*compartments, *data.get("where", ()), *data.get("series", ())]
    known = [*states, *data.get("parameters", ())]
    readings: dict[str, str] = {}

    def rewrite(place: str, table: dict[str, Any], keys: Collection[str]) -> None:
        """Make these entries of a table plain."""
        for key in keys:
            text = table.get(key)
            if isinstance(text, str) and text and not is_plain(text, known):
                table[key] = _plain(f"{place}{key}", text, known, states)
                readings[f"{place}{key}: {text.strip()}"] = table[key]

    def side_of(place: str, text: str) -> Any:
        """One side of a comparison."""
        table = {"when": text}
        rewrite(place, table, ["when"])
        return expr(table["when"])

    for table in {"initial", "at"} & data.keys():
        data[table] = _with_keys(table, data[table], compartments)
    for key in {"infected", "not_people", "deaths", "signed"} & data.keys():
        data[key] = [_name(entry, known) for entry in data[key]]
    for number, flow in enumerate(flows, 1):
        rewrite(f"flow {number}: ", flow, ["rate"])
    for table in ("equations", "where", "parameters", "initial", "at"):
        rewrite(f"{table}.", data.get(table, {}), list(data.get(table, ())))
    rewrite("", data, ["until"])
    for name, series in data.get("series", {}).items():
        rewrite(f"series.{name}: ", series if isinstance(series, dict) else {}, ["lag"])
    for number, event in enumerate(events, 1):
        place = f"event {number}: "
        rewrite(place, event, ["at", "every", "until"])
        for move in _moves(event):
            rewrite(place, move, ["amount"])
        if isinstance(event.get("set"), dict):
            event["set"] = _with_keys(f"{place}set", event["set"], known)
            rewrite(f"{place}set.", event["set"], list(event["set"]))
        if isinstance(event.get("when"), str):
            try:
                event["when"] = condition(event["when"], partial(side_of, place))
            except ParseError as error:
                raise ValueError(f"{place}when: {error}") from None
            event["when"] = condition_text(typeable(event["when"], {}))
    for number, claim in enumerate(data.get("claims", ()), 1):
        if not isinstance(claim, dict):
            continue
        rewrite(f"claim {number}: ", claim, ["r0", "peak", "value", "time", "tolerance"])
        if isinstance(claim.get("equilibrium"), dict):
            place = f"claim {number}: equilibrium"
            claim["equilibrium"] = _with_keys(place, claim["equilibrium"], compartments)
            rewrite(f"{place}.", claim["equilibrium"], list(claim["equilibrium"]))
    return readings


def _moves(event: dict[str, Any]) -> list[dict[str, Any]]:
    """Those of an event's moves that are tables."""
    moves = event.get("move")
    return [move for move in moves if isinstance(move, dict)] if isinstance(moves, list) else []


def _name(entry: Any, known: Collection[str]) -> Any:
    """A name as it is known. What is not text is left for the checks of the file."""
    return read_name(entry, known) if isinstance(entry, str) else entry


def _with_keys(place: str, table: dict[str, Any], known: Collection[str]) -> dict[str, Any]:
    """A table with each key read as a name."""
    renamed: dict[str, Any] = {}
    for key, value in table.items():
        name = read_name(key, known)
        if name in renamed:
            raise ValueError(f"{place}: {name!r} is given twice, in two spellings. Keep one.")
        renamed[name] = value
    return renamed


def _plain(place: str, text: str, known: Collection[str], states: Collection[str]) -> str:
    """One formula, as it would be typed."""
    try:
        plain = spell(read(text, known, states), plain=True)
    except ParseError as error:
        shown = text if len(text) <= 80 else text[:77] + "..."
        raise ValueError(f"{place}: Cannot read the formula {shown!r}: {error}.") from None
    # 2.5 × 10⁻³ is a number, good to its last digit. As a formula it would be taken as exact.
    if number := re.fullmatch(r"([0-9.]+)\*10\^\(?(-?[0-9]{1,3})\)?", plain):
        return f"{number[1]}e{number[2]}"
    return plain

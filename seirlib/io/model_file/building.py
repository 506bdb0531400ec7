"""Build the model that a file describes, with its series, events, stages and groups."""

import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from seirlib.errors import unknown
from seirlib.events.event import Event
from seirlib.formulas.expressions import expr, names
from seirlib.io import file_events
from seirlib.io.model_file import structure
from seirlib.io.model_file.entries import LIMITS, check_keys, located, read_formula
from seirlib.model import Flow, Model
from seirlib.structure.groups import read_groups
from seirlib.structure.structured import Structured

_FLOW = {"from": str, "to": str, "rate": object, "infection": bool}


def model_of(data: dict[str, Any], shorthands: Mapping[str, str], folder: Path) -> Model:
    """The model, from a file's equations or from its flows."""
    if ("equations" in data) == ("flows" in data):
        raise ValueError("give either [equations] or [[flows]].")
    infected = data.get("infected")
    if not infected or not all(isinstance(name, str) for name in infected):
        raise ValueError('infected: list the infected compartments, as in infected = ["E", "I"].')
    where: dict[str, Any] = {
        k: read_formula(f"where.{k}", v) for k, v in data.get("where", {}).items()
    }
    for name, table in data.get("series", {}).items():
        with located(f"series.{name}"):
            check_keys(table, file_events.SERIES)
            if name in where:
                raise ValueError("[where] defines this name too. Keep one.")
            lag = read_formula("lag", table.get("lag", 0))
            where[name] = file_events.series_of(name, table, folder, lag)
    events = []
    for number, table in enumerate(data.get("events", ()), 1):
        with located(f"event {number}"):
            events.append(_event(table))
    for key in ("signed", "compartments"):
        if not all(isinstance(name, str) for name in data.get(key, ())):
            raise ValueError(f'{key}: list names in quotes, as in {key} = ["k"].')
    # A formula under [parameters] gives a first value, which no event on its parts changes.
    kept = {*data.get("signed", ()), *(name for event in events for name in event.set)}
    shorthands = {k: v for k, v in shorthands.items() if not {k, *names(expr(v))} & kept}
    # A sum of rates, such as k = "gamma + mu", must be seen through for the flows to be matched.
    where |= {k: v for k, v in shorthands.items() if k != "N" and expr(v).is_Add}
    flows: list[Flow] = []
    if "equations" in data:
        sides = {k: read_formula(f"equations.{k}", v) for k, v in data["equations"].items()}
        compartments = list(sides)
    else:
        for number, flow in enumerate(data["flows"], 1):
            with located(f"flow {number}"):
                check_keys(flow, _FLOW)
                rate = read_formula("rate", flow.get("rate"))
                flows.append(
                    Flow(flow.get("from"), flow.get("to"), rate, flow.get("infection", False))
                )
        ends = [end for flow in flows for end in (flow.source, flow.target)]
        compartments = [end for end in dict.fromkeys(ends) if end]
    moved = [end for event in events for move in event.move for end in (move.source, move.target)]
    if "equations" in data and "compartments" in data:
        raise ValueError("compartments: the equations already list them. Leave this out.")
    if "equations" in data and "shown" in data:
        raise ValueError("shown: this goes with [[flows]], and not with [equations].")
    compartments = data.get("compartments") or [*filter(None, dict.fromkeys(compartments + moved))]
    if len(compartments) > LIMITS["equations"]:
        raise ValueError(f"flows: a model file is limited to {LIMITS['equations']} compartments.")
    for name in infected:
        if name not in compartments:
            raise ValueError(f"infected: {unknown('compartment', name, compartments)}")
    # Every name is known by now, so from_odes need not warn that one could be a product.
    with located("equations" if "equations" in data else "flows"), warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)
        if "equations" in data:
            model = Model.from_odes(sides, infected, where)
        else:
            model = Model(flows, infected, where, compartments, shown=data.get("shown", {}))
    with located("events"):
        model = model.with_events(events) if events else model
    for heading, name in model.shown:
        if name not in (known := [*model.compartments, *model.where, *model.parameters]):
            raise ValueError(f"shown.{heading}: {unknown('quantity', name, known)}")
    with located("signed"):
        return model.with_signed(data.get("signed", ()))


def with_structure(model: Model, data: dict[str, Any]) -> Model:
    """The model with any stages and then any groups. `data` is given the names of their parts."""
    counts = [count - 1 for count in data.get("stages", {}).values() if type(count) is int]
    groups = len(read_groups(data["strata"]["groups"])) if "strata" in data else 1
    if (len(model.compartments) + sum(counts)) * groups > (limit := LIMITS["equations"]):
        raise ValueError(f"with its groups and stages, it is limited to {limit} compartments.")
    if "stages" in data:
        with located("stages"):
            model = structure.with_stages(model, data["stages"])
    if "strata" in data:
        with located("strata"):
            model = structure.with_strata(model, data["strata"], read_formula)
    if isinstance(model, Structured):
        for key in {"initial", "at"} & data.keys():
            with located(key):
                data[key] = structure.spread_state(model, data[key])
        for key in {"not_people", "deaths"} & data.keys():
            data[key] = [part for name in data[key] for part in model._leaves(str(name))]
    return model


def _event(table: Any) -> Event:
    """One table of [[events]]."""
    check_keys(table, file_events.EVENT)
    moves = []
    for move in table.get("move", ()):
        with located("move"):
            check_keys(move, file_events.MOVE)
            amount = read_formula("amount", move.get("amount"))
            moves.append(
                Flow(move.get("from"), move.get("to"), amount, move.get("infection", False))
            )
    times = {key: read_formula(key, table[key]) for key in ("at", "every", "until") if key in table}
    values = {
        name: read_formula(f"set.{name}", value) for name, value in table.get("set", {}).items()
    }
    return Event(**table | times | {"move": moves, "set": values})

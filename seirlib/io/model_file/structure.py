"""The tables [stages] and [strata] of a model file, and the lists of values that go with them."""

from collections.abc import Callable, Mapping
from typing import Any

from seirlib.model import Model
from seirlib.structure.groups import each, is_several, read_groups, rows, suffix
from seirlib.structure.stages import stages
from seirlib.structure.strata import stratify
from seirlib.structure.structured import Parts, Structured

STRATA = {
    "groups": object, "mixing": object, "vary": list, "susceptibility": list,
    "infectiousness": list, "ageing": list, "movement": object, "moving": list, "shared": list,
    "split": dict, "mixed": list, "local": list,
}  # fmt: skip
_VARYING = ("vary", "susceptibility", "infectiousness")

Check = Callable[[str, Any], str]


def spread_parameters(data: dict[str, Any]) -> dict[str, list[str]]:
    """Put gamma_child and gamma_adult in place of a list for gamma, and likewise for a matrix.

    The result has the new names of each parameter that was replaced.
    """
    table = data["strata"]
    if not {"groups", "mixing"} <= table.keys():
        raise ValueError("give `groups`, and `mixing`, which is false if the groups never meet.")
    for key in (*_VARYING, "moving", "shared"):
        if not all(isinstance(name, str) for name in table.get(key, ())):
            raise ValueError(f'{key}: list names in quotes, as in {key} = ["gamma"].')
    labels = read_groups(table["groups"])
    ends, listed = [*map(suffix, labels)], {n for key in _VARYING for n in table.get(key, ())}
    given, flat, replaced = data.get("parameters", {}), {}, {}
    for name, value in given.items():
        if name in (table["mixing"], table.get("movement")):
            entries = rows(value, labels, name)
            new = {
                f"{name}_{i}_{j}": entry
                for i, row in zip(ends, entries, strict=True)
                for j, entry in zip(ends, row, strict=True)
                if i != j or name == table["mixing"]
            }
        elif is_several(value) or name in listed:
            values = each(value, labels, name) if is_several(value) else [value] * len(labels)
            new = {f"{name}_{end}": entry for end, entry in zip(ends, values, strict=True)}
            table["vary"] = [*table.get("vary", ()), *([] if name in listed else [name])]
        else:
            flat[name] = value
            continue
        if twice := [key for key in new if key in given]:
            raise ValueError(f"{twice[0]!r} is given twice: alone, and as part of {name}.")
        flat |= new
        replaced[name] = list(new)
    data["parameters"] = flat
    return replaced


def _ends(text: Any) -> tuple[str | None, str | None]:
    """A flow that is written as "S -> I", or "outside -> S"."""
    ends = [end.strip() for end in str(text).replace("→", "->").split("->")]
    if len(ends) != 2:
        raise ValueError(f'write a flow as "S -> I" or "outside -> S", and not as {text!r}.')
    source, target = (None if end in ("", "outside") else end for end in ends)
    return source, target


def with_stages(model: Model, table: Mapping[str, Any]) -> Model:
    """The model with the stages of a table such as { E = 3, competing = ["E -> outside"] }."""
    counts = dict(table)
    competing = counts.pop("competing") if isinstance(table.get("competing"), list) else []
    for name, count in counts.items():
        if type(count) is not int:
            raise ValueError(f"{name} must be a whole number of stages.")
    return stages(model, counts, competing=[*map(_ends, competing)])


def with_strata(model: Model, table: Mapping[str, Any], check: Check) -> Model:
    """The model with the groups of a table. `check` turns a number or a formula into text."""

    def formulas(key: str, value: Any) -> Any:
        if isinstance(value, dict):
            return {name: formulas(key, entry) for name, entry in value.items()}
        return [formulas(key, x) for x in value] if isinstance(value, list) else check(key, value)

    options = dict(table)
    for key in {"mixing", "ageing", "movement", "split"} & table.keys():
        options[key] = None if table[key] is False else formulas(key, table[key])
    for key in {"mixed", "local"} & table.keys():
        options[key] = [*map(_ends, table[key])]
    options["split"] = {_ends(k): v for k, v in (options.get("split") or {}).items()}
    return stratify(model, **options)


def spread_state(model: Structured, table: Mapping[str, Any]) -> dict[str, Any]:
    """A table of [initial] or [at], with an entry for each group and stage, still as typed."""

    def divide(name: str, value: Any, parts: Parts) -> list[Any]:
        if is_several(value):
            return each(value, parts.labels, name, missing=0)
        if parts.kind == "groups" and value != 0 and len(parts.names) > 1:
            raise ValueError(
                f"{name} is one value, for {len(parts.names)} groups. Give a list, or name the "
                f'groups, as in {name} = {{ "{parts.labels[0]}" = 1 }}.'
            )
        return [value] + [0] * (len(parts.names) - 1)

    return model._spread(table, divide)

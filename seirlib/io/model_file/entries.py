"""A model file's limits, and the checks of one table or entry, whose errors say where it is."""

from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from decimal import Decimal
from typing import Any

from seirlib.errors import did_you_mean
from seirlib.formulas.expressions import expr, names, substitute
from seirlib.model.inputs import check_number

FORMAT = 2
MAX_BYTES = 100_000
LIMITS = {
    "equations": 200,
    "flows": 1500,
    "where": 400,
    "parameters": 1000,
    "claims": 100,
    "events": 500,
    "series": 20,
}

_KINDS = {
    int: "a whole number",
    str: "text in quotes",
    list: "a list",
    dict: "a table",
    bool: "true or false",
}


@contextmanager
def located(key: object) -> Iterator[None]:
    """Say where a mistake is."""
    try:
        yield
    except ValueError as error:
        raise ValueError(f"{key}: {error}") from None


def check_keys(table: Any, kinds: Mapping[str, type]) -> None:
    """Refuse a table with an unknown key, or with a value of the wrong type."""
    if not isinstance(table, dict):
        raise ValueError("this must be a table of keys and values.")
    for key, value in table.items():
        if key not in kinds:
            advice = did_you_mean(key, kinds) or f" The keys are {', '.join(kinds)}."
            raise ValueError(f"unknown key {key!r}.{advice}")
        if not isinstance(value, kinds[key]):
            each = f" Start each with [[{key}]]." if key in ("flows", "claims", "events") else ""
            each += ' Write [{ from = "S", to = "V", amount = 10 }].' if key == "move" else ""
            raise ValueError(f"{key} must be {_KINDS[kinds[key]]}.{each}")


def read_formula(key: str, value: Any, known: Collection[str] | None = None) -> str:
    """A number or a formula as text, checked but not computed."""
    with located(key):
        if isinstance(value, bool) or not isinstance(value, str | int | Decimal):
            raise ValueError("this must be a number, or a formula in quotes.")
        if isinstance(value, Decimal) and not value.is_finite():
            raise ValueError("this must be finite.")
        text = str(value).strip().replace("−", "-")
        for name in sorted(names(expr(text))):
            if known is not None and name not in known:
                advice = did_you_mean(name, known) or (
                    " Define it under [parameters], above its first use. If [where] defines it, "
                    "write its value here instead."
                )
                raise ValueError(f"Unknown name {name!r}.{advice}")
    return text


def read_number(key: str, value: Any, earlier: Mapping[str, float], signed: bool = False) -> float:
    """The value of a number, or of a formula in the parameters defined earlier."""
    text = read_formula(key, value, earlier)
    with located(key):
        return check_number(substitute(text, earlier), "The value", signed)

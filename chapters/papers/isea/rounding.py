"""Tables 2 and 3 recomputed from Table 1, with the rounding of Table 1 carried through."""

from collections.abc import Callable, Mapping
from decimal import Decimal
from functools import cache
from itertools import product
from typing import Any

import numpy as np
import sympy as sp

import seirlib as sl

from .model import model
from .printed import CELLS, MU, TABLE_1

# Tables 2 and 3 are themselves rounded to four decimals.
HALF_DIGIT = 0.00005

LABELS = {
    "s1": "$s$ at PC¹",
    "e1": "$e$ at PC¹",
    "i1": "$i$ at PC¹",
    "s2": "$s^*$",
    "e2": "$e^*$",
    "i2": "$i^*$",
    "growth": r"$\lambda_1$",
    "fast": r"$\lambda_2$, first",
    "slow": r"$\lambda_2$, second",
}


@cache
def states() -> list[dict[str, sp.Expr]]:
    """The disease-free equilibrium, then the endemic one."""
    return sl.symbolic_equilibria(model)


@cache
def _compiled() -> Callable[..., Any]:
    free, endemic = states()
    growth = sl.jacobian(model, free)[1, 1]
    block = sl.jacobian(model, endemic)[:2, :2]
    outputs = [*free.values(), *endemic.values(), growth, block]
    return sp.lambdify([sl.expr(name) for name in model.parameters], outputs)


def cells(values: Mapping[str, float]) -> dict[str, float]:
    """One row of Tables 2 and 3, from the model and not from the paper's formulas."""
    *plain, block = _compiled()(*(values[name] for name in model.parameters))
    return dict(zip(LABELS, [*plain, *np.sort(np.linalg.eigvals(block).real)], strict=True))


def ends(text: str, decimals: int | None = None) -> tuple[float, float]:
    """The least and greatest values that round to a printed number."""
    places = decimals or -int(Decimal(text).as_tuple().exponent)
    half = 10.0**-places / 2
    return float(text) - half, float(text) + half


@cache
def allowed(country: str, decimals: int | None = None) -> dict[str, tuple[float, float]]:
    """The range of each cell over all parameters that round to the country's row of Table 1.

    The box is so small that every cell is monotonic across it, so its corners give the range.
    `decimals` reads each entry of Table 1 as if it had that many, with final zeros dropped.
    """
    box = {name: ends(text, decimals) for name, text in TABLE_1[country].items()}
    box["mu"] = ends(MU)
    rows = [cells(dict(zip(box, corner, strict=True))) for corner in product(*box.values())]
    return {cell: (min(r[cell] for r in rows), max(r[cell] for r in rows)) for cell in LABELS}


def agrees(country: str, cell: str, decimals: int | None = None) -> bool:
    """Could the printed cell have come from parameters that round to Table 1?"""
    low, high = allowed(country, decimals)[cell]
    return low - HALF_DIGIT <= float(CELLS[country][cell]) <= high + HALF_DIGIT


def minus(text: str) -> str:
    return text.replace("-", "−")


def comparison(table: Mapping[str, Mapping[str, str]]) -> Any:
    """Every nonzero cell of a printed table, beside its range."""
    rows: list[list[Any]] = []
    for country, row in table.items():
        rows.append([f"**{country}**", "", "", ""])
        for cell, text in row.items():
            low, high = allowed(country)[cell]
            if float(text) == low == high == 0:
                continue
            span = minus(f"{low:.4f} to {high:.4f}")
            if agrees(country, cell):
                rows.append([LABELS[cell], minus(text), span, "✓"])
            else:
                rows.append([LABELS[cell], f"**{minus(text)}**", f"**{span}**", "**✗**"])
    return sl.table(["Cell", "Printed", "Table 1 allows", ""], rows)

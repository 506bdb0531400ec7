"""The tests behind the claims that are made in words, or about several cells at once."""

import math
from collections.abc import Iterable, Sequence
from itertools import combinations
from typing import Any

import numpy as np
import sympy as sp

import seirlib as sl
from papers.formulas import Evidence, sign_of

from . import printed
from .model import countries, counts, model, params
from .rounding import agrees, cells, states


def mantissa(count: np.ndarray) -> np.ndarray:
    """Our reading: the fractional part of the common logarithm."""
    # Rounding keeps a power of ten at 0, and not just below 1, on every processor.
    return np.log10(count).round(12) % 1


def listed(numbers: Iterable[float], spec: str) -> str:
    *first, last = (format(x, spec).replace("-", "−") for x in numbers)
    return f"{', '.join(first)} and {last}"


def _symbol(name: str) -> str:
    return f"${sl.latex(sl.expr(name))}$"


def _column(name: str) -> dict[str, float]:
    return {country: values[name] for country, values in countries.items()}


def mantissa_is_a_rate() -> Evidence:
    """The definition is ours, so what it shows can count neither for the paper nor against it."""
    slow, fast = (int((np.diff(mantissa(x ** np.arange(101))) < 0).sum()) for x in (1.05, 1.2))
    (stopped,) = mantissa(np.array([9000]))
    raise sl.Undecided(
        "The paper leaves the definition to earlier articles, so we had to guess it. On our guess "
        f"the mantissa drops {fast} times in 100 days at 20% growth a day and {slow} times at 5%, "
        f"but it stays at {stopped:.2f} if cases stop at 9,000."
    )


def constant_population() -> Evidence:
    """Births are set to balance every loss, which is the kindest case."""
    balance = {"Delta_p": "mu*(S + E + I + R) + d*S/N"}
    left = sp.expand(sl.substitute(sum(counts.rhs), balance))
    most = max(float(row["s2"]) for row in printed.TABLE_2.values())
    return left == 0 or most <= 1, (
        f"Even if births replace all who leave, the total changes by ${sl.latex(left)}$ per unit "
        f"of time. In Table 2 the susceptible alone settle at up to {most:.2f} times $N$."
    )


def exposed_are_not_infected() -> Evidence:
    sources = [c for c in counts.infected if counts.rate_of().has(sl.expr(c))]
    return "E" not in sources, (
        f"In Eqs. 1 and 2 the virus is caught only from ${', '.join(sources)}$, and whoever passes "
        "it on must carry it. The paper's assumptions rule out spread through the environment, "
        "and count carriers without symptoms as infected."
    )


def divided_by_n() -> list[sp.Expr]:
    """The first three count equations, in terms of the fractions of Eq. 5."""
    fractions = {name: f"N*{name.lower()}" for name in counts.compartments}
    return [sp.expand(sl.substitute(side, fractions) / sl.expr("N")) for side in counts.rhs[:3]]


def division() -> Evidence:
    if sl.equivalent(model.rhs, divided_by_n()):
        return True, "All three equations follow."
    rescaled = sl.substitute(model.rhs, {"Delta_p": "Delta_p/N", "d": "d/N"})
    if not sl.equivalent(rescaled, divided_by_n()):
        return False, r"The division gives other equations, even if we rescale $\Delta_p$ and $d$."
    return False, (
        r"The division gives $\Delta_p/N$ and $d/N$ where Eq. 6 has $\Delta_p$ and $d$. Both are "
        "fitted in Eq. 6, so no result changes."
    )


def sixty_years_in_days() -> Evidence:
    life = 1 / params["mu"]
    return round(life / 365) == 60, f"The mean life is {life:.0f} days."


def sixty_years_in_years() -> Evidence:
    """Table 2 adds mu to the other rates as it stands, so they all share its unit.

    Singapore's disease-free s is above 1. From any start with s at most 1, s stays below that
    level, so e grows no faster than it does there.
    """
    life = 1 / params["mu"]
    doubling, illness = math.log(2) / cells(params)["growth"], 1 / params["epsilon"]
    return round(life) == 60 and min(doubling, illness) < printed.YEARS_OF_DATA, (
        f"The mean life is {life:.0f} years, but Table 1's rates are then per year too. In "
        f"Singapore recovery would take {illness:.0f} years, and the exposed at least "
        f"{doubling:.1f} years to double, in a pandemic {printed.YEARS_OF_DATA:.1f} years old."
    )


def beta_is_a_probability() -> Evidence:
    values = _column("beta_p").values()
    return max(values) <= 1, (
        f"A probability cannot exceed 1, and Table 1 has {listed(values, '.2f')}. The equations "
        "use it as a rate, so only the name is affected."
    )


def _flat(matrix: Sequence[Sequence[Any]]) -> list[Any]:
    return [entry for row in matrix for entry in row]


def equilibrium_formulas() -> Evidence:
    """All but the first entry of PC2, which has a claim of its own."""
    free, endemic = states()
    relations = [sl.substitute(formula, endemic) for formula in (printed.EQ_13, printed.EQ_14)]
    theirs = [*printed.PC1, *relations, *printed.PC2[1:]]
    ours = [*free.values(), *(endemic[name] for name in "esei")]
    holds = sl.equivalent(theirs, ours)
    found = "the same" if holds else "different"
    return holds, f"Setting Eqs. 6 to 8 to zero and solving them gives {found} formulas."


def jacobians() -> Evidence:
    """All but the first entry of J2."""
    general, first, second = (list(sl.jacobian(model, at)) for at in (None, *states()))
    theirs = [*_flat(printed.J), *_flat(printed.J1), *_flat(printed.J2)[1:]]
    ours = [*general, *first, *second[1:]]
    same = sum(sl.equivalent(a, b) for a, b in zip(theirs, ours, strict=True))
    share = "all" if same == len(ours) else f"only {same} of the"
    return same == len(ours), f"Differentiating Eqs. 6 to 8 confirms {share} {len(ours)} entries."


def first_entries() -> Evidence:
    """Of PC2 and of J2."""
    endemic = states()[1]
    theirs = [printed.PC2[0], printed.J2[0][0]]
    ours = [endemic["s"], sl.jacobian(model, endemic)[0, 0]]
    if sl.equivalent(theirs, ours):
        return True, "We derive the same two entries."
    if not sl.equivalent([sl.substitute(entry, {"m_p": "w_p"}) for entry in theirs], ours):
        return False, f"We derive ${sl.latex(ours[0])}$ and ${sl.latex(ours[1])}$."
    return False, "Both have $m_p$ where $w_p$ belongs. Eq. 14 and the tables use $w_p$."


def stability_condition() -> Evidence:
    roots = sl.eigenvalues(model, states()[0])
    # Only the root that involves transmission can change sign with the paper's margin.
    margin, beta = sl.expr(printed.MARGIN), sl.expr("beta_p")
    signs = [sign_of(sp.cancel(root / margin) if root.has(beta) else root) for root in roots]
    if set(signs) != {-1}:
        return False, "The eigenvalues at PC¹ are not all negative under this condition."
    return True, (
        "Two eigenvalues at PC¹ are always negative, and the third is negative exactly under this "
        "condition, which is $R_0 < 1$."
    )


def first_root() -> Evidence:
    block, root = sl.jacobian(model, states()[1])[:2, :2], sl.expr(printed.LAMBDA_21)
    holds = sl.equivalent(root**2 + block.det(), root * block.trace())
    verb = "solves" if holds else "does not solve"
    return holds, f"It {verb} the characteristic equation of the Jacobian at PC²."


def second_root() -> Evidence:
    other = sl.jacobian(model, states()[1])[:2, :2].trace() - sl.expr(printed.LAMBDA_21)
    if sl.equivalent(printed.LAMBDA_22, other):
        return True, "It is the other root of the characteristic equation."
    if not sl.equivalent(printed.LAMBDA_22, printed.LAMBDA_21):
        return False, "It is not the other root of the characteristic equation."
    return False, (
        r"It repeats $\lambda_{21}$, for want of a minus sign before the square root. Table 3 has "
        "both roots."
    )


def odd_one_out(*names: str) -> str:
    """The country left over when the two that are nearest in these parameters are paired."""
    points = {country: [values[name] for name in names] for country, values in countries.items()}
    pair = min(combinations(points, 2), key=lambda two: math.dist(*map(points.__getitem__, two)))
    (other,) = set(countries) - set(pair)
    return other


def stands_apart(country: str, *names: str) -> Evidence:
    odd = odd_one_out(*names)
    alike = " and ".join(other for other in countries if other != odd)
    return odd == country, f"{alike} are the closest pair, which leaves {odd} apart."


def stands_apart_in_each(country: str, *names: str) -> Evidence:
    missed = [_symbol(name) for name in names if odd_one_out(name) != country]
    but = f" but {' and '.join(missed)}" if missed else ""
    return not missed, f"{country} is the odd one out in every rate{but}."


def ranks(country: str, name: str, place: str) -> Evidence:
    column = _column(name)
    order = sorted(column, key=column.__getitem__)
    ours = ("lowest", "middle", "highest")[order.index(country)]
    others = listed((column[other] for other in countries if other != country), ".2f")
    return ours == place, (
        f"In Table 1, {country}'s {_symbol(name)} of {column[country]:.2f} is the {ours}: the "
        f"others are {others}."
    )


def table_cells(*names: str) -> Evidence:
    found = [agrees(country, name) for country in countries for name in names]
    if all(found):
        return True, (
            f"Each of these {len(found)} cells, taken alone, follows from rates that round to "
            "those of Table 1."
        )
    ours = [cells(values)[name] for values in countries.values() for name in names]
    missed = found.count(False) if any(found) else "any"
    return False, (
        f"The paper's own formula gives {listed(ours, '.4f')} from Table 1. The rounding of that "
        f"table cannot explain {missed} of the differences."
    )


def negative_eigenvalues(point: int, expected: int) -> Evidence:
    """Two of three negative is a saddle, since no eigenvalue here is zero."""
    at_point = sl.jacobian(model, states()[point])
    matrices = [np.array(sl.substitute(at_point, values), float) for values in countries.values()]
    found = [int((np.linalg.eigvals(matrix).real < 0).sum()) for matrix in matrices]
    name = ("PC¹", "PC²")[point]
    number = str(found[0]) if len(set(found)) == 1 else listed(found, "d")
    return set(found) == {expected}, f"At {name}, {number} of the 3 eigenvalues are negative."

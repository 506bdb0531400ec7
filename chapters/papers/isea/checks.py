"""The tests behind the claims that are made in words, or about several cells at once."""

import math
from collections.abc import Sequence
from functools import cache
from typing import Any

import numpy as np
import sympy as sp

import seirlib as sl

from . import printed
from .model import countries, counts, model, params
from .rounding import agrees, cells, ends, states

Evidence = tuple[bool, str]


def mantissa(count: np.ndarray) -> np.ndarray:
    """Our reading: the fractional part of the common logarithm."""
    # Rounding keeps a power of ten at 0, and not just below 1, on every processor.
    return np.log10(count).round(12) % 1


def _listed(numbers: Sequence[float], spec: str) -> str:
    *first, last = (format(x, spec).replace("-", "−") for x in numbers)
    return f"{', '.join(first)} and {last}"


def _symbol(name: str) -> str:
    return f"${sl.latex(sl.expr(name))}$"


def _column(name: str) -> dict[str, float]:
    return {country: values[name] for country, values in countries.items()}


def mantissa_is_a_rate() -> Evidence:
    steady_growth = mantissa(1.1 ** np.arange(100))
    (stopped,) = set(mantissa(np.full(100, 9000)))
    holds = np.ptp(steady_growth) < 0.1 and stopped < 0.1
    return holds, (
        f"On our reading it sweeps from {steady_growth.min():.1f} to {steady_growth.max():.1f} "
        f"at one growth rate, and stays at {stopped:.2f} if cases stop at 9,000."
    )


def oscillation_means_growth() -> Evidence:
    slow, fast = (int((np.diff(mantissa(x ** np.arange(101))) < 0).sum()) for x in (1.05, 1.2))
    return fast > slow, (
        f"On our reading, 100 days hold {fast} drops at 20% growth a day and {slow} at 5%."
    )


def constant_population() -> Evidence:
    """Births are set to balance every loss, which is the kindest case."""
    balance = {"Delta_p": "mu*(S + E + I + R) + d*S/N"}
    left = sp.expand(sl.substitute(sum(counts.rhs), balance))
    level = cells(params)["s2"]
    return left == 0 and level <= 1, (
        f"Even if births balance the losses, the total gains ${sl.latex(left)}$. "
        f"Singapore's $s$ settles at {level:.2f}."
    )


def exposed_are_not_infected() -> Evidence:
    sources = [c for c in counts.infected if counts.rate_of().has(sl.expr(c))]
    return "E" not in sources, f"Only ${', '.join(sources)}$ transmits the infection."


def divided_by_n() -> list[sp.Expr]:
    """The first three count equations, in terms of the fractions of Eq. 5."""
    fractions = {name: f"N*{name.lower()}" for name in counts.compartments}
    return [sp.expand(sl.substitute(side, fractions) / sl.expr("N")) for side in counts.rhs[:3]]


def division() -> Evidence:
    rescaled = sl.substitute(model.rhs, {"Delta_p": "Delta_p/N", "d": "d/N"})
    if sl.equivalent(model.rhs, divided_by_n()):
        return True, "All three equations follow."
    mended = sl.equivalent(rescaled, divided_by_n())
    return False, r"Eq. 6 needs $\Delta_p/N$ and $d/N$." if mended else "They do not follow."


def three_equations_suffice() -> Evidence:
    users = sum(side.has(sl.expr("R")) for side in counts.rhs[:3])
    return users == 0, f"$R$ occurs in {users or 'none'} of Eqs. 1 to 3."


def sixty_years() -> Evidence:
    """Either mu is per day and gives 60 years, or time is in years and the model keeps up."""
    life, doubling = 1 / params["mu"], math.log(2) / sl.growth_rate(model, params)
    years_of_data = 2.3
    holds = round(life / 365) == 60 or (round(life) == 60 and doubling < years_of_data)
    return holds, (
        f"In days, $\\mu$ gives a life of {life:.0f} days. In years, Singapore's outbreak would "
        f"take {doubling:.0f} years to double."
    )


def beta_is_a_probability() -> Evidence:
    values = list(_column("beta_p").values())
    return max(values) <= 1, rf"Table 1 has $\beta_p$ of {_listed(values, '.2f')}."


def endemic_relations() -> Evidence:
    endemic = states()[1]
    theirs = [sl.substitute(formula, endemic) for formula in (printed.EQ_13, printed.EQ_14)]
    holds = sl.equivalent(theirs, [endemic["e"], endemic["s"]])
    return holds, f"Eqs. 13 and 14 {'hold' if holds else 'fail'} at our endemic state."


def _entries(name: str, theirs: Sequence[Any], ours: Sequence[sp.Expr]) -> Evidence:
    same = [sl.equivalent(a, b) for a, b in zip(theirs, ours, strict=True)]
    return all(same), f"{name}: {sum(same)} of {len(same)} entries equal ours."


def _flat(matrix: Sequence[Sequence[Any]]) -> list[Any]:
    return [entry for row in matrix for entry in row]


def disease_free_state() -> Evidence:
    return _entries("PC¹", printed.PC1, list(states()[0].values()))


def rest_of_endemic_state() -> Evidence:
    return _entries("The rest of PC²", printed.PC2[1:], list(states()[1].values())[1:])


def jacobian() -> Evidence:
    return _entries("$J$", _flat(printed.J), list(sl.jacobian(model)))


def first_jacobian() -> Evidence:
    return _entries("$J_1$", _flat(printed.J1), list(sl.jacobian(model, states()[0])))


def rest_of_second_jacobian() -> Evidence:
    ours = list(sl.jacobian(model, states()[1]))
    return _entries("The rest of $J_2$", _flat(printed.J2)[1:], ours[1:])


def first_entries() -> Evidence:
    """Of PC2 and of J2."""
    endemic = states()[1]
    theirs = [printed.PC2[0], printed.J2[0][0]]
    ours = [endemic["s"], sl.jacobian(model, endemic)[0, 0]]
    if sl.equivalent(theirs, ours):
        return True, "Both entries equal ours."
    swap = sl.equivalent([sl.substitute(entry, {"m_p": "w_p"}) for entry in theirs], ours)
    return False, f"Both entries {'have $m_p$ where $w_p$ belongs' if swap else 'differ'}."


def stability_condition() -> Evidence:
    *others, leading = sorted(
        sl.eigenvalues(model, states()[0]), key=lambda root: sl.sign(root) != -1
    )
    opposite = sl.sign(sp.cancel(leading / sl.expr(printed.MARGIN))) == -1
    holds = opposite and all(sl.sign(root) == -1 for root in others)
    return holds, "This is $R_0 < 1$." if holds else "An eigenvalue has another sign."


def first_root() -> Evidence:
    block, root = sl.jacobian(model, states()[1])[:2, :2], sl.expr(printed.LAMBDA_21)
    holds = sl.equivalent(root**2 + block.det(), root * block.trace())
    return holds, f"It {'solves' if holds else 'does not solve'} our characteristic equation."


def second_root() -> Evidence:
    other = sl.jacobian(model, states()[1])[:2, :2].trace() - sl.expr(printed.LAMBDA_21)
    if sl.equivalent(printed.LAMBDA_22, other):
        return True, r"$\lambda_{22}$ is the other root."
    twice = sl.equivalent(printed.LAMBDA_22, printed.LAMBDA_21)
    repeat = r"$\lambda_{22}$ repeats $\lambda_{21}$, for want of a minus sign."
    return False, repeat if twice else r"$\lambda_{22}$ is not the other root."


def populations() -> Evidence:
    ours = [printed.POPULATION[country] / 1e6 for country in countries]
    ranges = map(ends, printed.MILLIONS.values())
    holds = all(low <= x <= high for x, (low, high) in zip(ours, ranges, strict=True))
    return holds, f"$N$ is {_listed(ours, '.1f')} million, and no later table uses it."


def odd_one_out(name: str) -> str:
    """The country left over when the two closest values of a parameter are paired."""
    low, middle, high = sorted(countries, key=_column(name).__getitem__)
    values = _column(name)
    return low if values[middle] - values[low] > values[high] - values[middle] else high


def stands_apart(country: str, *names: str) -> Evidence:
    odd = {name: odd_one_out(name) for name in names}
    found = []
    for outlier in dict.fromkeys(odd.values()):
        symbols = " and ".join(_symbol(name) for name in names if odd[name] == outlier)
        found.append(f"{outlier} in {symbols}")
    return set(odd.values()) == {country}, f"The odd one out is {', but '.join(found)}."


def ranks(country: str, name: str, place: str) -> Evidence:
    order = sorted(countries, key=_column(name).__getitem__)
    ours = ("lowest", "middle", "highest")[order.index(country)]
    value = countries[country][name]
    return ours == place, f"{country}'s {_symbol(name)} of {value} is the {ours}."


def table_cells(*names: str) -> Evidence:
    found = [agrees(country, name) for country in countries for name in names]
    evidence = f"{sum(found)} of {len(found)} cells lie within the rounding of Table 1."
    if not all(found):
        ours = [cells(values)[name] for values in countries.values() for name in names]
        evidence += f" Ours are {_listed(ours, '.4f')}."
    return all(found), evidence


@cache
def equilibria(country: str) -> list[sl.Equilibrium]:
    return sl.equilibria(model, countries[country])


def negative_eigenvalues(point: int, expected: int) -> Evidence:
    """Two of three negative is a saddle, since no eigenvalue here is zero."""
    found = [int((equilibria(c)[point].eigenvalues.real < 0).sum()) for c in countries]
    name = ("PC¹", "PC²")[point]
    number = str(found[0]) if len(set(found)) == 1 else _listed(found, "d")
    return set(found) == {expected}, f"{name} has {number} negative eigenvalues of 3."

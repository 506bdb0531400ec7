"""Checks of the report's algebra. Each returns whether its claim holds, and the evidence."""

from collections.abc import Mapping
from functools import cache
from itertools import pairwise
from typing import Any

import numpy as np
import sympy as sp

import seirlib as sl
from papers.formulas import Evidence

from . import printed, theorem
from .model import DAYS, fig3, initial, model, params

ALL_SUSCEPTIBLE = {"S": "N"}
_AT_E0 = dict.fromkeys(model.compartments, 0) | printed.E0
_ARROWS = {(flow.source, flow.target) for flow in model.flows}


@cache
def run(S0: float = initial["S"], **changes: float) -> sl.Solution:
    """The printed model from Table 2 and S(0) = S0, with some parameters changed."""
    return sl.integrate(model, params | changes, initial | {"S": S0}, DAYS)


def value(formula: Any, changes: Mapping[str, float] | None = None) -> float:
    return float(sl.substitute(formula, {**params, **(changes or {})}))


def numbers(matrix: sp.Matrix, **changes: float) -> theorem.Array:
    return np.array(sl.substitute(matrix, params | changes), dtype=float)


def r0(**changes: float) -> float:
    return sl.r0_value(model, params | changes, at=ALL_SUSCEPTIBLE)


@cache
def next_generation() -> sl.NextGeneration:
    return sl.next_generation(model, at=ALL_SUSCEPTIBLE)


def balance(name: str) -> sp.Expr:
    """A compartment's own equation, set to zero and solved for it."""
    return sp.solve(model.equations[name], sp.Symbol(name))[0]


def balance_of_s_and_q() -> list[sp.Expr]:
    """S in terms of Q, then Q, then S, when the other classes are empty."""
    S, Q = sp.symbols("S Q")
    empty = dict.fromkeys(["E", "I1", "I2", "R", "H"], 0)
    sides = [sl.substitute(model.equations[name], empty) for name in "SQ"]
    both = sp.solve(sides, [S, Q])
    return [sp.solve(sides[0], S)[0], both[Q], both[S]]


def jacobian() -> sp.Matrix:
    """Our Jacobian, in the report's order."""
    order = [model.compartments.index(name) for name in printed.ORDER]
    return sl.jacobian(model).extract(order, order)


def fell_ill(solution: sl.Solution) -> float:
    """How many people entered I1 or I2."""
    return sum(solution.total(f) for f in solution.model.flows if f.target in ("I1", "I2"))


def two_courses() -> Evidence:
    steps = [*pairwise(["S", "E", "I1", "R"]), *pairwise(["S", "Q", "I2", "H", "R"])]
    missing = [f"${sl.latex(a)} \\to {sl.latex(b)}$" for a, b in steps if (a, b) not in _ARROWS]
    if missing:
        return False, f"Eqs. 1 to 7 have no flow {' or '.join(missing)}."
    return (
        True,
        f"Each of these {len(steps)} steps is a loss in one equation and a gain in another.",
    )


def lambda_leads_to_recovery() -> Evidence:
    (target,) = {f.target for f in model.flows if f.rate.has(sp.Symbol("lambda"))}
    return target == "R", (
        rf"In Eqs. 4 and 7, $\lambda$ takes people from quarantine to ${sl.latex(target)}$."
    )


def total_changes() -> Evidence:
    change = sp.expand(sum(model.rhs))
    return change.has(sp.Symbol("Lambda")), (
        f"Adding the seven equations shows that the total grows by ${sl.latex(change)}$ a day."
    )


def balances_follow() -> Evidence:
    names = ["S", "E", "R", "H", "Q"]
    theirs = [*(printed.balances[c] for c in names), "rho1/rho2*Q", _AT_E0["Q"], _AT_E0["S"]]
    same = sl.equivalent(theirs, [*map(balance, names), *balance_of_s_and_q()])
    return same, f"Solving the same equations, we get {'the same' if same else 'other'} formulas."


def infectious_balances_follow() -> Evidence:
    theirs = [printed.balances[name] for name in ("I1", "I2")]
    ours = [balance(name) for name in ("I1", "I2")]
    return sl.equivalent(theirs, ours), (
        "We derive ${}$ and ${}$, where our copy has ${}$ and ${}$.".format(
            *(sl.latex(sl.expr(formula)) for formula in [*ours, *theirs])
        )
    )


def e0_is_at_rest() -> Evidence:
    slopes = {c: sl.substitute(side, _AT_E0) for c, side in model.equations.items()}
    moving = [
        f"${sl.latex(c)}$ grows by {value(slope):g} people a day"
        for c, slope in slopes.items()
        if not sl.equivalent(slope, 0)
    ]
    if not moving:
        return True, "At $E_0$ all seven equations give zero."
    return False, (
        rf"At $E_0$, {' and '.join(moving)}, because the flow $\lambda(\Lambda + Q)$ makes people "
        "ill without any contact. So $E_0$ is not at rest, and the theorem does not apply to it."
    )


def _reduced_jacobian() -> sp.Matrix:
    return sp.Matrix([sl.expr(side) for side in printed.reduced]).jacobian(
        sp.symbols(model.infected)
    )


def f_gives_a_threshold() -> Evidence:
    """Any split into F >= 0 and a non-singular M-matrix V has its threshold at 1."""
    ours = next_generation()
    F, V = numbers(printed.F), numbers(printed.F - _reduced_jacobian())
    same = sl.equivalent(_reduced_jacobian(), ours.F - ours.V)
    if not (same and (F >= 0).all() and theorem.is_nonsingular_m(V)):
        return False, "This $F$ does not split Eqs. 2 to 4 as the method requires."
    return True, (
        "The reduced system has the Jacobian of Eqs. 2 to 4 at $S = N$. This $F$ counts falling "
        "ill as a new infection, which gives a spectral radius of "
        f"{theorem.radius(F @ np.linalg.inv(V)):.2f} where the usual $F$ gives {r0():.2f}, but "
        "keeps the threshold at 1."
    )


def v_completes_the_system() -> Evidence:
    needed = printed.F - _reduced_jacobian()
    wrong = [
        f"${sl.latex(ours)}$, not ${sl.latex(theirs)}$"
        for ours, theirs in zip(needed, printed.V, strict=True)
        if not sl.equivalent(ours, theirs)
    ]
    if not wrong:
        return True, "$F - V$ is the matrix of the reduced system."
    return False, f"For that, $V$ must have {', and '.join(wrong)}."


def products_follow() -> Evidence:
    theirs = [*printed.V_inverse, *printed.K]
    ours = [*printed.V.inv(), *(printed.F * printed.V.inv())]
    wrong = [(a, b) for a, b in zip(theirs, ours, strict=True) if not sl.equivalent(a, b)]
    if not wrong:
        return True, "Inverting and multiplying, we get the same two matrices."
    return False, (
        f"Our copy has a stray sign or letter in {len(wrong)} entries, such as "
        f"${sl.latex(wrong[0][0])}$ for ${sl.latex(wrong[0][1])}$."
    )


def radii(**changes: float) -> list[float]:
    """The spectral radius of the report's F V⁻¹ on each reading, and last that of ours."""
    products = [
        printed.K,
        printed.F * printed.V.inv(),
        printed.F * (printed.F - _reduced_jacobian()).inv(),
        next_generation().K,
    ]
    return [theorem.radius(numbers(K, **changes)) for K in products]


def eq18_is_the_radius() -> Evidence:
    before, after = radii(), radii(**fig3)
    holds = any(abs(radius - value(printed.R0)) < 0.005 for radius in before) or min(after) < 1
    return holds, (
        "Eq. 18 counts transmission from $E$ alone. With $I_1$ and $I_2$, $R_0$ is "
        rf"{before[-1]:.2f}, and the larger $\theta_1$ takes it to {after[-1]:.2f}. The report's "
        f"own matrices, mended or not, give at least {min(after[:-1]):.2f} for Fig. 3."
    )


def eq18_is_evaluated_rightly() -> Evidence:
    before, after = (f"{value(printed.R0, changes):.2f}" for changes in ({}, fig3))
    return (before, after) == ("4.46", "0.16"), (
        f"Putting the rates into Eq. 18, we get {before} and {after}."
    )


def r0_exceeds_one() -> Evidence:
    return r0() > 1, f"With everyone susceptible, one case infects {r0():.2f} others."


def _at_e0(matrix: sp.Matrix) -> theorem.Array:
    return numbers(sl.substitute(matrix, _AT_E0))


def eigenvalues_are_the_diagonal(matrix: sp.Matrix) -> Evidence:
    at_e0 = _at_e0(matrix)
    eigenvalues, diagonal = np.sort(np.linalg.eigvals(at_e0).real), np.sort(np.diag(at_e0))
    return np.allclose(eigenvalues, diagonal), (
        f"At $E_0$ the lowest eigenvalue is ${eigenvalues[0]:.4f}$, and the lowest diagonal entry "
        f"is ${diagonal[0]:.4f}$."
    )


def an_eigenvalue_is_positive() -> Evidence:
    positive = theorem.abscissa(_at_e0(jacobian())) > 1e-12
    return positive, (
        "The printed positive value is the last diagonal entry, which by Eq. 6 is "
        f"${sl.latex(jacobian()[-1, -1])}$. The Jacobian of Eqs. 1 to 7 has "
        f"{'a' if positive else 'no'} positive eigenvalue at $E_0$."
    )


def reduced_flows_stop() -> Evidence:
    terms = [term for side in printed.reduced for term in sp.Add.make_args(sl.expr(side))]
    stop = all(sl.substitute(term, _AT_E0) == 0 for term in terms)
    return stop, f"{'Every' if stop else 'Not every'} flow is zero when no one is infected."


def infected_flows_stop() -> Evidence:
    flows = [f for f in model.flows if {f.source, f.target} & set(model.infected)]
    moving = sum(value(sl.substitute(model.expand(f.rate), _AT_E0)) for f in flows)
    if moving == 0:
        return True, "Every one of these flows is zero."
    return False, (
        f"They come to {moving:g} people a day, so the theorem does not apply. That fault is "
        "counted in the row on $E_0$."
    )


def no_infections_away_from_e0() -> Evidence:
    flows = [flow for flow in model.flows if flow.infection]
    rate = sum(value(model.expand(flow.rate), initial) for flow in flows)
    return rate == 0, (
        f"At the starting values, which are not $E_0$, about {rate:.0f} people a day are infected. "
        "The proof needs only that new infections enter no uninfected class."
    )

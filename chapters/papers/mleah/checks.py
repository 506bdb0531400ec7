"""The computations behind the claims. A check returns whether its claim holds, and the evidence."""

from collections.abc import Mapping
from functools import cache
from itertools import pairwise
from typing import Any

import numpy as np
import sympy as sp

import seirlib as sl

from . import printed, theorem
from .model import DAYS, fig3, initial, model, no_transmission, params, table2

Check = tuple[bool, str]

ALL_SUSCEPTIBLE = {"S": "N"}
# What we take "near zero" to mean on a plot of the whole population.
NEAR_ZERO = 0.01 * params["N"]
_ARROWS = {(flow.source, flow.target) for flow in model.flows}


@cache
def run(**changes: float) -> sl.Solution:
    """The printed model from Table 2, with some parameters changed."""
    return sl.integrate(model, params | changes, initial, DAYS)


def value(formula: Any, changes: Mapping[str, float] | None = None) -> float:
    return float(sl.substitute(formula, {**params, **(changes or {})}))


def numbers(matrix: sp.Matrix) -> theorem.Array:
    return np.array(sl.substitute(matrix, params), dtype=float)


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
    """Our Jacobian, in the paper's order."""
    order = [model.compartments.index(name) for name in printed.ORDER]
    return sl.jacobian(model).extract(order, order)


def fell_ill(solution: sl.Solution) -> float:
    """How many people entered I1 or I2."""
    return sum(solution.total(f) for f in solution.model.flows if f.target in ("I1", "I2"))


def two_courses() -> Check:
    steps = [*pairwise(["S", "E", "I1", "R"]), *pairwise(["S", "Q", "I2", "H", "R"])]
    found = sum(step in _ARROWS for step in steps)
    return found == len(steps), f"{found} of the {len(steps)} steps are flows of Eqs. 1 to 7."


def seven_classes() -> Check:
    listed = {"S", "E", "I1", "I2", "R", "Q", "H"}
    return listed == set(model.compartments), f"The equations have {len(model.compartments)}."


def lambda_leads_to_recovery() -> Check:
    (target,) = {f.target for f in model.flows if f.rate.has(sp.Symbol("lambda"))}
    return target == "R", f"In Eqs. 4 and 7 it leads to ${sl.latex(target)}$."


def total_changes() -> Check:
    change = sp.expand(sum(model.rhs))
    return change.has(sp.Symbol("Lambda")), f"The equations add up to ${sl.latex(change)}$."


def e0_is_at_rest() -> Check:
    state = {name: printed.E0.get(name, 0) for name in model.compartments}
    slopes = {name: sp.simplify(sl.substitute(e, state)) for name, e in model.equations.items()}
    moving = [f"$d{sl.latex(c)}/dt = {sl.latex(s)}$" for c, s in slopes.items() if s != 0]
    return not moving, f"At $E_0$, {' and '.join(moving) or 'nothing moves'}."


def eigenvalues_are_the_diagonal() -> Check:
    ours = np.sort(sl.eigenvalues(model, printed.E0, params).real)
    diagonal = np.sort(np.diag(np.array(sl.jacobian(model, printed.E0, params), dtype=float)))
    return np.allclose(ours, diagonal), (
        f"At $E_0$ the lowest eigenvalue is ${ours[0]:.4f}$; "
        f"the lowest diagonal entry is ${diagonal[0]:.4f}$."
    )


def an_eigenvalue_is_positive() -> Check:
    positive = int((sl.eigenvalues(model, printed.E0, params).real > 1e-12).sum())
    return positive > 0, f"Positive eigenvalues at $E_0$: {positive or 'none'}."


def r0_exceeds_one() -> Check:
    return r0() > 1, f"At $S = N$, $R_0$ is {r0():.2f}."


def theorem_applies() -> Check:
    found = theorem.hypotheses(model, params, printed.E0)
    failed = [name for name in ("I", "II", "III", "IV", "V") if not found[name]]
    return not failed, f"Theorem: the conditions that fail are {', '.join(failed) or 'none'}."


def every_rate_is_given() -> Check:
    given = sum(name in params for name in model.parameters)
    needed = len(model.parameters)
    return given == needed, f"With Table 2 and the text, {given} of {needed} have a value."


def start_fits_in_n() -> Check:
    listed = sum(table2.values())
    return listed < params["N"], f"They add up to {listed:,.0f}, leaving {initial['S']:,.0f}."


def i1_stays_low() -> Check:
    top = run().peak("I1").value
    return top < NEAR_ZERO, f"$I_1$ peaks at {top:.0f}, or {top / params['N']:.1%} of $N$."


def r_and_h_grow() -> Check:
    R, H = run().peak("R"), run().peak("H")
    return R.value > 10 * initial["R"] and H.value > 10 * initial["H"], (
        f"$R$ reaches {R.value:,.0f}; $H$ reaches {H.value:,.0f} on day {H.time:.0f}, then falls."
    )


def s_drains() -> Check:
    S = run().table()["S"]
    # A rise of a person or so would not show on a plot.
    falls = (S - S.cummin()).max() < 0.01 * NEAR_ZERO
    return falls and S.iloc[-1] < NEAR_ZERO, f"$S$ is {S.iloc[-1]:.0f} on day {DAYS}."


def peaks_come_early() -> Check:
    days = [run().peak(name).time for name in ("E", "I2", "Q")]
    return all(0 < day < 30 for day in days), (
        "$E$, $I_2$ and $Q$ peak on days {:.1f}, {:.1f} and {:.1f}.".format(*days)
    )


def immunity_is_short() -> Check:
    mean = 1 / params["alpha"]
    return mean < 365, rf"It lasts $1/\alpha$ = {mean:,.0f} days on average."


def waning_does_not_show() -> Check:
    gap = (run().table() - run(alpha=0).table()).abs().to_numpy().max()
    return gap < NEAR_ZERO, (
        rf"The model has the flow $\alpha R$, but without it no curve moves by over {gap:.0f}."
    )


def quarantine_curbs() -> Check:
    on, off = run(), run(rho2=0)
    peaks = on.peak("I2").value, off.peak("I2").value
    return peaks[0] < peaks[1] or fell_ill(on) < fell_ill(off), (
        f"With quarantine {fell_ill(on):,.0f} fall ill and $I_2$ peaks at {peaks[0]:,.0f}; "
        rf"with $\rho_2 = 0$, {fell_ill(off):,.0f} and {peaks[1]:,.0f}."
    )


def curves_come_from_transmission() -> Check:
    on, off = run().peak("I2").value, run(**no_transmission).peak("I2").value
    return off < on / 2, f"$I_2$ peaks at {on:,.0f} with transmission and {off:,.0f} with none."


def i1_lingers() -> Check:
    top, last = run(**fig3).peak("I1"), run(**fig3).value("I1", DAYS)
    return top.time < 30 and last > top.value / 2 > NEAR_ZERO, (
        f"$I_1$ peaks at {top.value:,.0f} on day {top.time:.1f}, and is {last:,.0f} on day {DAYS}."
    )


def e_drops_at_once() -> Check:
    top, later = run(**fig3).peak("E"), run(**fig3).value("E", 7)
    return top.time < 0.01, f"$E$ falls from {top.value:,.0f} to {later:,.0f} in a week."


def i2_is_lower() -> Check:
    peaks = [r.peak("I2").value for r in (run(**fig3), run())]
    ends = [r.value("I2", DAYS) for r in (run(**fig3), run())]
    return 0.8 * peaks[1] < peaks[0] < peaks[1] and ends[0] < ends[1], (
        f"$I_2$ peaks at {peaks[0]:,.0f} against {peaks[1]:,.0f}; "
        f"on day {DAYS}, {ends[0]:,.0f} against {ends[1]:,.0f}."
    )


def spreads_faster() -> Check:
    before, after = (sl.growth_rate(model, p, ALL_SUSCEPTIBLE) for p in (params, params | fig3))
    return after > before, (
        f"$E$ empties faster, but the growth rate goes from {before:.3f} to {after:.3f} a day."
    )

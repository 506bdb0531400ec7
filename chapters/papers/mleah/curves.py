"""Checks of what the report says about its simulations. Each takes S(0), which it does not give."""

from collections.abc import Callable
from functools import partial

import seirlib as sl
from papers.formulas import Evidence

from .checks import ALL_SUSCEPTIBLE, fell_ill, r0, run
from .model import DAYS, fig3, initial, model, no_transmission, params

STARTS = {"With $S(0)$ as the rest of $N$": initial["S"], "With $S(0) = N$": params["N"]}
# What we take "near zero" to mean on a plot of the whole population.
NEAR_ZERO = 0.01 * params["N"]


def from_either_start(check: Callable[[float], Evidence]) -> Callable[[], Evidence]:
    """A test that is undecided if S(0) changes the answer. It quotes the chapter's S(0)."""

    def test() -> Evidence:
        holds, _ = sl.choices({label: partial(check, S0) for label, S0 in STARTS.items()})()
        return holds, check(initial["S"])[1]

    return test


def s_drains_and_i1_stays_low(S0: float) -> Evidence:
    S, top = run(S0).table()["S"], run(S0).peak("I1").value
    # A rise of a few people would not show on a plot.
    falls = (S - S.cummin()).max() < 0.01 * NEAR_ZERO
    return falls and max(S.iloc[-1], top) < NEAR_ZERO, (
        f"$S$ is down to {S.iloc[-1]:.0f} on day {DAYS}, and $I_1$ never exceeds {top:.0f}."
    )


def r_and_h_grow(S0: float) -> Evidence:
    R, H = run(S0).peak("R"), run(S0).peak("H")
    return R.value > 10 * initial["R"] and H.value > 10 * initial["H"], (
        f"$R$ reaches {R.value:,.0f}, and $H$ reaches {H.value:,.0f} before it falls."
    )


def peaks_come_early(S0: float) -> Evidence:
    days = [run(S0).peak(name).time for name in ("E", "I2", "Q")]
    return all(0 < day < 30 for day in days), (
        "$E$, $I_2$ and $Q$ peak on days {:.0f}, {:.0f} and {:.0f}.".format(*days)
    )


def some_lose_immunity(S0: float) -> Evidence:
    returned = run(S0).total(("R", "S"))
    return returned >= 1, f"Within the {DAYS} days, {returned:.0f} people go from $R$ back to $S$."


def immunity_is_short() -> Evidence:
    years = 1 / params["alpha"] / 365.25
    return years < 1, rf"Immunity lasts $1/\alpha$, or {years:.0f} years, on average."


def waning_does_not_show(S0: float) -> Evidence:
    gap = (run(S0).table() - run(S0, alpha=0).table()).abs().to_numpy().max()
    return gap < NEAR_ZERO, (
        rf"The model has the flow $\alpha R$, but removing it moves no curve by more than "
        f"{gap:.0f} people, or {gap / params['N']:.1%} of $N$."
    )


def growth_needs_a_high_r0(name: str, S0: float) -> Evidence:
    """Whether most of a class's rise goes when transmission is scaled down until R0 is 1.

    With no transmission at all nothing enters E, so that comparison could not fail.
    """
    start, at_one = initial[name], {rate: params[rate] / r0() for rate in no_transmission}
    on, off = (run(S0, **changes).peak(name).value for changes in ({}, at_one))
    without = f"to {off:,.0f}" if off > start + 0.5 else "not at all"
    return off - start < (on - start) / 2, (
        f"${sl.latex(name)}$ rises from {start:,} to {on:,.0f}, and {without} if we scale "
        "transmission down until $R_0 = 1$."
    )


def quarantine_cuts_contagion(S0: float) -> Evidence:
    on, off = run(S0).total(), run(S0, rho2=0).total()
    return on < off, f"In {DAYS} days there are {on:,.0f} with quarantine and {off:,.0f} without."


def quarantine_cuts_illness(S0: float) -> Evidence:
    on, off = fell_ill(run(S0)), fell_ill(run(S0, rho2=0))
    return on < off, (
        f"There are {on:,.0f} with it and {off:,.0f} without, since $Q$ itself leaks into $I_2$."
    )


def admission_cuts_contagion(S0: float) -> Evidence:
    on, off = run(S0).total(), run(S0, varphi=0).total()
    return on < off, (
        f"The model isolates a case by admission to hospital. In {DAYS} days, {on:,.0f} people "
        f"are infected by contact with admission and {off:,.0f} without."
    )


def i1_lingers(S0: float) -> Evidence:
    top, last = run(S0, **fig3).peak("I1"), run(S0, **fig3).value("I1", DAYS)
    return top.time < 30 and last > top.value / 2 > NEAR_ZERO, (
        f"$I_1$ peaks at {top.value:,.0f} on day {top.time:.0f}, and is {last:,.0f} on day {DAYS}."
    )


def e_drops_at_once(S0: float) -> Evidence:
    top, later = run(S0, **fig3).peak("E"), run(S0, **fig3).value("E", 7)
    return top.time < 0.01, f"$E$ falls from {top.value:,.0f} to {later:,.0f} in a week."


def i2_is_lower(S0: float) -> Evidence:
    runs = run(S0, **fig3), run(S0)
    peaks, ends = [r.peak("I2").value for r in runs], [r.value("I2", DAYS) for r in runs]
    return 0.8 * peaks[1] < peaks[0] < peaks[1] and ends[0] < ends[1], (
        f"$I_2$ peaks at {peaks[0]:,.0f} and ends at {ends[0]:,.0f}, against {peaks[1]:,.0f} and "
        f"{ends[1]:,.0f} in Fig. 2."
    )


def infectious_rise_sooner(S0: float) -> Evidence:
    after, before = (r.value("I1 + I2", 7) for r in (run(S0, **fig3), run(S0)))
    return after > before, (
        f"After a week $I_1 + I_2$ is {after:,.0f}, against {before:,.0f} in Fig. 2."
    )


def growth_rate_rises() -> Evidence:
    before, after = (sl.growth_rate(model, p, ALL_SUSCEPTIBLE) for p in (params, params | fig3))
    return after > before, f"It goes from {before:.3f} to {after:.3f} a day."

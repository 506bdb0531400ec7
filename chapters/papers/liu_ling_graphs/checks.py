"""The computations behind the claims. A check returns whether its claim holds, and the evidence.

A description of one unseeded run is reproduced if it fits at least the share TYPICAL of our runs.
Every day that it names may be out by SLACK.
"""

from typing import Any

import numpy as np
import pandas as pd
import sympy as sp
from numpy.typing import NDArray

import seirlib as sl

from ..liu_ling.model import model
from .model import ALPHA_0, ALPHA_1, DAYS, N, count_params, counts, people, start
from .runs import READINGS, RUNS, TIMES, complete, fractions, ode, on_graph

Check = tuple[bool, str]
Fits = NDArray[np.bool_]  # one entry a run

TYPICAL, SLACK = 0.05, 2
ABOVE, BELOW = 1, -1
# What we take a reader of a plot from 0 to 1 to be unable to see.
INVISIBLE = 0.001


def peak_day(runs: sl.Ensemble, name: str) -> NDArray[np.float64]:
    return runs.times[runs[name].argmax(axis=1)]


def crossing_day(runs: sl.Ensemble) -> NDArray[np.float64]:
    """When r first passes s in each run, or infinity if it has not by the end."""
    passed = runs["r"] > runs["s"]
    return np.where(passed.any(axis=1), runs.times[passed.argmax(axis=1)], np.inf)


def near(days: NDArray[np.float64], printed: float) -> Fits:
    return np.abs(days - printed) <= SLACK


def stays(runs: sl.Ensemble, curves: pd.DataFrame, name: str, *spells: tuple[int, ...]) -> Fits:
    """Which runs keep to a side of the curve throughout each spell: (side, from day, to day)."""
    gap = runs[name] - curves[name].to_numpy()
    fits = np.ones(len(runs), bool)
    for side, first, last in spells:
        during = (TIMES >= first + SLACK) & (TIMES <= (last if last == DAYS else last - SLACK))
        fits &= (side * gap[:, during] > 0).all(axis=1)
    return fits


def typical(fits: Fits, subject: str = "") -> Check:
    """Apply the rule. `subject` says which part of a longer description is being judged."""
    opening = f"{subject}: true" if subject else "True"
    return bool(fits.mean() >= TYPICAL), f"{opening} of {fits.mean():.0%} of {len(fits)} runs."


def largest_gap(values: Any, curves: pd.DataFrame) -> Any:
    """The greatest distance of any compartment from the curves, for one run or for each."""
    return np.abs(np.asarray(values) - curves.to_numpy()).max(axis=(-2, -1))


def time_in_band(runs: sl.Ensemble, curves: pd.DataFrame) -> float:
    """The share of the time for which all four curves are inside their 90% bands."""
    # The margin lets a band of no width, as at the start, hold a curve that passes through it.
    inside = (curves >= runs.quantile(0.05) - 1e-9) & (curves <= runs.quantile(0.95) + 1e-9)
    return float(inside[TIMES >= SLACK].all(axis=1).mean())


def last_day_above_band(figure: int, names: str) -> float:
    """The last day on which the ODE is above the 90% band of any of these compartments."""
    above = (ode(figure) > complete(figure).quantile(0.95))[list(names)].any(axis=1)
    return float(TIMES[above].max())


def follows_ode(figure: int, expected: bool = True) -> Check:
    share = time_in_band(complete(figure), ode(figure))
    evidence = f"All four ODE curves are inside their bands for {share:.0%} of the time."
    return (share >= 0.9) == expected, evidence


def sides(figure: int, name: str, *spells: tuple[int, ...]) -> Fits:
    return stays(complete(figure), ode(figure), name, *spells)


def peaks_near(runs: sl.Ensemble, day_of_e: float, day_of_i: float) -> Fits:
    return near(peak_day(runs, "e"), day_of_e) & near(peak_day(runs, "i"), day_of_i)


def steps_match_exact() -> Check:
    exact = sl.gillespie(counts, count_params, people(start), TIMES, runs=RUNS, seed=1)
    middle = len(TIMES) // 2
    ours, theirs = fractions(exact)["s"][:, middle], complete(6)["s"][:, middle]
    error = np.sqrt((ours.var(ddof=1) + theirs.var(ddof=1)) / RUNS)
    return abs(ours.mean() - theirs.mean()) < 3 * error, (
        f"Over {RUNS} runs of each, $s$ on day 30 averages {theirs.mean():.3f} in steps and "
        f"{ours.mean():.3f} exactly. The difference has a standard error of {error:.3f}."
    )


def infection_leads_to_i() -> Check:
    (target,) = (flow.target for flow in model.flows if flow.infection)
    return target == "i", f"In Eq. 1 they move to ${target}$."


def travellers_arrive() -> Check:
    mean = complete(7).mean()
    with_travel, without = (largest_gap(mean, ode(figure)) for figure in (7, 6))
    return with_travel < without, (
        f"As we read the scheme, the mean run strays {with_travel:.2f} from Eq. 3, and only "
        f"{without:.2f} from the equations with no travel."
    )


def infected_stay_below() -> Check:
    throughout, rising = (
        sides(7, "e", (BELOW, *days)) & sides(7, "i", (BELOW, *days))
        for days in ((0, DAYS), (10, 38))
    )
    holds, evidence = typical(throughout)
    return holds, f"{evidence} From day 10 to day 38, true of {rising.mean():.0%}."


def _days(figure: int) -> NDArray[np.float64]:
    curves = ode(figure)
    crossing = (curves["r"] > curves["s"]).idxmax()
    return np.array([crossing, curves["e"].idxmax(), curves["i"].idxmax()])


def travel_is_earlier() -> Check:
    """The paper compares one run with another, so each of ours is paired with a different one."""

    def days(figure: int) -> NDArray[np.float64]:
        runs = complete(figure)
        return np.array([crossing_day(runs), peak_day(runs, "e"), peak_day(runs, "i")])

    earlier = (days(7) < np.roll(days(6), 1, axis=1)).all(axis=0)
    return typical(earlier, "Earlier, by chance alone")


def vaccination_flattens() -> Check:
    """We take "much smaller" to mean less than half."""
    low = [complete(8)[c].max(axis=1) < np.median(complete(6)[c].max(axis=1)) / 2 for c in "ei"]
    return typical(low[0] & low[1], "Under half as high")


def edge_probability() -> sp.Expr:
    """The chance of being joined that the switching rule leaves unchanged."""
    return sp.solve(sl.expr("alpha_1*(1 - P) - alpha_0*P"), sl.expr("P"))[0]


def switching_degree() -> float:
    rates = {"alpha_0": ALPHA_0, "alpha_1": ALPHA_1}
    return (N - 1) * float(sl.substitute(edge_probability(), rates))


def fig9_dates(reading: str) -> Fits:
    runs = on_graph(9, reading)
    return peaks_near(runs, 35, 37) & near(crossing_day(runs), 42)


def fig9_sides(reading: str) -> Fits:
    # The paper calls the two close at first, so we start after its "first few days", as in Fig. 6.
    return stays(on_graph(9, reading), ode(), "s", (ABOVE, 5, 38), (BELOW, 38, DAYS))


def fig10_sides(reading: str) -> Fits:
    runs = on_graph(10, reading)
    ahead = stays(runs, ode(), "s", (BELOW, 10, DAYS)) & stays(runs, ode(), "r", (ABOVE, 20, DAYS))
    return ahead & (crossing_day(runs) < _days(6)[0])


def fig9_is_possible() -> Check:
    """A run's s and r can meet, with s below the ODE's and r on it, only where its r is below s."""
    curves = ode()[np.abs(TIMES - 42) <= SLACK]
    lead = (curves["r"] - curves["s"]).min()
    return lead <= 0, f"From day 40 to 44 the ODE's $r$ exceeds its $s$ by {lead:.2f} or more."


def gap_is_chance() -> Check:
    """Is a varying graph's distance from the ODE less than a run's distance from their mean?"""
    ensembles = [on_graph(10, reading) for reading in READINGS]
    bias = [largest_gap(runs.mean(), ode()) for runs in ensembles]
    chance = [np.median(largest_gap(runs.values, runs.mean())) for runs in ensembles]
    ratio = min(np.divide(bias, chance))
    return ratio < 1, (
        f"Under each of our readings, the mean of the runs is at least {ratio:.1f} times as far "
        "from the ODE as a typical run is from that mean."
    )


def complete_is_closest() -> Check:
    own = np.median(largest_gap(complete(6).values, ode()))
    graphs = [on_graph(figure, reading) for figure in (9, 10) for reading in READINGS]
    rival = min(np.median(largest_gap(runs.values, ode())) for runs in graphs)
    return own < rival, (
        f"A typical run strays {own:.2f}. On the other graphs, under our readings, it strays "
        f"{rival:.2f} or more."
    )

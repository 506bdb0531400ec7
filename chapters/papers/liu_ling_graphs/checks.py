"""The computations behind the claims. A check returns whether its claim holds, and the evidence.

A description of one unseeded run is reproduced if it fits clearly more than the share TYPICAL of
our runs. A rare run is still a possible one, so a lower share leaves it undecided. Every day that
it names may be out by SLACK, and a gap below INVISIBLE is on neither side of a curve.
"""

from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import sympy as sp
from numpy.typing import NDArray

import seirlib as sl
from papers.formulas import Evidence

from ..liu_ling.checks import INVISIBLE
from ..liu_ling.model import model
from .model import ALPHA_0, ALPHA_1, DAYS, N, count_params, counts, people, start
from .runs import READINGS, RUNS, TIMES, complete, fractions, ode, on_graph
from .theory import fitted_rate, matched_rate

Fits = NDArray[np.bool_]  # one entry a run

TYPICAL, SLACK = 0.05, 2
ABOVE, BELOW = 1, -1


def peak_day(runs: sl.Ensemble, name: str) -> NDArray[np.float64]:
    return runs.times[runs[name].argmax(axis=1)]


def crossing_day(runs: sl.Ensemble) -> NDArray[np.float64]:
    """When r first passes s in each run, or infinity if it has not by the end."""
    passed = runs["r"] > runs["s"]
    return np.where(passed.any(axis=1), runs.times[passed.argmax(axis=1)], np.inf)


def near(days: NDArray[np.float64], printed: float, slack: float = SLACK) -> Fits:
    return np.abs(days - printed) <= slack


def stays(runs: sl.Ensemble, curves: pd.DataFrame, name: str, *spells: tuple[int, ...]) -> Fits:
    """Which runs keep to a side of the curve throughout each spell: (side, from day, to day)."""
    gap = runs[name] - curves[name].to_numpy()
    fits = np.ones(len(runs), bool)
    for side, first, last in spells:
        during = (TIMES >= first + SLACK) & (TIMES <= (last if last == DAYS else last - SLACK))
        fits &= (side * gap[:, during] > -INVISIBLE).all(axis=1)
    return fits


def typical(fits: Fits, subject: str = "The description") -> Evidence:
    """Apply the rule. "Clearly" is by two standard errors, so that the seed does not decide."""
    share = fits.mean()
    evidence = f"{subject} fits {share:.0%} of our {len(fits):,} runs"
    if share - 2 * np.sqrt(share * (1 - share) / len(fits)) < TYPICAL:
        raise sl.Undecided(f"{evidence}, too few to confirm it.")
    return True, f"{evidence}."


def largest_gap(values: Any, curves: pd.DataFrame) -> Any:
    """The greatest distance of any compartment from the curves, for one run or for each."""
    return np.abs(np.asarray(values) - curves.to_numpy()).max(axis=(-2, -1))


def time_in_band(runs: sl.Ensemble, curves: pd.DataFrame) -> float:
    """The share of the time for which all four curves are inside their 90% bands."""
    # The margin lets a band of no width, as at the start, hold a curve that passes through it.
    inside = (curves >= runs.quantile(0.05) - 1e-9) & (curves <= runs.quantile(0.95) + 1e-9)
    return float(inside[TIMES >= SLACK].all(axis=1).mean())


def follows_ode(figure: int, expected: bool = True) -> Evidence:
    share = time_in_band(complete(figure), ode(figure))
    evidence = f"The ODE lies among the middle 90% of our runs for {share:.0%} of the time."
    return (share >= 0.9) == expected, evidence


def sides(figure: int, name: str, *spells: tuple[int, ...]) -> Fits:
    return stays(complete(figure), ode(figure), name, *spells)


def peaks_near(runs: sl.Ensemble, day_of_e: float, day_of_i: float, slack: float = SLACK) -> Fits:
    return near(peak_day(runs, "e"), day_of_e, slack) & near(peak_day(runs, "i"), day_of_i, slack)


def steps_match_exact() -> Evidence:
    exact = sl.gillespie(counts, count_params, people(start), TIMES, runs=RUNS, seed=1)
    middle = len(TIMES) // 2
    ours, theirs = fractions(exact)["s"][:, middle], complete(6)["s"][:, middle]
    error = np.sqrt((ours.var(ddof=1) + theirs.var(ddof=1)) / RUNS)
    return abs(ours.mean() - theirs.mean()) < 4 * error, (
        f"Over {RUNS:,} runs of each, $s$ on day 30 averages {theirs.mean():.3f} in steps and "
        f"{ours.mean():.3f} in continuous time. Chance alone gives a difference of about "
        f"{error:.3f}."
    )


def infection_leads_to_i() -> Evidence:
    (target,) = (flow.target for flow in model.flows if flow.infection)
    return target == "i", f"In Eq. 1, and in the paper's next sentence, they move to ${target}$."


def fig6_sides() -> Evidence:
    fits = sides(6, "s", (ABOVE, 5, DAYS)) & sides(6, "r", (BELOW, 10, DAYS))
    return typical(fits, "The description of $s$ and $r$")


def travel_run_disagrees() -> Evidence:
    holds, evidence = follows_ode(7, expected=False)
    with_travel, without = (largest_gap(complete(7).mean(), ode(figure)) for figure in (7, 6))
    return holds, (
        f"{evidence} As we read the scheme, it adds travellers to the record and not to the town: "
        f"our mean run strays {with_travel:.2f} from Eq. 3, and {without:.2f} from the equations "
        "with no travel."
    )


def fig7_sides(last_day: int) -> Fits:
    """The paper does not say for how long s stays above the ODE, so the last day is ours."""
    s = sides(7, "s", (BELOW, 0, 20), (ABOVE, 20, last_day))
    return s & sides(7, "r", (ABOVE, 0, 30), (BELOW, 30, 52), (ABOVE, 52, DAYS))


def fig7_crosses_ode() -> Evidence:
    return sl.choices(
        {
            "If $s$ stays above until day 30": lambda: typical(fig7_sides(30)),
            "If it stays above to the end": lambda: typical(fig7_sides(DAYS)),
        }
    )()


def fig7_below() -> Fits:
    return sides(7, "e", (BELOW, 0, DAYS)) & sides(7, "i", (BELOW, 0, DAYS))


def infected_stay_below() -> Evidence:
    return typical(fig7_below(), f"Ignoring gaps under {INVISIBLE}, which no plot shows, this")


def _days(figure: int) -> NDArray[np.float64]:
    curves = ode(figure)
    crossing = (curves["r"] > curves["s"]).idxmax()
    return np.array([crossing, curves["e"].idxmax(), curves["i"].idxmax()])


def travel_is_earlier() -> Evidence:
    """The paper compares one run with another, so each of ours is paired with a different one."""

    def days(figure: int) -> NDArray[np.float64]:
        runs = complete(figure)
        return np.array([crossing_day(runs), peak_day(runs, "e"), peak_day(runs, "i")])

    earlier = (days(7) < np.roll(days(6), 1, axis=1)).all(axis=0)
    holds, evidence = typical(earlier)
    return holds, f"{evidence} As we read the scheme, that is by chance and not by travel."


def fig8_peaks() -> Evidence:
    fits = partial(peaks_near, complete(8), 52, 52)
    return sl.choices(
        {
            "Within two days": lambda: typical(fits(slack=SLACK)),
            "Within five days": lambda: typical(fits(slack=5)),
        }
    )()


def vaccination_flattens() -> Evidence:
    """We take "much smaller" to mean less than half."""
    low = [complete(8)[c].max(axis=1) < np.median(complete(6)[c].max(axis=1)) / 2 for c in "ei"]
    return typical(low[0] & low[1], "A fall of more than half in both peaks")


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


def fig9_is_typical() -> Evidence:
    best = max((fig9_dates(reading) for reading in READINGS), key=np.mean)
    return sl.choices(
        {
            "With the best of three readings of the unstated rate per edge": partial(
                typical, best, "This set of dates"
            ),
            "With a rate that we fitted to them": partial(typical, fig9_dates("fitted"), "It"),
        }
    )()


def bias_and_chance(reading: str) -> tuple[float, float]:
    """How far the mean run on the varying graph is from the ODE, and a typical run from it."""
    runs = on_graph(10, reading)
    chance = np.median(largest_gap(runs.values, runs.mean()))
    return float(largest_gap(runs.mean(), ode())), float(chance)


def _chance_leads(*readings: str) -> Evidence:
    """Is the gap mostly chance, on the reading that best suits the paper?"""
    best = min(readings, key=lambda reading: np.divide(*bias_and_chance(reading)))
    bias, chance = bias_and_chance(best)
    gaps = f"the mean run is {bias:.3f} from the ODE, and a typical run {chance:.3f} from that mean"
    if bias >= chance:
        return False, f"Most of the gap is systematic, since {gaps}."
    holds, evidence = typical(fig10_sides(best), "A lead like the paper's")
    return holds, f"Most of the gap is chance, as the paper says, since {gaps}. {evidence}"


def gap_is_chance() -> Evidence:
    """The paper gives both sparse graphs one rate, so Fig. 9 is as good a guide to it as R0 is."""
    matched = f"With a rate per edge of {matched_rate(ALPHA_0):.3f}, which we chose to keep $R_0$"
    fitted = f"With {fitted_rate():.2f}, which we fitted to Fig. 9"
    return sl.choices(
        {
            matched: partial(_chance_leads, "matched"),
            fitted: partial(_chance_leads, "fitted"),
            "With the best of three readings of the text": partial(_chance_leads, *READINGS),
        }
    )()


def strays(runs: sl.Ensemble) -> float:
    """The median, over the runs, of the largest gap from the ODE of Fig. 6."""
    return float(np.median(largest_gap(runs.values, ode())))


def _closer_than(*readings: str) -> Evidence:
    """Compare the complete graph with its closest rival, in every pairing of their runs."""
    own = complete(6)
    rival = min((on_graph(figure, name) for figure in (9, 10) for name in readings), key=strays)
    wins = np.less.outer(largest_gap(own.values, ode()), largest_gap(rival.values, ode())).mean()
    gaps = f"strays {strays(own):.2f} from the ODE, and on its best rival {strays(rival):.2f}"
    if 1 / 3 < wins < 2 / 3:
        raise sl.Undecided(f"It is a tie, since a typical run on the complete graph {gaps}.")
    return bool(wins > 1 / 2), f"A typical run on the complete graph {gaps}."


def complete_is_closest() -> Evidence:
    return sl.choices(
        {
            "Under three readings of the unstated rate per edge": partial(_closer_than, *READINGS),
            "With the rates that keep $R_0$": partial(_closer_than, "matched"),
        }
    )()

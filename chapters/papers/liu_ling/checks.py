"""The tests of the paper's statements. Each returns whether it holds, and the evidence."""

from collections.abc import Mapping
from functools import partial
from itertools import pairwise

import numpy as np
import sympy as sp

import seirlib as sl
from papers.formulas import Evidence

from .model import initial, model, params, rescaled, travel, travel_params
from .runs import (
    BY_CAPTION,
    BY_TEXT,
    CROSSING_DAYS,
    NU,
    PANELS,
    figure,
    peak_ratio,
    solver_error,
    with_ratio,
)

# These margins are strict. What passes would pass a wider one, and a near miss is no correction.
ROUGHLY = 2  # days
IN_WORDS = 0.1  # the relative error that we allow to "double", "half" and "at its peak"
INVISIBLE = 0.001  # a gap that no plot from 0 to 1 shows
TOTAL = "s + e + i + r"

LISTED_RATES = [("beta", 2.2 / 2.3), ("gamma", 1 / 5.2), ("gamma", 1 / 2.3)]


def crossing(name: str) -> float:
    return figure(name).crossing("r", "s")


def only_disease_free() -> Evidence:
    states = sl.symbolic_equilibria(model)
    line = {"s": sp.Symbol("s"), "e": 0, "i": 0, "r": sp.Symbol("r")}
    found = "; ".join(f"$({', '.join(map(sl.latex, state.values()))})$" for state in states)
    if not states:
        raise sl.Undecided("We could not solve Eq. 2.")
    return states == [line], f"Setting all four derivatives to zero leaves the states {found}."


def travel_disturbs_rest() -> Evidence:
    slope = sl.substitute(travel.equations["e"], {"e": 0, "i": 0})
    moves = float(sl.substitute(slope, travel_params)) != 0
    found = f"With no one infected, $e' = {sl.latex(slope)}$"
    return moves, f"{found}, so {'no' if moves else 'a'} disease-free state can be at rest."


def travel_conserves() -> Evidence:
    change = sp.expand(sum(travel.rhs))
    return change == 0, f"The right-hand sides add up to ${sl.latex(change)}$."


def travel_gives_proportions() -> Evidence:
    slope = sl.substitute(travel.equations["r"], {"r": 0, "i": 0})
    lowest = figure("3").trough("r").value
    return lowest >= 0, (
        f"Departures go on when $r$ is empty: with $i = r = 0$, $r' = {sl.latex(slope)}$. In "
        f"Fig. 3, $r$ falls to ${lowest:.3f}$, a dip that the paper itself reports. No simulation "
        "of whole people, such as that of Fig. 7, can follow a curve below zero."
    )


def infected_total() -> Evidence:
    ours = sl.lyapunov_derivative(model, "e + i")
    holds = sl.equivalent(ours, "(beta*s - gamma)*i")
    return holds, f"The equations for $e$ and $i$ add up to ${sl.latex(ours)}$."


def reproduction_number() -> Evidence:
    ours = sl.r0(model, at={"s": "s_0"})
    holds = sl.equivalent(ours, "beta*s_0/gamma")
    return holds, f"The next-generation matrix gives ${sl.latex(ours)}$."


def threshold() -> Evidence:
    constant = sl.jacobian(model, {"s": "s_0"})[1:3, 1:3].det()
    factored = sl.equivalent(constant, "sigma*gamma*(1 - beta*s_0/gamma)")
    shares = np.linspace(0.1, 1, 10)
    agree = all(
        (sl.growth_rate(model, params, {"s": s}) > 0) == (sl.r0_value(model, params, {"s": s}) > 1)
        for s in shares
    )
    return factored and agree, (
        "The two eigenvalues for $e$ and $i$ have a negative sum and the product "
        f"${sl.latex(constant)}$, so one of them is positive exactly when $R_0 > 1$."
    )


def _attack(nu: float) -> float:
    start = initial | {"s": initial["s"] * (1 - nu), "r": initial["s"] * nu}
    return sl.integrate(model, params, start, 2000).total()


def enough_vaccine() -> Evidence:
    needed = 1 - 1 / sl.r0_value(model, params, {"s": initial["s"]})
    start = initial | {"s": initial["s"] * (1 - needed)}
    run = sl.integrate(model, params, start, 500)
    holds = 0 < needed < 1 and run.peak("e + i").value <= run.value("e + i", 0) * (1 + 1e-9)
    return holds, f"With the paper's values, $e + i$ cannot grow once {needed:.1%} are vaccinated."


def listed_rates() -> Evidence:
    names = [name for name, _ in LISTED_RATES]
    missing = ", ".join(f"${sl.latex(name)}$" for name in params if name not in names)
    return (
        dict(LISTED_RATES) == params,
        f"That leaves no value for {missing}, which the captions supply."
        if missing
        else "Each rate has its value.",
    )


def initial_total() -> Evidence:
    total = sum(initial.values())
    whole = initial | {"s": initial["s"] + 1 - total}
    day = sl.integrate(model, params, whole, 100).crossing("r", "s")
    return abs(total - 1) < 5e-5, (
        f"They add up to {total:.4f}, as in the course notes from which the paper takes them. "
        f"Little hangs on it: with $s(0) = {whole['s']:.4f}$, the crossing of Fig. 2 moves by "
        f"{abs(day - crossing('2')):.1f} days."
    )


def solver_is_adequate() -> Evidence:
    error = max(map(solver_error, ["2", "3", "4", *PANELS]))
    return error < INVISIBLE, (
        "With SciPy's default tolerances, that solver stays within "
        f"{error:.4f} of our more accurate solutions for Figs. 2 to 5."
    )


def slow_then_fast() -> Evidence:
    run = figure("2")
    early, fastest = run.value("beta*s*i", 5), run.peak("beta*s*i")
    ratio = fastest.value / early
    return ratio > 10, f"$s$ falls {ratio:.0f} times as fast on day {fastest.time:.0f} as on day 5."


def after_mid_span() -> Evidence:
    return 50 < crossing("2") < 100, f"The crossing is on day {crossing('2'):.1f} of 100."


def peaks_at(days: Mapping[str, float]) -> Evidence:
    """Whether e and i both peak at the day given for each figure.

    On a plot, a broad curve is "at its peak" for as long as it is close to its greatest height.
    """
    curves = [(figure(name), c, day) for name, day in days.items() for c in "ei"]
    gap = max(abs(run.peak(c).time - day) for run, c, day in curves)
    height = min(run.value(c, day) / run.peak(c).value for run, c, day in curves)
    by_day = f"The highest points are up to {gap:.1f} days away."
    by_height = f"Both curves are then at {height:.0%} of their peaks or more."
    return sl.readings(
        {
            "As the day of each highest point": lambda: (gap <= ROUGHLY, by_day),
            "As a time when both are at the top": lambda: (height >= 1 - IN_WORDS, by_height),
        }
    )()


def _decline_at_crossing(name: str) -> Evidence:
    top, day = figure(name).peak("i").time, crossing(name)
    evidence = f"$i$ starts to fall on day {top:.1f}, and the crossing is on day {day:.1f}."
    return abs(top - day) <= ROUGHLY, evidence


def crossing_marks_decline() -> Evidence:
    return sl.readings(
        {
            "Of Fig. 2, where it is said": partial(_decline_at_crossing, "2"),
            "As a rule, tried on Fig. 5c": partial(_decline_at_crossing, "5c"),
        }
    )()


def infected_stay_low(name: str) -> Evidence:
    infected = max(figure(name).peak(c).value for c in "ei")
    level = figure(name).value("s", crossing(name))
    return infected < level, (
        f"Neither $e$ nor $i$ exceeds {infected:.2f}, while $s$ and $r$ cross at {level:.2f}."
    )


def s_exceeds_one() -> Evidence:
    top = figure("3").peak("s").value
    return top > 1, f"$s$ reaches {top:.4f}."


def r_is_negative() -> Evidence:
    run = figure("3")
    depth, back = run.trough("r").value, run.crossing("r", 0)
    return (
        depth < 0 and back >= 18,
        f"$r$ falls to ${depth:.4f}$, and is negative until day {back:.1f}.",
    )


def travel_is_earlier() -> Evidence:
    cross = crossing("2") - crossing("3")
    peaks = min(figure("2").peak(c).time - figure("3").peak(c).time for c in "ei")
    return min(cross, peaks) > 0, (
        f"The crossing is {cross:.0f} days earlier, and the peaks {peaks:.0f} days earlier."
    )


def peaks_double() -> Evidence:
    e, i = (peak_ratio(figure("3"), c) for c in "ei")
    close = all(abs(ratio / 2 - 1) <= IN_WORDS for ratio in (e, i))
    found = f"The peaks of $e$ and $i$ are {e:.2f} and {i:.2f} times as high."
    rounded = f"The smaller ratio rounds to {min(e, i):.0f}."
    return sl.choices(
        {
            "Allowing a tenth": lambda: (close, found),
            "To the nearest whole number": lambda: (round(e) == round(i) == 2, rounded),
        }
    )()


def population_grows() -> Evidence:
    first, last = (figure("3").value(TOTAL, day) for day in (0, 100))
    return last > first + 1e-6, (
        f"The total is {first:.4f} on day 0 and {last:.4f} on day 100, since Eq. 3 takes as many "
        "from $r$ as it adds to $s$ and $e$. The influx does raise the peaks, by topping up $s$."
    )


def fits_fig_4(city: sl.Model, start: Mapping[str, float]) -> Evidence:
    """Whether this calculation has the crossing and the halved peaks of the paper's Fig. 4."""
    run = sl.integrate(city, params, start, 100)
    days, heights = run.crossings("r", "s"), [peak_ratio(run, c) for c in "ei"]
    on_time = any(abs(day - CROSSING_DAYS["4"]) <= ROUGHLY for day in days)
    halved = all(abs(height / 0.5 - 1) <= IN_WORDS for height in heights)
    side = "above" if run.value("r - s", 100) > 0 else "below"
    meets = f"passes $s$ on day {days[0]:.1f}" if days else f"is {side} $s$ from the start"
    return on_time and halved, (
        f"$r$ {meets}, and in the caption's 100 days $i$ reaches {heights[1]:.0%} of its peak in "
        "Fig. 2."
    )


def vaccination_halves_peaks() -> Evidence:
    holds, evidence = sl.readings(
        {
            "With $r(0) = 0$, as in the caption": partial(fits_fig_4, model, BY_CAPTION),
            "With the vaccinated in $r$, as in the text": partial(fits_fig_4, model, BY_TEXT),
        }
    )()
    if fits_fig_4(rescaled, BY_CAPTION)[0]:
        evidence += " The description does fit an unvaccinated city of half the size."
    return holds, evidence


def lower_and_later(*names: str) -> Evidence:
    """Whether each figure has lower and later peaks, and a later crossing, than the one before."""
    steps = [pair for c in "ei" for pair in pairwise(figure(name).peak(c) for name in names)]
    holds = all(b.value < a.value and b.time > a.time for a, b in steps)
    holds &= all(a < b for a, b in pairwise(map(crossing, names)))
    peaks = {name: figure(name).peak("i") for name in names}
    found = (f"{top.value:.3f} on day {top.time:.0f} (Fig. {name})" for name, top in peaks.items())
    return holds, f"$i$ peaks at {', '.join(found)}."


def flattening() -> Evidence:
    runs = [with_ratio(ratio) for ratio in (2.5, 2.25, 2.0, 1.75, 1.5)]
    steps = [pair for name in "ei" for pair in pairwise(run.peak(name) for run in runs)]
    holds = all(b.value < a.value and b.time > a.time for a, b in steps)
    each = "Each" if holds else "Not every"
    return holds, rf"{each} step of $0.25\gamma$ over that range lowers and delays both peaks."


def no_outbreak() -> Evidence:
    run = with_ratio(0.9, 1000)
    falls = run.peak("e + i").time < 1e-6
    return falls, (
        rf"With $\beta = 0.9\gamma$, $e + i$ {'never rises' if falls else 'rises'}, and only "
        f"{run.total():.1%} are ever infected."
    )


def _with_travel(share: float) -> float:
    fewer = travel_params | {name: travel_params[name] * share for name in "ab"}
    return sl.integrate(travel, fewer, initial, 100, warn=False).total()


def controls_help() -> Evidence:
    """The paper names no size for either measure, so each further cut must help."""
    cuts = (0, 0.25, 0.5, 0.75)
    series = [_with_travel(1 - cut) for cut in cuts], [_attack(cut) for cut in cuts]
    holds = all(after < before for totals in series for before, after in pairwise(totals))
    by_travel, by_vaccine = 1 - _with_travel(0.5) / _with_travel(1), 1 - _attack(NU) / _attack(0)
    return holds, (
        f"Halving travel cuts Fig. 3's infections by {by_travel:.0%}, and vaccinating half cuts "
        f"the final size by {by_vaccine:.0%}. We also tried a quarter and three-quarters of each."
    )

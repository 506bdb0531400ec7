"""The tests of the paper's statements. Each returns whether it holds, and the evidence."""

from itertools import pairwise

import numpy as np
import sympy as sp

import seirlib as sl

from .model import initial, model, params, travel, travel_params
from .runs import BY_CAPTION, CROSSING_DAYS, NU, PEAK_DAYS, figure, peak_ratio, with_ratio

Outcome = tuple[bool, str]

ROUGHLY = 2  # days
IN_WORDS = 0.1  # the relative error that we allow to "double" and "half"
TOTAL = "s + e + i + r"

EQ_1 = {"s": "-beta*s*i", "e": "beta*s*i - sigma*e", "i": "sigma*e - gamma*i", "r": "gamma*i"}
LISTED_RATES = [("beta", 2.2 / 2.3), ("gamma", 1 / 5.2), ("gamma", 1 / 2.3)]


def crossing(name: str) -> float:
    return figure(name).crossing("r", "s")


def chain() -> Outcome:
    flows = sl.Model.from_odes(EQ_1, model.infected).flows
    arrows = [(flow.source, flow.target) for flow in flows]
    found = ", ".join(rf"${source} \to {target}$" for source, target in arrows)
    return set(arrows) == set(pairwise("seir")), f"The terms of Eq. 1 pair up as {found}."


def exposure_rate() -> Outcome:
    ours = sl.substitute(model.rates[0] / sl.expr("s"), {"i": "I/N"})
    return sl.equivalent(ours, "beta*I/N"), f"The first has the rate ${sl.latex(ours)}$ per head."


def only_disease_free() -> Outcome:
    states = sl.symbolic_equilibria(model)
    line = {"s": sp.Symbol("s"), "e": 0, "i": 0, "r": sp.Symbol("r")}
    found = "; ".join(f"$({', '.join(map(sl.latex, state.values()))})$" for state in states)
    return states == [line], f"Solving Eq. 2 gives {found}."


def travel_disturbs_rest() -> Outcome:
    states = sl.symbolic_equilibria(travel)
    free = sum(state["e"] == 0 and state["i"] == 0 for state in states)
    return free == 0, f"There are {free or 'no'} disease-free equilibria."


def travel_conserves() -> Outcome:
    change = sp.expand(sum(travel.rhs))
    return change == 0, f"The right-hand sides add up to ${sl.latex(change)}$."


def travel_gives_proportions() -> Outcome:
    slope = sl.substitute(travel.equations["r"], {"r": 0, "i": 0})
    lowest = min(figure("3").trough(name).value for name in travel.compartments)
    return lowest >= 0, f"With $i = r = 0$, $r' = {sl.latex(slope)}$."


def infected_total() -> Outcome:
    ours = sl.lyapunov_derivative(model, "e + i")
    return sl.equivalent(ours, "(beta*s - gamma)*i"), f"The equations add up to ${sl.latex(ours)}$."


def reproduction_number() -> Outcome:
    ours = sl.r0(model, at={"s": "s_0"})
    holds = sl.equivalent(ours, "beta*s_0/gamma")
    return holds, f"The next-generation matrix gives ${sl.latex(ours)}$."


def threshold() -> Outcome:
    constant = sl.jacobian(model, {"s": "s_0"})[1:3, 1:3].det()
    factored = sl.equivalent(constant, "sigma*gamma*(1 - beta*s_0/gamma)")
    shares = np.linspace(0.1, 1, 10)
    agree = all(
        (sl.growth_rate(model, params, {"s": s}) > 0) == (sl.r0_value(model, params, {"s": s}) > 1)
        for s in shares
    )
    return factored and agree, rf"The infected block has determinant ${sl.latex(constant)}$."


def _attack(nu: float) -> float:
    start = initial | {"s": initial["s"] * (1 - nu), "r": initial["s"] * nu}
    return sl.integrate(model, params, start, 2000).total()


def enough_vaccine() -> Outcome:
    needed = 1 - 1 / sl.r0_value(model, params, {"s": initial["s"]})
    start = initial | {"s": initial["s"] * (1 - needed)}
    run = sl.integrate(model, params, start, 500)
    holds = 0 < needed < 1 and run.peak("e + i").value <= run.value("e + i", 0) * (1 + 1e-9)
    return holds, rf"With the paper's values it takes $\nu = {needed:.3f}$."


def listed_rates() -> Outcome:
    names = [name for name, _ in LISTED_RATES]
    missing = ", ".join(f"${sl.latex(name)}$" for name in params if name not in names)
    return (
        dict(LISTED_RATES) == params,
        f"The list gives no value for {missing}; the captions do." if missing else "All are given.",
    )


def initial_total() -> Outcome:
    total = sum(initial.values())
    return abs(total - 1) < 5e-5, f"They add up to {total:.4f}."


def slow_then_fast() -> Outcome:
    run = figure("2")
    early, fastest = run.value("beta*s*i", 5), run.peak("beta*s*i")
    ratio = fastest.value / early
    return ratio > 10, f"$s$ falls {ratio:.0f} times as fast on day {fastest.time:.0f} as on day 5."


def after_mid_span() -> Outcome:
    return 50 < crossing("2") < 100, f"The crossing is on day {crossing('2'):.1f} of 100."


def peaks_near_crossing() -> Outcome:
    gaps = [abs(crossing("2") - figure("2").peak(name).time) for name in "ei"]
    return min(gaps) <= ROUGHLY, f"The peaks are {gaps[0]:.1f} and {gaps[1]:.1f} days from it."


def infected_stay_low(name: str) -> Outcome:
    infected = max(figure(name).peak(c).value for c in "ei")
    level = figure(name).value("s", crossing(name))
    return infected < level, f"No peak exceeds {infected:.2f}; $s$ and $r$ cross at {level:.2f}."


def s_exceeds_one() -> Outcome:
    top = figure("3").peak("s").value
    return top > 1, f"$s$ reaches {top:.4f}."


def r_is_negative() -> Outcome:
    run = figure("3")
    depth, back = run.trough("r").value, run.crossing("r", 0)
    return (
        depth < 0 and back >= 18,
        f"$r$ falls to ${depth:.4f}$, and is negative until day {back:.1f}.",
    )


def travel_is_earlier() -> Outcome:
    cross = crossing("2") - crossing("3")
    peaks = min(figure("2").peak(c).time - figure("3").peak(c).time for c in "ei")
    return min(
        cross, peaks
    ) > 0, f"The crossing is {cross:.0f} days earlier, and the peaks {peaks:.0f}."


def peaks_scale(name: str, factor: float) -> Outcome:
    e, i = (peak_ratio(figure(name), c) for c in "ei")
    holds = all(abs(ratio / factor - 1) <= IN_WORDS for ratio in (e, i))
    return holds, f"$e$ reaches {e:.2f} and $i$ {i:.2f} times the peak in Fig. 2."


def population_grows() -> Outcome:
    first, last = (figure("3").value(TOTAL, day) for day in (0, 100))
    return last > first + 1e-6, f"The total is {first:.4f} on day 0 and {last:.4f} on day 100."


def vaccinated_are_kept() -> Outcome:
    lost = sum(initial.values()) - sum(BY_CAPTION.values())
    return lost < 1e-9, f"The caption has $r(0) = 0$, which loses {lost:.3f} of the population."


def vaccinated_crossing() -> Outcome:
    run = figure("4")
    if days := run.crossings("r", "s"):
        close = abs(days[0] - CROSSING_DAYS["4"]) <= ROUGHLY and days[0] < crossing("2")
        return close, f"The crossing is on day {days[0]:.1f}."
    r, s = (run.value(name, 100) for name in "rs")
    return False, f"There is no crossing: on day 100, $r = {r:.3f}$ and $s = {s:.3f}$."


def lower_and_later(*names: str) -> Outcome:
    """Whether each figure has lower and later peaks, and a later crossing, than the one before."""
    steps = [pair for c in "ei" for pair in pairwise(figure(name).peak(c) for name in names)]
    holds = all(b.value < a.value and b.time > a.time for a, b in steps)
    holds &= all(a < b for a, b in pairwise(map(crossing, names)))
    peaks = {name: figure(name).peak("i") for name in names}
    found = (f"{top.value:.3f} on day {top.time:.0f} (Fig. {name})" for name, top in peaks.items())
    return holds, f"$i$ peaks at {', '.join(found)}."


def i_peaks_with_e() -> Outcome:
    late = [figure(name).peak("i").time - day for name, day in PEAK_DAYS.items()]
    holds = max(map(abs, late)) <= ROUGHLY
    return holds, f"It peaks {min(late):.1f} to {max(late):.1f} days later."


def flattening() -> Outcome:
    runs = [with_ratio(ratio) for ratio in (2.5, 2.25, 2.0, 1.75, 1.5)]
    steps = [pair for name in "ei" for pair in pairwise(run.peak(name) for run in runs)]
    good = sum(b.value < a.value and b.time > a.time for a, b in steps)
    return good == len(steps), (
        f"In even steps over that range, it holds in {good} of {len(steps)} comparisons."
    )


def no_outbreak() -> Outcome:
    run = with_ratio(0.9, 1000)
    return run.peak("e + i").time < 1e-6, (
        rf"With $\beta = 0.9\gamma$, $e + i$ is highest on day {run.peak('e + i').time:.0f}, "
        f"and {run.total():.1%} are infected."
    )


def controls_help() -> Outcome:
    fewer = travel_params | {name: travel_params[name] / 2 for name in "ab"}
    by_travel = 1 - sl.integrate(travel, fewer, initial, 100).total() / figure("3").total()
    by_vaccine = 1 - _attack(NU) / _attack(0)
    return min(by_travel, by_vaccine) > 0, (
        f"Halving travel cuts Fig. 3's infections by {by_travel:.0%}; "
        f"vaccinating half cuts the final size by {by_vaccine:.0%}."
    )

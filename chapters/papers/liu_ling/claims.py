"""The claims of Liu and Ling (2024) about the deterministic model, with Figs. 1 to 5."""

from functools import partial

import seirlib as sl

from . import checks
from .model import model
from .runs import CROSSING_DAYS, PEAK_DAYS, figure


def _crossing(name: str, section: str) -> sl.NumberClaim:
    return sl.NumberClaim(
        f"Fig. {name}",
        "The day on which $r$ passes $s$.",
        printed=str(CROSSING_DAYS[name]),
        ours=partial(checks.crossing, name),
        tolerance=checks.ROUGHLY,
        section=section,
    )


def _peak(name: str, section: str) -> sl.NumberClaim:
    return sl.NumberClaim(
        f"Fig. {name}",
        "The day on which $e$ peaks.",
        printed=str(PEAK_DAYS[name]),
        ours=lambda: figure(name).peak("e").time,
        tolerance=checks.ROUGHLY,
        section=section,
    )


_theory = [
    sl.Statement(
        "Fig. 1",
        r"People move from $S$ through $E$ and $I$ to $R$. The exposure rate is $\beta I/N$.",
        test=sl.together(checks.chain, checks.exposure_rate),
        section="liu-ling-model",
    ),
    sl.Statement(
        "Eq. 2",
        "The equilibria have $e = i = 0$, with any $s$ and $r$.",
        test=checks.only_disease_free,
        section="liu-ling-equilibria",
    ),
    sl.Statement(
        "Eq. 3",
        "Travel keeps the total constant, and affects the disease-free equilibrium.",
        test=sl.together(checks.travel_conserves, checks.travel_disturbs_rest),
        section="liu-ling-travel",
    ),
    sl.Statement(
        "Eq. 3",
        "These equations give the proportions in a city with travel.",
        test=checks.travel_gives_proportions,
        section="liu-ling-negative",
    ),
    sl.Statement(
        "Eq. 4",
        r"$e + i$ changes at the rate $(\beta s - \gamma)i$, and $R_0 = \beta s_0/\gamma$.",
        test=sl.together(checks.infected_total, checks.reproduction_number),
        section="liu-ling-r0",
    ),
    sl.Statement(
        "Sections II.C and IV",
        "A disease-free state is unstable if $R_0 > 1$. If $R_0 < 1$ it is stable, and there is "
        "no outbreak.",
        test=sl.together(checks.threshold, checks.no_outbreak),
        section="liu-ling-stability",
    ),
    sl.FormulaClaim(
        "Section II.C",
        "The formula for $R_0$ after vaccination.",
        printed="beta*s_0*(1 - nu)",
        ours=lambda: sl.substitute(sl.r0(model), {"s": "s_0*(1 - nu)"}),
        section="liu-ling-vaccination",
        in_our_copy=True,
    ),
    sl.Statement(
        "Section II.C",
        "Enough vaccination prevents an outbreak.",
        test=checks.enough_vaccine,
        section="liu-ling-vaccination",
    ),
]

_baseline = [
    sl.Statement(
        "Section III.A",
        "The list of the three rates.",
        test=checks.listed_rates,
        section="liu-ling-model",
        in_our_copy=True,
    ),
    sl.Statement(
        "Section III.A",
        "The initial values are the proportions of one population.",
        test=checks.initial_total,
        section="liu-ling-model",
    ),
    sl.Statement(
        "Fig. 2",
        "The epidemic starts slowly. $r$ passes $s$ in the second half of the run, and $e$ and "
        "$i$ have low peaks near that day.",
        test=sl.together(
            checks.slow_then_fast,
            checks.after_mid_span,
            checks.peaks_near_crossing,
            lambda: checks.infected_stay_low("2"),
        ),
        section="liu-ling-baseline",
    ),
]

_travel = [
    sl.NumberClaim(
        "Fig. 3",
        "The days for which $s$ rises.",
        printed="10",
        ours=lambda: figure("3").peak("s").time,
        tolerance=checks.ROUGHLY,
        section="liu-ling-negative",
    ),
    sl.NumberClaim(
        "Fig. 3",
        "The days for which $r$ falls.",
        printed="18",
        ours=lambda: figure("3").trough("r").time,
        tolerance=checks.ROUGHLY,
        section="liu-ling-negative",
    ),
    _crossing("3", "liu-ling-negative"),
    _peak("3", "liu-ling-negative"),
    sl.Statement(
        "Fig. 3",
        "At first $s$ exceeds 1 and $r$ is negative. The crossing and the peaks come earlier "
        "than in Fig. 2, and $e$ and $i$ stay low.",
        test=sl.together(
            checks.s_exceeds_one,
            checks.r_is_negative,
            checks.travel_is_earlier,
            lambda: checks.infected_stay_low("3"),
        ),
        section="liu-ling-negative",
    ),
    sl.Statement(
        "Fig. 3",
        "The peaks are double those of Fig. 2, because the population has grown.",
        test=sl.together(lambda: checks.peaks_scale("3", 2), checks.population_grows),
        section="liu-ling-higher",
    ),
]

_vaccination = [
    sl.Statement(
        "Fig. 4",
        "With half of the susceptible moved to $R$, $r$ passes $s$ near day 48, a little earlier "
        "than in Fig. 2, and the peaks are half as high.",
        test=sl.together(
            checks.vaccinated_are_kept,
            checks.vaccinated_crossing,
            lambda: checks.peaks_scale("4", 0.5),
        ),
        section="liu-ling-fig-4",
    ),
]

_transmission = [
    _crossing("5a", "liu-ling-beta"),
    _peak("5a", "liu-ling-beta"),
    _crossing("5b", "liu-ling-beta"),
    _peak("5b", "liu-ling-beta"),
    _crossing("5c", "liu-ling-beta"),
    _peak("5c", "liu-ling-beta"),
    sl.Statement(
        "Figs. 3 and 5",
        "$i$ peaks on the same four days as are quoted for $e$.",
        test=checks.i_peaks_with_e,
        section="liu-ling-beta",
    ),
    sl.Statement(
        "Fig. 5",
        r"Lowering $\beta$ from $2.5\gamma$ to $1.5\gamma$ lowers and delays the peaks.",
        test=sl.together(lambda: checks.lower_and_later("5a", "2", "5b", "5c"), checks.flattening),
        section="liu-ling-beta",
    ),
    sl.Statement(
        "Section IV",
        "Limiting travel and vaccinating both reduce infections.",
        test=checks.controls_help,
        section="liu-ling-repair",
    ),
]

paper = sl.Paper(
    "Liu and Ling (2024)", [*_theory, *_baseline, *_travel, *_vaccination, *_transmission]
)

"""The claims that Liu and Ling (2024) make about their stochastic simulations."""

import seirlib as sl

from . import checks
from .checks import ABOVE, BELOW, INVISIBLE, crossing_day, near, peaks_near, sides, typical
from .model import vaccinated
from .runs import complete

paper = sl.Paper(
    "Liu and Ling (2024), Figs. 6 to 10",
    [
        sl.Statement(
            "Section III.B",
            r"Steps with the chances $p_1$, $p_2$ and $q$ can stand in for continuous time.",
            test=checks.steps_match_exact,
            section="liu-ling-graphs-steps",
        ),
        sl.Statement(
            "Section III.B",
            r"The $\beta s i$ who leave $s$ move to $i$.",
            test=checks.infection_leads_to_i,
            section="liu-ling-graphs-steps",
            in_our_copy=True,
        ),
        sl.Statement(
            "Fig. 6",
            "The run agrees with the ODE, though $s$ stays above it after a few days, and $r$ "
            "below it from about day 10.",
            test=sl.together(
                lambda: checks.follows_ode(6),
                lambda: typical(sides(6, "s", (ABOVE, 5, 60)), "For $s$"),
                lambda: typical(sides(6, "r", (BELOW, 10, 60)), "For $r$"),
            ),
            section="liu-ling-graphs-complete",
        ),
        sl.Statement(
            "Fig. 6",
            "Both $e$ and $i$ peak near day 35.",
            test=lambda: typical(peaks_near(complete(6), 35, 35)),
            section="liu-ling-graphs-complete",
        ),
        sl.Statement(
            "Section III.B",
            "Adding $a$ and $b$ to the counts simulates the travellers.",
            test=checks.travellers_arrive,
            section="liu-ling-graphs-travellers",
        ),
        sl.Statement(
            "Fig. 7",
            "$s$ rises above the ODE on day 20. $r$ is above it, below it after day 30, and above "
            "from day 52, and is never negative.",
            test=sl.together(
                lambda: typical(
                    sides(7, "s", (BELOW, 0, 20), (ABOVE, 20, 30)), "For $s$, to day 30"
                ),
                lambda: typical(
                    sides(7, "r", (ABOVE, 0, 30), (BELOW, 30, 52), (ABOVE, 52, 60)), "For $r$"
                ),
                lambda: typical(complete(7)["r"].min(axis=1) > -INVISIBLE, "Never negative"),
            ),
            section="liu-ling-graphs-travellers",
        ),
        sl.Statement(
            "Fig. 7",
            "$e$ and $i$ are below the ODE throughout.",
            test=checks.infected_stay_below,
            section="liu-ling-graphs-travellers",
        ),
        sl.Statement(
            "Fig. 7",
            "The run does not agree with the ODE. Its crossing and peaks are a little earlier "
            "than in Fig. 6.",
            test=sl.together(
                lambda: checks.follows_ode(7, expected=False), checks.travel_is_earlier
            ),
            section="liu-ling-graphs-travellers",
        ),
        sl.NumberClaim(
            "Fig. 8",
            "Vaccination lowers $s(0)$ to 0.693.",
            printed="0.693",
            ours=lambda: vaccinated["s"],
            section="liu-ling-graphs-vaccination",
        ),
        sl.Statement(
            "Fig. 8",
            "$r$ passes $s$ near day 50.",
            test=lambda: typical(near(crossing_day(complete(8)), 50)),
            section="liu-ling-graphs-vaccination",
        ),
        sl.Statement(
            "Fig. 8",
            "Both $e$ and $i$ peak near day 52.",
            test=lambda: typical(peaks_near(complete(8), 52, 52)),
            section="liu-ling-graphs-vaccination",
        ),
        sl.Statement(
            "Fig. 8",
            "The run agrees with the ODE, and its peaks are much lower than without vaccination.",
            test=sl.together(lambda: checks.follows_ode(8), checks.vaccination_flattens),
            section="liu-ling-graphs-vaccination",
        ),
        sl.FormulaClaim(
            "Section III.C",
            "The edge probability.",
            printed="alpha_0/(alpha_0 + alpha_1)",
            ours=checks.edge_probability,
            section="liu-ling-graphs-probability",
        ),
        sl.NumberClaim(
            "Sections III.C and III.D",
            r"With the stated $\alpha_1$, switching gives 5.5 contacts each.",
            printed="5.5",
            ours=checks.switching_degree,
            section="liu-ling-graphs-probability",
        ),
        sl.Statement(
            "Figs. 9 and 10",
            "On the steady graph, $e$ peaks near day 35 and $i$ near day 37, close to the ODE. On "
            "the varying graph the epidemic runs ahead of the ODE, with similar peaks.",
            needs=["how the chance of infection depends on a person's neighbours"],
            section="liu-ling-graphs-steady",
        ),
        sl.Statement(
            "Fig. 9",
            "$s$ is below the ODE after day 38, and meets $r$ on day 42, as $r$ passes the ODE.",
            test=checks.fig9_is_possible,
            section="liu-ling-graphs-steady",
            in_our_copy=True,
        ),
        sl.Statement(
            "Fig. 10",
            "The gap from the ODE grows because there is more randomness.",
            test=checks.gap_is_chance,
            section="liu-ling-graphs-varying",
        ),
        sl.Statement(
            "Section IV",
            "Of the three graphs, the complete one is closest to the ODE.",
            test=checks.complete_is_closest,
            section="liu-ling-graphs-verdicts",
        ),
    ],
)

"""The claims that bear on the reported cases. The paper's other claims need no data."""

import seirlib as sl
from papers.mleah.checks import Check, run
from papers.mleah.model import params, table2

from .data import reports

# The paper gives no precision for these comparisons, so the margins are ours.
ESTIMATE = 0.1
ROUGHLY_DAYS = 2


def start_is_as_reported() -> Check:
    # A count for 24 January that was announced the next morning can appear under either date.
    first = reports().loc[:1]
    active, recovered = first["active"], first["recovered"]
    holds = active[0] <= table2["H"] <= active[1] and recovered[0] <= table2["R"] <= recovered[1]
    return holds, (
        f"From 24 to 25 January, active cases go from {active[0]:.0f} to {active[1]:.0f}, "
        f"and recoveries from {recovered[0]} to {recovered[1]}."
    )


def n_is_the_final_count() -> Check:
    closed = reports()["closed"].iloc[-1]
    gap = abs(params["N"] / closed - 1)
    return gap <= ESTIMATE, f"They total {closed:,} on 12 April; $N$ is {gap:.0%} from that."


def turns_on_time() -> Check:
    ours, seen = run().peak("I2 + H").time, reports()["active"].idxmax()
    return abs(ours - seen) <= ROUGHLY_DAYS, (
        f"$I_2 + H$ peaks on day {ours:.1f}, and active cases on day {seen}."
    )


def has_the_right_height() -> Check:
    ours, seen = run().peak("I2 + H").value, reports()["active"].max()
    return abs(ours / seen - 1) <= ESTIMATE, (
        f"$I_2 + H$ peaks at {ours:,.0f}, and active cases at {seen:,.0f}."
    )


paper = sl.Paper(
    "Mleah, Islam and Jannatul (2022), the data",
    [
        sl.Statement(
            "Table 2",
            "$H(0) = 658$ and $R(0) = 32$ come from the reports.",
            test=start_is_as_reported,
            section="mleah-data-matching",
        ),
        sl.Statement(
            "Discussion",
            "Reports show that $I_1$ is a small fraction of $I_2$.",
            needs=["a count of the untreated cases"],
            section="mleah-data-matching",
        ),
        sl.Statement(
            "Fig. 2",
            "It simulates Hubei's outbreak: the timing.",
            test=turns_on_time,
            section="mleah-data-printed",
        ),
        sl.Statement(
            "Fig. 2",
            "It simulates Hubei's outbreak: the height.",
            test=has_the_right_height,
            section="mleah-data-printed",
        ),
        sl.Statement(
            "Table 3",
            r"The rates come from the reports, and a swarm finds $\varphi = 0.0973$ and "
            r"$\phi = 0.0416$ to be best.",
            needs=["the fitted series and the error that was minimised"],
            section="mleah-data-readings",
        ),
        sl.Statement(
            "Methodology",
            "$N$ can be estimated from final deaths and recoveries.",
            test=n_is_the_final_count,
            section="mleah-data-meaning",
        ),
    ],
)

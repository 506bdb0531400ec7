"""The claims that bear on the reported cases. The report's other claims need no data."""

import seirlib as sl
from papers.formulas import Evidence
from papers.mleah.checks import run
from papers.mleah.claims import HE
from papers.mleah.curves import STARTS
from papers.mleah.model import params, table2

from .data import reports

# The report gives no precision for these comparisons, so the margins are ours.
ESTIMATE = 0.1
ROUGHLY_DAYS = 2
# Nor does it say which classes are the active cases.
MATCHINGS = ("I2 + H", "H")


def start_is_as_reported() -> Evidence:
    first = reports().iloc[0]
    ours = table2["I2"] + table2["H"], table2["H"]
    evidence = (
        f"For 24 January JHU has {first.active:.0f} active cases and {first.recovered} "
        f"recoveries, where Table 2 has $I_2 + H$ = {ours[0]:,}, $H$ = {ours[1]} and "
        f"$R$ = {table2['R']}."
    )
    if first.active in ours and first.recovered == table2["R"]:
        return True, evidence
    # A difference from another source's counts refutes nothing.
    raise sl.Undecided(f"{evidence} JHU is not the authors' source, and the matching is ours.")


def n_is_the_final_count() -> Evidence:
    closed = reports()["closed"].iloc[-1]
    gap = abs(params["N"] / closed - 1)
    evidence = (
        f"By 12 April, {closed:,} people had died or recovered, and the $N$ of Table 2, "
        f"{params['N']:,.0f}, differs from that by {gap:.0%}."
    )
    if gap > ESTIMATE:
        raise sl.Undecided(f"{evidence} The authors do not say how close an estimate it is.")
    return True, evidence


def follows_the_outbreak() -> Evidence:
    active = reports()["active"]
    day, top = active.idxmax(), active.max()
    peaks = [run(S0).peak(classes) for classes in MATCHINGS for S0 in STARTS.values()]
    days, heights = zip(*peaks, strict=True)
    evidence = (
        f"Active cases peak at {top:,.0f} on day {day}. The model's peak is {min(heights):,.0f} "
        f"to {max(heights):,.0f}, on day {min(days):.0f} to {max(days):.0f}, depending on $S(0)$ "
        "and on the classes that we count as active."
    )
    if all(abs(t - day) <= ROUGHLY_DAYS and abs(y / top - 1) <= ESTIMATE for t, y in peaks):
        return True, evidence
    # Our few choices do not span all that the authors could have meant.
    raise sl.Undecided(f"{evidence} The authors give neither, and claim no particular accuracy.")


paper = sl.Paper(
    "Mleah, Islam and Jannatul (2022), the data",
    [
        sl.Statement(
            "Table 2",
            "The starting values come from the cases reported in Hubei.",
            test=start_is_as_reported,
            section="mleah-data-matching",
            weight="misprint",
            unread=HE,
        ),
        sl.Statement(
            "Discussion",
            "Hubei's figures show that $I_1$ is a small fraction of $I_2$.",
            needs=["a count of the untreated cases, and JHU has none"],
            section="mleah-data-matching",
            weight="misprint",
            unread=HE,
        ),
        sl.Statement(
            "Fig. 2",
            "It simulates Hubei's outbreak.",
            test=follows_the_outbreak,
            section="mleah-data-printed",
            weight="faulty step",
        ),
        sl.Statement(
            "Table 3",
            r"The rates come from the reported cases, and a swarm found $\varphi = 0.0973$ and "
            r"$\phi = 0.0416$ to be best.",
            needs=["the fitted series", "the error that was minimised"],
            section="mleah-data-readings",
            weight="faulty step",
            unread=HE,
        ),
        sl.Statement(
            "Methodology",
            "$N$ can be estimated from the final number of deaths and recoveries.",
            test=n_is_the_final_count,
            section="mleah-data-meaning",
        ),
    ],
    kind="students' report",
    cite="mleah2022",
)

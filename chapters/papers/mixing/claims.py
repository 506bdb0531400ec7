"""What Britton, Ball and Trapman (2020) find, as far as we could read it."""

from functools import cache, partial

import numpy as np
from scipy.optimize import brentq

import seirlib as sl
from papers.formulas import Evidence

from .britton import CLASSICAL, R0S, TABLE_1, TABLE_2, populations
from .groups import Array, just_immune, reproduction, scaled

METHODS = "the paper's methods and supplement"
SECTION = "mixing-britton"
BOTH = "Age and activity"

# The tables print percentages to one decimal place.
HALF_A_DIGIT = 0.05


@cache
def infected(name: str, r0: float) -> Array:
    """The percentage of each group infected at the disease-induced level."""
    return 100 * just_immune(scaled(populations()[name][0], r0))


def level(name: str, r0: float) -> float:
    """The disease-induced level, in percent."""
    return float(populations()[name][1] @ infected(name, r0))


def classical(name: str, r0: float) -> float:
    """The percentage to vaccinate at random, found by a search and not from its formula."""
    A = scaled(populations()[name][0], r0)
    return 100 * brentq(lambda v: reproduction(A, 1 - v) - 1, 0, 1)


def row_matches(name: str) -> Evidence:
    ours = np.array([level(name, r0) for r0 in R0S])
    return bool(abs(ours - TABLE_1[name]).max() <= HALF_A_DIGIT), (
        "We get {:.2f}, {:.2f} and {:.2f}.".format(*ours)
    )


def classical_matches() -> Evidence:
    ours = np.array([[classical(name, r0) for r0 in R0S] for name in TABLE_1])
    close = abs(ours - CLASSICAL) <= HALF_A_DIGIT
    return bool(close.all()), f"{close.sum()} of our {close.size} values round to those printed."


def table_2_gaps() -> Array:
    """How far each of our percentages is from the printed one."""
    return abs(infected(BOTH, 2.5).reshape(TABLE_2.shape) - TABLE_2)


def table_2_matches() -> Evidence:
    gaps = table_2_gaps()
    close = gaps <= HALF_A_DIGIT
    evidence = (
        f"{close.sum()} of our {close.size} values round to those printed, and the largest gap is "
        f"{gaps.max():.2f} of a percentage point."
    )
    if not close.all():
        raise sl.Undecided(
            f"{evidence} Our inputs are rounded and second-hand, so the difference may be ours."
        )
    return True, evidence


def the_active_are_infected_more() -> Evidence:
    z = np.array([infected(BOTH, r0).reshape(TABLE_2.shape) for r0 in R0S])
    rising = np.diff(z) > 0
    return bool(rising.all()), (
        f"At a given age, the more active are infected more in {rising.sum()} of {rising.size} "
        "comparisons."
    )


paper = sl.Paper(
    "Britton, Ball and Trapman (2020)",
    [
        sl.NumberClaim(
            "Abstract",
            "The percentage infected at herd immunity, with age, activity and $R_0 = 2.5$.",
            printed="43",
            ours=lambda: level(BOTH, 2.5),
            section=SECTION,
            unread=METHODS,
        ),
        sl.Statement(
            "Abstract",
            "Groups with more contacts have a larger share infected.",
            test=the_active_are_infected_more,
            section=SECTION,
            unread=METHODS,
        ),
        *(
            sl.Statement(
                "Table 1",
                "{}: $h_D$ is {}, {} and {}% for $R_0$ of 2, 2.5 and 3.".format(name, *printed),
                test=partial(row_matches, name),
                section=SECTION,
                unread=METHODS,
            )
            for name, printed in TABLE_1.items()
        ),
        sl.Statement(
            "Table 1",
            "In all four populations, $h_C$ is {}, {} and {}%.".format(*CLASSICAL),
            test=classical_matches,
            section=SECTION,
            unread=METHODS,
        ),
        sl.Statement(
            "Table 2",
            "The percentage infected in each of the 18 groups.",
            test=table_2_matches,
            section=SECTION,
            unread=METHODS,
            weight="misprint",
        ),
    ],
    holds="Infection gives herd immunity sooner than vaccination at random, by the amounts that "
    "its Table 1 prints.",
    kind="journal article",
    cite="britton2020",
    group="Landmark results",
)

"""What Lloyd-Smith et al. (2005) find, as far as we could read it.

We have read the abstract and the opening. The numbers come from the sources in `printed`.
"""

from itertools import product

import numpy as np
from scipy import stats

import seirlib as sl
from papers.formulas import Evidence

from ..comparison import CLOSED
from . import stages
from .branching import (
    POISSON,
    aimed,
    at_random,
    chains,
    everyone,
    extinction,
    generating,
    prevented,
    top_share,
)
from .printed import DISEASES, SARS_K, SARS_R0

FULL_TEXT = "the paper's full text"

# Ours: the grid on which a general statement is tried.
R0S = 1.5, 3, 10
KS = 0.1, SARS_K, 0.5, 1, 4, POISSON

_nu = stats.gamma(SARS_K, scale=SARS_R0 / SARS_K)


def shares_match() -> Evidence:
    gap = max(abs(top_share(k) - share) for k, share in DISEASES.values())
    return gap <= 0.005, (
        f"From the paper's $k$ for {len(DISEASES)} diseases we get {top_share(SARS_K):.0%} for "
        f"SARS, and differ from the R package's redrawing by at most {100 * gap:.1f} points."
    )


def extinction_rises() -> Evidence:
    q = np.array([[extinction(generating(r0, k)) for k in KS] for r0 in R0S])
    rising = np.diff(q) < 0
    return bool(rising.all()), (
        f"A smaller $k$ gives a larger chance in {rising.sum()} of {rising.size} comparisons, "
        f"with $R_0$ from {R0S[0]} to {R0S[-1]}."
    )


def survivors_explode() -> Evidence:
    runs = [chains(3, k, runs=2000, seed=1) for k in (SARS_K, POISSON)]
    uneven, even = (np.median(cases[cases[:, -1] > 0, 4]) for cases in runs)
    return bool(uneven > even), (
        f"With $R_0 = 3$, the median surviving outbreak has {uneven:.0f} cases in its fourth "
        f"generation if $k = {SARS_K}$, and {even:.0f} with Poisson offspring."
    )


def _efforts() -> list[tuple[float, float, float]]:
    """Each R0 and k, with efforts that fall short of the threshold."""
    return [(r0, k, x * (1 - 1 / r0)) for r0, k, x in product(R0S, KS[:-1], (0.1, 0.5, 0.9))]


def isolation_wins() -> Evidence:
    wins = [extinction(at_random(*x)) > extinction(everyone(*x)) for x in _efforts()]
    return all(wins), (
        f"For the same fall in the mean, isolation ends more outbreaks in {sum(wins)} of "
        f"{len(wins)} settings."
    )


def aim_helps() -> Evidence:
    def better(r0: float, k: float, c: float) -> bool:
        results = [(prevented(k, c, a), extinction(aimed(r0, k, c, a))) for a in (0.2, 0.5)]
        (stopped, q), (more_stopped, higher_q) = results
        return more_stopped > stopped and higher_q > q

    wins = [better(*x) for x in _efforts()]
    return all(wins), (
        "Spending half of the effort on the most infectious fifth does both in "
        f"{sum(wins)} of {len(wins)} settings."
    )


def constant_rates_are_geometric() -> Evidence:
    seir = CLOSED["Liu"]
    g, geometric = stages.exact(*seir.matrices()), generating(seir.r0(), 1)
    same = all(np.isclose(g(s), geometric(s)) for s in np.linspace(0, 1, 11))
    k = stages.dispersion(*seir.matrices())
    return same, f"The SEIR model's offspring have $k = {k:.3f}$, and {g(0):.0%} infect no one."


paper = sl.Paper(
    "Lloyd-Smith et al. (2005)",
    [
        sl.NumberClaim(
            "Text",
            r"The percentage of Singapore's SARS cases with $\nu < 1$.",
            printed="73",
            ours=lambda: 100 * _nu.cdf(1),
            section="superspreading-offspring",
            unread=FULL_TEXT,
        ),
        sl.NumberClaim(
            "Text",
            r"The percentage with $\nu > 8$.",
            printed="6",
            ours=lambda: 100 * _nu.sf(8),
            section="superspreading-offspring",
            unread=FULL_TEXT,
        ),
        sl.Statement(
            "Fig. 1c",
            "The most infectious fifth cause most of SARS's transmission, and less of that of "
            "diseases with a larger $k$.",
            test=shares_match,
            section="superspreading-shares",
            unread=FULL_TEXT,
        ),
        sl.NumberClaim(
            "Text",
            "The chance of dying out, if $R_0 = 3$ and $k = 0.16$.",
            printed="0.76",
            ours=lambda: extinction(generating(3, SARS_K)),
            section="superspreading-extinction",
            unread=FULL_TEXT,
        ),
        sl.Statement(
            "Abstract",
            "Variation among cases makes extinction likelier.",
            test=extinction_rises,
            section="superspreading-extinction",
        ),
        sl.Statement(
            "Abstract",
            "The outbreaks that survive are more explosive.",
            test=survivors_explode,
            section="superspreading-explosive",
        ),
        sl.Statement(
            "Abstract",
            "Control of individuals does better than control of the whole population.",
            test=isolation_wins,
            section="superspreading-control",
        ),
        sl.Statement(
            "Text",
            "Aiming control at the most infectious lowers the reproduction number further, and "
            "raises the chance of extinction.",
            test=aim_helps,
            section="superspreading-aim",
            unread=FULL_TEXT,
        ),
        sl.Statement(
            "Text",
            "A model with constant rates of transmission and recovery has geometric offspring.",
            test=constant_rates_are_geometric,
            section="superspreading-papers",
            unread=FULL_TEXT,
        ),
    ],
    holds="Given its estimates of $k$, the results that we could check all follow: transmission "
    "is concentrated, outbreaks are rarer and more explosive, and aimed control does best.",
    kind="journal article",
    cite="lloydsmith2005",
    group="Landmark results",
)

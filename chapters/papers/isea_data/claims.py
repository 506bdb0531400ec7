"""The claims of Isea and Mayo-García (2022) that need the case counts."""

from functools import partial

import numpy as np
import pandas as pd

import seirlib as sl
from papers.formulas import Evidence
from papers.isea.checks import listed
from papers.isea.claims import EARLIER_ARTICLES
from papers.isea.model import countries
from seirlib.io.cases.jhu import FILES, locate

from . import fits, method
from .fits import END, record


def world(kind: str, date: str) -> float:
    """The sum over every place in a JHU file."""
    day = pd.Timestamp(date)
    column = f"{day.month}/{day.day}/{day:%y}"
    return float(pd.read_csv(locate() / FILES[kind], usecols=[column])[column].sum())


def tooth_lengths(country: str) -> np.ndarray:
    """The days that each completed tenfold rise took."""
    digits = record(country).map(lambda count: len(str(int(count))))
    return digits.value_counts().sort_index().to_numpy()[:-1]


def _world() -> Evidence:
    cases, deaths = (world(kind, END) / 1e6 for kind in ("confirmed", "deaths"))
    return cases > 505 and deaths >= 6.2, (
        f"By 19 April the Johns Hopkins files hold {cases:.1f} million cases and {deaths:.2f} "
        "million deaths."
    )


def _singapore() -> Evidence:
    millions = record("Singapore").iloc[-1] / 1e6
    return millions > 1.16, f"Singapore had {millions:.3f} million on 19 April."


def _in_april(country: str, count: int, last_digit: int) -> Evidence:
    """The paper gives the month and no day, so any day of April will do."""
    april = fits.confirmed(country)["2022-04":"2022-04"]
    days = april.index[(april - count).abs() <= last_digit / 2]
    if days.empty:
        return False, f"{country}'s figure matches no day of April 2022."
    when = f"from {days[0].day} to" if len(days) > 1 else "on"
    return True, f"{country}'s figure was its count {when} {days[-1].day} April."


def _fewest() -> Evidence:
    totals = {country: record(country).iloc[-1] / 1e6 for country in countries}
    return min(totals, key=totals.__getitem__) == "Venezuela", (
        f"On 19 April 2022, Singapore, Spain and Venezuela had {listed(totals.values(), '.2f')} "
        "million cases."
    )


def _slows() -> Evidence:
    """Both the mantissa and what counts as an outbreak are our guesses."""
    rises = [np.log10(record(country)).diff(100).dropna() for country in countries]
    first, later = min(r.iloc[0] for r in rises), max(r.iloc[100:].max() for r in rises)
    teeth = [tooth_lengths(country) for country in countries]
    early, late = np.mean([t[:2] for t in teeth]), np.mean([t[-2:] for t in teeth])
    raise sl.Undecided(
        "The text defines neither the mantissa nor an outbreak. On our guess, each count rises "
        f"tenfold at least {first:.1f} times in its first 100 days and at most {later:.1f} times "
        f"in any later 100. Over the three countries, the first two such rises average {early:.0f} "
        f"days and the last two {late:.0f}."
    )


def _good_fit() -> Evidence:
    """Two windows do not span what the authors could have used, so they settle nothing."""
    scores = [
        fits.quality(fits.as_printed(c, window)) for c in countries for window in fits.WINDOWS
    ]
    raise sl.Undecided(
        "The text gives no dates, no initial state and no definition of the score. With Table 1's "
        f"rates and our guesses at these, $R^2$ runs from {min(scores):.0%} to {max(scores):.0%}, "
        "depending on the country and the dates."
    )


paper = sl.Paper(
    "Isea and Mayo-García (2022), the data",
    [
        sl.Statement(
            "Introduction",
            "By April 2022 the world had over 505 million cases and 6.2 million deaths.",
            test=_world,
            section="isea-data-counts",
        ),
        sl.Statement(
            "Introduction",
            "Singapore had over 1.16 million cases, Spain 11.6 million and Venezuela 522,055.",
            test=sl.together(
                _singapore,
                partial(_in_april, "Spain", 11_600_000, 100_000),
                partial(_in_april, "Venezuela", 522_055, 1),
            ),
            section="isea-data-counts",
        ),
        sl.Statement(
            "Introduction",
            "Vaccination had reached 87.3% of Singapore, 85.7% of Spain and 44.3% of Venezuela.",
            needs=["the source", "the date of these figures"],
            section="isea-data-counts",
            weight="misprint",
        ),
        sl.Statement(
            "Fig. 1 and Conclusions",
            "The mantissa shows contagion slowing after 100 days, and outbreaks lasting longer "
            "with each variant, Omicron longest.",
            test=_slows,
            section="isea-data-mantissa",
            weight="changed conclusion",
            unread=EARLIER_ARTICLES,
        ),
        sl.Statement(
            "Least squares",
            "Levenberg–Marquardt, or damped least squares, is usually used for linear problems.",
            test=method.for_linear_problems,
            section="isea-data-fits",
            weight="misprint",
            unread="Pujol (2007)",
        ),
        sl.Statement(
            "Least squares",
            r"Dividing each residual by $\sigma^2$ and minimising the sum of their squares gives "
            "the least-squares fit.",
            test=sl.readings(
                {
                    r"With one $\sigma$, as printed": partial(method.usual_weights, (2, 2)),
                    "With one for each day": partial(method.usual_weights, (1, 2)),
                }
            ),
            section="isea-data-weights",
        ),
        sl.Statement(
            "Table 1 and Conclusions",
            "Least squares gives these rates, which fit the three countries well, with scores of "
            "99.94%, 97.89% and 84.41%.",
            test=_good_fit,
            section="isea-data-quality",
            weight="changed conclusion",
        ),
        sl.Statement(
            "Fig. 3",
            "The fitted values for Singapore are drawn beside the observed ones.",
            needs=["the picture"],
            section="isea-data-refit",
            weight="misprint",
            in_our_copy=True,
        ),
        sl.Statement(
            "Results",
            "Of the three countries, Venezuela has had the fewest cases.",
            test=_fewest,
            section="isea-data-counts",
        ),
    ],
    gives=["the equations", "the source of the case counts"],
    kind="journal article",
    cite="isea2022",
)

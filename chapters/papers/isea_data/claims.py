"""The claims of Isea and Mayo-García (2022) that need the case counts."""

from functools import partial

import numpy as np
import pandas as pd

import seirlib as sl
from papers.isea.model import countries
from seirlib.cases.jhu import FILES, locate

from . import fits, forecasts
from .fits import END, record

Evidence = tuple[bool, str]


def world(kind: str, date: str) -> float:
    """The sum over every place in a JHU file."""
    day = pd.Timestamp(date)
    column = f"{day.month}/{day.day}/{day:%y}"
    return float(pd.read_csv(locate() / FILES[kind], usecols=[column])[column].sum())


def tooth_lengths(country: str) -> np.ndarray:
    """The days that each completed tenfold rise took."""
    digits = record(country).map(lambda count: len(str(int(count))))
    return digits.value_counts().sort_index().to_numpy()[:-1]


def _each(values: list[float], spec: str) -> str:
    first, second, third = (format(value, spec) for value in values)
    return f"{first}, {second} and {third}"


def _world() -> Evidence:
    cases, deaths = (world(kind, END) / 1e6 for kind in ("confirmed", "deaths"))
    return cases > 505 and deaths >= 6.2, f"On 19 April, {cases:.1f} and {deaths:.2f} million."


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
    lowest = min(totals, key=totals.__getitem__)
    return (
        lowest == "Venezuela",
        f"The last totals are {_each(list(totals.values()), '.2f')} million.",
    )


def _slows() -> Evidence:
    rises = [np.log10(record(country)).diff(100).dropna() for country in countries]
    first, later = [r.iloc[0] for r in rises], [r.iloc[100:].max() for r in rises]
    return all(a > b for a, b in zip(first, later, strict=True)), (
        f"The first 100 days hold {_each(first, '.1f')} teeth; "
        f"no later 100 hold more than {max(later):.1f}."
    )


def _lengthen() -> Evidence:
    teeth = [tooth_lengths(country) for country in countries]
    early, late = [t[:2].mean() for t in teeth], [t[-2:].mean() for t in teeth]
    return all(a < b for a, b in zip(early, late, strict=True)), (
        f"If an outbreak is a tooth: the first two average {_each(early, '.0f')} days, "
        f"the last two {_each(late, '.0f')}."
    )


def _good_fit() -> Evidence:
    """The paper counts its own lowest score, 84.41%, as good."""
    ours = [fits.quality(fits.refit(country, "whole record")) for country in countries]
    return min(ours) >= 0.8441, f"On the cumulative counts, our $R^2$ is {_each(ours, '.1%')}."


def _predicts(trial: forecasts.Trial) -> Evidence:
    ratios = [trial.relative(country)["printed"] for country in countries]
    return trial.passed, f"Its error is {_each(ratios, '.2f')} times the naive forecast's."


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
            "Singapore had over 1.16 million cases, Spain 11.6 million, and Venezuela the fewest, "
            "522,055.",
            test=sl.together(
                _singapore,
                partial(_in_april, "Spain", 11_600_000, 100_000),
                partial(_in_april, "Venezuela", 522_055, 1),
                _fewest,
            ),
            section="isea-data-counts",
        ),
        sl.Statement(
            "Introduction",
            "87.3%, 85.7% and 44.3% were vaccinated.",
            needs=["the source", "the date"],
            section="isea-data-counts",
        ),
        sl.Statement(
            "Fig. 1",
            "The mantissa oscillates at first, spread slows after 100 days, and later outbreaks "
            "last longer.",
            test=sl.together(_slows, _lengthen),
            section="isea-data-mantissa",
        ),
        sl.Statement(
            "Fig. 1",
            "Omicron was the most persistent variant.",
            needs=["the calculation, for which it cites earlier articles"],
            section="isea-data-mantissa",
        ),
        sl.Statement(
            "Fig. 3",
            "Least squares gives this curve, the 18 rates of Table 1, and scores of 99.94%, "
            "97.89% and 84.41%.",
            needs=[
                "the set-up of the fit (dates, initial state, quantity fitted)",
                "the definition of the score",
            ],
            section="isea-data-fits",
        ),
        sl.Statement(
            "Conclusions",
            "The model fits all three countries well.",
            test=_good_fit,
            section="isea-data-quality",
        ),
        sl.Statement(
            "Introduction",
            "The model could predict in the short term: our planned trial, fitting eight weeks.",
            test=partial(_predicts, forecasts.PLANNED),
            section="isea-data-forecasts",
        ),
        sl.Statement(
            "Introduction",
            "The same hope: our second trial, fitting four weeks, on later dates.",
            test=partial(_predicts, forecasts.FRESH),
            section="isea-data-second",
        ),
    ],
    gives=["the equations", "the source of the case counts"],
)

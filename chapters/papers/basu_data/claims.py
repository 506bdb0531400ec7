"""The report's claims about the real epidemic. It used the Ministry's counts; we use JHU's."""

import pandas as pd

import seirlib as sl

from .fits import FIRST, series

Evidence = tuple[bool, str]

_PEAK = pd.Timestamp("2020-06-17")


def day(date: pd.Timestamp) -> str:
    """A date as in the text, such as 17 June."""
    return f"{date.day} {date.month_name()}"


def _first_case() -> Evidence:
    confirmed = sl.load_jhu("Saudi Arabia")["confirmed"]
    first = confirmed[confirmed > 0].index[0]
    return first <= pd.Timestamp("2020-03-03"), f"The first case is dated {day(first)}."


def _few_before_april() -> Evidence:
    data = series()
    before = data["confirmed"][FIRST] - data["new"][FIRST]
    share = before / data["confirmed"].iloc[-1]
    return share < 0.05, f"Those before April are {share:.1%} of all up to 5 August."


def _peak() -> Evidence:
    active, new = (series()[name].idxmax() for name in ("active", "new"))
    return (
        abs((active - _PEAK).days) <= 2,
        f"New cases peak on {day(new)}. Active cases, the model's $I$, peak on {day(active)}.",
    )


def _falls() -> Evidence:
    weekly = series()[["new", "active"]].rolling(7).mean()
    new, active = weekly.iloc[-1] / weekly.max()
    return (
        max(new, active) < 1,
        f"By then, weekly means are down {1 - new:.0%} for new cases, {1 - active:.0%} for active.",
    )


paper = sl.Paper(
    "Basu, Sebastian and Hasnat, the data",
    [
        sl.Statement(
            "Model selection",
            "The number infectious peaks on 17 June.",
            test=_peak,
            section="basu-data-peaks",
        ),
        sl.Statement(
            "Model selection",
            "The epidemic is falling by 5 August.",
            test=_falls,
            section="basu-data-peaks",
        ),
        sl.Statement(
            "Discussion",
            "The first case was found by 3 March, and there were few before 1 April.",
            test=sl.together(_first_case, _few_before_april),
            section="basu-data-counts",
        ),
        sl.NumberClaim(
            "Discussion",
            "About 3,000 people had died.",
            printed="3,000",
            ours=lambda: series()["deaths"].iloc[-1],
            tolerance=500,  # one significant digit
            section="basu-data-counts",
        ),
        sl.Statement(
            "Fig. 7",
            "The height of the real peak.",
            needs=["the plotted values"],
            section="basu-data-peaks",
            in_our_copy=True,
        ),
    ],
)

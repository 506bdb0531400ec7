"""Isea and Mayo-García against the JHU counts. The shares were computed independently."""

import numpy as np
import pandas as pd
import pytest
from exercises.isea_data import exercises
from papers.isea.model import countries, model, params
from papers.isea.printed import POPULATION
from papers.isea_data import fits, forecasts
from papers.isea_data.claims import paper
from papers.isea_data.forecasts import FRESH, HINDSIGHT, PLANNED
from scipy.integrate import solve_ivp

import seirlib as sl


def test_the_rules_are_those_fixed_in_advance():
    assert PLANNED == forecasts.Trial("2020-06-02", "2022-04-05", window=56)
    assert FRESH == forecasts.Trial("2022-05-03", "2023-02-07", window=28)
    assert (forecasts.HORIZON, len(PLANNED.origins), len(FRESH.origins)) == (14, 25, 11)
    assert HINDSIGHT.origins[-1] + pd.Timedelta(days=forecasts.HORIZON) < FRESH.origins[0]


def test_the_papers_model_forecasts_its_own_curve():
    start = {"e": 1e-3, "i": 0.01}
    start["s"] = float(sl.substitute(fits.BALANCED, params | start))
    count = sl.solve(model, params, start, np.arange(70))["i"] * POPULATION["Singapore"]
    count.index = pd.date_range("2021-01-01", periods=70)
    forecast = forecasts.by_printed("Singapore", count.iloc[:56], window=56)
    assert forecast == pytest.approx(count.iloc[69] - count.iloc[55], rel=1e-3)


def test_steady_cases_are_forecast_to_stay_steady():
    known = pd.Series(100.0 * np.arange(60), pd.date_range("2021-01-01", periods=60))
    assert forecasts.naive(known) == 1400
    assert forecasts.by_repaired("Spain", known) == pytest.approx(1400, rel=0.01)


def test_the_shares_ever_confirmed(jhu):
    ours = [fits.share(country).iloc[-1] for country in countries]
    assert ours == pytest.approx([0.2141, 0.2511, 0.0182], abs=5e-5)
    assert jhu("Venezuela")["confirmed"][fits.END] == 522_055


@pytest.mark.parametrize("window", fits.WINDOWS)
@pytest.mark.parametrize("country", countries)
def test_a_fit_scores_the_same_under_scipy_and_after_rounding(jhu, country, window):
    fit, seen = fits.refit(country, window), fits.share(country, window)
    p = fit.params

    def slopes(_, state):
        s, e, i = state
        return [
            p["Delta_p"] - (p["beta_p"] * e + p["d"] + p["mu"]) * s,
            (p["beta_p"] * s - p["w_p"] - p["mu"]) * e,
            p["m_p"] * e - (p["epsilon"] + p["mu"]) * i,
        ]

    days, start = np.arange(len(seen)), list(fit.initial.values())
    i = solve_ivp(slopes, (0, days[-1]), start, "LSODA", days, rtol=1e-10, atol=1e-18).y[2]
    assert fits.r_squared(seen, i) == pytest.approx(fits.quality(fit), abs=1e-5)
    drawn = fits.r_squared(seen, fits.curve(country, window))
    assert drawn == pytest.approx(fits.quality(fit), abs=2e-3)


def test_the_whole_record_switches_recovery_off(jhu):
    assert all(fits.refit(c, "whole record").params["epsilon"] < 1e-6 for c in countries)


def test_the_winners_that_the_page_names(jhu):
    assert PLANNED.wins("printed") == []
    assert PLANNED.wins("repaired") == ["Singapore", "Spain"]
    assert HINDSIGHT.wins("printed") == FRESH.wins("printed") == list(countries)
    assert FRESH.wins("repaired") == ["Venezuela"]
    assert list(paper.counts.values()) == [5, 1, 3]


@pytest.mark.parametrize(
    ("name", "typed"),
    [
        ("steady", "450"),
        ("drain", "642000"),
        ("step", "0.55"),
        ("slow-disease", "1.39"),
        ("naive", "exp(-14*r)"),
    ],
)
def test_pencil_answers_are_accepted(name, typed):
    assert exercises[name].grade(typed).correct

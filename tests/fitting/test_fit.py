"""All the data here are simulated."""

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats
from zoo import SEIR, SIR

import seirlib as sl
from seirlib import Cumulative, Flow, Incidence, Model, Prevalence
from seirlib.fitting.optimisers import GLOBAL, LOCAL

TRUTH, START, DAYS = {"beta": 0.6, "gamma": 0.25}, {"S": 9990, "I": 10}, np.arange(1, 41)
FREE = {"beta": (0.05, 3), "gamma": (0.02, 2)}
RUN = sl.integrate(SIR, TRUTH, START, 60)
ILL, NEW = RUN.table(DAYS)["I"], RUN.incidence(range(41))
LINE = Model([Flow(None, "X", "a")])


def noisy(mean, loss, seed):
    random = np.random.default_rng(seed)
    if loss == "least_squares":
        return mean + random.normal(0, 15, len(mean))
    mixing = random.gamma(8, 1 / 8, len(mean)) if loss == "negative_binomial" else 1
    return pd.Series(random.poisson(mean * mixing), mean.index)


@pytest.mark.parametrize("method", LOCAL + GLOBAL)
def test_every_method_finds_the_same_best_fit(method):
    data = noisy(ILL, "least_squares", 0)

    def curve(t, beta, gamma):
        return sl.solve(SIR, {"beta": beta, "gamma": gamma}, START, [0, *t])["I"].iloc[1:]

    expected, _ = optimize.curve_fit(curve, DAYS, data, [0.6, 0.25])
    found = sl.fit(SIR, {}, START, Prevalence(data, "I"), free=FREE, method=method, starts=4)
    assert list(found.estimates.values()) == pytest.approx(expected, rel=1e-4)
    assert not found.warnings


def test_several_series_an_initial_value_and_a_reported_share():
    weekly = RUN.incidence(range(0, 43, 7))
    total = 5 + RUN.incidence(range(41), ("I", "R")).cumsum()
    series = [
        Incidence(0.4 * weekly, reported="rho"),
        Prevalence(ILL.where(ILL.index != 7), "I"),
        Cumulative(total, ("I", "R"), before=5),
    ]
    free = FREE | {"I": (1, 100), "rho": (0, 1)}
    with pytest.warns(sl.FitWarning, match="not independent"):
        found = sl.fit(SIR, {}, {"S": "10000 - I"}, series, free=free)
    assert found.estimates == pytest.approx(TRUTH | {"I": 10, "rho": 0.4}, rel=1e-5)
    assert found.params == pytest.approx(TRUTH) and found.initial == pytest.approx(START | {"R": 0})
    assert len(found.residuals.loc["I"]) == 39


def test_dates_give_the_same_fit_as_days():
    dated = NEW.set_axis(pd.date_range("2020-02-20", periods=40)).iloc[::-1]
    found = sl.fit(SIR, {}, START, Incidence(dated), free=FREE)
    assert found.estimates == pytest.approx(TRUTH, rel=1e-5)
    ahead = found.predict(["2020-04-09"], refits=0)["fitted"].item()
    assert ahead == pytest.approx(RUN.incidence([49, 50]).item(), rel=1e-4)


def test_a_straight_line_has_the_textbook_intervals_and_band():
    t = np.arange(12.0)
    data = pd.Series(20 + 3 * t + np.random.default_rng(1).normal(0, 2, 12), t)
    found = sl.fit(LINE, {}, {}, Prevalence(data, "X"), free={"a": (0, 9), "X": (0, 50)})
    line, quantile = stats.linregress(t, data), stats.t.ppf(0.975, 10)
    expected = line.slope + quantile * line.stderr * np.array([0, -1, 1])
    assert list(found.intervals().loc["a"][:3]) == pytest.approx(expected, rel=1e-5)
    assert list(found.intervals(method="wald").loc["a"][:3]) == pytest.approx(expected, rel=1e-5)
    assert found.profile("a", expected[1:]).to_numpy() == pytest.approx(found.cutoff(), rel=1e-4)
    errors = data - line.intercept - line.slope * t
    assert found.aic == pytest.approx(
        6 - 2 * stats.norm.logpdf(errors, 0, errors.std(ddof=0)).sum()
    )
    reach = quantile * np.sqrt((errors**2).sum() / 10 * (1 + 1 / 12) + (line.stderr * 9.5) ** 2)
    band = found.predict([15], refits=400).iloc[0]
    assert (band["high"] - band["low"]) / 2 == pytest.approx(reach, rel=0.12)


@pytest.mark.parametrize("loss", ["poisson", "negative_binomial"])
def test_count_likelihoods_against_scipy(loss):
    data = noisy(NEW, loss, 2)
    found = sl.fit(SIR, {}, START, Incidence(data), free=FREE, loss=loss)

    def height(beta, gamma, k=None):
        mean = sl.integrate(SIR, {"beta": beta, "gamma": gamma}, START, 40).incidence(range(41))
        law = stats.nbinom(k, k / (k + mean)) if k else stats.poisson(mean)
        return law.logpmf(data).sum()

    best = np.array([*found.estimates.values(), *filter(None, [found.noise])])
    assert found.log_likelihood == pytest.approx(height(*best))
    for nudge in 0.001 * np.vstack([np.eye(len(best)), -np.eye(len(best))]):
        assert height(*best * (1 + nudge)) < found.log_likelihood


@pytest.mark.parametrize("loss", ["least_squares", "poisson", "negative_binomial"])
def test_95_percent_intervals_cover_the_truth_about_95_percent_of_the_time(loss):
    """The truth is inside an interval just when its profile there is under the cutoff."""
    covered = []
    for seed in range(300):
        found = sl.fit(
            SIR,
            TRUTH,
            START,
            Incidence(noisy(NEW, loss, seed)),
            free=FREE,
            loss=loss,
            starts=1,
            warn=False,
        )
        covered.append(found.profile("beta", [0.6]).item() < found.cutoff())
        if seed < 5:
            row = found.intervals().loc["beta"]
            assert covered[-1] == (row["low"] < 0.6 < row["high"])
    assert 0.915 < np.mean(covered) < 0.985  # 95% within 2.8 standard errors


def test_an_interval_spans_both_of_two_valleys():
    model = LINE.substitute({"a": "(a - 3)^2"})
    seen = Prevalence({1: 4.1, 2: 7.9, 3: 12.1, 4: 15.9}, "X")
    found = sl.fit(model, {}, {}, seen, free={"a": (0, 6)}, warn=False)
    row = found.intervals().loc["a"]
    assert 0.9 < row["low"] < 1 and 5 < row["high"] < 5.1 and "cannot separate" in repr(found)


def test_the_prediction_band_holds_new_counts():
    found = sl.fit(
        SIR, TRUTH, START, Incidence(noisy(NEW, "poisson", 3)), free=FREE, loss="poisson", starts=1
    )
    band = found.predict(level=0.8, refits=60).loc["incidence"]
    inside = [
        noisy(NEW, "poisson", s).between(band["low"], band["high"]).mean() for s in range(9, 60)
    ]
    assert np.mean(inside) == pytest.approx(0.8, abs=0.06)


ERRATIC = Incidence(noisy(NEW, "negative_binomial", 4))


@pytest.mark.parametrize(
    "options, doubt",
    [
        ({"iterations": 2}, "did not converge"),
        ({"free": FREE | {"beta": (0.05, 0.5)}}, "beta is on its upper bound"),
        (
            {"model": SIR.substitute({"beta": "beta*c"}), "free": FREE | {"c": (0.1, 9)}},
            "cannot separate beta, c:",
        ),
        (
            {
                "model": SIR.substitute({"gamma": "gamma + c*step(t - 99)"}),
                "free": FREE | {"c": (0.1, 9)},
            },
            "nothing about c",
        ),
        (
            {"observed": Incidence(noisy(NEW, "poisson", 5)[:6]), "free": FREE | {"I": (1, 99)}},
            "cannot separate",
        ),
        ({"observed": ERRATIC, "loss": "poisson"}, "more than Poisson"),
    ],
)
def test_doubts_are_raised(options, doubt):
    given = {
        "model": SIR,
        "observed": Prevalence(noisy(ILL, "poisson", 6), "I"),
        "free": FREE,
    } | options
    with pytest.warns(sl.FitWarning) as caught:
        found = sl.fit(params={}, initial=START, starts=3, **given)
    assert doubt in repr(found) and len(caught) == len(found.warnings)


@pytest.mark.parametrize(
    "options, cause",
    [
        ({"observed": ILL}, "Say what the data measure"),
        ({"observed": Prevalence(ILL, "J")}, "No value for 'J'"),
        ({"observed": Prevalence(ILL[:2], "I")}, "cannot determine"),
        ({"observed": Incidence(NEW), "start": 1}, "before the start, 1, to 0"),
        ({"observed": Incidence({1: 1})}, "period=1"),
        ({"observed": Incidence(NEW, ("R", "S"))}, "no flow"),
        ({"observed": Incidence({1: 3, 2: -4, 3: 5}), "loss": "poisson"}, "is -4 at 2"),
        ({"free": {"beta": (0.1, 1)}}, "No value for 'gamma'"),
        ({"free": FREE | {"bta": (0, 1)}}, "Did you mean 'beta'"),
        ({"free": FREE | {"beta": (2, 1)}}, "must rise"),
        ({"free": ["beta"]}, "two bounds"),
        ({"loss": "gauss"}, "Choose one of"),
        ({"initial": {"S": "1 - I"}, "free": FREE | {"I": (2, 3)}}, "negative"),
    ],
)
def test_bad_input_is_named(options, cause):
    given = {"initial": START, "observed": Prevalence(ILL, "I"), "free": FREE} | options
    with pytest.raises(ValueError, match=cause):
        sl.fit(SIR, {}, **given)


def test_sobol_indices_of_a_product():
    ranges = {"a": (0, 1), "b": (0, 1), "X": (0, 1e-6)}
    model = Model([Flow(None, "X", "a*b")])
    found = sl.sobol(model, {}, {}, [0, 1], ranges=ranges, output=lambda runs: runs["X"][:, -1])
    assert list(found["first"]) == pytest.approx([3 / 7, 3 / 7, 0], abs=0.02)
    assert list(found["total"]) == pytest.approx([4 / 7, 4 / 7, 0], abs=0.02)


@pytest.mark.parametrize("method, size", [(sl.sobol, "samples"), (sl.morris, "trajectories")])
def test_an_output_that_is_constant_or_not_finite_is_named(method, size):
    def indices(output):
        return method(SIR, TRUTH, START, [0, 9], ranges=FREE, output=output, **{size: 8})

    for output in (
        lambda runs: runs["I"][:, 0],
        lambda runs: (runs["S"] + runs["I"] + runs["R"])[:, -1],
        lambda runs: 0 * runs["I"],
    ):
        with pytest.warns(sl.FitWarning, match="constant.*beta or gamma"):
            assert not indices(output).to_numpy().any()
    with pytest.raises(ValueError, match="NaN or infinite in"):
        indices(lambda runs: np.where(runs["I"][:, -1] > 10, np.nan, 1))


def test_morris_through_time():
    options = {"ranges": {"beta": (1, 2), "sigma": (0.2, 0.5)}, "output": lambda runs: runs["R"]}
    found, again = (
        sl.morris(SEIR, {"gamma": 0.7}, START, [0, 20, 900], **options) for _ in range(2)
    )
    assert found.equals(again) and not found.loc[0].to_numpy().any()
    # The latent period changes an epidemic's pace but not its final size.
    assert found.loc[(900, "sigma"), "mu_star"] < 0.01 < 100 < found.loc[(20, "sigma"), "mu_star"]


def test_weights_give_the_weighted_least_squares_slope():
    t = np.arange(1.0, 6.0)
    series = [
        Prevalence(pd.Series(slope * t, t), "X", name=str(slope), weight=weight)
        for slope, weight in ((2, 3), (6, 1))
    ]
    found = sl.fit(LINE, {}, {}, series, free={"a": (0.1, 10)}, starts=1, warn=False)
    assert found.estimates["a"] == pytest.approx((3 * 2 + 1 * 6) / 4)


def test_the_bootstrap_has_the_spread_of_a_poisson_mean():
    counts = pd.Series([22, 18, 25, 15, 20], range(1, 6))
    seen = Incidence(counts, (None, "X"))
    found = sl.fit(LINE, {}, {}, seen, free={"a": (1, 100)}, loss="poisson", starts=1)
    slopes = found.bootstrap(300)["a"]
    assert (slopes.mean(), slopes.std()) == pytest.approx((20, np.sqrt(20 / 5)), abs=0.3)

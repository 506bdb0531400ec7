"""Rates that switch on the state, against closed forms and finely smoothed switches."""

import pickle

import numpy as np
import pandas as pd
import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import solve_ivp
from scipy.optimize import brentq
from scipy.special import expit

import seirlib as sl
from seirlib import Flow, Model

pytestmark = pytest.mark.filterwarnings("error::seirlib.NegativeStateWarning")

PARAMS, START = {"beta": 0.3, "gamma": 0.2}, {"S": 99_990, "I": 10}


def sir(contact, removal="gamma*I"):
    infection = Flow("S", "I", sl.expr(contact) * sl.expr("beta*S*I/N"), infection=True)
    return Model([infection, Flow("I", "R", removal)], ["I"], {"N": "S + I + R"})


def swept(model, params, start, times):
    return sl.sweep(model, params, start, times).run(0)


@pytest.fixture(params=[sl.solve, swept], ids=["solve", "sweep"])
def engine(request, compiled):
    return request.param


def smoothed(slope, start, times, rtol=1e-11):
    found = solve_ivp(
        slope, (0, times[-1]), start, "LSODA", times, rtol=rtol, atol=1e-11, max_step=1
    )
    assert found.success
    return found.y.T


def on(gap, width=1e-4):
    return expit(gap / width)


def test_crossing_once(engine):
    model = Model([Flow(None, "X", "X*(1 + step(X - 2))")])
    found = engine(model, {}, {"X": 1}, [0, 0.5, 3])["X"]
    np.testing.assert_allclose(found, [1, np.exp(0.5), np.exp(6) / 2], rtol=1e-8)


@pytest.mark.parametrize(
    "rate, exact",
    [
        ("3^(-step(X - 1))", 1 + 2 / 3),
        ("(1 + step(X - 1))^(-2)", 1 + 2 / 4),
        ("1 + step(exp(X) - 2)", 6 - np.log(2)),
        ("exp(-X)*(1 + step(X - 1))", np.log(np.e + 2 * (4 - np.e))),
        ("1 + step(2^X - 2)*abs(X - 1)", np.exp(2)),
    ],
)
def test_a_switch_beside_an_exponential_or_a_power(engine, rate, exact):
    found = engine(Model([Flow(None, "X", rate)]), {}, {}, [0, 3])
    assert found["X"].iloc[-1] == pytest.approx(exact, rel=1e-7)


def test_crossing_often(engine):
    model = Model.from_odes({"X": "1", "Y": "step(sin(X))"})
    assert engine(model, {}, {}, [0, 100 * np.pi])["Y"].iloc[-1] == pytest.approx(50 * np.pi)


def test_a_narrow_window_is_not_stepped_over(engine):
    model = Model.from_odes({"X": "1", "Y": "1000*step(X - 40)*step(40.001 - X)"})
    assert engine(model, {}, {}, [0, 100])["Y"].iloc[-1] == pytest.approx(1)


def test_a_peak_that_only_just_passes_the_threshold(engine):
    # X = 1 - (T - 1)^2 is above 0.9999 for 0.02.
    model = Model.from_odes({"T": "1", "X": "2 - 2*T", "Y": "step(X - 0.9999)"})
    assert engine(model, {}, {}, [0, 1.9])["Y"].iloc[-1] == pytest.approx(0.02, rel=1e-6)


@pytest.mark.parametrize(
    "rate, expected",
    [
        ("min(X, 2)", 2 * np.exp(-1)),  # reaches 2 at t = 4
        ("max(X/10, 0.8)", 8 - 0.8 * (5 - 10 * np.log(10 / 8))),
        ("0.1 + abs(X - 8)", 8.1 - 0.1 * np.exp(5 - np.log(21))),
        ("1 + sqrt(max(X - 9, 0))", 9 - (5 - 2 + 2 * np.log(2))),
    ],
)
def test_kinks(engine, rate, expected):
    found = engine(Model([Flow("X", None, rate)]), {}, {"X": 10}, [0, 5])
    assert found["X"].iloc[-1] == pytest.approx(expected, rel=1e-7)


def susceptible_when(infected, r0=1.5):
    """S at which SIR from START first has this many infected, from its invariant."""
    return brentq(lambda s: 1e5 - s + 1e5 / r0 * np.log(s / 99_990) - infected, 1e5 / r0, 99_990)


@pytest.mark.parametrize(
    "contact",
    [
        "1 - 0.7*step(I - 500)",
        "1 - 0.7*step(I/N - 0.005)",
        "0.3 + 0.7*heaviside(500 - I)",
        "Piecewise((1, I < 500), (0.3, True))",
        "step(500 - I) + 0.3*step(I/500 - 1)",
        "0.65 - 0.35*abs(I - 500)/(I - 500)",
        "Piecewise((0.3/(1 + sqrt(I - 500)), I > 500), (1, True))",
        "1 - 0.9*step(I - 500)*step(500.01 - I)",
        sp.Piecewise((0.3, (sp.Symbol("I") > 500) & (sp.Symbol("t") > 1)), (1, True)),
    ],
)
def test_a_lockdown_holds_its_threshold_until_herd_immunity(contact):
    model = sir(contact)
    run = sl.integrate(model, PARAMS, START, 3000)
    entry, herd = susceptible_when(500), 1e5 / 1.5
    begins = run.crossing("S", entry)
    assert run.peak("I").value == pytest.approx(500, rel=1e-8)
    # While I stays at 500, as many fall ill as recover: 100 a day.
    assert run.crossing("S", herd) == pytest.approx(begins + (entry - herd) / 100, rel=1e-7)
    np.testing.assert_allclose(run.incidence(range(100, 300, 7)), 700, rtol=1e-7)
    final = brentq(lambda s: 500 + herd - s + herd * np.log(s / herd), 1, herd)
    assert run.total() == pytest.approx(99_990 - final, rel=1e-7)
    times = np.linspace(0, 600, 31)
    np.testing.assert_allclose(swept(model, PARAMS, START, times), run.table(times), rtol=1e-6)


def test_a_switch_during_a_slide_is_the_share_of_time_that_it_is_on():
    run = sl.integrate(sir("1 - 0.7*step(I - 500)"), PARAMS, START, 600)
    share = (1 - 1e5 / 1.5 / run.value("S", 200)) / 0.7
    shares = [run.value("step(I - 500)", time) for time in (0, 200, 600)]
    assert shares == pytest.approx([0, share, 0])
    assert pickle.loads(pickle.dumps(run)).total() == run.total()


@pytest.mark.parametrize("size", [1e-6, 1, 1e9])
def test_a_slide_at_any_scale_from_either_side_and_from_on_it(engine, size):
    model = Model([Flow(None, "X", "a - 2*a*step(X - 2*a)")])
    for start in (0, 2, 3):
        found = engine(model, {"a": size}, {"X": start * size}, [0, 0.5, 5])["X"] / size
        np.testing.assert_allclose(found, [start, start + np.sign(2 - start) / 2, 2], rtol=1e-9)


@pytest.mark.parametrize("rate", ["3*step(I)", "Piecewise((3, I > 0), (0, True))"])
def test_a_class_that_is_emptied_stays_empty(engine, rate):
    model = Model([Flow(None, "I", "I"), Flow("I", "R", rate)], infected=["I"])
    found = engine(model, {}, {"I": 1}, [0, 1, 500])
    assert found["I"].tolist() == [1, 0, 0]
    assert found["R"].iloc[-1] == pytest.approx(3 * np.log(1.5))


def test_the_value_on_the_threshold_counts_while_the_state_rests_there(engine):
    model = Model.from_odes({"X": "-X", "A": "step(X)", "B": "heaviside(X)"})
    np.testing.assert_allclose(engine(model, {}, {}, [0, 2]).iloc[-1], [0, 2, 1])


@pytest.mark.parametrize(
    "contact, smooth",
    [
        (
            "1 - 0.2*step(I - 300) - 0.5*step(I - 500)",
            lambda t, i: 1 - 0.2 * on(i - 300) - 0.5 * on(i - 500),
        ),
        ("1 - 0.7*step(I - 500)*step(120 - t)", lambda t, i: 1 - 0.7 * on(i - 500) * (t < 120)),
        ("1 - 0.7*step(I - 500 - 2*t)", lambda t, i: 1 - 0.7 * on(i - 500 - 2 * t)),
        (
            "1 - 0.7*step(I - 500 + 300*step(t - 100))",
            lambda t, i: 1 - 0.7 * on(i - 500 + 300 * (t > 100)),
        ),
        (
            "(1 + 0.4*cos(t/8))*(1 - 0.7*step(I - 500))",
            lambda t, i: (1 + 0.4 * np.cos(t / 8)) * (1 - 0.7 * on(i - 500)),
        ),
        (
            "min(1 - 0.7*step(I - 500), 450/I)",
            lambda t, i: min(1 - 0.7 * on(i - 500), 450 / i),
        ),
    ],
)
def test_against_a_smoothed_switch(engine, contact, smooth):
    def slope(t, y):
        new = 0.3 * smooth(t, y[1]) * y[0] * y[1] / 1e5
        return [-new, new - 0.2 * y[1], 0.2 * y[1]]

    times = np.linspace(0, 600, 41)
    expected = smoothed(slope, [99_990, 10, 0], times)
    np.testing.assert_allclose(engine(sir(contact), PARAMS, START, times), expected, rtol=1e-4)


def test_two_regions_slide_at_once(engine):
    model = Model.from_odes(
        {
            "A": "0.3*(1 - 0.7*step(A - 300))*(A + 0.1*B)*(1 - t/600) - 0.2*A",
            "B": "0.3*(1 - 0.7*step(B - 600))*(B + 0.1*A)*(1 - t/600) - 0.2*B",
        }
    )

    def slope(t, y):
        return 0.3 * (1 - 0.7 * on(y - [300, 600])) * (y + 0.1 * y[::-1]) * (1 - t / 600) - 0.2 * y

    times = np.linspace(0, 400, 21)
    found = engine(model, {}, {"A": 10}, times)
    assert found.loc[160].tolist() == [300, 600]
    np.testing.assert_allclose(found, smoothed(slope, [10, 0], times), rtol=1e-4)


SEIR = Model(
    [
        Flow("S", "E", "0.5*(1 - 0.8*step(I - 500))*S*I/100000", infection=True),
        Flow("E", "I", "E"),
        Flow("I", None, "0.2*I"),
    ],
    infected=["E", "I"],
)


def test_a_switch_that_acts_through_another_class_swings_and_settles():
    def slope(t, y):
        new = 0.5 * (1 - 0.8 * on(y[2] - 500, 1e-3)) * y[0] * y[2] / 1e5
        return [-new, new - y[1], y[1] - 0.2 * y[2]]

    times = np.linspace(0, 800, 33)
    expected = smoothed(slope, [99_990, 0, 10], times, rtol=1e-9)
    for found in (sl.solve(SEIR, {}, START, times), swept(SEIR, {}, START, times)):
        np.testing.assert_allclose(found[["S", "I"]], expected[:, [0, 2]], rtol=1e-4, atol=0.01)
        np.testing.assert_allclose(found["E"], expected[:, 1], rtol=3e-3)


def test_nobody_is_lost_as_the_swings_settle():
    run = sl.integrate(SEIR, {}, START, 300)
    assert run.total() == pytest.approx(99_990 - run.value("S", 300), rel=1e-9)


LOCKDOWN = sir("1 - cut*step(I - limit)")


@settings(max_examples=15)
@given(st.floats(0.25, 3), st.floats(0, 1), st.floats(1, 4))
def test_the_two_engines_agree_and_nobody_is_lost(beta, cut, digits):
    task = LOCKDOWN, PARAMS | {"beta": beta, "cut": cut, "limit": 10**digits}, START
    run, times = sl.integrate(*task, 400), np.linspace(0, 400, 9)
    np.testing.assert_allclose(swept(*task, times), run.table(times), rtol=1e-6, atol=1e-6)
    assert run.total() == pytest.approx(99_990 - run.value("S", 400), rel=1e-8)


def test_a_fit_finds_the_threshold():
    truth = PARAMS | {"cut": 0.7, "limit": 500}
    seen = sl.Incidence(sl.integrate(LOCKDOWN, truth, START, 140).incidence(range(0, 141, 7)))
    free = {"beta": (0.25, 0.6), "limit": (100, 2000)}
    fit = sl.fit(LOCKDOWN, {"gamma": 0.2, "cut": 0.7}, START, seen, free=free, warn=False)
    pd.testing.assert_series_equal(
        pd.Series(fit.estimates), pd.Series({"beta": 0.3, "limit": 500.0}), rtol=1e-4
    )


def test_switching_without_end_is_a_clear_error():
    model = Model.from_odes({"X": "V - 5", "V": "1 - 2*step(X - 5)"})
    with pytest.raises(sl.IntegrationError, match="keeps switching at X - 5 = 0.*tanh"):
        sl.solve(model, {}, {"X": 5.001, "V": 5}, [0, 1e5])

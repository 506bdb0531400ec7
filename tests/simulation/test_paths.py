"""Python, compiled code and lanes give the same bits, and each is chosen for the right jobs."""

import os
import pickle
import subprocess
import sys
from functools import partial

import numpy as np
import pandas as pd
import pytest
import sympy as sp
from zoo import SEIR, SIR

import seirlib as sl
from seirlib import Flow, Model
from seirlib.simulation.kernels import paths, rates, uncompiled
from seirlib.simulation.kernels.vectors import LANES
from seirlib.simulation.sweep import solve_sets

TIMES = np.linspace(0, 60, 25)
START = {"S": 990, "I": 10}


def sir(infection, recovery="gamma*I"):
    return Model([Flow("S", "I", infection, infection=True), Flow("I", "R", recovery)], ["I"])


MODELS = {
    "plain": SEIR,
    "whole powers": sir("beta*S*I/1000/(1 + (I/100)^2 + (I/300)^5)"),
    "other powers": sir("beta*S*(1 + I)^0.9/1000", "gamma*I/(1 + I/1000)^2*2^beta"),
    "free powers": sir("beta*S*(1 + I)^gamma/1000", "gamma*I*(1 + R)^(1/3)/(2 + R)^3*3^beta"),
    "rewritten powers": sir("beta*S*(1 + I)^0.5*10^(-t/90)/50", "gamma*I*0.5^(R/900)*(1 + I)^-1.0"),
    "functions": sir("beta*(1 + sin(t)*cos(t)/2)*exp(-I/500)*S*I/1000", "gamma*I*tanh(log(3 + R))"),
    "switches": sir("beta*(1 - step(t - 80*gamma)/2)*S*I/1000", "max(gamma, t/100)*I"),
}


@pytest.fixture
def on(monkeypatch):
    """Calls a function with every batch sent down one path."""

    def run(path, function, *arguments, **options):
        with monkeypatch.context() as patch:
            patch.setattr(paths.Paths, "choose", lambda *_: path)
            patch.setattr(paths, "PYTHON_ALLOWANCE", 10**7)
            paths.paths_of.cache_clear()
            found = function(*arguments, **options)
        paths.paths_of.cache_clear()
        return found

    return run


@pytest.fixture
def taken(monkeypatch):
    """The paths that batches take, from a fresh start."""
    found, solve = [], paths.Paths.solve
    paths.paths_of.cache_clear()
    monkeypatch.setattr(paths.Paths, "_lanes_are_ready", lambda _: False)
    monkeypatch.setattr(paths.Paths, "solve", lambda *a: (found.append(a[1]), solve(*a)))
    return found


@pytest.fixture
def no_compiler(monkeypatch):
    monkeypatch.setattr(paths, "compile_lines", lambda _: pytest.fail("It called the compiler."))


def sets_for(model, count):
    values = np.random.default_rng(0).uniform(0.1, 1, (count, len(model.parameters)))
    return pd.DataFrame(values, columns=model.parameters)


@pytest.mark.parametrize("name", MODELS)
def test_the_paths_agree_to_the_last_bit(on, name):
    model, sets = MODELS[name], sets_for(MODELS[name], 3 * LANES + 5)
    scalar = on("scalar", sl.sweep, model, sets, START, TIMES).values
    np.testing.assert_array_equal(on("lanes", sl.sweep, model, sets, START, TIMES).values, scalar)
    python = on("python", sl.sweep, model, sets[:6], START, TIMES).values
    np.testing.assert_array_equal(python, scalar[:6])
    np.testing.assert_allclose(scalar[0], sl.solve(model, sets.loc[0], START, TIMES), atol=1e-3)


def test_the_paths_agree_on_a_series(on):
    contact = sl.Series(pd.Series([1, 3, 0.5], [0, 10, 60]))
    model = Model([Flow("I", "R", "gamma*c*I")]).substitute({"c": contact})
    task = sl.sweep, model, {"gamma": np.linspace(0.01, 0.1, 5)}, {"I": 100}, TIMES
    for path in ("lanes", "python"):
        np.testing.assert_array_equal(on(path, *task).values, on("scalar", *task).values)


@pytest.mark.parametrize("count", [1, 2, LANES - 1, LANES, LANES + 1, 501])
@pytest.mark.parametrize("times", [[0, 40], np.linspace(0, 40, 400), [0, 1e-9, 39.9, 40]])
def test_lanes_follow_the_logistic_curve_however_full(on, count, times):
    model = Model([Flow("S", "I", "beta*S*I", infection=True)], ["I"])
    beta, seed = np.linspace(0.1, 2, count), np.geomspace(1e-9, 0.1, count)
    runs = on("lanes", sl.sweep, model, {"beta": beta}, {"S": 1 - seed, "I": seed}, times)
    exact = 1 / (1 + (1 / seed[:, None] - 1) * np.exp(-np.outer(beta, times)))
    np.testing.assert_allclose(runs["I"], exact, rtol=1e-6)


def test_each_lane_switches_on_its_own_days(on):
    model = Model([Flow("I", None, "100*step(t - on)*step(on + 0.01 - t)*I")])
    days = np.r_[0, np.linspace(3.3, 90, 40)]
    runs = on("lanes", sl.sweep, model, {"on": days}, {"I": 1}, TIMES)
    exact = np.exp(-100 * np.clip(TIMES - days[:, None], 0, 0.01))
    np.testing.assert_allclose(runs["I"], exact, rtol=1e-7)


@pytest.mark.parametrize("path", ["python", "scalar", "lanes"])
@pytest.mark.parametrize(
    "rate, later",
    [
        ("(1 + step(t - 1))^(-2)", 1 / 4),
        ("3^(-step(t - 1))", 1 / 3),
        ("(1 + 999*step(t - 1))^7/(1 + (10^21 - 1)*step(t - 1))", 1),
        ("max(1, 2*step(t - 1))^(-3)", 1 / 8),
    ],
)
def test_a_switch_between_whole_numbers_is_not_integer_arithmetic(on, path, rate, later):
    runs = on(path, sl.sweep, Model([Flow("I", "R", f"I*{rate}")]), {}, {"I": 1}, [0, 3])
    assert runs["I"][0, -1] == pytest.approx(np.exp(-1 - 2 * later), rel=1e-7)


def test_a_set_ignores_stiff_neighbours_its_place_and_the_workers():
    sets = sets_for(SEIR, 300)
    calm = sl.sweep(SEIR, sets, START, TIMES, workers=1).values
    sets.loc[[0, 17, 299], "sigma"] = 1e6
    mixed = sl.sweep(SEIR, sets[::-1], START, TIMES, workers=3).values[::-1]
    others = sets["sigma"] < 1
    np.testing.assert_array_equal(mixed[others], calm[others])
    np.testing.assert_array_equal(mixed[17], sl.sweep(SEIR, sets[17:18], START, TIMES).values[0])
    limit = sl.solve(SIR, sets.loc[17, ["beta", "gamma"]], START, TIMES)
    np.testing.assert_allclose(mixed[17][:, SEIR.compartments.index("I")], limit["I"], atol=0.01)


@pytest.mark.parametrize("path", ["lanes", "python"])
def test_a_failing_set_spoils_no_other(on, path):
    model, a = Model([Flow(None, "X", "a*X^2")]), np.linspace(0, 0.15, 20)
    a[3], times = 1, np.array([0.0, 2, 5])
    found = on(path, solve_sets, model, a[:, None], np.ones((20, 1)), times, 1e-8, True)[:, :, 0]
    assert np.isnan(found[3]).all()
    np.testing.assert_allclose(found[a < 1], 1 / (1 - np.outer(a[a < 1], times)), rtol=1e-6)
    with pytest.raises(sl.IntegrationError, match=r"'a': 1\.0"):
        on(path, sl.sweep, model, {"a": a}, {"X": 1}, times)


def test_lanes_need_no_parameters_and_may_start_empty(on):
    runs = on("lanes", sl.sweep, Model([Flow("I", None, "I")]), {}, {"I": range(20)}, [0, 1])
    np.testing.assert_allclose(runs["I"][:, 1], np.arange(20) / np.e, rtol=1e-7)


def test_the_narrowest_vectors_give_the_same_bits(tmp_path):
    sets = sets_for(SEIR, 300)
    jobs = [
        partial(sl.sweep, SEIR, sets, START, TIMES),
        partial(sl.gillespie, SEIR, sets.loc[0], START, TIMES, runs=20, seed=1, workers=1),
    ]
    code = (
        "import pickle, sys\n"
        "pickle.dump([job().values for job in pickle.load(sys.stdin.buffer)], sys.stdout.buffer)"
    )
    plain = {"NUMBA_CPU_NAME": "generic", "NUMBA_CACHE_DIR": str(tmp_path)}
    options = {"input": pickle.dumps(jobs), "env": os.environ | plain}
    found = pickle.loads(subprocess.check_output([sys.executable, "-c", code], **options))
    for job, values in zip(jobs, found, strict=True):
        np.testing.assert_array_equal(values, job().values)


@pytest.mark.parametrize("name", MODELS)
def test_python_needs_no_help_with_these(on, no_compiler, name):
    runs = on("python", sl.sweep, MODELS[name], sets_for(MODELS[name], 2), START, TIMES)
    np.testing.assert_allclose(runs.values.sum(axis=2), 1000)


POWERS = (
    "2^a", "0.5^(a*b)", "(1/4)^a", "8^(-a)", "10^a", "10.0^(b - a)", "b/10^a", "b/2^a", "(2^a)^b",
    "a^0.5", "b*a^-0.5", "(a + b)^2.0", "b*(a + b)^-1.0", "b/a^2.0", "b/a^0.5", "b/(a + b)^1.0",
    "a^3.0", "a^60*a^60", "b/a^100", "a^-100", "(a - b)^-3", "2^step(a - b)", "exp(a)^0.5",
)  # fmt: skip


def test_each_kind_of_power_has_its_value_and_the_same_bits_in_python():
    formulas = tuple(map(sl.expr, POWERS))
    lines = rates.lines_for(Model([Flow("I", "R", "a*b*I")]), formulas)
    compiled, python = rates.compile_lines(lines).ctypes, uncompiled.function_of(lines)
    for values in np.random.default_rng(0).uniform(0.2, 3, (3000, 2)):
        found, again = np.empty((2, len(POWERS)))
        vectors = np.ones(2), values, found
        compiled(0, *map(np.ctypeslib.as_ctypes, vectors))
        python(0, np.ones(2), values, again)
        assert found.tolist() == again.tolist()
    point = {"a": sp.Float(values[0], 40), "b": sp.Float(values[1], 40)}
    np.testing.assert_allclose(found, [float(f.subs(point)) for f in formulas], rtol=1e-13)


def test_a_small_call_compiles_nothing(no_compiler, monkeypatch):
    monkeypatch.setattr(paths, "is_compiled", lambda _: False)
    model = Model([Flow("I", "R", "gamma*I/1.0625")])
    runs = sl.sweep(model, {"gamma": [0.1, 0.2]}, {"I": 1}, [0, 10.625])
    np.testing.assert_allclose(runs["I"][:, 1], np.exp([-1, -2]), rtol=1e-7)


def test_many_small_calls_move_up_to_compiled_code_and_then_lanes(taken, monkeypatch):
    monkeypatch.setattr(paths, "is_compiled", lambda _: False)
    monkeypatch.setattr(paths, "MANY_BATCHES", 200)
    runs = [sl.sweep(SIR, sets_for(SIR, 8), START, TIMES, workers=1).values for _ in range(30)]
    assert list(dict.fromkeys(taken)) == ["python", "scalar", "lanes"]
    assert all(np.array_equal(run, runs[0]) for run in runs)


def test_a_large_job_is_in_lanes_however_it_is_shared_out(taken):
    sl.sweep(SIR, sets_for(SIR, 300), START, TIMES, workers=4)
    assert set(taken) == {"lanes"}


def test_a_very_large_model_is_not_compiled_for_lanes():
    groups = range(16)
    force = [" + ".join(f"c{i}_{j}*I{j}" for j in groups) for i in groups]
    flows = [Flow(f"S{i}", f"I{i}", f"S{i}*({force[i]})") for i in groups]
    assert paths.Paths(Model(flows)).choose(500, 10**6) == "scalar"


def test_the_loop_over_the_lanes_is_vectorised(monkeypatch):
    monkeypatch.setattr(rates, "_folder", lambda: None)
    code = rates._load_or_compile(paths.Paths(SEIR).in_lanes).inspect_llvm()
    assert any("fmul <" in line for line in code.splitlines())


def test_likelihoods_of_many_sets_are_in_lanes(taken):
    data = sl.solve(SIR, {"beta": 0.5, "gamma": 0.2}, START, TIMES)["I"][1:].round()
    free = {"beta": (0.3, 1)}
    fit = sl.fit(SIR, {"gamma": 0.2}, START, [sl.Prevalence(data, "I")], free=free, starts=1)
    betas = np.linspace(0.4, 0.6, 300)
    together = fit.log_likelihood_at({"beta": betas})
    assert taken[-1] == "lanes"
    assert together[7] == pytest.approx(fit.log_likelihood_at({"beta": betas[7]}), rel=1e-14)

"""Climbers in step with one another end where SciPy's optimiser takes each by itself."""

import numpy as np
import pytest
from scipy.optimize import least_squares
from zoo import SIR

import seirlib as sl
from seirlib.fitting import likelihood
from seirlib.fitting.optimisers import jacobian, minimise
from seirlib.fitting.trust_region import minimise_together
from seirlib.simulation.kernels import paths

T = np.linspace(0, 1, 30)
Y = 2 * np.exp(-3 * T) + 0.3 * np.sin(7 * T) + np.random.default_rng(0).normal(0, 0.05, 30)
CURVES = {
    "many valleys": lambda a, b, c, d: 4 * a * np.exp(-6 * b * T) + c * np.sin(40 * d * T),
    "best on a wall": lambda a, b, c, d: a * np.exp(-2 * b * T) + (c - d * T) * T,
    "a ridge and an idle value": lambda a, b, c, d: 9 * a * c * np.exp(-6 * b * T) + 0 * d,
    "flat": lambda a, b, c, d: 0 * a * T,
}
STARTS = np.random.default_rng(1).random((40, 4))
STARTS[:4, 0], STARTS[4:8, 1] = 0, 1


def residuals_of(name):
    return lambda u, *_: CURVES[name](*np.moveaxis(u[..., None], -2, 0)) - Y


def together(residuals, starts, iterations=500):
    ends = dict(minimise_together(residuals, starts, iterations))
    return [ends[i] for i in range(len(starts))]


@pytest.mark.parametrize("iterations", [1, 2, 6, 500])
@pytest.mark.parametrize("name", CURVES)
def test_each_climber_takes_scipys_steps(name, iterations):
    residuals = residuals_of(name)
    for start, ours in zip(STARTS, together(residuals, STARTS, iterations), strict=True):
        theirs = minimise(residuals, start, "trf", iterations, None)
        np.testing.assert_allclose(residuals(ours.unit), residuals(theirs.unit), atol=1e-5)
        assert ours.converged == theirs.converged
        assert ((ours.unit > 0) & (ours.unit < 1)).all()


def test_a_line_is_fitted_as_by_algebra_from_every_corner():
    design = np.column_stack([T, T**2, np.cos(9 * T)])
    data = design @ [0.3, 0.6, 0.2] + (Y - Y.mean()) / 50
    corners = np.array(list(np.ndindex(2, 2, 2)), float)[1:]
    for end in together(lambda u, _: u @ design.T - data, corners):
        np.testing.assert_allclose(end.unit, np.linalg.lstsq(design, data)[0], atol=1e-7)


def test_a_climber_backs_away_from_a_cliff_as_scipys_does():
    def residuals(u, *_):
        return np.where(u[..., :1] > 0.6, likelihood.FAILED, u - 0.9)

    starts = np.array([[0.1, 0.2], [0.5, 0.99], [0.8, 0.5]])
    for start, ours in zip(starts, together(residuals, starts), strict=True):
        theirs = least_squares(
            residuals, start, lambda u: jacobian(residuals, u), (0, 1), ftol=1e-10, xtol=1e-10
        )
        np.testing.assert_allclose(ours.unit, theirs.x, atol=1e-4)


def test_a_climber_ignores_its_neighbours():
    residuals = residuals_of("many valleys")
    for start, end in zip(STARTS[::4], together(residuals, STARTS)[::4], strict=True):
        np.testing.assert_array_equal(together(residuals, start[None])[0].unit, end.unit)


def fitted(loss, **options):
    days, start = np.arange(0, 42, 3), {"S": 990, "I": 10}
    mean = sl.solve(SIR, {"beta": 0.5, "gamma": 0.2}, start, days)["I"].iloc[1:]
    data = (mean * np.random.default_rng(2).gamma(8, 1 / 8, len(mean))).round()
    free = {"beta": (0.05, 5), "gamma": (0.02, 2)}
    seen = sl.Prevalence(data, "I")
    return sl.fit(SIR, {}, start, seen, free=free, loss=loss, warn=False, **options)


@pytest.mark.parametrize("loss", ["least_squares", "poisson", "negative_binomial"])
def test_starts_end_where_they_would_one_at_a_time(loss):
    problem = (found := fitted(loss))._problem
    first = type(found._best.loss)(problem.observed, problem.weights)
    points, arrived = STARTS[8:16, :2], []
    summits = likelihood.climb_together(problem, [first] * 8, points, lambda: arrived.append(1))
    assert len(arrived) == 8
    for point, ours in zip(points, summits, strict=True):
        alone = likelihood.climb(problem, first, point)
        assert ours.log_likelihood == pytest.approx(alone.log_likelihood, abs=1e-5)
        assert ours.converged == alone.converged


@pytest.mark.parametrize("loss", ["least_squares", "negative_binomial"])
def test_a_refit_does_not_depend_on_how_the_refits_are_batched(loss, monkeypatch):
    at_once, piecemeal = fitted(loss).bootstrap(30), fitted(loss)
    monkeypatch.setattr(likelihood, "_BATCH", 600)
    piecemeal.bootstrap(1), piecemeal.bootstrap(12)
    np.testing.assert_array_equal(piecemeal.bootstrap(30), at_once)
    assert at_once["beta"].nunique() == 30


def test_many_starts_and_refits_are_solved_in_lanes(monkeypatch):
    taken, solve = [], paths.Paths.solve
    monkeypatch.setattr(paths.Paths, "solve", lambda *a: (taken.append(a[1]), solve(*a)))
    found = fitted("poisson", starts=70)
    assert "lanes" in taken
    taken.clear()
    found.bootstrap(200)
    assert "lanes" in taken and len(taken) < 60

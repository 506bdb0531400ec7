"""Minimise a sum of squares on the unit cube. A function here takes one point in each row."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import optimize

from seirlib.model.inputs import Array

Residuals = Callable[[Array], Array]

LOCAL = ("trf", "dogbox", "lm", "L-BFGS-B", "SLSQP", "Nelder-Mead", "Powell")
GLOBAL = ("swarm", "differential_evolution")
STEP = 1e-5  # for slopes by differences
# A climb ends at a step or a gain that is a smaller share than SETTLED, or at a slope below FLAT.
SETTLED, FLAT = 1e-10, 1e-12


class Minimum(NamedTuple):
    unit: Array
    converged: bool


def jacobian(residuals: Residuals, unit: Array) -> Array:
    """By central differences, all in one call; one-sided at a bound."""
    shifts = STEP * np.eye(len(unit))
    above, below = np.minimum(unit + shifts, 1), np.maximum(unit - shifts, 0)
    upper, lower = np.split(residuals(np.vstack([above, below])), 2)
    return ((upper - lower) / np.diag(above - below)[:, None]).T


def spreads(slopes: Array) -> tuple[Array, Array]:
    """Standard errors from the slopes of standardised residuals: with the other parameters free,
    and with them held. `slopes` is a Jacobian, or a stack of them."""
    lengths = np.maximum(np.linalg.norm(slopes, axis=-2), 1e-100)
    _, sizes, directions = np.linalg.svd(slopes / lengths[..., None, :], full_matrices=False)
    inflation = ((directions / np.maximum(sizes, 1e-6)[..., None]) ** 2).sum(axis=-2)
    return np.sqrt(inflation) / lengths, 1 / lengths


def minimise(
    residuals: Residuals, start: Array, method: str, iterations: int, random: np.random.Generator
) -> Minimum:
    """The point with the least sum of squares that `method` finds from `start`."""

    def cost(units: Array) -> Array:
        return (residuals(units) ** 2).sum(axis=1)

    def at(unit: Array) -> Array:
        return residuals(unit[None])[0]

    cube = [(0.0, 1.0)] * len(start)
    tight = {"ftol": SETTLED, "xtol": SETTLED, "gtol": FLAT, "max_nfev": iterations}
    if method in ("trf", "dogbox"):
        found = optimize.least_squares(
            at, start, lambda u: jacobian(residuals, u), (0, 1), method, **tight
        )
    elif method == "lm":
        # Levenberg–Marquardt knows no bounds, so it moves an angle whose sine is the parameter.
        def inside(angle: Array) -> Array:
            return (1 + np.sin(angle)) / 2

        found = optimize.least_squares(
            lambda z: at(inside(z)),
            np.arcsin(np.clip(2 * start - 1, -0.999999, 0.999999)),
            lambda z: jacobian(residuals, inside(z)) * np.cos(z) / 2,
            method="lm",
            x_scale=1.0,
            **tight,
        )
        found.x = inside(found.x)
    elif method == "swarm":
        return _swarm(cost, start, iterations, random)
    elif method == "differential_evolution":
        found = optimize.differential_evolution(
            lambda units: cost(units.T), cube, maxiter=iterations, tol=1e-8, atol=1e-16,
            polish=False, seed=random, x0=start, vectorized=True, updating="deferred",
        )  # fmt: skip
    else:
        # The logarithm keeps the first steps of a quasi-Newton method from leaping to a corner.
        def height(unit: Array) -> float:
            return float(np.log(cost(unit[None])[0] + 1e-14))

        def slope(unit: Array) -> Array:
            here = at(unit)
            return 2 * here @ jacobian(residuals, unit) / (here @ here + 1e-14)

        gradient = slope if method in ("L-BFGS-B", "SLSQP") else None
        found = optimize.minimize(
            height,
            start,
            method=method,
            jac=gradient,
            bounds=cube,
            tol=1e-8,
            options={"maxiter": iterations},
        )
    return Minimum(np.clip(found.x, 0, 1), bool(found.success))


def _swarm(
    cost: Callable[[Array], Array], start: Array, iterations: int, random: np.random.Generator
) -> Minimum:
    """Particle swarm optimisation. Each particle keeps some of its velocity, and is drawn to the
    best place that it has seen and to the best that any has seen."""
    inertia, pull = 0.7298, 1.49618  # the customary "constriction" values
    position = np.vstack([start, random.random((19 + 5 * len(start), len(start)))])
    velocity = (random.random(position.shape) - position) / 2
    best, lowest = position.copy(), cost(position)
    for _ in range(iterations):
        own, shared = pull * random.random((2, *position.shape))
        leader = best[lowest.argmin()]
        velocity = inertia * velocity + own * (best - position) + shared * (leader - position)
        position = position + velocity
        outside = (position < 0) | (position > 1)
        position, velocity = np.clip(position, 0, 1), np.where(outside, -velocity / 2, velocity)
        better = (heights := cost(position)) < lowest
        best[better], lowest[better] = position[better], heights[better]
        if np.median(lowest) - lowest.min() <= 1e-9 * lowest.min() + 1e-16:
            return Minimum(best[lowest.argmin()], True)
    return Minimum(best[lowest.argmin()], False)

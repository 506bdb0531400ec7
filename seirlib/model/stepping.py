"""Take LSODA's steps over a span in which the rates are smooth."""

import warnings
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from scipy.integrate import LSODA, OdeSolution

from seirlib.errors import IntegrationError
from seirlib.model.flows import Model
from seirlib.model.inputs import Array

MAX_STEPS = 200_000
# This many steps that barely move the clock mean a rate that flips back and forth.
_CRAWL = 3000

Slope = Callable[[float, Array], Any]
# Given a step's two ends and its curve, it returns the time at which to stop, if any.
Stop = Callable[[float, float, Any], float | None]


class Accuracy(NamedTuple):
    """The relative tolerance, the absolute ones to try in turn, and the longest step."""

    rtol: float
    strict: Array
    plain: Array
    longest: float


class _Stalled(IntegrationError):
    """The solver made no headway."""


def clock_within(start: float, left: float, right: float) -> Callable[[float], float]:
    """From the time since `start` to the time that the rates see.

    It stays just inside the interval, so that a switch at either end is on our side.
    """
    margin = min(1e-13 * max(abs(left), abs(right), 1), (right - left) / 2)
    return lambda elapsed: np.float64(min(max(start + elapsed, left + margin), right - margin))


def slope_of(model: Model, function: Slope, clock: Callable[[float], float]) -> Slope:
    """The right-hand sides on a clock, with a clear error for a value that is not finite."""

    def slope(elapsed: float, state: Array) -> Array:
        time = clock(elapsed)
        change = np.array(function(time, state), dtype=float)
        if np.isfinite(change).all():
            return change
        # Rounding can leave an emptied class just below zero, where a root is undefined.
        change = np.array(function(time, np.maximum(state, 0)), dtype=float)
        if not np.isfinite(change).all():
            name = model.compartments[np.flatnonzero(~np.isfinite(change))[0]]
            raise IntegrationError(
                f"The integration failed at t = {round(time, 12):.6g}: d{name}/dt is not finite. "
                "Look for a division by zero (an empty population?) or growth without bound."
            )
        return change

    return slope


def run(
    slope: Slope,
    state: Array,
    left: float,
    right: float,
    accuracy: Accuracy,
    stop: Stop | None = None,
) -> tuple[OdeSolution, Array]:
    """The curve on a clock that starts at `left`, and the state at the end of each step."""
    rtol, strict, plain, longest = accuracy

    def solver(atol: Array) -> LSODA:
        return LSODA(slope, 0.0, state, right - left, rtol=rtol, atol=atol, max_step=longest)

    try:
        return _steps(solver(strict), left, right, stop)
    except _Stalled:
        # A rate with a kink cannot lift a class from zero with a purely relative error.
        return _steps(solver(plain), left, right, stop)


def _steps(
    solver: LSODA, left: float, right: float, stop: Stop | None
) -> tuple[OdeSolution, Array]:
    """Step a solver to its end, or to where `stop` says. Raise _Stalled if it gets stuck."""
    times, states, idle, early = [0.0], [], 0, None
    parts: list[Any] = []
    with np.errstate(all="ignore"), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "lsoda")
        while solver.status == "running" and len(parts) < MAX_STEPS and idle < 1000:
            solver.step()
            if solver.t > times[-1] and solver.status != "failed":
                parts.append(solver.dense_output())
                early = stop(times[-1], solver.t, parts[-1]) if stop else None
                if early:
                    times.append(early)
                    states.append(parts[-1](early))
                    break
                times.append(solver.t)
                states.append(solver.y.copy())
            else:
                idle += 1
            if len(times) > _CRAWL and times[-1] - times[-_CRAWL] < 1e-5 * times[-1]:
                break
    if solver.status != "finished" and not early:
        raise _Stalled(
            f"The integration failed at t = {left + solver.t:.6g}, short of {right:g}, after "
            f"{len(parts)} steps. Look for growth without bound, or a rate that keeps switching; "
            "if the span is just very long, solve it in parts."
        )
    return OdeSolution(times, parts, alt_segment=True), np.array(states)

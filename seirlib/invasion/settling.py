"""Where a population with no disease ends up: at rest, or in a cycle that follows the seasons.

This is found by running it, so it needs no closed form and can choose among several states.
"""

import warnings
from collections.abc import Callable
from contextlib import suppress
from functools import lru_cache
from typing import Any

import numpy as np
import sympy as sp
from scipy.integrate import BDF, odeint

from seirlib.errors import NoDiseaseFreeEquilibrium
from seirlib.formulas.expressions import TIME, compile_function, names, substitute
from seirlib.model import Model
from seirlib.model.inputs import Array, Values


def waves(formula: Any) -> set[sp.Expr]:
    """The sines and cosines of time."""
    return {wave for wave in formula.atoms(sp.sin, sp.cos) if wave.has(TIME)}


@lru_cache(maxsize=64)
def influential(model: Model) -> list[str]:
    """The classes on which some rate depends. Any other is a tally, and may grow for ever."""
    used = names(*model.rates)
    return [name for name in model.compartments if name in used]


@lru_cache(maxsize=64)
def healthy_sides(model: Model) -> sp.ImmutableMatrix:
    """The right-hand sides with no one infected, and with the tallies held still."""
    sides = substitute(model.rhs, dict.fromkeys(model.infected, 0))
    moving = {*influential(model)} - {*model.infected}
    return sp.ImmutableMatrix(
        [side if c in moving else 0 for c, side in zip(model.compartments, sides, strict=True)]
    )


@lru_cache(maxsize=64)
def _compiled(model: Model, seasons: bool) -> Callable[..., Any]:
    """`healthy_sides` as a function of (t, *compartments, *parameters), seasons in or out."""
    sides = healthy_sides(model)
    if not seasons:
        sides = sides.xreplace(dict.fromkeys(waves(sides), sp.S.Zero)).xreplace({TIME: sp.S.Zero})
    if sides.has(sp.nan, sp.zoo):
        raise ValueError("A rate divides by zero when no one is infected. Check the denominators.")
    return compile_function([TIME.name, *model.compartments, *model.parameters], list(sides))


def _run(model: Model, params: Values, state: Array, times: Any, seasons: bool) -> Array | None:
    """The state at each time, or None if the solver gives up."""
    function, values = _compiled(model, seasons), [params[name] for name in model.parameters]
    with np.errstate(all="ignore"), warnings.catch_warnings():
        warnings.simplefilter("ignore")
        path, report = odeint(
            lambda y, t: function(t, *y, *values),
            state,
            times,
            rtol=1e-11,
            atol=1e-16 * (state.max() or 1),
            mxstep=20_000,
            hmax=times[-1] / 200 if seasons else 0,
            full_output=True,
        )
    return path if "successful" in report["message"] and np.isfinite(path).all() else None


def _implicit_run(model: Model, params: Values, state: Array, span: float) -> Array | None:
    """`_run` to one time, for a state so near to rest that LSODA fails to see that it is stiff."""
    function, values = _compiled(model, False), [params[name] for name in model.parameters]
    limits = {"rtol": 1e-11, "atol": 1e-16 * (state.max() or 1)}
    with np.errstate(all="ignore"), warnings.catch_warnings(), suppress(ValueError):
        warnings.simplefilter("ignore")  # SciPy warns of a singular matrix, and refuses a NaN
        solver = BDF(lambda t, y: function(t, *y, *values), 0, state, span, **limits)
        for _ in range(500):  # near to rest a few dozen steps are enough
            solver.step()
            if solver.status != "running":
                break
        if solver.status == "finished" and np.isfinite(solver.y).all():
            return np.array([state, solver.y])
    return None


def _unmoved(before: Array, after: Array, scale: float) -> bool:
    """Whether two states agree to within the solver's error."""
    return bool(np.allclose(before, after, rtol=1e-9, atol=1e-13 * scale))


def settle(model: Model, params: Values, start: Values) -> dict[str, float] | None:
    """The state at rest that a disease-free `start` leads to, or None if it never comes to rest.

    Seasons are left out, and any other rate that changes with time is held as at t = 0.
    """
    state = first = np.array([start.get(name, 0) for name in model.compartments], float)
    scale = first.max() or 1
    for span in 10.0 ** np.arange(4, 13):
        path = _run(model, params, state, [0, span], seasons=False)
        if path is None:
            path = _implicit_run(model, params, state, span)
        if path is None:
            return None
        if _unmoved(state, path[-1], scale) and span > 1e4:
            rest = first if _unmoved(first, state, scale) else path[-1]
            rest = np.where(np.abs(rest) > 1e-12 * scale, rest, 0)
            return dict(zip(model.compartments, rest.tolist(), strict=True))
        state = path[-1]
    return None


def cycle(model: Model, params: Values, start: Values, period: float, times: Array) -> Array:
    """The disease-free solution that repeats every `period`, with a row for each of `times`."""
    state = np.array([start.get(name, 0) for name in model.compartments], float)
    if not healthy_sides(model).has(TIME):
        return np.tile(state, (len(times), 1))
    for _ in range(12):
        laps = _run(model, params, state, period * np.arange(5), seasons=True)
        if laps is None:
            break
        if np.allclose(laps[0], laps[1], rtol=1e-8, atol=1e-13 * state.max()):
            path = _run(model, params, state, np.append(0, times), seasons=True)
            if path is not None and path.max() > 0:
                return path[1:]
            break
        # People live for many seasons, so waiting is slow. Jump to the mixture of the laps that
        # would move least (Anderson's method). A mixture keeps any total that they all have.
        moves = np.diff(laps, axis=0) / (np.abs(laps).max(axis=0) + 1e-300)
        weights = np.linalg.lstsq(np.diff(moves, axis=0).T, moves[-1], rcond=1e-7)[0]
        guess = laps[-1] - weights @ np.diff(laps[1:], axis=0)
        alive = (guess >= 1e-3 * laps[-1]).all()
        state = guess if alive else laps[-1]
    raise NoDiseaseFreeEquilibrium(
        "With no one infected, the population does not settle into a cycle with the seasons, so "
        "there is no periodic R0."
    )

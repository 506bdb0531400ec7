"""Climb the likelihood: from one point, perhaps with a parameter held still, or from many."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from seirlib.fitting.losses import Loss, NegativeBinomial
from seirlib.fitting.optimisers import GLOBAL, Residuals, minimise
from seirlib.fitting.problem import Problem
from seirlib.fitting.trust_region import minimise_together
from seirlib.model.inputs import Array

ITERATIONS = 500
# Stands in for the residuals of a point that cannot be solved, so that optimisers back away.
FAILED = 1e9
# The negative binomial's k and its mean hardly interact, so taking turns settles quickly.
_TURNS = 20
# The most numbers that the solutions of one batch may hold.
_BATCH = 2**21


class Summit(NamedTuple):
    """Where a climb ended, in the unit cube, and the error model that fits there."""

    unit: Array
    loss: Loss
    log_likelihood: float
    converged: bool


def residuals_of(problem: Problem, loss: Loss) -> Residuals:
    """The function that gives the loss's residuals at points of the unit cube."""

    def residuals(units: Array) -> Array:
        with np.errstate(all="ignore"):
            return _bounded(loss.residuals(problem.predict(units)))

    return residuals


def _bounded(residuals: Array) -> Array:
    return np.where(np.abs(residuals) < FAILED, residuals, FAILED)


def _of_moving_part(whole: Residuals, unit: Array, moving: NDArray[np.bool_]) -> Residuals:
    """The residuals as a function of the `moving` values alone. The rest stay as in `unit`."""

    def residuals(part: Array) -> Array:
        units = np.tile(unit, (len(part), 1))
        units[:, moving] = part
        return whole(units)

    return residuals


def climb(
    problem: Problem,
    loss: Loss,
    unit: Array,
    method: str = "trf",
    iterations: int = ITERATIONS,
    random: np.random.Generator | None = None,
    held: int | None = None,
) -> Summit:
    """The summit reached from `unit`."""
    moving = np.arange(len(unit)) != held
    random = random or np.random.default_rng(0)
    converged = True
    for _ in range(_TURNS):
        if moving.any():
            residuals = _of_moving_part(residuals_of(problem, loss), unit, moving)
            unit = unit.copy()
            unit[moving], converged = minimise(residuals, unit[moving], method, iterations, random)
        summit, final = _scored(unit, converged, loss, problem.predict(unit[None])[0])
        if final:
            return summit
        loss, method = summit.loss, "trf" if method in GLOBAL else method
    return summit._replace(converged=False)


def _scored(
    unit: Array, converged: bool, loss: Loss, mean: Array, tune: bool = True
) -> tuple[Summit, bool]:
    """The summit at the end of a turn, and whether that is the last turn."""
    if not np.isfinite(mean).all():
        return Summit(unit, loss, -np.inf, False), True
    tuned = loss.tuned(mean) if tune else loss
    height = tuned.log_likelihood(mean)
    in_turns = tune and isinstance(loss, NegativeBinomial)
    final = not in_turns or height - loss.log_likelihood(mean) < 1e-7
    return Summit(unit, tuned, height, converged), final


def climb_together(
    problem: Problem,
    losses: Sequence[Loss],
    units: Array,
    report: Callable[[], object],
    iterations: int = ITERATIONS,
    tune: bool = True,
) -> list[Summit]:
    """What `climb` reaches by "trf" from each row of `units`, each with its own loss.

    `report` is called as each first arrives. Unless `tune`, the size of the noise stays as given.
    """
    summits = [Summit(u, loss, -np.inf, False) for u, loss in zip(units, losses, strict=True)]
    size = max(_BATCH // (2 * len(problem.free) * problem.size), 1)
    going = list(range(len(summits)))
    for turn in range(_TURNS):
        batches, going = [going[i : i + size] for i in range(0, len(going), size)], []
        for batch in batches:
            starts, tell = [summits[i] for i in batch], report if turn == 0 else lambda: None
            turned = _one_turn(problem, starts, tell, iterations, tune)
            for i, (summit, final) in zip(batch, turned, strict=True):
                summits[i] = summit if final else summit._replace(converged=False)
                going += [] if final else [i]
    return summits


def _one_turn(
    problem: Problem, starts: list[Summit], report: Callable[[], object], limit: int, tune: bool
) -> list[tuple[Summit, bool]]:
    """Each climber's minimum at its present size of noise, `_scored`."""

    def residuals(units: Array, numbers: NDArray[np.intp]) -> Array:
        with np.errstate(all="ignore"):
            means = problem.predict(np.concatenate(units)).reshape(*units.shape[:2], -1)
            each = [starts[i].loss.residuals(mean) for i, mean in zip(numbers, means, strict=True)]
        return _bounded(np.array(each))

    ends = {}
    for i, end in minimise_together(residuals, np.array([s.unit for s in starts]), limit):
        ends[i] = end
        report()
    means = problem.predict(np.array([ends[i].unit for i in range(len(starts))]))
    return [_scored(*ends[i], start.loss, means[i], tune) for i, start in enumerate(starts)]

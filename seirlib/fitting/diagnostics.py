"""Reasons to doubt a fit."""

from collections.abc import Iterator, Sequence

import numpy as np

from seirlib.fitting.likelihood import Summit, residuals_of
from seirlib.fitting.losses import Poisson
from seirlib.fitting.observations import Cumulative
from seirlib.fitting.optimisers import jacobian
from seirlib.fitting.problem import Problem
from seirlib.inputs import Array

# All in the unit cube, or as ratios.
_ON_BOUND = 1e-3
_FAR_APART = 0.2
_ENTANGLED, _INSEPARABLE = 25, 1e7  # how much the other parameters inflate a variance


def standard_errors(problem: Problem, best: Summit) -> tuple[Array, Array]:
    """Each parameter's error in the unit cube: with the others free, and with them held."""
    slopes = jacobian(residuals_of(problem, best.loss), best.unit) * best.loss.standard
    lengths = np.maximum(np.linalg.norm(slopes, axis=0), 1e-100)
    _, sizes, directions = np.linalg.svd(slopes / lengths, full_matrices=False)
    inflation = ((directions / np.maximum(sizes, 1e-6)[:, None]) ** 2).sum(axis=0)
    return np.sqrt(inflation) / lengths, 1 / lengths


def doubts(problem: Problem, summits: Sequence[Summit]) -> Iterator[str]:
    best, names = summits[0], np.array(problem.free)
    # A start that ran out of steps at the very top is vouched for by one that did not.
    if not any(s.converged for s in summits if best.log_likelihood - s.log_likelihood < 1e-3):
        yield "The optimiser did not converge. Allow more iterations, or try another method."
    for name, unit, low, high in zip(names, best.unit, problem.low, problem.high, strict=True):
        if not _ON_BOUND < unit < 1 - _ON_BOUND:
            side, bound = ("lower", low) if unit < 0.5 else ("upper", high)
            yield f"{name} is on its {side} bound, {bound:g}, so the bound shapes the fit."

    error, alone = standard_errors(problem, best)
    inflation = (error / alone) ** 2
    values = problem.to_values(best.unit)
    slope = (problem.to_values(best.unit + 1e-6) - values) / 1e-6
    vague = error * slope > 0.5 * values
    rivals = np.array([s.unit for s in summits if best.log_likelihood - s.log_likelihood < 0.1])
    idle = alone > 1
    tangled = (inflation > _INSEPARABLE) | (vague & (inflation > _ENTANGLED))
    tangled = ~idle & (tangled | (np.ptp(rivals, axis=0) > _FAR_APART))
    if idle.any():
        yield f"The data say almost nothing about {', '.join(names[idle])}."
    if tangled.any():
        others = " from the other free values" if tangled.sum() == 1 else ""
        yield (
            f"The data cannot separate {', '.join(names[tangled])}{others}: quite different "
            "values fit about as well. Fix one from other knowledge, or observe more."
        )

    if isinstance(best.loss, Poisson):
        squares = (residuals_of(problem, best.loss)(best.unit[None]) ** 2).sum()
        spare = len(problem.observed) - len(names)
        if squares > 2 * spare + 3 * np.sqrt(2 * spare):
            yield "The data vary more than Poisson counts do, so the intervals are too narrow."
    if any(isinstance(series, Cumulative) for series in problem.series):
        yield "A cumulative count's errors are not independent, so the intervals are too narrow."

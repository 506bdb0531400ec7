"""Least squares on the unit cube for many climbers at once, whose points are solved together.

The method is the trust-region reflective one of Branch, Coleman and Li, known to us through
SciPy's `least_squares`. We keep SciPy's choices of radius and of when to stop, so a climber takes
the steps that it would take there. Every array has a row for each climber, and no row affects
another.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, fields

import numpy as np
from numpy.typing import NDArray

from seirlib.fitting.optimisers import FLAT, SETTLED, STEP, Minimum
from seirlib.model.inputs import Array

# Given points of shape (climbers, any, k) and those climbers' numbers: (climbers, any, residuals).
Residuals = Callable[[Array, NDArray[np.intp]], Array]


@dataclass
class _Climbers:
    number: NDArray[np.intp]
    unit: Array
    residuals: Array
    slopes: Array  # of the residuals, with a row for each free value
    radius: Array
    damping: Array

    def only(self, kept: NDArray[np.bool_]) -> "_Climbers":
        return _Climbers(*(getattr(self, field.name)[kept] for field in fields(self)))

    def gradient(self) -> Array:
        return _dot(self.slopes, self.residuals[:, None])

    def room(self) -> Array:
        """How far it is downhill to the bound, along each axis."""
        gradient = self.gradient()
        return np.where(gradient > 0, self.unit, np.where(gradient < 0, 1 - self.unit, 1.0))

    def steepness(self) -> Array:
        """It is 0 at a minimum, whether that is inside the cube or on its surface."""
        return np.abs(self.gradient() * self.room()).max(axis=1)


def minimise_together(
    residuals: Residuals, starts: Array, iterations: int
) -> Iterator[tuple[int, Minimum]]:
    """Each start's number, with the minimum that it reaches, as soon as it does."""
    unit, everyone = starts.clip(1e-10, 1 - 1e-10), np.arange(len(starts))
    here, slopes = residuals(unit[:, None], everyone)[:, 0], _slopes(residuals, unit, everyone)
    c = _Climbers(everyone, unit, here, slopes, np.empty(len(unit)), np.zeros(len(unit)))
    c.radius = _length(unit / np.sqrt(c.room()))
    settled = np.zeros(len(unit), bool)
    for tried in range(1, iterations + 1):
        settled |= c.steepness() < FLAT
        finished = settled | (tried == iterations)
        for i in np.flatnonzero(finished):
            yield int(c.number[i]), Minimum(c.unit[i].copy(), bool(settled[i]))
        if finished.all():
            return
        c = c.only(~finished) if finished.any() else c
        settled = _try_a_step(c, residuals)


def _slopes(residuals: Residuals, unit: Array, numbers: NDArray[np.intp]) -> Array:
    """The differences of `optimisers.jacobian`, for all the climbers in one call."""
    k = unit.shape[1]
    shifts = STEP * np.eye(k)
    above, below = np.minimum(unit[:, None] + shifts, 1), np.maximum(unit[:, None] - shifts, 0)
    found = residuals(np.concatenate([above, below], axis=1), numbers)
    return (found[:, :k] - found[:, k:]) / (above - below).sum(axis=2, keepdims=True)


def _try_a_step(c: _Climbers, residuals: Residuals) -> NDArray[np.bool_]:
    """Move those whom a step improves, and revise every radius. Returns who has settled."""
    # A formula is worked out for every row, also where it means nothing and is not chosen.
    with np.errstate(all="ignore"):
        bowl = _Bowl(c)
        step, c.damping = bowl.lowest_within(c.radius, c.damping)
        step = _kept_inside(step, bowl, c)
    move, length, hoped = bowl.stretch * step, _length(step), -bowl.height(step)
    unit = (c.unit + move).clip(np.nextafter(0, 1), np.nextafter(1, 0))
    there = residuals(unit[:, None], c.number)[:, 0]
    cost = _dot(c.residuals, c.residuals) / 2
    gain = cost - _dot(there, there) / 2

    # The radius follows how much of the promised gain came true.
    kept_promise = np.divide(gain, hoped, out=1.0 * ((hoped == 0) & (gain == 0)), where=hoped > 0)
    wider = (kept_promise > 0.75) & (length > 0.95 * c.radius)
    radius = np.where(kept_promise < 0.25, length / 4, np.where(wider, 2 * c.radius, c.radius))
    settled = (gain < SETTLED * cost) & (kept_promise > 0.25)
    settled |= _length(move) < SETTLED * (SETTLED + _length(c.unit))
    c.damping[~settled] *= c.radius[~settled] / radius[~settled]
    c.radius = radius

    better = gain > 0
    c.unit[better], c.residuals[better] = unit[better], there[better]
    if (going := better & ~settled).any():
        c.slopes[going] = _slopes(residuals, c.unit[going], c.number[going])
    return settled


class _Bowl:
    """The quadratic that stands for the cost near each climber.

    A step is measured in units of `stretch`, which shrink towards the bound that lies downhill.
    `axes` are the bowl's principal directions, and `sizes` the roots of its curvatures along them.
    """

    def __init__(self, c: _Climbers) -> None:
        gradient, self.stretch = c.gradient(), np.sqrt(c.room())
        self.gradient, self.count = gradient * self.stretch, c.residuals.shape[1]
        # The change of units adds a curvature of its own, which enters as k more residuals.
        more = np.sqrt(np.abs(gradient))[..., None] * np.eye(gradient.shape[1])
        rows = np.concatenate([c.slopes * self.stretch[..., None], more], axis=2)
        left, self.sizes, self.axes = np.linalg.svd(rows.swapaxes(1, 2), full_matrices=False)
        self.pull = self.sizes * (c.residuals[:, None] @ left[:, : self.count])[:, 0]

    def curvature(self, first: Array, second: Array) -> Array:
        along = [self.sizes * _dot(self.axes, step[:, None]) for step in (first, second)]
        return _dot(*along)

    def height(self, step: Array) -> Array:
        return _dot(self.gradient, step) + self.curvature(step, step) / 2

    def lowest_on_line(self, start: Array, way: Array, near: Array, far: Array) -> Array:
        """The best of the steps start + x*way, with x between `near` and `far`."""
        x = -(_dot(self.gradient, way) + self.curvature(start, way)) / self.curvature(way, way)
        return start + np.fmin(np.fmax(x, near), far)[:, None] * way

    def lowest_within(self, radius: Array, guess: Array) -> tuple[Array, Array]:
        """The best step no longer than `radius`, and the damping that shortens it to that.

        The damping comes from Moré's form of Newton's method, kept within a shrinking bracket.
        """

        def measure(damping: Array) -> tuple[Array, Array]:
            """The damped step's length, and Newton's correction to the damping."""
            curvatures = self.sizes**2 + damping[:, None]
            parts = self.pull / curvatures
            length = _length(parts)
            return length, (length - radius) * length / _dot(parts, parts / curvatures)

        regular = self.sizes[:, -1] > np.finfo(float).eps * self.count * self.sizes[:, 0]
        length, correction = measure(np.zeros(len(radius)))
        too_long = ~(regular & (length <= radius))
        low, high = np.where(regular, correction, 0), _length(self.pull) / radius
        damping, searching = np.where(regular | (guess > 0), guess, -1.0), too_long.copy()
        for _ in range(10):
            if not searching.any():
                break
            afresh = np.maximum(high / 1000, np.sqrt(low * high))
            trial = np.where((damping < low) | (damping > high), afresh, damping)
            length, correction = measure(trial)
            low, high = np.maximum(low, trial + correction), np.where(length < radius, trial, high)
            damping = np.where(searching, trial + correction * length / radius, damping)
            searching &= np.abs(length - radius) >= radius / 100
        damping = np.where(too_long, damping, 0)
        step = -((self.pull / (self.sizes**2 + damping[:, None]))[:, None] @ self.axes)[:, 0]
        return step * np.where(too_long, radius / _length(step), 1)[:, None], damping


def _kept_inside(step: Array, bowl: _Bowl, c: _Climbers) -> Array:
    """For a step that leaves the cube, the best of three: stop short of the wall, bounce off it,
    or go straight downhill."""
    end = c.unit + bowl.stretch * step
    inside = np.all((end >= 0) & (end <= 1), axis=1, keepdims=True)
    if inside.all():
        return step
    # The method needs a climber never quite to touch a wall.
    nearly = np.maximum(0.995, 1 - c.steepness())

    def farthest(start: Array, way: Array) -> tuple[Array, Array]:
        """How many times `way` fits before a wall or the radius; and the same, short of a wall."""
        wall = _to_walls(c.unit + bowl.stretch * start, bowl.stretch * way).min(axis=1)
        a, b, spare = _dot(way, way), _dot(start, way), c.radius**2 - _dot(start, start)
        rim = (np.sqrt(b * b + a * spare) - b) / a
        return np.minimum(wall, rim), np.where(wall <= rim, nearly * wall, rim)

    walls = _to_walls(c.unit, bowl.stretch * step)
    share = walls.min(axis=1, keepdims=True)
    contact, rebound, still = share * step, np.where(walls == share, -step, step), 0 * step
    limit, far = farthest(contact, rebound)
    near = (1 - nearly) * share[:, 0] / limit
    choices = [
        bowl.lowest_on_line(still, -bowl.gradient, 0 * far, farthest(still, -bowl.gradient)[1]),
        nearly[:, None] * contact,
        bowl.lowest_on_line(contact, rebound, near, far),
    ]
    heights = np.array([bowl.height(choice) for choice in choices])
    heights[2, ~((limit > 0) & (near <= far))] = np.inf
    best = np.array(choices)[np.fmin(heights, np.inf).argmin(axis=0), np.arange(len(step))]
    return np.where(inside, step, best)


def _to_walls(unit: Array, move: Array) -> Array:
    """How many such moves reach the wall ahead, along each axis."""
    return np.where(move == 0, np.inf, np.maximum(-unit / move, (1 - unit) / move))


def _dot(first: Array, second: Array) -> Array:
    return (first * second).sum(axis=-1)


def _length(vectors: Array) -> Array:
    return np.sqrt(_dot(vectors, vectors))

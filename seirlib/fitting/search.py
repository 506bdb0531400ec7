"""Find the highest summit, even if the bounds are many powers of ten too wide."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.signal import find_peaks
from scipy.stats import qmc

from seirlib.fitting.diagnostics import explains_nothing, unexplained
from seirlib.fitting.likelihood import FAILED, Summit, climb, climb_together, residuals_of
from seirlib.fitting.losses import Loss, Ratios
from seirlib.fitting.optimisers import minimise
from seirlib.fitting.problem import Problem
from seirlib.model.inputs import Array
from seirlib.simulation.runner import progress_bar

_DECADES = 15  # how far below the upper bound to look, when the lower one is 0
_WIDE = 1e3  # bounds in a greater ratio than this leave room between ten starts for a valley
_SMALL = 1e-2  # an even scale is too coarse for a value below this share of its range
_SCATTERS = (256, 1024, 2048)
_ALONG, _BANDS = 91, 8
_STIFF = 3e4  # a `pace` at which the fast solver gives up
_BETTER = 1e-2  # a smaller gain in log-likelihood is the same summit again


class Found(NamedTuple):
    """The summits of a search, best first, and the problem on whose scale they lie."""

    problem: Problem
    summits: list[Summit]

    @property
    def height(self) -> float:
        return self.summits[0].log_likelihood

    def on(self, problem: Problem) -> "Found":
        """The same summits, placed on the scale of another problem."""
        units = [problem.to_unit(self.problem.to_values(s.unit)).clip(0, 1) for s in self.summits]
        return Found(
            problem, [s._replace(unit=u) for s, u in zip(self.summits, units, strict=True)]
        )


@dataclass(frozen=True)
class Search:
    loss: type[Loss]
    method: str
    starts: int
    iterations: int
    seed: int

    def __call__(self, problem: Problem) -> Found:
        loss = self.loss(problem.observed, problem.weights)
        random = np.random.default_rng(self.seed)
        points = qmc.LatinHypercube(len(problem.free), seed=random).random(self.starts)
        first = np.where(np.isnan(problem.guess), points[0], problem.to_unit(problem.guess))
        spread = np.vstack([first.clip(0, 1), points[1:]])

        # Bounds that are far too wide make most starts absurdly fast, and each takes a minute.
        if _wide(problem).any() and np.median(problem.pace(spread)) > _stiff(problem):
            wide = self._across_magnitudes(problem, loss)
            if wide and not explains_nothing(wide.problem, wide.summits[0]):
                return self._sharpened(self._around(wide, points, random))

        found = self._from(spread, problem, loss, random)
        if self._may_have_missed(found):
            wide = self._across_magnitudes(problem, loss)
            if wide and wide.height > found.height + _BETTER:
                # It takes the place of the worst start.
                found = Found(wide.problem, wide.summits + found.on(wide.problem).summits[:-1])
        return self._sharpened(found) if np.isfinite(found.height) else found

    def _from(
        self, points: Array, problem: Problem, loss: Loss, random: np.random.Generator
    ) -> Found:
        summits, limit = [], self.iterations
        with progress_bar(len(points), "starts") as bar:
            if self.method == "trf" and len(points) > 1:
                summits = climb_together(problem, [loss] * len(points), points, bar.update, limit)
            else:
                for point in points:
                    summits.append(climb(problem, loss, point, self.method, limit, random))
                    bar.update()
        return Found(problem, sorted(summits, key=lambda summit: -summit.log_likelihood))

    def _around(self, found: Found, points: Array, random: np.random.Generator) -> Found:
        """Make the starts again, with those that are too fast moved to near a summit."""
        problem, best = found.problem, found.summits[0]
        limit = max(_stiff(problem), 10 * problem.pace(best.unit[None])[0])
        near = problem.to_values(best.unit) * 10 ** (2 * points - 1)
        near[0] = np.where(np.isnan(problem.guess), near[0], problem.guess)
        moved = problem.to_unit(near.clip(problem.low, problem.high)).clip(0, 1)
        points = np.where((problem.pace(points) > limit)[:, None], moved, points)
        points[0] = moved[0] if problem.pace(moved[:1])[0] <= limit else best.unit
        loss = self.loss(problem.observed, problem.weights)
        summits = self._from(points, problem.no_faster_than(limit), loss, random).summits
        if summits[0].log_likelihood < best.log_likelihood:
            summits = [best, *summits[:-1]]
        return Found(problem, summits)

    def _may_have_missed(self, found: Found) -> bool:
        problem = found.problem
        if not np.isfinite(found.height) or explains_nothing(problem, found.summits[0]):
            return True
        # One start from a full guess asks for the nearest summit.
        if self.starts == 1 and not np.isnan(problem.guess).any():
            return False
        return bool(_wide(problem).any())

    def _across_magnitudes(self, problem: Problem, loss: Loss) -> Found | None:
        """The best of a few scans. One is enough if what it finds explains the data."""
        random, best = np.random.default_rng([self.seed, 3]), None
        for size in _SCATTERS:
            found = self._scan(problem, loss, size, random)
            if found and (best is None or found.height > best.height):
                best = found
                if unexplained(best.problem, best.summits[0]) < 0.3:
                    break
        return best

    def _scan(
        self, problem: Problem, loss: Loss, size: int, random: np.random.Generator
    ) -> Found | None:
        """Try points of every magnitude, and climb from the most promising.

        An epidemic at the wrong time has a greater sum of squares than none at all, so the loss
        itself would lead to a flat curve. Ratios to the data show the way from much further off.
        """
        quick = problem.no_faster_than(_stiff(problem))
        deep, ratios = _deep(quick), Ratios(problem.observed, problem.weights)
        ends: dict[float, tuple[Problem, Array]] = {}
        for point, miss in _promising(deep, ratios, size, random):
            if miss >= FAILED**2:
                continue
            values = deep.to_values(point)
            near = quick.with_knees(_knees(quick, ratios, values, miss / 100))
            residuals, start = residuals_of(near, ratios), near.to_unit(values).clip(0, 1)
            rough = minimise(residuals, start, "trf", min(self.iterations, 40), random).unit
            # Ends whose sums of squares agree to three digits are kept as one.
            squares = (residuals(rough[None]) ** 2).sum()
            ends[float(f"{squares:.3g}")] = near, rough
        found = []
        for miss in sorted(ends)[:3]:
            near, rough = ends[miss]
            found.append(Found(near, [climb(near, loss, rough, "trf", self.iterations)]))
        if not found:
            return None
        near, (best,) = max(found, key=lambda one: one.height)
        free = near.no_faster_than(np.inf)
        return Found(free, [climb(free, best.loss, best.unit, "trf", self.iterations)])

    def _sharpened(self, found: Found) -> Found:
        """Put small estimates on a scale that is fine enough to take slopes on."""
        problem, best = found.problem, found.summits[0]
        if (problem.low > 0).all():
            return found
        values = problem.to_values(best.unit)
        knees = _knees(problem, best.loss, values, best.loss.standard**-2)
        if np.array_equal(knees, problem.scale.knee):
            return found
        fine, summits = found.on(problem.with_knees(knees))
        again = climb(fine, best.loss, summits[0].unit, "trf", self.iterations)
        if again.log_likelihood > best.log_likelihood + _BETTER:
            summits[0] = again
        return Found(fine, summits)


def _wide(problem: Problem) -> NDArray[np.bool_]:
    """Which free values have bounds that span too many powers of ten for the usual starts."""
    return (problem.low >= 0) & (problem.high > _WIDE * problem.low)


def _deep(problem: Problem) -> Problem:
    """The problem with every value spread in logarithms."""
    least = (problem.high - problem.low) * 10.0**-_DECADES
    return problem.with_knees(np.where(problem.low == 0, least, np.inf))


def _stiff(problem: Problem) -> float:
    """A pace that is not worth solving at, unless the model is nearly that fast everywhere."""
    points = qmc.Sobol(len(problem.free), scramble=False).random(64)
    return max(_STIFF, 100 * float(_deep(problem).pace(points).min()))


def _promising(
    problem: Problem, loss: Loss, size: int, random: np.random.Generator
) -> Iterator[tuple[Array, float]]:
    """Points to climb from, each with its sum of squares.

    The best of a scatter may all lie on one plateau, such as that of epidemics that are over in a
    day. So we also look for dips along each axis through the best, and in other bands of an axis.
    """

    def misses(points: Array) -> Array:
        return (residuals_of(problem, loss)(points) ** 2).sum(axis=1)

    points = qmc.Sobol(len(problem.free), seed=random).random(size)
    # Most values do lie within a few powers of ten of their upper bound.
    points = np.where(problem.low == 0, 1 - points**2, points)
    heights = misses(points)
    order = np.argsort(heights)
    chosen = list(order[:2])
    for i in np.flatnonzero(_wide(problem)):
        line = np.tile(points[order[0]], (_ALONG, 1))
        line[:, i] = np.linspace(0, 1, _ALONG)
        along = misses(line)
        dips, found = find_peaks(-along, prominence=0)
        for dip in dips[np.argsort(-found["prominences"])[:2]]:
            yield line[dip], along[dip]
        bands = (points[order, i] * _BANDS).astype(int)
        best_of_each_band = np.sort(np.unique(bands, return_index=True)[1])
        chosen += list(order[best_of_each_band[:3]])
    for k in dict.fromkeys(chosen):
        yield points[k], heights[k]


def _knees(problem: Problem, loss: Loss, values: Array, change: float) -> Array:
    """For each value, its size or the least step that matters, whichever is more.

    A step matters if it moves the residuals by a sum of squares of `change`. The knee is infinite
    where an even scale will do.
    """
    span, knees = problem.high - problem.low, np.full(len(values), np.inf)
    residuals = residuals_of(problem, loss)
    here = residuals(problem.to_unit(values)[None])
    for i in np.flatnonzero((problem.low == 0) & (values < _SMALL * span)):
        for step in span[i] * np.logspace(-_DECADES, np.log10(_SMALL), _DECADES - 1):
            moved = values.copy()
            moved[i] += step
            if ((residuals(problem.to_unit(moved)[None]) - here) ** 2).sum() > change:
                knees[i] = max(values[i], step)
                break
    return knees

"""The runs of a well-mixed population: checked once, then handed in batches to the kernels."""

from collections.abc import Generator
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from seirlib.events.event import refuse_events
from seirlib.events.following import corners
from seirlib.formulas.expressions import TIME, substitute
from seirlib.model import Model
from seirlib.model.inputs import Array, Values, check_counts, check_params, check_times, steps_due
from seirlib.model.ode import switch_times
from seirlib.simulation.ensemble import Ensemble
from seirlib.simulation.runner import generators, root_seed
from seirlib.simulation.seeds import first_states

if TYPE_CHECKING:
    from seirlib.simulation.kernels.ways import Way

# Fewer runs would leave most lanes idle, and more flows would take long to compile.
_FEWEST_IN_LOCKSTEP, _MOST_FLOWS_IN_LOCKSTEP = 8, 24

Batch = Generator[float, None, tuple[NDArray[np.int64]]]


@dataclass(frozen=True)
class Job:
    model: Model
    params: dict[str, float]
    initial: Array
    times: Array
    seed: int
    step: Any

    @classmethod
    def checked(
        cls,
        model: Model,
        params: Values,
        initial: Values,
        times: ArrayLike,
        seed: int | None,
        step: Any = None,
    ) -> "Job":
        refuse_events(model)
        values, counts = check_params(model, params), check_counts(model, initial)
        grid = check_times(times)
        corners(model, values, grid[0], grid[-1])  # refuses a series that ends too soon
        return cls(model, values, counts, grid, root_seed(seed), step)

    def ensemble(self, values: NDArray[np.int64]) -> Ensemble:
        return Ensemble(values, self.times, self.model.compartments, self.seed)

    def _lines(self) -> tuple[str, ...]:
        from seirlib.simulation.kernels.rates import lines_for

        return lines_for(self.model, self.model.rates)

    def _prepare(self, runs: range, way: "Way") -> tuple[Any, tuple[Any, ...], NDArray[np.int64]]:
        model, places = self.model, [*self.model.compartments, None]
        ends = np.array([[places.index(f.source), places.index(f.target)] for f in model.flows])
        numbers = np.array(list(self.params.values()), float)
        tables = numbers, *ends.T.astype(np.uint32, order="C"), np.empty(len(ends))
        out = np.empty((len(runs), len(self.times), len(model.compartments)), np.int64)
        return way.rates(self._lines()), tables, out

    def _edges(self) -> list[float]:
        """The first time, those at which a rate switches, and the last."""
        start, end = self.times[0], self.times[-1]
        return [start, *switch_times(self.model, self.params, start, end), end]

    def exact(self, runs: range) -> Batch:
        """Every way gives the same runs, so the choice is one of speed alone."""
        from seirlib.simulation.kernels.ways import Compiled, by_size
        from seirlib.simulation.kernels.well_mixed import direct_method

        flows = len(self.model.flows)
        many = len(runs) >= _FEWEST_IN_LOCKSTEP and flows <= _MOST_FLOWS_IN_LOCKSTEP

        def work(way: "Way") -> Batch:
            in_lanes = many and isinstance(way, Compiled)
            return (self.together if in_lanes else self.one_by_one)(runs, way)

        events = len(runs) * flows * self.initial.sum()  # if everyone takes every flow once
        return by_size(work, direct_method, self._lines(), calls=20 * events)

    def leaping(self, tolerance: float, runs: range) -> Batch:
        from seirlib.simulation.kernels.leaping import leaps
        from seirlib.simulation.kernels.ways import by_size

        work = partial(self._leaps, tolerance, runs)
        return by_size(work, leaps, self._lines(), calls=len(runs) * 500 / tolerance)

    def stepwise(self, runs: range) -> Batch:
        from seirlib.simulation.kernels.ways import by_size
        from seirlib.simulation.kernels.well_mixed import binomial_steps

        due = steps_due(self.times, self.step)
        work = partial(self._steps, due, runs)
        return by_size(work, binomial_steps, self._lines(), calls=len(runs) * 10.0 * due[-1])

    def together(self, runs: range, way: "Way") -> Batch:
        from seirlib.simulation.kernels.lockstep import block_of, in_lockstep, workspace
        from seirlib.simulation.kernels.well_mixed import DONE, GOING

        address, tables, out = self._prepare(runs, way)
        block, space = block_of(self.model), workspace(self.model)
        x, edges = np.append(self.initial, 0), np.array(self._edges())
        streams, status, begun, done = first_states(self.seed, runs), GOING, 0, 0.0
        while status != DONE:
            status, begun, reached = in_lockstep(
                streams, block, *space, begun, self.initial, address, x, *tables,
                edges, self.times, out,
            )  # fmt: skip
            if status > DONE:  # the error is that of the first run to fail, not the quickest
                return (yield from self.one_by_one(runs, way))
            yield reached - done
            done = reached
        return (out,)

    def one_by_one(self, runs: range, way: "Way") -> Batch:
        from seirlib.simulation.kernels.shortcut import END, NEXT, shortcut_lines
        from seirlib.simulation.kernels.well_mixed import DONE, GOING, direct_method

        address, tables, out = self._prepare(runs, way)
        shortcut, shared = (
            way.rates(shortcut_lines(self.model)),
            np.zeros(END + len(self.model.flows)),
        )
        start, *edges = self._edges()
        end = edges[-1]
        for stream, rows in zip(first_states(self.seed, runs), out, strict=True):
            x, t, row = np.append(self.initial, 0), start, 0
            shared[NEXT] = END
            for until in edges:
                status, clock = GOING, (t + until) / 2
                while status != DONE:
                    status, flow, reached, row = way.run(
                        direct_method, stream, shortcut, shared, address, x, *tables,
                        t, until, clock, self.times, row, rows,
                    )  # fmt: skip
                    if status > DONE:
                        raise self._failure(status, flow, reached, x)
                    yield (reached - t) / (end - start or 1)
                    t = reached
        return (out,)

    def _leaps(self, tolerance: float, runs: range, way: "Way") -> Batch:
        from seirlib.simulation.kernels.leaping import leaps
        from seirlib.simulation.kernels.well_mixed import DONE, GOING

        address, tables, out = self._prepare(runs, way)
        start, *edges = self._edges()
        for random, rows in zip(generators(self.seed, runs), out, strict=True):
            x, t, row = np.append(self.initial, 0), start, 0
            for until in edges:
                status, clock = GOING, (t + until) / 2
                while status != DONE:
                    status, flow, reached, row = way.run(
                        leaps, random, tolerance, address, x, *tables,
                        t, until, clock, self.times, row, rows,
                    )  # fmt: skip
                    if status > DONE:
                        raise self._failure(status, flow, reached, x)
                    yield (reached - t) / (edges[-1] - start or 1)
                    t = reached
        return (out,)

    def _steps(self, due: Any, runs: range, way: "Way") -> Batch:
        from seirlib.simulation.kernels.well_mixed import DONE, GOING, binomial_steps

        address, tables, out = self._prepare(runs, way)
        start, step = self.times[0], float(self.step)
        for random, rows in zip(generators(self.seed, runs), out, strict=True):
            x, taken, row, status = np.append(self.initial, 0), 0, 0, GOING
            while status != DONE:
                status, flow, reached, row = way.run(
                    binomial_steps, random, address, x, *tables, start, step, taken, due, row, rows
                )
                if status > DONE:
                    raise self._failure(status, flow, start + reached * step, x)
                yield (reached - taken) / (due[-1] or 1)
                taken = int(reached)
        return (out,)

    def _failure(self, status: int, index: int, t: float, x: Array) -> ValueError:
        from seirlib.simulation.kernels.well_mixed import BAD_RATE, EMPTY_SOURCE

        flow = self.model.flows[index]
        if status == BAD_RATE:
            state = dict(zip(self.model.compartments, map(int, x[:-1]), strict=True))
            rate = substitute(self.model.rates[index], {**state, **self.params, TIME.name: t})
            return ValueError(
                f"At t = {t:.6g} the rate of {flow} is {rate}, in the state {state}. "
                "It must be finite and not negative."
            )
        if status == EMPTY_SOURCE:
            return ValueError(
                f"At t = {t:.6g} the flow {flow} takes someone from {flow.source}, which is empty "
                f"and would go negative. Make its rate vanish with {flow.source}."
            )
        return ValueError(
            f"The step {self.step:g} is too long: at t = {t:.6g} the probability of leaving "
            f"{flow.source} in one step exceeds 1. Take a shorter step."
        )

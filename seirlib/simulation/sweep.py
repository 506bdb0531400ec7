"""Solve a model's equations for many parameter sets at once, in compiled code."""

from collections.abc import Generator, Mapping
from concurrent.futures import Executor
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache, partial
from typing import Any

import numpy as np
import sympy as sp
from numpy.typing import ArrayLike

from seirlib.errors import IntegrationError
from seirlib.events.following import corners, followed
from seirlib.events.signs import negative_in_sets, object_to
from seirlib.events.triggers import triggers_of
from seirlib.model import Model
from seirlib.model.inputs import Array, check_params, check_state, check_times
from seirlib.model.ode import (
    FORCED_STEPS,
    check_rtol,
    is_forced,
    solve,
    switch_conditions,
    switch_times,
)
from seirlib.model.switched import ripple
from seirlib.model.switching.thresholds import size, thresholds_of
from seirlib.simulation.calendar import by_the_calendar
from seirlib.simulation.ensemble import Ensemble
from seirlib.simulation.negative import warn_of_sets
from seirlib.simulation.runner import run_all

RTOL = 1e-8
_BATCH = 500


def sweep(
    model: Model,
    params: Mapping[str, ArrayLike],
    initial: Mapping[str, ArrayLike],
    times: ArrayLike,
    *,
    rtol: float = RTOL,
    workers: int | None = None,
    executor: Executor | None = None,
    warn: bool = True,
) -> Ensemble:
    """Solve the model's equations, as `solve` does, for many sets of values at once.

    Parameters
    ----------
    model : Model
        The equations to solve.
    params : mapping of str to float or array_like, or DataFrame
        For each parameter, one value for all the sets, or a list with an entry for each set. A
        DataFrame has a row for each set. Rates are per unit of `times`.
    initial : mapping of str to float or array_like, or DataFrame
        The state at the first time, given in the same way. Compartments left out are 0.
    times : array_like
        The times at which to record the state, in increasing order. Runs start at the first.
    rtol : float, default 1e-8
        The relative error allowed in a step, at least 1e-13 and below 1.
    workers, executor : optional
        How to share out the sets, as in `gillespie`. By default each core has a thread.
    warn : bool, default True
        Whether to warn of negative values.

    Returns
    -------
    Ensemble
        One run for each set, in the order given. Lists are paired entry by entry, not crossed.

    Raises
    ------
    ValueError
        If the lists differ in length, or a value is missing, negative or not finite.
    IntegrationError
        If a set cannot be solved, or a negative value makes a flow negative at one of `times`.
        The message gives its parameters.

    Warns
    -----
    NegativeStateWarning
        If a value in the result is below zero by more than the solver's error.

    Notes
    -----
    The method is Dormand and Prince's Runge–Kutta pair of orders 5 and 4, compiled. A set that
    proves stiff is passed on to LSODA. Events at known times are compiled runs end to end, but an
    event with a condition on the state sends every set through `solve`, which is far slower.

    The size of the job decides how the method is run. A few sets are solved in plain Python, which
    is over before a compiler would have started. More are solved in turn by compiled code. From
    250 sets, or once a model has had 10,000 in smaller batches, sixteen are solved at a time with
    the processor's vector instructions, unless the model is very large. On one machine these paths
    agree to the last bit, so a set's result does not depend on the other sets or on `workers`.
    Rates that switch on the state are always solved in turn.

    Compiled rates are kept on disk beside numba's own cache, which `NUMBA_CACHE_DIR` moves, unless
    they follow a `Series`. A file that is damaged or cannot be written is only compiled again.

    References
    ----------
    Dormand and Prince (1980), Journal of Computational and Applied Mathematics 6, 19–26. Known to
    us through SciPy's `RK45`, whose coefficients we use.

    Examples
    --------
    >>> import seirlib as sl
    >>> decay = sl.Model([sl.Flow("I", "R", "gamma*I")])
    >>> sl.sweep(decay, {"gamma": [0.1, 0.2]}, {"I": 100}, [0, 10])["I"].round(2).tolist()
    [[100.0, 36.79], [100.0, 13.53]]
    """
    rates, starts = _columns(params, "params"), _columns(initial, "initial")
    lengths = {name: len(c) for name, c in (*rates.items(), *starts.items()) if c.ndim}
    if len(set(lengths.values())) > 1:
        raise ValueError(f"The lists must all be equally long, but their lengths are {lengths}.")
    for extreme in (np.min, np.max):
        check_params(model, {name: extreme(column) for name, column in rates.items()})
        check_state(model, {name: extreme(column) for name, column in starts.items()})
    count = max(lengths.values(), default=1)

    def stacked(columns: dict[str, Array], names: tuple[str, ...]) -> Array:
        table = np.zeros((count, len(names)))
        for i, name in enumerate(names):
            table[:, i] = columns.get(name, 0)
        return table

    sets = stacked(rates, model.parameters), stacked(starts, model.compartments)
    job = _Job(model, *sets, check_times(times), check_rtol(rtol))
    values = run_all(job, count, workers, executor)[0]
    if warn:
        if not model.events:
            for _, found in negative_in_sets(model, sets[0], job.times, values):
                object_to(model, found, warn=True)
                break
        warn_of_sets(values, job.times, model.compartments, rtol)
    return Ensemble(values, job.times, model.compartments)


def _columns(values: Any, what: str) -> dict[str, Array]:
    """Each name's value as an array: one number, or a number for each set."""
    if not hasattr(values, "items"):
        raise ValueError(f"{what} must be a dict or a DataFrame, not {values!r}.")
    columns = {str(name): np.asarray(value) for name, value in values.items()}
    for name, column in columns.items():
        if column.dtype.kind not in "iuf" or column.ndim > 1 or not column.size:
            raise ValueError(f"{name!r} must be a number, or a flat list of numbers.")
    return columns


@lru_cache(maxsize=64)
def _timing(model: Model) -> tuple[bool, bool]:
    """Whether the model is forced, and whether it switches in time."""
    return is_forced(model), bool(switch_conditions(model) or followed(model))


@lru_cache(maxsize=64)
def _switching_lines(model: Model) -> tuple[str, ...]:
    """The function of a model whose rates switch on the state."""
    from seirlib.simulation.kernels.rates import lines_for

    found = thresholds_of(model)
    formulas = (
        *found.rhs, *found.gaps, *map(size, found.gaps),
        *found.speeds, *found.accelerations, *map(size, found.speeds), *found.levels,
    )  # fmt: skip
    return lines_for(model, formulas, tuple(side.name for side in found.sides.values()))


def solve_sets(
    model: Model,
    params: Array,
    starts: Array,
    times: Array,
    rtol: float,
    forgiving: bool = False,
    *,
    planned: int = 0,
    out: Array | None = None,
) -> Array:
    """The unchecked core: one row of `params` and `starts` a set, in the model's order.

    If `forgiving`, a set that cannot be solved is NaN and not an error. `planned` is the size of
    the job of which these sets are a part. `out` is a contiguous array to fill and return.
    """
    if out is None:
        out = np.empty((len(params), len(times), len(model.compartments)))
    solved = np.zeros(len(params), bool)
    if not model.events:
        _solve_compiled(model, params, starts, times, rtol, planned, out, solved)

    def fail(i: int, error: IntegrationError) -> None:
        if not forgiving:
            raise IntegrationError(
                f"With the parameters {_named(model, params[i])}: {error}"
            ) from None
        out[i] = np.nan

    for i in map(int, np.flatnonzero(~solved)):
        try:
            out[i] = _solve_one(model, params[i], starts[i], times, rtol, forgiving)
        except IntegrationError as error:
            fail(i, error)
    # With events the parameters change on the way, and each stretch has been checked.
    for i, found in () if model.events else negative_in_sets(model, params, times, out):
        try:
            object_to(model, (found[0], []) if forgiving else found, warn=False)
        except IntegrationError as error:
            fail(i, error)
    return out


def _named(model: Model, params: Array) -> dict[str, float]:
    return dict(zip(model.parameters, params.tolist(), strict=True))


def _solve_one(
    model: Model, params: Array, start: Array, times: Array, rtol: float, forgiving: bool
) -> Any:
    """One set that the kernel cannot solve in one go."""
    if model.events and not triggers_of(model).watched.any():
        corners(model, _named(model, params), times[0], times[-1])
        between = partial(solve_sets, rtol=rtol, forgiving=forgiving)
        return by_the_calendar(model, params, start, times, between)
    initial = dict(zip(model.compartments, start, strict=True))
    rtol = max(rtol / (10 if model.events else 100), 1e-13)
    return solve(model, _named(model, params), initial, times, rtol=rtol, warn=False)


def _solve_compiled(
    model: Model, params: Array, starts: Array, times: Array, rtol: float, planned: int,
    out: Array, solved: Any,
) -> None:  # fmt: skip
    """Fill `out` and `solved` for a model with no events."""
    from seirlib.simulation.kernels.paths import paths_of

    start, end = times[0], times[-1]
    forced, switched = _timing(model)
    switches = []
    if switched:
        switches = [switch_times(model, _named(model, row), start, end) for row in params]
    edges = np.full((len(params), 2 + max(map(len, switches), default=0)), end)
    edges[:, 0] = start
    for row, found in zip(edges, switches, strict=False):
        row[1 : 1 + len(found)] = found

    infected = np.array([name in model.infected for name in model.compartments])
    longest = (end - start) / FORCED_STEPS if forced else np.inf
    tables = list(map(np.ascontiguousarray, (starts, params, edges, infected, times)))
    if thresholds_of(model):
        _solve_switching(model, tables, rtol, min(longest, (end - start) / 50), out, solved)
    else:
        paths = paths_of(model)
        path = paths.choose(len(params), max(planned, len(params)))
        paths.solve(path, tables, rtol, longest, out, solved)


def _solve_switching(
    model: Model, tables: list[Any], rtol: float, longest: float, out: Array, solved: Any
) -> None:
    """Fill `out` and `solved` for a model whose rates switch on the state."""
    from seirlib.simulation.kernels import switching, ways

    found, (starts, params, *rest) = thresholds_of(model), tables
    if any(found.inside):
        return  # a gap that jumps at another threshold is beyond the kernel
    n, count = len(model.compartments), len(found)
    pinned = np.array([found.pinned[k][0] if k in found.pinned else -1 for k in range(count)])
    relative = np.array([gap.has(*map(sp.Symbol, model.infected)) for gap in found.gaps])
    rows = np.zeros((switching.SPARE + 1, n + (switching.LEVEL + 1) * count + 2))
    space = np.empty(n), np.empty(n), rows, np.empty((4, count)), np.zeros(3, np.int64)
    # Errors in the times of the crossings add up.
    rtol = min(rtol, 1e-10)
    limits = rtol, longest, ripple(rtol), pinned, relative
    lines = _switching_lines(model)
    for way in ways.to_try(switching.solve_sets, lines, calls=len(params) * 2000 * len(lines)):
        with suppress(ways.GaveUp):
            with_sides = np.hstack([params, np.zeros((len(params), count))])
            arguments = starts, with_sides, *rest, *limits, space, out, solved
            way.run(switching.solve_sets, way.rates(lines), *arguments)
            return


@dataclass(frozen=True)
class _Job:
    model: Model
    params: Array
    starts: Array
    times: Array
    rtol: float

    def __call__(self, sets: range) -> Generator[float, None, tuple[Array]]:
        # The batches fill one array, since joining them would take a good share of the time.
        out = np.empty((len(sets), len(self.times), len(self.model.compartments)))
        params, starts = self.params[sets.start : sets.stop], self.starts[sets.start : sets.stop]
        for first in range(0, len(sets), _BATCH):
            rows = slice(first, first + _BATCH)
            batch = self.model, params[rows], starts[rows], self.times, self.rtol
            yield len(solve_sets(*batch, planned=len(self.params), out=out[rows]))
        return (out,)

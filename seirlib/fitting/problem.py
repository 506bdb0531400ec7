"""What a model predicts for the observations, at any point within the bounds.

Optimisers see the unit cube. A parameter whose lower bound is above 0 is spread over it in
logarithms, so that every power of ten gets the same attention.
"""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
import sympy as sp

from seirlib.analysis.disease_free import State, read_state
from seirlib.errors import unknown
from seirlib.expressions import TIME, compile_function, expr, names
from seirlib.fitting.observations import Cumulative, Incidence, Observed, Prevalence, days_since
from seirlib.inputs import Array, Values, check_bounds, check_params
from seirlib.model import Flow, Model
from seirlib.simulation.sweep import solve_sets

# Derivatives are taken by differences, which magnify the solver's error 100,000 times.
_RTOL = 1e-9


class Problem:
    def __init__(
        self,
        model: Model,
        params: Values,
        initial: State,
        series: Sequence[Observed],
        free: Mapping[str, tuple[float, float]],
        start: Any,
    ) -> None:
        self.model, self.series, self.free = model, series, list(free)
        self.low, self.high = check_bounds(free).T
        self.logarithmic = self.low > 0
        self.origin = _origin(series, start)
        self.start = 0.0 if series[0].dated else float(self.origin)

        state = read_state(model, initial)
        tallies = {f"tally{i}_": s for i, s in enumerate(series) if not isinstance(s, Prevalence)}
        counters = [Flow(None, name, model.rate_of(s.flow)) for name, s in tallies.items()]  # type: ignore[attr-defined]
        self.solved = Model(
            [*model.flows, *counters], model.infected, model.where, [*model.compartments, *tallies]
        )
        measures = [_measure(model, s, sp.Symbol(f"tally{i}_")) for i, s in enumerate(series)]
        optional = names(*state.values(), *measures)
        optional -= {*self.solved.compartments, TIME.name}
        for name in self.free:
            if name not in (*model.parameters, *model.compartments, *optional):
                raise unknown(
                    "parameter or compartment", name, [*model.parameters, *model.compartments]
                )
        loose = {name: 1.0 for name in self.free if name not in model.compartments}
        self.fixed = check_params(model, loose | dict(params), also=optional)
        for name in sorted(optional - self.fixed.keys()):
            raise ValueError(f"No value for {name!r}. Give it in params, or bounds for it in free.")

        # A value given for something that is free is a first guess.
        given = {c: float(state[c]) for c in initial if state[c].is_number} | dict(params)
        self.guess = np.array([given.get(name, np.nan) for name in self.free], float)
        state |= {name: sp.Symbol(name) for name in self.free if name in state}
        self.slots = list(dict.fromkeys([*self.fixed, *self.free]))
        for name in sorted(names(*state.values()) - set(self.slots)):
            raise ValueError(
                f"An initial value refers to {name!r}, which is not free. Give a number."
            )
        self._initial = compile_function(self.slots, list(state.values()))
        arguments = [TIME.name, *self.solved.compartments, *self.fixed]
        self._measures = [compile_function(arguments, [measure]) for measure in measures]
        self._intervals = [s.interval for s in series]

        self.data = [s.data.dropna() for s in series]
        self.observed = np.concatenate([data.to_numpy() for data in self.data])
        self.weights = np.repeat([s.weight for s in series], [len(data) for data in self.data])
        self._plan = self.plan([data.index for data in self.data])

    def plan(self, indexes: Sequence[Any]) -> tuple[Array, list[tuple[Any, Any]]]:
        """The times to solve at, and for each series where its values end and begin."""
        ends = [days_since(self.origin, index) for index in indexes]
        begins = [end - interval for end, interval in zip(ends, self._intervals, strict=True)]
        for series, begin in zip(self.series, begins, strict=True):
            if not np.isfinite(begin).all() or begin.min() < self.start - 1e-9:
                raise ValueError(
                    f"The series {series.name!r} reaches back before the start, {self.origin}. "
                    "Give an earlier start=..., or leave out its first values."
                )
        begins = [np.maximum(begin, self.start) for begin in begins]
        times = np.unique(np.concatenate([[self.start], *ends, *begins]))
        pairs = zip(ends, begins, strict=True)
        return times, [(times.searchsorted(end), times.searchsorted(begin)) for end, begin in pairs]

    def to_values(self, unit: Array) -> Array:
        ratio = self.high / np.where(self.logarithmic, self.low, self.high)
        linear = self.low + unit * (self.high - self.low)
        return np.where(self.logarithmic, self.low * ratio**unit, linear)

    def to_unit(self, values: Array) -> Array:
        with np.errstate(all="ignore"):
            in_logs = np.log(values / self.low) / np.log(self.high / self.low)
        return np.where(self.logarithmic, in_logs, (values - self.low) / (self.high - self.low))

    def inputs(self, units: Array) -> tuple[dict[str, Array], Array]:
        """The parameters by name and the initial states, for each row of `units`."""
        ones = np.ones(len(units))
        values = {name: value * ones for name, value in self.fixed.items()}
        values |= dict(zip(self.free, self.to_values(units).T, strict=True))
        starts = np.zeros((len(units), len(self.solved.compartments)))
        for i, column in enumerate(self._initial(*(values[name] for name in self.slots))):
            starts[:, i] = column
        return {name: values[name] for name in self.fixed}, starts

    def predict(self, units: Array, plan: Any = None) -> Array:
        """All the series end to end, one row for each row of `units`; NaN where that fails."""
        times, places = plan or self._plan
        values, starts = self.inputs(units)
        rates = np.array([values[name] for name in self.solved.parameters]).reshape(-1, len(units))
        feasible = (starts >= 0).all(axis=1)
        states = np.full((len(units), len(times), starts.shape[1]), np.nan)
        states[feasible] = solve_sets(
            self.solved, rates.T[feasible], starts[feasible], times, _RTOL, forgiving=True
        )
        arguments = [times, *states.transpose(2, 0, 1), *(v[:, None] for v in values.values())]
        parts = []
        for measure, interval, (end, begin) in zip(
            self._measures, self._intervals, places, strict=True
        ):
            curve = measure(*arguments)[0] + 0 * states[:, :, 0]
            parts.append(curve[:, end] - curve[:, begin] if interval else curve[:, end])
        return np.hstack(parts)


def _origin(series: Sequence[Observed], start: Any) -> Any:
    if len({s.dated for s in series}) > 1:
        raise ValueError("Index every series by date, or every series by time.")
    if start is not None and series[0].dated == isinstance(start, int | float | np.number):
        raise ValueError("start must be a date if the data have dates, and otherwise a number.")
    if not series[0].dated:
        return start or 0
    earliest = min(s.data.index[0] - pd.Timedelta(days=s.interval) for s in series)
    return earliest if start is None else pd.Timestamp(start)


def _measure(model: Model, series: Observed, tally: sp.Symbol) -> sp.Expr:
    if isinstance(series, Prevalence):
        return model.expand(series.of)
    assert isinstance(series, Incidence | Cumulative)
    shares = expr(series.reported), expr(getattr(series, "before", 0))
    if names(*shares) & {TIME.name, *model.compartments, *model.where}:
        raise ValueError("`reported` and `before` must be numbers, or formulas in the parameters.")
    return shares[0] * tally + shares[1]

"""What a model predicts for the observations, at any point within the bounds."""

from collections.abc import Mapping, Sequence
from copy import copy
from dataclasses import replace
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
import sympy as sp

from seirlib.analysis.disease_free import State, read_state
from seirlib.errors import unknown
from seirlib.events.following import followed
from seirlib.events.signs import may_be_negative
from seirlib.events.solution import chosen
from seirlib.fitting.clock import Clock
from seirlib.fitting.observations import Cumulative, Incidence, Observed, Prevalence
from seirlib.fitting.periods import Periods
from seirlib.fitting.scales import Scale
from seirlib.formulas.expressions import TIME, compile_function, expr, names
from seirlib.model import Flow, FlowChoice, Model
from seirlib.model.inputs import Array, Values, check_bounds, check_params
from seirlib.simulation.sweep import solve_sets

# Derivatives are taken by differences, which magnify the solver's error 100,000 times.
_RTOL = 1e-9


class Problem:
    """A `unit` is a point in the cube on which `scale` spreads the free values."""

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
        self.low, self.high = check_bounds(free, may_be_negative(model)).T
        self.scale = Scale(self.low, self.high, np.full(len(self.free), np.inf))
        self.clock = Clock.of([s.data.index for s in series])
        self.periods = {s.name: s.periods(self.clock) for s in series if isinstance(s, Incidence)}
        self.origin = self._origin(start)
        self._check_dates_agree()

        state = read_state(model, initial)
        # Each series that counts a flow gets a compartment of its own, which tallies that flow.
        tallies = {
            f"tally{i}_": s for i, s in enumerate(series) if isinstance(s, Incidence | Cumulative)
        }
        self.solved = _with_tallies(model, {name: s.flow for name, s in tallies.items()})
        measures = [_measure(model, s, sp.Symbol(f"tally{i}_")) for i, s in enumerate(series)]
        if (
            changing := names(*measures)
            & {*model.parameters}
            & {n for e in model.events for n in e.set}
        ):
            raise ValueError(
                f"What a series measures uses {min(changing)!r}, which an event changes. Write the "
                "change into the formula with step(t - ...), or count a flow with Incidence."
            )
        optional = names(*state.values(), *measures)
        optional -= {*self.solved.compartments, TIME.name}
        for name in self.free:
            if name not in (*model.parameters, *model.compartments, *optional):
                raise unknown(
                    "parameter or compartment", name, [*model.parameters, *model.compartments]
                )
        loose = {name: 1.0 for name in self.free if name not in model.compartments}
        self.fixed = check_params(model, loose | dict(params), also=optional)
        if missing := optional - self.fixed.keys():
            name = min(missing)
            raise ValueError(f"No value for {name!r}. Give it in params, or bounds for it in free.")

        # A value given for something that is free is a first guess.
        given = {c: float(state[c]) for c in initial if state[c].is_number} | dict(params)
        self.guess = np.array([given.get(name, np.nan) for name in self.free], float)
        state |= {name: sp.Symbol(name) for name in self.free if name in state}
        self.slots = list(dict.fromkeys([*self.fixed, *self.free]))
        if stray := names(*state.values()) - set(self.slots):
            raise ValueError(
                f"An initial value refers to {min(stray)!r}, which is not free. Give a number."
            )
        self._formulas = list(state.values()), measures
        self.fastest = np.inf
        self._read_data()

    def _origin(self, start: Any) -> float:
        """The start, as one of the clock's times."""
        if start is not None and self.clock.dated == isinstance(start, int | float | np.number):
            raise ValueError("start must be a date if the data have dates, and otherwise a number.")
        if start is not None or not self.clock.dated:
            return float(self.clock.times([start or 0])[0])
        firsts = [self.clock.times(s.data.index)[0] for s in self.series]
        return float(min(firsts + [periods.earliest for periods in self.periods.values()]))

    def _check_dates_agree(self) -> None:
        """With dates, t = 0 must be one day for the data and for any series in the rates."""
        for use in followed(self.model) if self.clock.dated else ():
            zero = use.data.start
            if zero is not None and self.clock.times([zero])[0] != self.origin:
                ours = self.clock.label(self.origin)
                raise ValueError(
                    f"The fit counts days from {ours}, but a series in the model counts them from "
                    f"{zero:%Y-%m-%d}. Give fit and Series the same start=..."
                )

    def _read_data(self) -> None:
        self.data = []
        for series in self.series:
            periods = self.periods.get(series.name)
            data = series.data.dropna()
            if periods is not None:
                data = data[np.isin(self.clock.times(data.index), periods.rows[periods.seen])]
            ends = self.clock.times(data.index)
            # A count is of no use if no one knows when it began.
            data = data[~np.isnan(self._begins(series, ends)) | (ends <= self.origin)]
            if data.empty:
                raise ValueError(f"Say what the count in {series.name!r} covers, as in period=1.")
            self.data.append(data)
        self.observed = np.concatenate([data.to_numpy() for data in self.data])
        self.weights = np.repeat([s.weight for s in self.series], list(map(len, self.data)))
        self._plan = self.plan([data.index for data in self.data])

    @cached_property
    def _initial(self) -> Any:
        return _compiled(tuple(self.slots), *self._formulas[0])

    @cached_property
    def _measures(self) -> list[Any]:
        arguments = TIME.name, *self.solved.compartments, *self.fixed
        return [_compiled(arguments, measure) for measure in self._formulas[1]]

    @cached_property
    def _outflows(self) -> Any:
        model = self.model
        each = [model.expand(f.rate) / sp.Symbol(f.source) for f in model.flows if f.source]
        return _compiled((TIME.name, *model.compartments, *self.fixed), *each)

    def __getstate__(self) -> dict[str, Any]:
        # Compiled functions cannot be pickled. They are made again when they are needed.
        compiled = ("_initial", "_measures", "_outflows")
        return {name: value for name, value in vars(self).items() if name not in compiled}

    def __copy__(self) -> "Problem":
        twin = object.__new__(Problem)
        vars(twin).update(vars(self))
        return twin

    def with_knees(self, knees: Array) -> "Problem":
        """The same problem on another scale."""
        twin = copy(self)
        twin.scale = replace(self.scale, knee=knees)
        return twin

    def no_faster_than(self, pace: float) -> "Problem":
        """The same problem, in which a point of greater `pace` counts as unsolvable."""
        twin = copy(self)
        twin.fastest = pace
        return twin

    def with_periods(self, name: str, periods: Periods) -> "Problem":
        """The same problem, on another reading of what one series' counts cover."""
        twin = copy(self)
        twin.periods = self.periods | {name: periods}
        twin._read_data()
        return twin

    def _begins(self, series: Observed, ends: Array) -> Array:
        periods = self.periods.get(series.name)
        return ends if periods is None else periods.begins(ends, self.origin)

    def plan(self, indexes: Sequence[Any]) -> tuple[Array, list[tuple[Any, Any]]]:
        """The times to solve at, and for each series where its values end and begin."""
        ends = [self.clock.times(index) for index in indexes]
        begins = [self._begins(s, end) for s, end in zip(self.series, ends, strict=True)]
        for series, end, begin in zip(self.series, ends, begins, strict=True):
            if np.isnan(begin).any() and end.min() > self.origin:
                raise ValueError(
                    f"It is not known when a count of {series.name!r} at "
                    f"{self.clock.label(end.min())} began. Put a blank (NaN) row at that time."
                )
            if not np.isfinite(begin).all() or begin.min() < self.origin - 1e-9:
                to = f", to {self.clock.label(begin.min())}" if np.isfinite(begin).all() else ""
                raise ValueError(
                    f"The series {series.name!r} reaches back before the start, "
                    f"{self.clock.label(self.origin)}{to}. "
                    "Give an earlier start=..., or leave out its first values."
                )
        # With dates, the model's t counts days from the start.
        zero = self.origin if self.clock.dated else 0.0
        ends = [np.maximum(end, self.origin) - zero for end in ends]
        begins = [np.maximum(begin, self.origin) - zero for begin in begins]
        times = np.unique(np.concatenate([[self.origin - zero], *ends, *begins]))
        pairs = zip(ends, begins, strict=True)
        return times, [(times.searchsorted(end), times.searchsorted(begin)) for end, begin in pairs]

    @property
    def size(self) -> int:
        """How many numbers one solution holds."""
        return len(self._plan[0]) * len(self.solved.compartments)

    def to_values(self, unit: Array) -> Array:
        return self.scale.to_values(unit)

    def to_unit(self, values: Array) -> Array:
        return self.scale.to_unit(values)

    def inputs(self, units: Array) -> tuple[dict[str, Array], Array]:
        """The parameters by name and the initial states, for each row of `units`."""
        return self.inputs_at(dict(zip(self.free, self.to_values(units).T, strict=True)))

    def inputs_at(self, given: Mapping[str, Array]) -> tuple[dict[str, Array], Array]:
        """The same, from a column for each free value and for any fixed one that is to change."""
        ones = np.ones(len(given[self.free[0]]))
        values = {name: value * ones for name, value in self.fixed.items()} | dict(given)
        starts = np.zeros((len(ones), len(self.solved.compartments)))
        for i, column in enumerate(self._initial(*(values[name] for name in self.slots))):
            starts[:, i] = column
        return {name: values[name] for name in self.fixed}, starts

    def pace(self, units: Array) -> Array:
        """How many of the shortest stays fit into the data's span, were everyone spread evenly
        over the compartments. Above some thousands the equations are stiff, and slow to solve."""
        return self._pace_of(*self.inputs(units))

    def _pace_of(self, values: Mapping[str, Array], starts: Array) -> Array:
        count, times = len(self.model.compartments), self._plan[0]
        with np.errstate(all="ignore"):
            even_state = [starts.sum(axis=1) / count] * count
            rates = self._outflows(times[0], *even_state, *values.values())
        fastest = np.zeros(len(starts))
        for rate in rates:
            fastest = np.fmax(fastest, np.abs(rate))
        return fastest * (times[-1] - times[0])

    def predict(self, units: Array, plan: Any = None) -> Array:
        """All the series end to end, one row for each row of `units`; NaN where that fails."""
        inputs = self.inputs(units)
        wanted = self._pace_of(*inputs) <= self.fastest if self.fastest < np.inf else True
        return self.means(*inputs, wanted, plan)

    def means(
        self, values: Mapping[str, Array], starts: Array, wanted: Any, plan: Any = None
    ) -> Array:
        """What `predict` gives, from `inputs`. A row that is not `wanted` is left as NaN."""
        times, places = plan or self._plan
        rates = np.array([values[name] for name in self.solved.parameters]).reshape(-1, len(starts))
        feasible = wanted & ((starts >= 0) & (starts < np.inf)).all(axis=1)
        states = np.full((len(starts), len(times), starts.shape[1]), np.nan)
        states[feasible] = solve_sets(
            self.solved, rates.T[feasible], starts[feasible], times, _RTOL, forgiving=True
        )
        arguments = [times, *states.transpose(2, 0, 1), *(v[:, None] for v in values.values())]
        parts = []
        for measure, series, (end, begin) in zip(self._measures, self.series, places, strict=True):
            # Adding 0 times a state gives any formula the full shape, and NaN where a run failed.
            curve = measure(*arguments)[0] + 0 * states[:, :, 0]
            counted = series.name in self.periods
            # What an event moves at the very start belongs to the first count.
            earlier = np.where(begin > 0, curve[:, begin], 0) if counted else 0
            parts.append(curve[:, end] - earlier)
        return np.hstack(parts)


@lru_cache(maxsize=256)  # forecasts fit one model to many windows of data
def _compiled(arguments: tuple[str, ...], *formulas: sp.Expr) -> Any:
    return compile_function(arguments, formulas)


def _with_tallies(model: Model, tallies: Mapping[str, FlowChoice]) -> Model:
    """The model with a compartment that counts each choice of flows, and events' moves too."""
    flows, events = list(model.flows), list(model.events)
    for name, choice in tallies.items():
        for i, event in enumerate(model.events):
            moves = [Flow(None, name, move.rate) for move in event.move if chosen(move, choice)]
            events[i] = events[i].replace(move=[*events[i].move, *moves])
        moved = any(name in event.changes for event in events)
        if not moved or any(chosen(flow, choice) for flow in model.flows):
            flows.append(Flow(None, name, model.rate_of(choice)))
    order = [*model.compartments, *tallies]
    solved = Model(flows, model.infected, model.where, order, events=events, signed=model.signed)
    if missed := may_be_negative(model) - may_be_negative(solved):  # a tally may single out a trend
        return solved.with_signed([*model.signed, *missed])
    return solved


def _measure(model: Model, series: Observed, tally: sp.Symbol) -> sp.Expr:
    """The formula for what a series observes, where `tally` is its flow's running total."""
    if isinstance(series, Prevalence):
        return model.expand(series.of)
    assert isinstance(series, Incidence | Cumulative)
    shares = expr(series.reported), expr(getattr(series, "before", 0))
    if names(*shares) & {TIME.name, *model.compartments, *model.where}:
        raise ValueError("`reported` and `before` must be numbers, or formulas in the parameters.")
    return shares[0] * tally + shares[1]

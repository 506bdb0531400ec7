"""Observed series, each with what it measures in the model."""

from dataclasses import KW_ONLY, dataclass
from typing import Any

import numpy as np
import pandas as pd

from seirlib.expressions import Expression
from seirlib.inputs import Array
from seirlib.model import FlowChoice


@dataclass(frozen=True, eq=False)
class Observed:
    """`data` is a Series or a dict, indexed by time or by date. Blanks are skipped.

    `name` labels the series in results. Under least squares, `weight` multiplies its squares.
    """

    data: Any
    _: KW_ONLY
    name: str = ""
    weight: float = 1.0

    def __post_init__(self) -> None:
        if not isinstance(self.data, pd.Series | dict):
            raise ValueError("Give the data as a pandas Series or a dict, indexed by time or date.")
        try:
            data = pd.Series(self.data).astype(float)
            if not pd.api.types.is_numeric_dtype(data.index):
                data.index = pd.to_datetime(data.index, format="ISO8601")
        except (TypeError, ValueError):
            raise ValueError("The data must be numbers, indexed by times or by dates.") from None
        if data.index.has_duplicates or data.index.hasnans:
            raise ValueError("Each time must be given, and given only once, in a series.")
        if not data.count() or np.isinf(data).any():
            raise ValueError("A series needs at least one value, and none may be infinite.")
        if not 0 < self.weight < np.inf:
            raise ValueError(f"weight must be above 0 and finite, not {self.weight}.")
        object.__setattr__(self, "data", data.sort_index())
        object.__setattr__(self, "name", self.name or self._default_name())

    def _default_name(self) -> str:
        return type(self).__name__.lower()

    @property
    def dated(self) -> bool:
        return isinstance(self.data.index, pd.DatetimeIndex)

    @property
    def interval(self) -> float:
        """How far back from its time a value reaches."""
        return 0.0


@dataclass(frozen=True, eq=False)
class Prevalence(Observed):
    """How many are in a compartment at each time, or any formula such as "I2 + H" or "rho*I"."""

    of: Expression

    def _default_name(self) -> str:
        return str(self.of)


@dataclass(frozen=True, eq=False)
class Incidence(Observed):
    """How many took a flow in the `period` up to each time: by default, the series' spacing.

    `flow` is a pair such as ("E", "I"), and by default all new infections. `reported` is the
    share that is seen: a number, or the name of a parameter.
    """

    flow: FlowChoice = None
    _: KW_ONLY
    reported: Expression = 1
    period: float | None = None

    @property
    def interval(self) -> float:
        if self.period is not None:
            if not 0 < self.period < np.inf:
                raise ValueError(f"period must be above 0 and finite, not {self.period}.")
            return self.period
        gaps = np.diff(days_since(self.data.index[0], self.data.index))
        if not gaps.size or not np.allclose(gaps / gaps.min(), np.round(gaps / gaps.min())):
            raise ValueError("The times are not evenly spaced, so say what each covers: period=1.")
        return float(gaps.min())


@dataclass(frozen=True, eq=False)
class Cumulative(Observed):
    """How many have taken a flow since the start, plus the count `before` it.

    The errors of a running total are not independent, so intervals from it are far too narrow.
    Fit its differences as an Incidence where you can.
    """

    flow: FlowChoice = None
    _: KW_ONLY
    reported: Expression = 1
    before: Expression = 0


def days_since(start: Any, index: Any) -> Array:
    """The model's clock: dates become days since `start`, and numbers are times already."""
    if isinstance(start, pd.Timestamp):
        return np.asarray((pd.DatetimeIndex(index) - start) / pd.Timedelta(days=1), float)
    return np.asarray(index, float)

"""Where each free value lies in the unit cube, which is all that an optimiser sees."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from seirlib.model.inputs import Array


@dataclass(frozen=True, eq=False)
class Scale:
    """A value whose lower bound is above 0 is spread in logarithms, so that every power of ten
    gets the same attention. Any other is spread evenly up to its `knee`, which may be infinite,
    and in logarithms beyond it: the inverse hyperbolic sine does both. One that may be negative
    has no knee."""

    low: Array
    high: Array
    knee: Array

    @cached_property
    def logarithmic(self) -> NDArray[np.bool_]:
        return self.low > 0

    @cached_property
    def _bend(self) -> tuple[Array, Array]:
        knee = np.where(np.isfinite(self.knee), self.knee, 1.0)
        return knee, np.arcsinh(self.high / knee)

    @cached_property
    def _ratio(self) -> Array:
        return np.where(self.logarithmic, self.high, 1) / np.where(self.logarithmic, self.low, 1)

    def to_values(self, unit: Array) -> Array:
        knee, top = self._bend
        even = self.low + unit * (self.high - self.low)
        from_zero = np.where(np.isfinite(self.knee), knee * np.sinh(unit * top), even)
        return np.where(self.logarithmic, self.low * self._ratio**unit, from_zero)

    def to_unit(self, values: Array) -> Array:
        knee, top = self._bend
        with np.errstate(all="ignore"):
            in_logs = np.log(values / self.low) / np.log(self.high / self.low)
            bent = np.arcsinh(values / knee) / top
        from_zero = np.where(
            np.isfinite(self.knee), bent, (values - self.low) / (self.high - self.low)
        )
        return np.where(self.logarithmic, in_logs, from_zero)

    def slopes(self, unit: Array) -> Array:
        """How fast each value changes across the cube."""
        return (self.to_values(unit + 1e-6) - self.to_values(unit - 1e-6)) / 2e-6

    def either_side(self, unit: Array, reach: Array) -> Array:
        """The places `reach` below and above `unit`, within the bounds. They are symmetric in the
        logarithm of a value whose lower bound is above 0, and otherwise in the value itself."""
        steps = np.array([-reach, reach])
        values = (self.to_values(unit) + steps * self.slopes(unit)).clip(self.low, self.high)
        return np.where(self.logarithmic, unit + steps, self.to_unit(values)).clip(0, 1)

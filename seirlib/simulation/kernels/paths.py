"""Choose how to run Dormand and Prince's method: in Python, compiled, or compiled in lanes.

The three agree to the last bit, so the choice is only one of time. A quicker path costs a wait
for the compiler. A model takes it for one large job, or once its small jobs have lost about as
long as that wait.
"""

import re
from contextlib import suppress
from functools import lru_cache
from typing import Any

import numpy as np

from seirlib.model import Model
from seirlib.simulation.kernels import lanes, runge_kutta
from seirlib.simulation.kernels.rates import compile_lines, is_compiled, lines_of, source_of
from seirlib.simulation.kernels.uncompiled import GaveUp, Python
from seirlib.simulation.kernels.vectors import LANES

# Python may evaluate this many right-hand sides for a model, and more for each line of its rates.
# That takes about as long as compiling them would.
PYTHON_ALLOWANCE, _FOR_A_LINE = 40_000, 500
_CALLS_IN_A_SET = 500  # a modest guess, to tell at once that a job will not fit
# The fewest sets for which lanes are quicker; that are worth compiling them for in one job; and
# that are worth it in many small batches, for which the other path is compiled already.
FEWEST, LARGE_JOB, MANY_BATCHES = 6, 250, 10_000
# Rates of more characters than this take seconds to compile for lanes, and are not vectorised.
LONGEST_SOURCE = 2_500
# A call, or a power that is not a small whole number.
_FUNCTION = re.compile(r"math\.|exp2|series_|\*\*(?!\d(?![\d.]))")


class Paths:
    """One model's rates in each form, and how much it has been used.

    Threads share the counts with no lock, since a miscount cannot change a result.
    """

    def __init__(self, model: Model) -> None:
        self.n = len(model.compartments)
        reading, computing = source_of(model, tuple(model.rhs.flat()))
        self.scalar = lines_of(reading, computing, self.n)
        self.in_lanes = lanes.in_lanes(reading, computing, self.n)
        source = "".join(computing)
        self.fits_lanes = len(source) <= LONGEST_SOURCE
        # A function is called for each lane in turn, even an idle one, so few should be idle.
        self.fewest = 2 * LANES if _FUNCTION.search(source) else FEWEST
        self.python = Python(PYTHON_ALLOWANCE + _FOR_A_LINE * len(self.scalar), price=self.n)
        self.batched = 0

    def choose(self, sets: int, planned: int) -> str:
        """The path for a batch of `sets`, in a job of `planned` sets in all."""
        if sets >= self.fewest and self.fits_lanes:
            self.batched += sets
            if planned >= LARGE_JOB or self.batched >= MANY_BATCHES or self._lanes_are_ready():
                self.batched = MANY_BATCHES
                return "lanes"
        if planned * _CALLS_IN_A_SET * self.n > self.python.allowance:
            return "scalar"
        if runge_kutta.solve_sets.signatures and is_compiled(self.scalar):
            return "scalar"
        return "python"

    def _lanes_are_ready(self) -> bool:
        return bool(lanes.solve_sets.signatures) and is_compiled(self.in_lanes)

    def solve(
        self, path: str, tables: list[Any], rtol: float, longest: float, out: Any, solved: Any
    ) -> None:
        """Fill `out` and `solved`. `tables` are the kernels' arguments from `starts` to `times`."""
        if path == "lanes":
            address = compile_lines(self.in_lanes).address
            space = lanes.space_for(self.n, tables[1].shape[1])
            lanes.solve_sets(address, *tables, rtol, longest, space, out, solved)
            return
        arguments = *tables, rtol, longest, tuple(np.empty((9, self.n))), out, solved
        if path == "python":
            with suppress(GaveUp):
                self.python.run(runge_kutta.solve_sets, self.python.rates(self.scalar), *arguments)
                return
        runge_kutta.solve_sets(compile_lines(self.scalar).address, *arguments)


paths_of = lru_cache(maxsize=64)(Paths)

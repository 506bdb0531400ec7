"""Tau-leaping: many events at a time, at the rates expected halfway through the leap."""

from typing import Any

import numpy as np

from seirlib.simulation.kernels.rates import allocating_kernel, call, helper
from seirlib.simulation.kernels.well_mixed import (
    BAD_RATE,
    DONE,
    EMPTY_SOURCE,
    GOING,
    Status,
    mend,
    one_event,
)

_FEWEST_EVENTS = 10  # a leap costs about as much as this many exact events


@helper
def _pace(x: Any, source: Any, target: Any, rates: Any, gain: Any, loss: Any) -> float:
    """The fastest that any compartment fills or drains, as a share of its size (or of one).

    The two are not netted: a class in balance still needs leaps shorter than a stay in it.
    """
    for i in range(len(x)):
        gain[i] = loss[i] = 0.0
    for j in range(len(rates)):
        loss[source[j]] += rates[j]
        gain[target[j]] += rates[j]
    pace = 0.0
    for i in range(len(x) - 1):
        pace = max(pace, max(gain[i], loss[i]) / max(x[i], 1.0))
    return pace


@allocating_kernel  # drawing a Poisson number allocates
def leaps(
    random: Any, tolerance: float,
    address: int, x: Any, p: Any, source: Any, target: Any, rates: Any,
    t: float, until: float, clock: float, times: Any, row: int, out: Any,
) -> Status:  # fmt: skip
    """Run from `t` towards `until`, with the rates that hold at the time `clock`."""
    outside = len(x) - 1
    x[outside] = np.inf
    gain, loss, halfway, staying, unused = x.copy(), x.copy(), x.copy(), x.copy(), x.copy()
    middle = rates.copy()
    for _ in range(1 << 16):
        while row < len(times) and times[row] <= t:
            for i in range(outside):
                out[row, i] = x[i]
            row += 1
        if t >= until:
            return DONE, 0, until, row
        call(address, clock, x, p, rates)
        bad = mend(rates, x, source)
        if bad >= 0:
            return BAD_RATE, bad, t, row
        pace = _pace(x, source, target, rates, gain, loss)
        leap = tolerance / pace if pace > 0 else 0.0
        if leap * rates.sum() < _FEWEST_EVENTS or t + leap == t:
            wait, mark = random.standard_exponential(), random.random()
            status, flow, t, row = one_event(
                x, source, target, rates, wait, mark, t, until, times, row, out
            )
            if status != GOING:
                return status, flow, t, row
            continue

        later = min(t + leap, until, times[row])
        leap = later - t
        # The rates at the start would make an error of first order in the leap; these, of second.
        for i in range(outside):
            halfway[i] = max(x[i] + (gain[i] - loss[i]) * leap / 2, 0.0)
            staying[i] = unused[i] = x[i]
        call(address, clock, halfway, p, middle)
        for j in range(len(rates)):
            i = source[j]
            # A formula need only make sense for whole people, as I*(I - 1) does.
            expected = (middle[j] if 0 <= middle[j] < np.inf else rates[j]) * leap
            if i == outside:
                x[target[j]] += random.poisson(expected)
            elif staying[i] > 0:
                # Each exit draws from those who are left, so that no count can go negative.
                share = expected / unused[i] if expected < unused[i] else 1.0
                moved = random.binomial(int(staying[i]), share)
                staying[i] -= moved
                unused[i] -= expected
                x[i] -= moved
                x[target[j]] += moved
            elif rates[j] > 0 and unused[i] == 0:
                return EMPTY_SOURCE, j, t, row
        t = later
    return GOING, 0, t, row

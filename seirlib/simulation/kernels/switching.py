"""Dormand and Prince's method for rates that switch on the state, over many parameter sets.

It follows the rules of `seirlib.model.switching`, but slides along one threshold at a time. A
set that needs more is left unsolved, for that package to take over.
"""

from typing import Any

import numpy as np

from seirlib.model.switching.crossings import TIE
from seirlib.simulation.kernels.rates import call, helper, kernel
from seirlib.simulation.kernels.runge_kutta import MAX_STEPS, A, B, C, E, P

MAX_CROSSINGS = 100_000
# The model's function fills a row with its n right-hand sides, and then with these for each
# threshold. Two more places at the end hold the pushes from below and above on a slide.
GAP, GAP_SIZE, SPEED, ACCELERATION, SPEED_SIZE, LEVEL = range(6)
# The rows of `rows`, after the seven stages.
PROBE, BELOW, ABOVE, SPARE = range(7, 11)
# The rows of `notes`, which has a column for each threshold: the speed of the last arrival;
# whether to slide when the gap next comes to rest; the gap's least error; and how far off the
# threshold the last slide ended, which is no crossing.
ARRIVAL, CALMING, FLOOR, OFFSET = range(4)
# The entries of `slide`: the threshold, or -1; the order; the compartment that it pins, or -1.
WHICH, ORDER, PINNED = range(3)


@kernel
def solve_sets(
    address: int, starts: Any, params: Any, edges: Any, infected: Any, times: Any,
    rtol: float, longest: float, ripple: float, pinned: Any, relative: Any,
    space: Any, out: Any, solved: Any,
) -> None:  # fmt: skip
    """Each row of `params` ends with a zero for each threshold, where its side is kept.

    `pinned` is the compartment that each threshold is a level of, or -1. `relative` is whether
    its gap holds an infected class, whose error stays relative.
    """
    y, z, rows, notes, slide = space
    for s in range(len(starts)):
        seed = np.inf
        for i in range(len(y)):
            y[i] = out[s, 0, i] = starts[s, i]
            seed = min(seed, y[i] if y[i] > 0 else np.inf)
        floor = 1e-3 * (seed if seed < np.inf else 1.0)
        for k in range(len(pinned)):
            notes[ARRIVAL, k] = notes[CALMING, k] = notes[OFFSET, k] = 0
            notes[FLOOR, k] = 0 if relative[k] else 10 * rtol * floor
        slide[WHICH] = -1
        work = address, params[s], y, z, rows, notes, slide, rtol
        row, steps, crossings, h = 1, 0, 0, 1e-4 * (times[-1] - times[0])
        for piece in range(edges.shape[1] - 1):
            t, end = edges[s, piece], edges[s, piece + 1]
            # The clock stays just inside the piece, so that a switch at either end is on our side.
            margin = 1e-13 * max(abs(t), abs(end), 1.0)
            first, final, k, side = t + margin, end - margin, -1, 0.0
            sound = t >= end or _settle(work, first, k, side, pinned, ripple)
            while sound and t < end and steps < MAX_STEPS + 10 * crossings:
                steps += 1
                last = min(h, longest) >= end - t
                h = end - t if last else min(h, longest)
                error = _step(work, t, h, final, infected, floor)
                if error <= 1:
                    k, side, share = _first_event(work, t, h, final)
                    reached = end if last and share == 1 else t + share * h
                    while row < len(times) and times[row] <= reached:
                        _interpolate(work, h, (times[row] - t) / h)
                        for i in range(len(y)):
                            out[s, row, i] = z[i]
                        row += 1
                    _interpolate(work, h, share)
                    t = reached
                    for i in range(len(y)):
                        y[i] = z[i]
                    for i in range(rows.shape[1]):
                        rows[0, i] = rows[6, i]
                    if k >= 0:
                        crossings += 1
                        sound = _settle(work, min(max(t, first), final), k, side, pinned, ripple)
                        sound = sound and crossings < MAX_CROSSINGS
                h *= min(5.0, max(0.2, 0.9 / error**0.1)) if error < np.inf else 0.2
            if t < end:
                break
        solved[s] = row == len(times)


@helper
def _at(work: Any, row: int, kind: int, k: int) -> float:
    y, rows, notes = work[2], work[4], work[5]
    return rows[row, len(y) + kind * notes.shape[1] + k]  # type: ignore[no-any-return]


@helper
def _place(work: Any, k: int) -> int:
    """Where threshold k's side is kept among the parameters."""
    return len(work[1]) - work[5].shape[1] + k  # type: ignore[no-any-return]


@kernel
def _evaluate(work: Any, t: float, x: Any, row: int, slack: float) -> None:
    """Fill a row, with the mixture of a slide's two sides that keeps to its threshold."""
    address, p, _, _, rows, _, slide, _ = work
    k = slide[WHICH]
    if k < 0:
        call(address, t, x, p, rows[row])
        return
    p[_place(work, k)] = -1
    call(address, t, x, p, rows[row])
    p[_place(work, k)] = 1
    call(address, t, x, p, rows[SPARE])
    kind = SPEED if slide[ORDER] == 1 else ACCELERATION
    below, above = _at(work, row, kind, k), _at(work, SPARE, kind, k)
    share = below / (below - above) if below > above else 1.0 * (below + above > 0)
    share = min(max(share, -slack), 1 + slack)
    for i in range(rows.shape[1] - 2):
        rows[row, i] += share * (rows[SPARE, i] - rows[row, i])
    rows[row, -2], rows[row, -1] = below, above
    if slide[PINNED] >= 0:
        rows[row, slide[PINNED]] = 0


@kernel
def _step(work: Any, t: float, h: float, final: float, infected: Any, floor: float) -> float:
    """Fill the stages, and return the squared error as a share of that allowed."""
    _, _, y, z, rows, _, _, rtol = work
    for stage in range(1, 7):
        for i in range(len(y)):
            change = 0.0
            for j in range(stage):
                change += (A[stage, j] if stage < 6 else B[j]) * rows[j, i]
            z[i] = y[i] + h * change
        _evaluate(work, min(t + h * (C[stage] if stage < 6 else 1.0), final), z, stage, 1.0)
    error = 0.0
    for i in range(len(y)):
        gap = 0.0
        for j in range(7):
            gap += E[j] * rows[j, i]
        least = 1e-60 * floor if infected[i] and y[i] > 0 else floor
        share = gap / max(abs(y[i]), abs(z[i]), least)
        error += share * share  # a product, since uncompiled Python may round a power differently
    return error * ((h / rtol) * (h / rtol)) / len(y)  # type: ignore[no-any-return]


@kernel
def _interpolate(work: Any, h: float, x: float) -> None:
    """Put the state at a share x of the step into z."""
    _, _, y, z, rows, _, _, _ = work
    for i in range(len(y)):
        z[i] = 0
    for j in range(7):
        weight = x * (P[j, 0] + x * (P[j, 1] + x * (P[j, 2] + x * P[j, 3])))
        for i in range(len(y)):
            z[i] += weight * rows[j, i]
    for i in range(len(y)):
        z[i] = y[i] + h * z[i]


@kernel
def _margin(work: Any, row: int, k: int) -> tuple[float, float]:
    """How far threshold k is from ending the regime, and how much of that may be error."""
    _, p, _, _, rows, notes, slide, rtol = work
    if k == slide[WHICH]:
        below, above = rows[row, -2], rows[row, -1]
        return min(below, -above) + 2 * TIE * (abs(below) + abs(above)), 0.0
    gap, side = _at(work, row, GAP, k), p[_place(work, k)]
    if notes[CALMING, k]:
        return side * _at(work, row, SPEED, k), 0.0
    band = rtol * _at(work, row, GAP_SIZE, k) + notes[FLOOR, k] + notes[OFFSET, k]
    return side * gap if side else -abs(gap), band


@kernel
def _first_event(work: Any, t: float, h: float, final: float) -> tuple[int, float, float]:
    """The threshold that ends the regime in this step, or -1; its next side; and when."""
    _, _, _, z, rows, notes, slide, _ = work
    samples = 2
    for k in range(notes.shape[1]):
        # A gap that turns may have crossed and come back.
        if k != slide[WHICH] and _at(work, 0, SPEED, k) * _at(work, 6, SPEED, k) < 0:
            samples = 32
    found, side, when = -1, 0.0, 1.0
    for sample in range(1, samples + 1):
        x = sample / samples
        _interpolate(work, h, x)
        _evaluate(work, min(t + x * h, final), z, PROBE, 1.0)
        for k in range(notes.shape[1]):
            margin, band = _margin(work, PROBE, k)
            if margin < -band:
                level = 0.0 if _margin(work, 0, k)[0] > 0 else -band
                left, right = (sample - 1) / samples, x
                for _ in range(50):
                    middle = (left + right) / 2
                    _interpolate(work, h, middle)
                    _evaluate(work, min(t + middle * h, final), z, BELOW, 1.0)
                    inside = _margin(work, BELOW, k)[0] >= level
                    left, right = (middle, right) if inside else (left, middle)
                if found < 0 or right < when:
                    found, side, when = k, np.sign(_at(work, PROBE, GAP, k)), right
                    if k == slide[WHICH]:
                        side = _pushed_to(rows[PROBE, -2], rows[PROBE, -1])
        if found >= 0:
            break
    return found, side, when


@helper
def _holds(below: float, above: float) -> bool:
    return below > above and min(below, -above) >= -TIE * (below - above)


@helper
def _pushed_to(below: float, above: float) -> float:
    return 0.0 if below < 0 < above else float(np.sign(below + above))


@kernel
def _settle(work: Any, t: float, k: int, side: float, pinned: Any, ripple: float) -> bool:
    """Choose the regime that starts at t and fill its first stage. False if that is beyond us."""
    _, p, y, _, rows, notes, slide, _ = work
    if k >= 0:
        notes[OFFSET, k] = 0
        if k == slide[WHICH]:
            _evaluate(work, t, y, 0, 1.0)
            slide[WHICH], notes[OFFSET, k] = -1, 2 * abs(_at(work, 0, GAP, k))
        elif not _arrive(work, t, k, pinned, ripple):
            return False
        p[_place(work, k)] = side
    for _ in range(2 * notes.shape[1] + 2):
        _evaluate(work, t, y, 0, 1.0)
        k, side = _correction(work, ripple)
        if k < 0:
            break
        p[_place(work, k)], notes[CALMING, k] = side, 0
        if k == slide[WHICH]:
            slide[WHICH] = -1
    if slide[WHICH] >= 0 and slide[PINNED] >= 0:
        y[slide[PINNED]] = _at(work, 0, LEVEL, slide[WHICH])
    _evaluate(work, t, y, 0, 1.0)
    for j in range(notes.shape[1]):
        margin, band = _margin(work, 0, j)
        # Two thresholds in one place must switch together.
        if np.isnan(margin) or (0 <= slide[WHICH] != j and abs(margin) < 10 * band):
            return False
    return True


@kernel
def _correction(work: Any, ripple: float) -> tuple[int, float]:
    """A threshold whose side or slide the first stage contradicts, or -1, and its true side."""
    _, p, _, _, rows, notes, slide, rtol = work
    for k in range(notes.shape[1]):
        gap, size = _at(work, 0, GAP, k), _at(work, 0, GAP_SIZE, k)
        band, side = rtol * size + notes[FLOOR, k] + notes[OFFSET, k], p[_place(work, k)]
        if k != slide[WHICH]:
            if np.sign(gap) != side and abs(gap) > (band if side else 0.0):
                return k, np.sign(gap)
        elif slide[PINNED] < 0 and abs(gap) > band * (
            100 if slide[ORDER] == 1 else 3 * ripple / rtol
        ):
            return k, np.sign(gap)
        elif slide[ORDER] == 2 and _moving(work, k):
            return k, np.sign(_at(work, 0, SPEED, k))
        elif not _holds(rows[0, -2], rows[0, -1]):
            return k, _pushed_to(rows[0, -2], rows[0, -1])
    return -1, 0.0


@helper
def _moving(work: Any, k: int) -> bool:
    """Whether gap k has a speed in the first stage, or one that differs between its sides."""
    speed, upper = _at(work, 0, SPEED, k), _at(work, SPARE, SPEED, k)
    size = _at(work, 0, SPEED_SIZE, k)
    return abs(speed) > 1e-6 * size or abs(upper - speed) > 1e-12 * size


@kernel
def _arrive(work: Any, t: float, k: int, pinned: Any, ripple: float) -> bool:
    """Start to slide along threshold k if it holds the solution. False if that makes two slides."""
    _, p, y, _, _, notes, slide, _ = work
    if notes[CALMING, k]:
        notes[CALMING, k], order = 0, 2
    else:
        p[_place(work, k)] = -1
        _evaluate(work, t, y, BELOW, 0.0)
        p[_place(work, k)] = 1
        _evaluate(work, t, y, ABOVE, 0.0)
        speed, upper = _at(work, BELOW, SPEED, k), _at(work, ABOVE, SPEED, k)
        slower = abs(speed) < notes[ARRIVAL, k]
        notes[ARRIVAL, k], order = abs(speed), 1
        if not _holds(speed, upper):
            push = min(_at(work, BELOW, ACCELERATION, k), -_at(work, ABOVE, ACCELERATION, k))
            small = speed * speed < 2 * push * ripple * _at(work, BELOW, GAP_SIZE, k)
            indirect = abs(upper - speed) <= 1e-12 * _at(work, BELOW, SPEED_SIZE, k)
            notes[CALMING, k] = slower and small and indirect
            return True
    if slide[WHICH] >= 0:
        return False
    slide[WHICH], slide[ORDER], slide[PINNED] = k, order, pinned[k] if order == 1 else -1
    return True

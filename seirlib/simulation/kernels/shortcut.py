"""Gillespie's loop written out for one model, so that its whole state stays in registers.

It takes only the ordinary events. At anything else (an output time, a bad rate, an empty source)
it stops short and leaves that event to the general loop, which would have given the same run.

An event's flow depends on the rates, and they on the event before, so a processor would spend most
of its time waiting. But the flows' shares of the total change slowly. So the loop guesses the flow
from the shares as they last were, and the processor goes on to the next event while the true rates
confirm the guess. A wrong guess is left to the general loop too, which then renews the shares.

The two share one array: the next unused position, the time, a time limit, pairs of an exponential
and a uniform random number, and then the running totals of the shares.
"""

from functools import cache

from seirlib.model import Flow, Model
from seirlib.simulation.kernels.rates import compile_lines, source_of

NEXT, NOW, LIMIT, FIRST = range(4)
END = FIRST + 2 * 128
_MOST_FLOWS_TO_GUESS = 6  # with more, the processor has work enough while it waits


def _change(flow: Flow, compartment: str) -> int:
    """What one event of a flow adds to a compartment."""
    gained = 1 if flow.target == compartment else 0
    lost = 1 if flow.source == compartment else 0
    return gained - lost


def summing(model: Model) -> list[str]:
    """Lines that compute s0, s1, ..., the running totals of the rates."""
    return ["s0 = 1.0*r0", *(f"s{j} = s{j - 1} + r{j}" for j in range(1, len(model.flows)))]


def choosing(model: Model) -> list[str]:
    """Lines that compute b0, b1, ..., each of which is 1 once the mark is past its flow."""
    return [f"b{j} = 1.0 if s{j} <= mark else 0.0" for j in range(len(model.flows) - 1)]


def _guessing(model: Model) -> list[str]:
    """Lines that guess b0, b1, ... from the shares, and stop unless `choosing` would agree."""
    lines = []
    for j in range(len(model.flows) - 1):
        past = f"out[{END + j}] <= out[k + 1]"
        lines += [f"if ({past}) != (s{j} <= mark): break", f"b{j} = 1.0 if {past} else 0.0"]
    return lines


def moving(model: Model) -> list[str]:
    """Lines that compute the next state y0, y1, ... as sums of b0, b1, ..., with no branch."""
    lines = []
    for i, name in enumerate(model.compartments):
        change = [_change(flow, name) for flow in model.flows]
        terms = [f"{change[0]}.0"]
        for j in range(len(change) - 1):
            if change[j + 1] != change[j]:
                terms.append(f"{change[j + 1] - change[j]}.0*b{j}")
        lines.append(f"y{i} = x{i} + ({' + '.join(terms)})")
    return lines


def shortcut_of(model: Model) -> int:
    """The address of the model's own loop, which is compiled on first use."""
    return int(compile_lines(shortcut_lines(model)).address)


@cache
def shortcut_lines(model: Model) -> tuple[str, ...]:
    """The lines of the model's own loop."""
    reading, computing = source_of(model, model.rates)
    flows, states = range(len(model.flows)), range(len(model.compartments))
    total, sound = f"s{flows[-1]}", " and ".join(f"r{j} >= 0" for j in flows)
    loop = [
        *computing,
        *summing(model),
        f"later = now + out[k]/{total}",
        f"if not (later <= limit and {total} < math.inf and {sound}): break",
        f"mark = out[k + 1]*{total}",
        *(_guessing(model) if len(flows) <= _MOST_FLOWS_TO_GUESS else choosing(model)),
        *moving(model),
        f"if {' or '.join(f'y{i} < 0' for i in states)}: break",
        *(f"x{i} = y{i}" for i in states),
        "now, k = later, k + 2",
    ]
    return (
        *reading,
        f"k, now, limit = int(out[{NEXT}]), out[{NOW}], out[{LIMIT}]",
        f"while k < {END}:",
        *(f"    {line}" for line in loop),
        *(f"x[{i}] = x{i}" for i in states),
        f"out[{NEXT}], out[{NOW}] = k, now",
    )

"""An epidemic on a graph, event by event or in steps of fixed length.

Everything that can happen belongs to a *group* whose members all have the same rates: the nodes
in one compartment, or the edges from one infectious class to one susceptible class. A group is an
array with removal by swapping, so an event costs time in proportion to one node's degree.

An edge is a pair of twin half-edges, each in the linked list of the node that it starts from.

A random graph is drawn lazily. Pairs are independent and in their stationary state, so a node's
edges can wait until it first becomes infectious ("wakes"), and need not be renewed once it can
never again give or take infection ("retires"). This is exact, and spares most of the switching.
"""

from typing import Any

import numpy as np

from seirlib.simulation.kernels.rates import helper, kernel

AWAKE, ASLEEP = 0, 1
_EVENTS = 1 << 19


@helper
def _join(w: Any, group: int, item: int, places: Any) -> None:
    place = w.count[group]
    w.members[w.offset[group] + place] = item
    places[item], w.count[group] = place, place + 1


@helper
def _leave(w: Any, group: int, item: int, places: Any) -> None:
    # Each is read once. The compiler cannot tell that writing to one array leaves the rest alone.
    start, left, place = w.offset[group], np.uint32(w.count[group] - 1), places[item]
    last = w.members[start + left]
    w.members[start + place], places[last], w.count[group] = last, place, left


@helper
def _regroup(w: Any, half: int, old: int, new: int) -> None:
    """Move a half-edge between groups, where -1 is none."""
    if not w.directed or w.passes[half]:  # the first test spares a look at memory
        if old >= 0:
            _leave(w, old, half, w.half_place)
        if new >= 0:
            _join(w, new, half, w.half_place)


@helper
def _skip(random: Any, chance: float) -> int:
    """How far it is to the next success, in trials that each succeed with this chance."""
    if chance <= 0:
        return 1 << 61
    return 1 + int(min(random.standard_exponential() / -np.log1p(-min(chance, 1.0)), 2.0**61))


@helper
def _link(w: Any, u: int, v: int) -> None:
    if w.live[0] == len(w.pool):
        raise OverflowError("The graph has grown far beyond its mean degree.")
    half = w.pool[w.live[0]]
    w.live[0] += 1
    for _ in range(2):
        w.other[half], w.following[half], w.head[u] = v, w.head[u], half
        _regroup(w, half, -1, w.channel[w.state[u], w.state[v]])
        half, u, v = w.twin[half], v, u


@helper
def _unlink(w: Any, index: int) -> None:
    half = w.pool[index]
    w.live[0] -= 1
    w.pool[index], w.pool[w.live[0]] = w.pool[w.live[0]], half
    for _ in range(2):
        u = w.other[w.twin[half]]
        _regroup(w, half, w.channel[w.state[u], w.state[w.other[half]]], -1)
        before = w.head[u]
        if before == half:
            w.head[u] = w.following[half]
        else:
            while w.following[before] != half:
                before = w.following[before]
            w.following[before] = w.following[half]
        half = w.twin[half]


@helper
def _offer(w: Any, first: int, second: int) -> None:
    """Join an awake node to an awake or sleeping one, each given by its place in `order`."""
    if second <= first:  # each pair of awake nodes comes up twice, and must count once
        return
    u, v = w.order[first], w.order[second]
    half = w.head[u]
    while half >= 0 and w.other[half] != v:
        half = w.following[half]
    if half < 0:
        _link(w, u, v)


@helper
def _swap(w: Any, u: int, place: int) -> None:
    v = w.order[place]
    w.order[w.rank[u]], w.rank[v] = v, w.rank[u]
    w.order[place], w.rank[u] = u, place


@helper
def _attend(random: Any, w: Any, u: int) -> None:
    """Wake or retire a node. `order` lists the awake, the sleeping and the retired, in turn."""
    if w.infectious[w.state[u]] and w.ends[AWAKE] <= w.rank[u] < w.ends[ASLEEP]:
        _swap(w, u, w.ends[AWAKE])
        w.ends[AWAKE] += 1
        place = w.ends[AWAKE] - 1 + _skip(random, w.density)
        while place < w.ends[ASLEEP]:
            _link(w, u, w.order[place])
            place += _skip(random, w.density)
    elif w.finished[w.state[u]]:
        for part in (AWAKE, ASLEEP):
            if w.rank[u] < w.ends[part]:
                w.ends[part] -= 1
                _swap(w, u, w.ends[part])


@helper
def _move(random: Any, w: Any, u: int, new: int) -> None:
    old = w.state[u]
    _leave(w, old, u, w.node_place)
    _join(w, new, u, w.node_place)
    w.state[u] = new
    # Which edges change group is too random for a processor to predict, so they are first listed
    # with no branch: each is written down, and the next overwrites it unless it matters.
    matters, found = w.matters[old, new], np.uint64(0)
    if w.changing:
        half = w.head[u]
        while half >= 0:
            w.touched[found] = half
            found += np.uint64(matters[w.state[w.other[half]]])
            half = w.following[half]
    else:  # the same list lies in one piece, so no edge has to wait for the one before
        for edge in range(w.first[u], w.first[u + np.uint32(1)]):
            w.touched[found] = edge
            found += np.uint64(matters[w.state[w.other[edge]]])
    for i in range(found):
        edge = w.touched[i]
        there = w.state[w.other[edge]]
        gave, gives = w.channel[old, there], w.channel[new, there]
        took, takes = w.channel[there, old], w.channel[there, new]
        if gave != gives:
            _regroup(w, edge, gave, gives)
        if took != takes:
            _regroup(w, w.twin[edge], took, takes)
    if w.changing:
        _attend(random, w, u)


@kernel
def begin(random: Any, w: Any) -> None:
    for u in range(len(w.state)):
        _join(w, w.state[u], u, w.node_place)
        half = w.head[u] if w.infectious[w.state[u]] else -1
        while half >= 0:
            _regroup(w, half, -1, w.channel[w.state[u], w.state[w.other[half]]])
            half = w.following[half]
    for u in range(len(w.state) if w.changing else 0):
        _attend(random, w, u)


@helper
def _record(w: Any, row: int) -> None:
    for i in range(w.out.shape[1]):
        w.out[row, i] = w.count[i]
    for u in range(w.states.shape[1]):
        w.states[row, u] = w.state[u]


@helper
def _node(w: Any, group: int, index: int) -> int:
    """The node that moves when this member of a group fires."""
    item = w.members[w.offset[group] + np.uint32(index)]
    return item if group < len(w.infectious) else w.other[item]


@kernel
def events(random: Any, w: Any, t: float, times: Any, row: int) -> tuple[float, int]:
    """Gillespie's direct method. Returns the time reached and the rows of output filled."""
    for _ in range(_EVENTS):
        moving = 0.0
        for j in range(len(w.rate)):
            moving += w.rate[j] * w.count[w.group[j]]
        breaking = w.off * w.live[0]
        total = moving + breaking + w.on * w.ends[AWAKE] * w.ends[ASLEEP]
        t += random.standard_exponential() / total if total > 0 else np.inf
        while times[row] < t:
            _record(w, row)
            row += 1
            if row == len(times):
                return times[-1], row
        mark = random.random() * total
        if mark < moving:
            j, running = 0, 0.0
            for k in range(len(w.rate) - 1):  # counting spares a branch that no one could predict
                running += w.rate[k] * w.count[w.group[k]]
                j += running <= mark
            index = int(random.random() * w.count[w.group[j]])
            _move(random, w, _node(w, w.group[j], index), w.target[j])
        elif mark < moving + breaking:
            _unlink(w, int(random.random() * w.live[0]))
        elif w.on > 0:
            _offer(w, int(random.random() * w.ends[AWAKE]), int(random.random() * w.ends[ASLEEP]))
    return t, row


@kernel
def steps(random: Any, w: Any, step: float, taken: int, due: Any, row: int) -> tuple[int, int]:
    """Everyone moves at once, on the state at the start of the step; then the edges switch.

    Row i of the output is due after `due[i]` steps. Returns the steps taken and the rows filled.
    """
    work = 0
    while work < _EVENTS:
        while due[row] <= taken:
            _record(w, row)
            row += 1
            if row == len(due):
                return taken, row
        movers = 0
        for group in range(len(w.count) - 1, -1, -1):  # edges first: infection wins a tie
            total = 0.0
            for j in range(len(w.rate)):
                total += w.rate[j] * (w.group[j] == group)
            index = _skip(random, total * step) - 1
            while index < w.count[group]:
                u, mark, j = _node(w, group, index), random.random() * total, -1
                while mark >= 0 and j + 1 < len(w.rate):
                    j += 1
                    mark -= w.rate[j] * (w.group[j] == group)
                if w.fate[u] < 0:
                    w.fate[u], w.queue[movers] = w.target[j], u
                    movers += 1
                index += _skip(random, total * step)
        for i in range(movers):
            u = w.queue[i]
            _move(random, w, u, w.fate[u])
            w.fate[u] = -1

        # New edges come first, so that one which breaks in this step cannot also return in it.
        old, width = w.live[0], w.ends[ASLEEP]
        pair = _skip(random, w.on * step) - 1
        while pair < w.ends[AWAKE] * width:
            _offer(w, pair // width, pair % width)
            pair += _skip(random, w.on * step)
        work += 1 + movers + w.live[0] - old
        index = old - _skip(random, w.off * step)
        while index >= 0:
            _unlink(w, index)
            index -= _skip(random, w.off * step)
        taken += 1
    return taken, row

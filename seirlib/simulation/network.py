"""Epidemics on a contact graph, steady or switching."""

import math
from collections import namedtuple
from collections.abc import Collection, Generator, Hashable, Mapping
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from seirlib.events.event import refuse_events
from seirlib.model import Model
from seirlib.model.inputs import (
    Array,
    Values,
    check_counts,
    check_number,
    check_params,
    check_times,
    steps_due,
)
from seirlib.simulation.ensemble import Ensemble
from seirlib.simulation.graphs import Graph, RandomGraph
from seirlib.simulation.rules import Rules, node_rules
from seirlib.simulation.runner import generators, root_seed, run_all

if TYPE_CHECKING:
    from seirlib.simulation.kernels.ways import Way

# One run's memory. kernels/network.py explains the parts.
World = namedtuple(
    "World",
    "group target rate channel matters infectious finished "  # the rules
    "head first following other twin passes directed "  # the edges
    "pool live "  # pool[:live] are in use
    "changing density on off order rank ends "  # their switching
    "state count members offset node_place half_place fate queue touched "  # the groups
    "out states",
)


def on_network(
    model: Model,
    params: Values,
    initial: Mapping[str, float | Collection[Hashable]],
    times: ArrayLike,
    *,
    graph: Any,
    edge_rate: float | Mapping[str, float],
    turnover: float = 0.0,
    step: float | None = None,
    keep_states: bool = False,
    runs: int = 1,
    seed: int | None = None,
    workers: int | None = None,
    executor: Executor | None = None,
) -> Ensemble:
    """Exact simulation on a graph, whose nodes are people.

    Parameters
    ----------
    model : Model
        Every infection must have the form `S*(a*I1 + b*I2 + ...)`, with or without a division by
        the whole population, and every other rate must be a constant times its source. A death
        removes a node. Births and rates that change with time are refused.
    params : mapping of str to float
        A value for each of the model's parameters, with rates per unit of `times`.
    initial : mapping of str to int or list
        For each compartment, a number of nodes, placed at random in each run, or a list of
        nodes. Every node must be accounted for.
    times : array_like
        The times at which to record the state, in increasing order. Runs start at the first.
    graph : RandomGraph, Graph or any NetworkX graph
        The contacts. Self-loops and weights are ignored, each parallel edge transmits by itself,
        and a directed edge transmits one way.
    edge_rate : float, or mapping of str to float
        The rate of transmission along one edge, per unit of time, which replaces the model's
        own. Where the model has several routes, it is that of the strongest and the others keep
        their proportions; or give a dict by infectious class.
    turnover : float, default 0
        The rate at which each edge breaks, per unit of time. Any pair is joined at the rate that
        keeps the mean degree, so a given graph fades into a random one.
    step : float, optional
        If given, time moves in steps of this length as in `discrete_time`, each edge
        transmitting with probability `edge_rate` × `step`. By default time is continuous.
    keep_states : bool, default False
        Whether to keep every node's state in the result's `states`, at one byte for each run,
        time and node.
    runs, seed, workers, executor : optional
        As in `gillespie`. By default there is one run, with a fresh seed.

    Returns
    -------
    Ensemble
        The number of nodes in each compartment, for each run and time.

    Raises
    ------
    ValueError
        If the model cannot run on a graph, `initial` does not match the nodes, `step` makes a
        probability exceed 1, or a directed or complete graph is given turnover.

    Examples
    --------
    The infection crosses the one edge, and never reaches the third person:

    >>> import seirlib as sl
    >>> si = sl.Model([sl.Flow("S", "I", "S*I", infection=True)], infected=["I"])
    >>> pair_and_loner = sl.Graph("abc", [(0, 1)])
    >>> start = {"I": ["a"], "S": 2}
    >>> runs = sl.on_network(si, {}, start, [0, 99], graph=pair_and_loner, edge_rate=1, seed=1)
    >>> runs["I"].tolist()
    [[1, 2]]
    """
    if not isinstance(graph, Graph | RandomGraph):
        if not hasattr(graph, "is_directed"):
            raise ValueError("graph must be a RandomGraph, a Graph or a NetworkX graph.")
        graph = Graph.from_networkx(graph)
    refuse_events(model)
    rules = node_rules(model, check_params(model, params), edge_rate)
    switching = _switching(graph, check_number(turnover, "turnover"))
    grid = check_times(times)
    if step is not None:
        steps_due(grid, step)
        leaving = np.bincount(rules.group, rules.rate)  # each group's total rate
        fastest = max(leaving.max(), *switching)
        if fastest * step > 1:
            raise ValueError(
                f"The step {step:g} is too long: with a rate of {fastest:g}, a probability exceeds "
                f"1. Take a step of at most {1 / fastest:.4g}."
            )
    placed, counts = _placement(model, graph, initial)
    job = _Job(rules, graph, *switching, placed, counts, grid, step, keep_states, root_seed(seed))
    values, states = run_all(job, runs, workers, executor)
    kept = states if keep_states else None
    return Ensemble(values, grid, model.compartments, job.seed, kept, graph.nodes)


def _switching(graph: Graph | RandomGraph, turnover: float) -> tuple[float, float]:
    """The rates at which one pair is joined and parted."""
    if not turnover:
        return 0.0, 0.0
    if getattr(graph, "directed", False):
        raise ValueError("A directed graph cannot have turnover. Make it undirected.")
    strangers = len(graph.nodes) - 1 - graph.mean_degree
    if strangers <= 0:
        raise ValueError("A complete graph has no pair left to join, so it cannot have turnover.")
    return turnover * graph.mean_degree / strangers, turnover


def _placement(model: Model, graph: Graph | RandomGraph, initial: Any) -> tuple[Any, Any]:
    """The states of the nodes that were named (-1 for the rest), and counts to place at random."""
    listed = {}
    if hasattr(initial, "items"):  # check_counts refuses anything else
        listed = {name: value for name, value in initial.items() if np.iterable(value)}
        initial = dict(initial.items()) | dict.fromkeys(listed, 0)
    counts = check_counts(model, initial).astype(int)
    placed = np.full(len(graph.nodes), -1, np.int8)
    place = {node: i for i, node in enumerate(graph.nodes)} if listed else {}
    for name, nodes in listed.items():
        if isinstance(nodes, str):
            raise ValueError(f"Give {name!r} a number, or a list of nodes such as [{nodes!r}].")
        for node in nodes:
            if node not in place or placed[place[node]] >= 0:
                raise ValueError(f"The node {node!r} is not in the graph, or is listed twice.")
            placed[place[node]] = model.compartments.index(name)
    people = counts.sum() + np.count_nonzero(placed >= 0)
    if people != len(placed):
        raise ValueError(
            f"The initial state has {people} people, but the graph has {len(placed)} nodes. "
            "Put every node in a compartment."
        )
    return placed, counts


def _widened(world: World) -> World:
    """With 64-bit whole numbers. numba widens small ones as it reads them, but NumPy does not."""
    arrays = {name: x for name, x in world._asdict().items() if isinstance(x, np.ndarray)}
    small = {name: x.astype(np.int64) for name, x in arrays.items() if x.dtype.kind in "iu"}
    return world._replace(**small | {"out": world.out, "states": world.states})


@dataclass(frozen=True)
class _Job:
    rules: Rules
    graph: Graph | RandomGraph
    on: float
    off: float
    placed: NDArray[np.int8]
    counts: NDArray[np.int64]
    times: Array
    step: float | None
    keep_states: bool
    seed: int

    @cached_property
    def _start(self) -> tuple[Any, Any, Any]:
        """The states with all the unnamed in their largest class, those nodes, and the rest."""
        largest, free = self.counts.argmax(), self.placed < 0
        others = np.where(np.arange(len(self.counts)) == largest, 0, self.counts)
        state = np.where(free, np.int8(largest), self.placed).view(np.uint8)
        return state, np.flatnonzero(free), np.repeat(range(len(others)), others)

    def _states(self, random: np.random.Generator) -> NDArray[np.uint8]:
        """Only those outside the largest class need to be drawn."""
        state, free, others = self._start
        state = state.copy()
        state[random.choice(free, len(others), replace=False)] = others
        return state

    def _edges(self) -> dict[str, Any]:
        """The graph's own lists if they will not change; else copies, with room to grow."""
        size, graph = len(self.placed), self.graph
        if isinstance(graph, Graph) and not self.off:
            return graph.half_edges
        start = graph if isinstance(graph, Graph) else Graph(graph.nodes, [])
        given = start.half_edges
        # A step adds its new edges before it removes any. Twelve standard deviations are spare.
        expected = size * graph.mean_degree / 2 * (1 + self.off * (self.step or 0))
        spare = 2 * int(expected + 12 * math.sqrt(expected) + 100)
        halves = np.arange(len(given["twin"]), len(given["twin"]) + spare, dtype=np.int32)
        more = {"twin": halves ^ 1, "pool": halves[::2], "passes": np.ones(spare, bool)}
        more |= {"following": halves, "other": halves, "head": halves[:0]}
        more |= {"first": given["first"][:0]}
        return {name: np.concatenate([given[name], more[name]]) for name in given}

    def _world(self, random: np.random.Generator, out: Any, states: Any) -> World:
        size, lazy = len(self.placed), isinstance(self.graph, RandomGraph)
        edges, changing = self._edges(), lazy or self.off > 0
        halves, classes = len(edges["twin"]), len(self.rules.infectious)
        room = [size] * classes + [halves] * (int(self.rules.channel.max()) + 1 - classes)
        ordered = size if changing else 0
        # An unsigned index spares the kernel a test, at each use, for counting from the end.
        return World(
            *self.rules,
            **edges | {name: edges[name].view(np.uint32) for name in ("other", "twin")},
            live=np.array([0 if isinstance(self.graph, RandomGraph) else len(self.graph.edges)]),
            directed=getattr(self.graph, "directed", False),
            changing=changing,
            density=self.graph.mean_degree / (size - 1) if lazy else 0.0,
            on=self.on,
            off=self.off,
            order=np.arange(ordered, dtype=np.int32),
            rank=np.arange(ordered, dtype=np.int32),
            ends=np.array([0 if lazy else size, size]),
            state=self._states(random),
            count=np.zeros(len(room), np.uint32),
            members=np.empty(sum(room), np.uint32),
            offset=np.cumsum([0, *room], dtype=np.uint64),
            node_place=np.empty(size, np.uint32),
            half_place=np.empty(halves, np.uint32),
            fate=np.full(size, -1, np.int8),
            queue=np.empty(size, np.int32),
            touched=np.empty(halves, np.uint32),
            out=out,
            states=states,
        )

    def __call__(self, runs: range) -> Generator[float, None, tuple[Any, Any]]:
        from seirlib.simulation.kernels.network import events, steps
        from seirlib.simulation.kernels.ways import by_size

        calls = len(runs) * len(self.placed) * (10 + 3 * self.graph.mean_degree)
        return by_size(partial(self._runs, runs), events if self.step is None else steps, (), calls)

    def _runs(self, runs: range, way: "Way") -> Generator[float, None, tuple[Any, Any]]:
        from seirlib.simulation.kernels.network import begin, events, steps
        from seirlib.simulation.kernels.uncompiled import Python

        times, shape = self.times, (len(runs), len(self.times))
        out = np.empty((*shape, len(self.counts)), np.int64)
        kept = len(self.placed) if self.keep_states else 0
        states = np.empty((*shape, kept), np.int8)
        marks = times if self.step is None else steps_due(times, self.step)
        for i, random in enumerate(generators(self.seed, runs)):
            world = self._world(random, out[i], states[i])
            world = _widened(world) if isinstance(way, Python) else world
            way.run(begin, random, world)
            now, row = marks[0], 0
            while row < len(times):
                if self.step is None:
                    reached, row = way.run(events, random, world, now, marks, row)
                else:
                    reached, row = way.run(steps, random, world, float(self.step), now, marks, row)
                yield (reached - now) / (marks[-1] - marks[0] or 1)
                now = reached
            del world  # or two would be in memory while the next is made
        return out, states

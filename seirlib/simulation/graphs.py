"""Contact graphs, stored as lists of edges so that nothing grows with the square of their size."""

import sys
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from seirlib.model.inputs import check_count, check_number

MAX_EDGES = 200_000_000
# From this many ends of edges, compiled code reads them sooner, unless numba has yet to be loaded.
_MANY_ENDS = 100_000


@dataclass(frozen=True, eq=False, repr=False)
class Graph:
    """A fixed graph of contacts, for `on_network`.

    Parameters
    ----------
    nodes : sequence of hashable
        A name for each node, such as `range(100)`.
    edges : array_like of int
        A row for each edge, holding two positions in `nodes`. Self-loops are dropped, and a
        repeated edge is one more contact.
    directed : bool, default False
        Whether an edge transmits only from its first node to its second.

    Raises
    ------
    ValueError
        If `edges` is not pairs of whole numbers, or names a position outside `nodes`.

    Examples
    --------
    >>> import seirlib as sl
    >>> sl.Graph("abc", [(0, 1), (1, 2), (2, 2)]).degrees.tolist()
    [1, 2, 1]
    """

    nodes: Sequence[Hashable]
    edges: Any
    directed: bool = False

    def __post_init__(self) -> None:
        edges = np.asarray(self.edges) if len(self.edges) else np.empty((0, 2), int)
        if edges.dtype.kind not in "iu" or edges.shape[1:] != (2,):
            raise ValueError(
                "edges must be pairs of whole numbers: positions in the list of nodes."
            )
        if edges.size and not 0 <= edges.min() <= edges.max() < len(self.nodes):
            raise ValueError(f"An edge names a position outside the {len(self.nodes)} nodes.")
        edges = edges.compress(edges[:, 0] != edges[:, 1], axis=0).astype(np.int32)
        edges.flags.writeable = False
        object.__setattr__(self, "edges", edges)

    @classmethod
    def from_networkx(cls, graph: Any) -> "Graph":
        """Convert a NetworkX graph.

        Parameters
        ----------
        graph : networkx.Graph
            Of any kind. Self-loops are dropped and weights ignored. Each parallel edge is one
            more contact.

        Returns
        -------
        Graph
            With the same nodes in the same order, and directed if `graph` is.
        """
        # The edges come in the order of graph.edges(), on which a seeded run depends.
        nodes, around = tuple(graph), dict(graph.adjacency())
        rows = list(map(around.__getitem__, nodes))
        sizes = np.fromiter(map(len, rows), np.intp, len(rows))
        first = np.repeat(np.arange(len(nodes), dtype=np.int32), sizes)
        second = _positions(nodes, rows, len(first))
        # An undirected edge is listed at both of its ends, and counts at the earlier.
        kept = np.flatnonzero((first < second) | graph.is_directed())
        if graph.is_multigraph():
            parallel = map(len, chain.from_iterable(row.values() for row in rows))
            kept = np.repeat(kept, np.fromiter(parallel, np.intp, len(first))[kept])
        return cls(nodes, np.column_stack([first[kept], second[kept]]), graph.is_directed())

    @cached_property
    def degrees(self) -> NDArray[np.int64]:
        """How many edges meet each node, in either direction, as an array in the nodes' order."""
        return np.bincount(self.edges.ravel(), minlength=len(self.nodes))

    @property
    def mean_degree(self) -> float:
        """The mean of `degrees`, or 0 if there are no nodes."""
        return 2 * len(self.edges) / max(len(self.nodes), 1)

    @cached_property
    def half_edges(self) -> dict[str, NDArray[Any]]:
        """The linked lists of the kernel, laid out so that a node's edges are side by side."""
        starts = self.edges.ravel()
        # A stable argsort, several times sooner: sort numbers that hold a node above a position.
        order = starts.astype(np.int64) << 32 | np.arange(len(starts))
        order.sort()
        order &= 2**32 - 1
        place = np.empty(len(starts), np.int32)
        place[order] = np.arange(len(starts))
        ends = np.cumsum(self.degrees)
        following = np.arange(1, len(starts) + 1, dtype=np.int32)
        following[ends[self.degrees > 0] - 1] = -1
        return {
            "head": np.where(self.degrees > 0, ends - self.degrees, -1).astype(np.int32),
            "first": np.append(0, ends).astype(np.uint32),
            "following": following,
            "other": starts[order ^ 1],
            "twin": place[order ^ 1],
            "passes": (order & 1 == 0) | (not self.directed),
            "pool": place[::2].copy(),
        }

    def __repr__(self) -> str:
        return f"<Graph of {len(self.nodes)} nodes and {len(self.edges)} edges>"


def _positions(nodes: tuple[Hashable, ...], rows: list[Any], count: int) -> NDArray[np.int32]:
    """The position in `nodes` of each key in the rows. No Python is run for each one."""
    ends: Any = chain.from_iterable(rows)
    if set(map(type, nodes)) != {int} or nodes != tuple(range(len(nodes))):
        ends = map(dict(zip(nodes, range(len(nodes)), strict=True)).__getitem__, ends)
    elif count >= _MANY_ENDS and "numba" in sys.modules and set(map(type, rows)) == {dict}:
        from seirlib.simulation.kernels.neighbours import keys_of

        return keys_of(rows, count).astype(np.int32)  # type: ignore[no-any-return]
    return np.fromiter(ends, np.int32, count)


@dataclass(frozen=True)
class RandomGraph:
    """An Erdős–Rényi graph, in which every pair is joined by chance.

    Each run of `on_network` gets a graph of its own. Use `sample` for one that they all share.

    Parameters
    ----------
    size : int
        The number of nodes, at least 2.
    mean_degree : float
        The expected number of edges at a node. Each pair is joined independently, with
        probability `mean_degree / (size - 1)`.

    Raises
    ------
    ValueError
        If `mean_degree` exceeds `size - 1`, or there would be over 200 million nodes or edges.

    Examples
    --------
    >>> import seirlib as sl
    >>> graph = sl.RandomGraph(1000, mean_degree=6).sample(seed=1)
    >>> len(graph.nodes), round(graph.mean_degree)
    (1000, 6)
    """

    size: int
    mean_degree: float

    def __post_init__(self) -> None:
        object.__setattr__(self, "size", check_count(self.size, "The size of a graph", least=2))
        if check_number(self.mean_degree, "mean_degree") > self.size - 1:
            raise ValueError(f"With {self.size} nodes the mean degree is at most {self.size - 1}.")
        if self.size * max(self.mean_degree, 2) / 2 > MAX_EDGES:
            raise ValueError(f"A graph is limited to {MAX_EDGES:,} nodes or edges.")

    @property
    def nodes(self) -> range:
        """The names of the nodes, which are 0 to `size - 1`."""
        return range(self.size)

    def sample(self, seed: int | None = None) -> Graph:
        """One fixed graph, for all the runs to share.

        Parameters
        ----------
        seed : int, optional
            The same seed gives the same graph. By default each call gives a new one.

        Returns
        -------
        Graph
            It is undirected, and its mean degree is `mean_degree` only on average.
        """
        random, pairs = np.random.default_rng(seed), self.size * (self.size - 1) // 2
        chance = self.mean_degree / (self.size - 1)
        # Pairs are numbered row by row in a triangle, and the gaps between edges are geometric.
        chosen, last = [np.empty(0, np.int64)], -1
        while chance and last < pairs:
            gaps = np.minimum(random.geometric(chance, int(pairs * chance / 4) + 16), pairs + 1)
            chosen.append(last + np.cumsum(gaps))
            last = chosen[-1][-1]
        numbers = np.concatenate(chosen)
        numbers = numbers[numbers < pairs]
        firsts = np.arange(self.size) * np.arange(-1, self.size - 1) // 2
        rows = np.searchsorted(firsts, numbers, side="right") - 1
        return Graph(self.nodes, np.column_stack([rows, numbers - firsts[rows]]))

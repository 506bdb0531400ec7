"""A seeded run depends on the order of a graph's edges, so that order is NetworkX's own."""

from collections import OrderedDict

import networkx as nx
import numpy as np
import pytest

import seirlib as sl
from seirlib.simulation import graphs
from seirlib.simulation.kernels import neighbours

NAMES = {
    "positions": list(range(30)),
    "shuffled": np.random.default_rng(0).permutation(30).tolist(),
    "floats": [float(i) for i in range(30)],
    "mixed": [*"abcdefghij", *((i, i) for i in range(10)), *range(-5, 4), 2**70],
}


@pytest.fixture(params=[10**9, 0], ids=["iterators", "compiled"])
def reader(request, monkeypatch):
    monkeypatch.setattr(graphs, "_MANY_ENDS", request.param)


@pytest.mark.parametrize("names", NAMES.values(), ids=NAMES)
@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
def test_the_edges_of_a_networkx_graph_keep_their_order(kind, names, reader):
    whole = nx.empty_graph(names, kind)
    pairs = np.random.default_rng(1).integers(0, 28, (200, 2))  # with loops and repeats
    whole.add_edges_from((names[u], names[v]) for u, v in pairs)
    views = [whole.subgraph(names[3:11]), whole.subgraph(names[:25]), whole.subgraph([])]
    for graph in (whole, *views, *([whole.reverse(copy=False)] if whole.is_directed() else [])):
        ours = sl.Graph.from_networkx(graph)
        assert ours.nodes == tuple(graph) and ours.directed == graph.is_directed()
        named = [(ours.nodes[u], ours.nodes[v]) for u, v in ours.edges]
        assert named == [(u, v) for u, v in graph.edges() if u != v]


def test_neighbours_named_by_equal_numbers_or_removed_or_reordered(reader):
    class Reordered(nx.Graph):
        adjlist_inner_dict_factory = OrderedDict

    for graph in (nx.empty_graph(6), nx.empty_graph(6, Reordered)):
        graph.add_edges_from([(0, np.int64(4)), (0, 5), (0, 3.0), (0, True), (np.uint8(2), 5)])
        graph.remove_edge(0, 5)
        wanted = [[0, 4], [0, 3], [0, 1], [2, 5]]
        if isinstance(graph, Reordered):
            dict(graph.adjacency())[0].move_to_end(1, last=False)
            wanted = [[0, 1], [0, 4], [0, 3], [2, 5]]
        assert sl.Graph.from_networkx(graph).edges.tolist() == wanted


def test_a_large_graph_is_read_by_compiled_code(monkeypatch):
    graph, counts, read = nx.gnm_random_graph(20_000, 50_000, seed=1), [], neighbours.keys_of
    monkeypatch.setattr(neighbours, "keys_of", lambda rows, n: counts.append(n) or read(rows, n))
    assert sl.Graph.from_networkx(graph).edges.tolist() == list(map(list, graph.edges()))
    assert counts == [100_000]
    assert read([{1: 0, 2: 0}, {}, {3: 0}], 2).tolist() == [1, 2]


def test_each_node_lists_its_neighbours_in_the_order_of_the_edges():
    graph = sl.Graph(range(40), np.random.default_rng(2).integers(0, 39, (300, 2)))
    lists = graph.half_edges
    for node in graph.nodes:
        found, half = [], lists["head"][node]
        while half >= 0:
            assert lists["other"][lists["twin"][half]] == node
            found.append(lists["other"][half])
            half = lists["following"][half]
        assert found == [u + v - node for u, v in graph.edges if node in (u, v)]

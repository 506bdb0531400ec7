"""Each engine beside a peer: warm, on one thread, and checked to give the same results."""

import EoN
import fits
import networkx as nx
import numpy as np
import rebop
import sweeps
from timing import (
    BETA,
    DAYS,
    DEGREE,
    GAMMA,
    ONE,
    SIGMA,
    agree,
    best,
    compare,
    header,
    once,
    problem,
)

import seirlib as sl


def gillespie(size, runs, target):
    peer = rebop.Gillespie()
    peer.add_reaction(BETA / size, ["s", "i"], ["e", "i"])
    peer.add_reaction(SIGMA, ["e"], ["i"])
    peer.add_reaction(GAMMA, ["i"], ["r"])
    start = problem(size)[2]
    ours, found = best(lambda: sl.gillespie(*problem(size), DAYS, runs=runs, **ONE))
    theirs, other = best(lambda: [peer.run(start, 200, 200, rng=k) for k in range(runs)])
    agree(found["r"][:, -1].mean() / size, np.mean([run["r"][-1] for run in other]) / size, 0.005)
    compare(f"Gillespie, N = {size:,}, {runs} run{'s' * (runs > 1)}", "rebop", ours, theirs, target)


def steady(size, runs, target):
    """Each side is given the same graph in its own form, made beforehand."""
    graph = sl.RandomGraph(size, DEGREE).sample(1)
    theirs_graph = nx.empty_graph(size)
    theirs_graph.add_edges_from(graph.edges.tolist())
    alone = nx.DiGraph([("e", "i", {"rate": SIGMA}), ("i", "r", {"rate": GAMMA})])
    induced = nx.DiGraph([(("i", "s"), ("i", "e"), {"rate": BETA / DEGREE})])
    start = {node: "e" if node < size // 100 else "s" for node in range(size)}

    def peer():
        return EoN.fast_simple_contagion(theirs_graph, alone, induced, start, ["r"], tmax=200)[1][
            -1
        ]

    def run(graph):
        return sl.on_network(
            *problem(size), DAYS, graph=graph, edge_rate=BETA / DEGREE, runs=runs, **ONE
        )

    ours, found = best(lambda: run(graph))
    theirs, finals = best(lambda: [peer() for _ in range(runs)], 2)
    agree(found["r"][:, -1].mean() / size, np.mean(finals) / size, 0.035)
    name = f"Steady graph, N = {size:,}, {runs} run{'s' * (runs > 1)}"
    compare(name, "EoN", ours, theirs, "50×")
    converting, same = best(lambda: run(theirs_graph))
    agree(same["r"][:, -1].mean() / size, np.mean(finals) / size, 0.035)
    compare("The same, given the NetworkX graph", "EoN", converting, theirs, target)


def all_pairs(size, step, random):
    """The paper's scheme: one random number for each pair at each step."""
    first, second = np.triu_indices(size, 1)
    on = DEGREE / (size - 1 - DEGREE)
    joined = random.random(len(first)) < on / (1 + on)
    state = (np.arange(size) < size // 100).astype(int)
    for _ in range(500):
        u, v = first[joined], second[joined]
        ill = np.bincount(u, state[v] == 2, size) + np.bincount(v, state[u] == 2, size)
        chance = np.choose(
            state, [1 - (1 - BETA / DEGREE * step) ** ill, SIGMA * step, GAMMA * step, 0]
        )
        state += random.random(size) < chance
        draws = random.random(len(first))
        joined = (joined & (draws >= step)) | (~joined & (draws < on * step))
    return (state == 3).mean()


def varying():
    options = {
        "graph": sl.RandomGraph(3000, DEGREE),
        "edge_rate": BETA / DEGREE,
        "turnover": 1,
        "step": 0.12,
    }
    ours, _ = best(lambda: sl.on_network(*problem(3000), DAYS[:61], **options, **ONE))
    theirs, final = once(lambda: all_pairs(3000, 0.12, np.random.default_rng(1)))
    spread = sl.on_network(*problem(3000), [0, 60], runs=200, **options, **ONE)["r"][:, -1] / 3000
    agree(spread.mean(), final, 3.5 * spread.std())
    compare("Varying graph, N = 3,000, 500 steps", "all pairs in NumPy", ours, theirs, "100×")


def main():
    header("Work", "Peer", "Ours", "Theirs", "Ratio", "Target")
    gillespie(3000, 200, "25×")
    gillespie(10**6, 1, "2×")
    steady(3000, 200, "100×")
    steady(100_000, 1, "30×")
    varying()
    sweeps.main()
    fits.main()

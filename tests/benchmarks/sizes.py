"""What an engine costs before it is warm, and how its time grows with the problem."""

import os
import sys
import tempfile

import numpy as np
from release import ROOT, python
from timing import BETA, DAYS, DEGREE, ONE, best, header, once, problem, row, spell

import seirlib as sl

SMALL, SIZE = 200, 100_000


def jobs(size):
    """One run of so many people, or a set for each hundred of them."""
    model, params, start = problem(size)
    task = model, params, start, DAYS
    graph = {"graph": sl.RandomGraph(size, DEGREE), "edge_rate": BETA / DEGREE}
    sets = params | {"beta": np.linspace(0.6, 1.3, size // 100)}
    return {
        "`gillespie`": lambda: sl.gillespie(*task, **ONE),
        "`tau_leaping`": lambda: sl.tau_leaping(*task, **ONE),
        "`discrete_time`": lambda: sl.discrete_time(*task, step=0.05, **ONE),
        "`on_network`, steady": lambda: sl.on_network(*task, **graph, **ONE),
        "`on_network`, varying": lambda: sl.on_network(*task, **graph, turnover=1, **ONE),
        "`sweep`": lambda: sl.sweep(model, sets, start, DAYS, workers=1),
    }


def first_call(name, size, cache):
    paths = os.environ["PYTHONPATH"]
    seconds = python(ROOT, __file__, name, size, NUMBA_CACHE_DIR=cache, PYTHONPATH=paths)[1]
    return spell(float(seconds))


def main():
    firsts = "Small, first ever", "First ever", "First in a process"
    header("Engine", *firsts, "Warm", "Ten times the size")
    for name in jobs(SMALL):
        with tempfile.TemporaryDirectory() as cache:
            cold = [first_call(name, size, cache) for size in (SMALL, SIZE, SIZE)]
        warm, larger = (best(jobs(size)[name], 5)[0] for size in (SIZE, 10 * SIZE))
        row(name, *cold, spell(warm), f"{larger / warm:.1f}×")


if __name__ == "__main__":
    print(once(jobs(int(sys.argv[2]))[sys.argv[1]])[0])

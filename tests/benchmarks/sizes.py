"""What an engine costs before it is warm, and how its time grows with the problem."""

import os
import sys
import tempfile
from importlib import import_module
from itertools import pairwise

import numpy as np
from release import ROOT, python
from timing import BETA, DAYS, DEGREE, ONE, best, header, once, problem, row, spell

import seirlib as sl

SIZES = 10_000, 100_000, 1_000_000


def jobs(size, runs=10):
    """Runs of so many people (one on a graph), or a set for each ten of them."""
    model, params, start = problem(size)
    task = model, params, start, DAYS
    graph = {"graph": sl.RandomGraph(size, DEGREE), "edge_rate": BETA / DEGREE}
    sets = params | {"beta": np.linspace(0.6, 1.3, size // 10 if runs > 1 else 3)}
    return {
        "`gillespie`": lambda: sl.gillespie(*task, runs=runs, **ONE),
        "`tau_leaping`": lambda: sl.tau_leaping(*task, runs=runs, **ONE),
        "`discrete_time`": lambda: sl.discrete_time(*task, step=0.05, runs=runs, **ONE),
        "`on_network`, steady": lambda: sl.on_network(*task, **graph, **ONE),
        "`on_network`, varying": lambda: sl.on_network(*task, **graph, turnover=1, **ONE),
        "`sweep`": lambda: sl.sweep(model, sets, start, DAYS, workers=1),
    }


def first_call(name, cache, *job):
    paths = os.environ["PYTHONPATH"]
    seconds = python(ROOT, __file__, name, *job, NUMBA_CACHE_DIR=cache, PYTHONPATH=paths)[1]
    return spell(float(seconds))


def main():
    header("Engine", "A small call", "The first call ever", "The first in a process")
    for name in jobs(SIZES[0]):
        with tempfile.TemporaryDirectory() as cache:
            small = first_call(name, cache, 200, 1)
            row(name, small, *(first_call(name, cache, SIZES[0]) for _ in range(2)))
    header("Engine", *(f"{size:,}" for size in SIZES))
    for name in jobs(SIZES[0]):
        times = [best(jobs(size)[name], 3)[0] for size in SIZES]
        row(name, spell(times[0]), *(f"{spell(b)} ({b / a:.1f}×)" for a, b in pairwise(times)))


if __name__ == "__main__":
    for library in ("numba", "pandas", "scipy.integrate"):  # importing is not timed
        import_module(library)
    print(once(jobs(*map(int, sys.argv[2:]))[sys.argv[1]])[0])

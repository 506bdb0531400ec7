"""Tau-leaping at a million people, beside the exact engine and GillesPy2's solver in C++."""

from functools import partial
from time import perf_counter

import gillespy2
import numpy as np
from timing import BETA, DAYS, GAMMA, ONE, SIGMA, agree, best, header, problem, row, spell

import seirlib as sl

SIZE = 10**6


def peer():
    """GillesPy2's solver for the same model, compiled beforehand."""
    model, start = gillespy2.Model(), problem(SIZE)[2]
    for name in "SEIR":  # in capitals, since it reads e as Euler's number
        model.add_species(gillespy2.Species(name, start.get(name.lower(), 0), mode="discrete"))
    for name, rate, before, after in (
        ("infection", BETA / SIZE, "SI", "EI"),
        ("onset", SIGMA, "E", "I"),
        ("recovery", GAMMA, "I", "R"),
    ):
        constant = model.add_parameter(gillespy2.Parameter(f"k_{name}", rate))
        sides = dict.fromkeys(before, 1), dict.fromkeys(after, 1)
        model.add_reaction(gillespy2.Reaction(name, *sides, rate=constant))
    model.timespan(DAYS)
    return gillespy2.TauLeapingCSolver(model)


def waited(work):
    """GillesPy2 works in another process, so these times are by the clock on the wall."""
    start = perf_counter()
    result = work()
    return perf_counter() - start, result


def main():
    solver = peer()

    def theirs(runs):
        return np.array([run["I"] for run in solver.run(number_of_trajectories=runs, seed=1)])

    engines = {
        "`gillespie`": lambda runs: sl.gillespie(*problem(SIZE), DAYS, runs=runs, **ONE)["i"],
        "`tau_leaping`": lambda runs: sl.tau_leaping(*problem(SIZE), DAYS, runs=runs, **ONE)["i"],
        "GillesPy2's `TauLeapingCSolver`": theirs,
    }
    # At this size the mean of the exact runs is the solution, to within the noise of 100 runs.
    solved = sl.solve(*problem(SIZE), DAYS)["i"].to_numpy()
    header("N = 1,000,000", "1 run", "100 runs", "Largest error of mean I", "SD of I at its peak")
    for name, engine in engines.items():
        one, _ = best(partial(engine, 1), clock=waited)
        many, ill = best(partial(engine, 100), 2, waited)
        error = abs(ill.mean(axis=0) - solved).max() / solved.max()
        agree(error, 0, 0.05)
        spread = ill[:, solved.argmax()].std() / solved.max()
        row(name, spell(one), spell(many), f"{error:.2%}", f"{spread:.2%}")

"""A fit and its bootstrap beside SciPy. Both solve to 1e-9, and search in logarithms."""

import numpy as np
from scipy.integrate import solve_ivp
from scipy.optimize import least_squares
from timing import DAYS, MODEL, agree, best, compare, once, problem, slope

import seirlib as sl

FREE = {"beta": (0.3, 3), "sigma": (0.05, 1), "gamma": (0.1, 1), "e": (1e-3, 0.1)}
BOUNDS, TIMES, NOISE = np.log(list(FREE.values())).T, DAYS[1:61], 0.002
PEER = "`least_squares` over `solve_ivp`"


def curves(logs):
    *rates, e = np.exp(logs)
    options = {"t_eval": TIMES, "args": rates, "rtol": 1e-9, "atol": 1e-14}
    return solve_ivp(slope, (0, 60), [1 - e, e, 0, 0], **options).y[2:].T


def by_scipy(data, start):
    return least_squares(lambda logs: (curves(logs) - data).ravel(), start, bounds=BOUNDS)


def main():
    random = np.random.default_rng(1)
    data = sl.solve(*problem(3000), DAYS[:61]).iloc[1:] / 3000 + random.normal(0, NOISE, (60, 4))
    seen, table = [sl.Prevalence(data[name], name) for name in "ir"], data[["i", "r"]].to_numpy()

    def fit():
        return sl.fit(MODEL, {"N": 1}, {"s": "1 - e"}, seen, free=FREE, starts=20, warn=False)

    ours, found = best(fit)
    theirs, ends = once(lambda: [by_scipy(table, x) for x in random.uniform(*BOUNDS, (20, 4))])
    top = min(ends, key=lambda end: end.cost).x
    agree(np.log(list(found.estimates.values())), top, 1e-3)
    compare("A fit of 4 parameters from 20 starts", PEER, ours, theirs, "20×")

    # A fit keeps its refits, so each timing needs a new one.
    ours, refits = min((once(fit().bootstrap) for _ in range(5)), key=lambda pair: pair[0])
    simulated = random.normal(curves(top), found.noise, (200, *table.shape))
    theirs, ends = once(lambda: [by_scipy(one, top).x for one in simulated])
    agree(np.log(refits).std() / np.std(ends, axis=0), 1, 0.25)
    compare("Its 200 bootstrap refits", PEER, ours, theirs, "20×")

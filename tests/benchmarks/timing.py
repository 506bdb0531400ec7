"""The benchmarks' clock and their common problem: SEIR with Liu and Ling's rates."""

import time

import numpy as np
from papers.liu_ling.model import model, params

import seirlib as sl

MODEL = sl.Model(
    [sl.Flow("s", "e", "beta*s*i/N", infection=True), *model.flows[1:]], model.infected
)
BETA, SIGMA, GAMMA = (params[name] for name in ("beta", "sigma", "gamma"))
DAYS = np.arange(201.0)
DEGREE = 5.5
ONE = {"seed": 1, "workers": 1}


def problem(size):
    """The model, its parameters and a start with 1% exposed."""
    return MODEL, params | {"N": size}, {"s": size - size // 100, "e": size // 100}


def slope(_, y, beta, sigma, gamma):
    """The same model for a peer, in shares of the population."""
    new = beta * y[0] * y[2]
    return -new, new - sigma * y[1], sigma * y[1] - gamma * y[2], gamma * y[2]


def once(work):
    """The processor time that the work takes, over all this process's threads, and its result."""
    start = time.process_time()
    result = work()
    return time.process_time() - start, result


def best(work, repeats=10, clock=once):
    """The shortest of several runs after one to warm up, and the result."""
    result = work()
    return min(clock(work)[0] for _ in range(repeats)), result


def spell(seconds):
    return f"{seconds * 1e3:.3g} ms" if seconds < 1 else f"{seconds:.3g} s"


def row(*cells):
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def header(*cells):
    print()
    row(*cells)
    row(*["---"] * len(cells))


def compare(work, peer, ours, theirs, target):
    row(work, peer, spell(ours), spell(theirs), f"{theirs / ours:,.1f}×", target)


def agree(ours, theirs, within):
    if not np.allclose(ours, theirs, rtol=0, atol=within):
        raise SystemExit(f"The results disagree: {ours} against {theirs}.")

"""Sixteen age groups of SEIR, typed out as plain flows, in seconds of processor time.

The audit uses only what release 0.1.0 has, so that the two can be compared.
"""

import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from release import ROOT, python, released

import seirlib as sl

GROUPS = range(16)
MIXING = np.random.default_rng(0).uniform(0.1, 2, (16, 16)).round(3)
PARAMS = {"beta": 0.03, "sigma": 0.2, "gamma": 0.25}
SIZES = {f"S{i}": 1e5 + 1000 * i for i in GROUPS}
START = SIZES | {"I3": 10}
MANY = {"beta": np.linspace(0.02, 0.04, 1000)}
JOBS = {
    "`solve`": lambda model: sl.solve(model, PARAMS, START, range(366)),
    "`r0_value`": lambda model: sl.r0_value(model, PARAMS, SIZES),
    "`diagram`": lambda model: model.diagram(),
    "`sweep`, 1 set": lambda model: sl.sweep(model, PARAMS, START, range(366)),
    "`sweep`, 1,000 sets": lambda model: sl.sweep(model, PARAMS | MANY, START, range(366)),
    "`audit`": lambda model: sl.audit(model, PARAMS, START),
}


def typed_out():
    flows = []
    for i in GROUPS:
        met = " + ".join(f"{MIXING[i, j]}*I{j}/N{j}" for j in GROUPS)
        flows += [
            sl.Flow(f"S{i}", f"E{i}", f"beta*S{i}*({met})", infection=True),
            sl.Flow(f"E{i}", f"I{i}", f"sigma*E{i}"),
            sl.Flow(f"I{i}", f"R{i}", f"gamma*I{i}"),
        ]
    where = {f"N{i}": f"S{i} + E{i} + I{i} + R{i}" for i in GROUPS}
    return sl.Model(flows, [f"{c}{i}" for i in GROUPS for c in "EI"], where)


def in_a_new_process(job, tree=ROOT):
    """So that no job gains from the algebra or the compiled code that another has cached."""
    with tempfile.TemporaryDirectory() as cache:
        return float(python(tree, __file__, job, NUMBA_CACHE_DIR=cache)[1])


def main():
    print("\n| 64 compartments | Time |\n| --- | --- |")
    for job in JOBS:
        print(f"| {job} | {in_a_new_process(job):.2g} s |", flush=True)
    with tempfile.TemporaryDirectory() as folder:
        seconds = in_a_new_process("`audit`", released(Path(folder)))
    print(f"| `audit`, release 0.1.0 | {seconds:.2g} s |")


if __name__ == "__main__":
    model, _ = typed_out(), (sl.audit, sl.plot)  # importing is not timed
    began = time.process_time()
    JOBS[sys.argv[1]](model)
    print(time.process_time() - began)

"""A small job runs in Python, with no compiler, and gives what compiled code gives."""

import os
import subprocess
import sys

import networkx as nx
import numpy as np
import pytest
from zoo import SEIR, SIR, deaths

import seirlib as sl
from seirlib import Flow, Model
from seirlib.simulation.kernels import ways
from seirlib.simulation.kernels.uncompiled import Python

PARAMS, START, DAYS = {"beta": 1, "sigma": 0.3, "gamma": 0.4}, {"S": 190, "I": 10}, range(41)
CROWD, RUNS = {"S": 900_000, "I": 1000}, {"runs": 3, "seed": 4, "workers": 1}
OPEN = Model([Flow(None, "A", "90"), Flow("A", "B", "A*exp(-B/9)/2"), Flow("B", None, "B^0.9/2")])
PULSED = Model([Flow("A", "B", "3*A*step(t - 2.5)*step(7 - t)"), Flow("B", "A", "B")])


def on_graph(graph, **options):
    task = SEIR, PARAMS, {"S": len(graph.nodes) - 5, "I": 5}, DAYS
    return sl.on_network(*task, graph=graph, edge_rate=0.3, keep_states=True, **RUNS, **options)


def switched(contact, removal="0.2*I"):
    flows = [Flow("S", "I", f"({contact})*beta*S*I/1000", infection=True), Flow("I", "R", removal)]
    return sl.sweep(Model(flows, ["I"]), {"beta": [0.5, 0.9]}, {"S": 999, "I": 1}, DAYS, workers=1)


JOBS = {
    "exact": lambda: sl.gillespie(SEIR, PARAMS, START, DAYS, **RUNS),
    "exact, many runs": lambda: sl.gillespie(SEIR, PARAMS, START, DAYS, **RUNS | {"runs": 9}),
    "exact, births": lambda: sl.gillespie(OPEN, {}, {}, [0, 1, 3], **RUNS),
    "exact, switches": lambda: sl.gillespie(PULSED, {}, {"A": 40}, range(10), **RUNS),
    "steps": lambda: sl.discrete_time(SEIR, PARAMS, START, DAYS, step=0.25, **RUNS),
    "steps, crowd": lambda: sl.discrete_time(SEIR, PARAMS, CROWD, DAYS, step=0.05, **RUNS),
    "steps, births": lambda: sl.discrete_time(OPEN, {}, {}, DAYS, step=0.5, **RUNS),
    "leaps": lambda: sl.tau_leaping(SEIR, PARAMS, START, [0, 20, 999], **RUNS),
    "leaps, crowd": lambda: sl.tau_leaping(SEIR, PARAMS, CROWD, DAYS, **RUNS),
    "graph with a hub": lambda: on_graph(nx.wheel_graph(400)),
    "directed graph": lambda: on_graph(nx.gnp_random_graph(80, 0.1, seed=1, directed=True)),
    "random graph": lambda: on_graph(sl.RandomGraph(150, 5)),
    "turnover": lambda: on_graph(sl.RandomGraph(60, 4), turnover=0.5),
    "turnover in steps": lambda: on_graph(nx.cycle_graph(60), turnover=0.5, step=0.5),
    "a sweep that slides": lambda: switched("1 - 0.9*step(I - 50)"),
    "a sweep with powers of a switch": lambda: switched("exp(-R/900)*(1 + step(I - 50))^(-2)"),
    "a sweep with a capacity": lambda: switched("1", "0.1*I + min(0.2*I, 8)"),
}


def in_python(monkeypatch, allowance):
    """Makes Python the first way to try, and returns a list of the ways that are then tried."""
    tried = []

    def to_try(kernel, lines, calls):
        for way in (Python(allowance), ways.Compiled()):
            tried.append(type(way))
            yield way

    monkeypatch.setattr(ways, "to_try", to_try)
    return tried


@pytest.mark.parametrize("name", JOBS)
def test_python_gives_the_compiled_result_and_so_does_giving_up(name, monkeypatch):
    compiled = JOBS[name]()
    assert not np.array_equal(*compiled.values[:2])
    for allowance, wanted in ((10**8, [Python]), (150, [Python, ways.Compiled])):
        tried = in_python(monkeypatch, allowance)
        found = JOBS[name]()
        assert tried == wanted
        np.testing.assert_array_equal(found.values, compiled.values)
        np.testing.assert_array_equal(found.states, compiled.states)


def test_a_power_of_a_switch_is_a_fraction_in_the_random_engines():
    model = Model([Flow("I", "R", "I*(1 + step(t - 1))^(-2)")])
    left = sl.gillespie(model, {}, {"I": 10**5}, [0, 3], seed=1)["I"][0, -1]
    assert left == pytest.approx(10**5 * np.exp(-1.5), abs=4 * 132)  # its standard deviation


def test_a_rate_of_zero_over_zero_is_left_to_compiled_code(monkeypatch):
    dying = Model([*SIR.flows, *deaths("SIR")], ["I"], SIR.where)
    tried = in_python(monkeypatch, 10**8)
    runs = sl.gillespie(dying, dict.fromkeys(dying.parameters, 1), {"I": 3}, [0, 99], **RUNS)
    assert tried == [Python, ways.Compiled] and not runs.values[:, -1].any()


@pytest.mark.parametrize("rate", ["I*(70.5 - R)", "5", "I/(50 - R)", "I*sqrt(50.5 - R)"])
def test_an_error_is_the_same_in_python(rate, monkeypatch):
    def error():
        with pytest.raises(ValueError, match="At t = ") as caught:
            sl.gillespie(Model([Flow("I", "R", rate)]), {}, {"I": 100}, [0, 99], **RUNS)
        return str(caught.value)

    compiled = error()
    in_python(monkeypatch, 10**8)
    assert error() == compiled


def test_a_large_job_goes_straight_to_compiled_code_and_later_ones_follow(monkeypatch):
    class Unloaded:
        signatures = []

    def first(calls):
        return type(next(ways.to_try(Unloaded, (), calls)))

    monkeypatch.setattr(ways, "ALLOWANCE", 1000)
    assert [first(10), first(5000), first(10)] == [Python, ways.Compiled, ways.Compiled]


def test_no_engine_compiles_for_a_small_call_on_a_new_machine(tmp_path):
    code = """
import seirlib as sl
def sir(contact):
    flows = [sl.Flow("S", "I", f"{contact}*S*I/200", infection=True), sl.Flow("I", "R", "I/2")]
    return sl.Model(flows, ["I"]), {}, {"S": 195, "I": 5}, range(31)
sl.gillespie(*sir(1), runs=3)
sl.tau_leaping(*sir(1))
sl.discrete_time(*sir(1), step=0.1, runs=3)
sl.on_network(*sir(1), graph=sl.RandomGraph(200, 5), edge_rate=0.3)
sl.on_network(*sir(1), graph=sl.RandomGraph(200, 5).sample(1), edge_rate=0.3, step=0.5)
for contact in (1, "(1 + I)^(-0.1)", "(1 - step(I - 20)/3)"):
    sl.sweep(*sir(contact))
"""
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
    subprocess.run([sys.executable, "-c", code], env=environment, check=True)
    assert [file.name for file in tmp_path.rglob("*") if file.is_file()] == []

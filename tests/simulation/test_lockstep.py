"""Every quick way through Gillespie's method gives the runs of the plain one, event for event."""

import numpy as np
import pytest
import sympy as sp
from zoo import SEIR, SIR, deaths

import seirlib as sl
from seirlib import Flow, Model
from seirlib.simulation.kernels import lockstep, rates
from seirlib.simulation.kernels.streams import draw_pairs
from seirlib.simulation.runner import generators
from seirlib.simulation.seeds import first_states

PARAMS, START = {"beta": 1, "sigma": 0.2, "gamma": 0.4}, {"S": 490, "I": 10}
OPEN = Model([Flow(None, "A", "9"), Flow("A", "B", "A*exp(-B/9)"), Flow("B", None, "sqrt(B)")])
PULSED = Model([Flow("A", "B", "3*A*step(t - 2.5)*step(7 - t)"), Flow("B", "A", "B")])
DYING = Model([*SIR.flows, *deaths("SIR")], ["I"], SIR.where)


def plainly(model, params, initial, edges, times, random):
    """The direct method as in a textbook, on NumPy's own generator."""
    names = model.compartments
    speeds = sp.lambdify(sp.symbols(["t", *names, *params]), model.rates, "math")
    x, rows = {name: initial.get(name, 0) for name in (*names, None)}, []
    for since, until in zip(edges, edges[1:], strict=False):
        t = since
        while t <= until:
            state = [x[name] for name in names]
            alive = any(state) or model is not DYING
            sums = np.cumsum(speeds((since + until) / 2, *state, *params.values()) if alive else 0)
            wait, mark = random.standard_exponential(), random.random()
            t += wait / sums[-1] if sums[-1] else np.inf
            rows += [state for due in times[len(rows) :] if due < t and due <= until]
            if t <= until:
                flow = model.flows[np.searchsorted(sums, mark * sums[-1], "right")]
                x[flow.source] -= 1
                x[flow.target] += 1
    return rows


@pytest.mark.parametrize("seed", [0, 1, 2**32 - 1, 2**32, 2**128 - 1, 2**128, 3**200])
@pytest.mark.parametrize("runs", [range(3), range(2**31 - 2, 2**31 + 2), range(7, 7)])
def test_each_run_is_seeded_as_numpy_would(seed, runs):
    theirs = [np.random.SeedSequence(seed, spawn_key=[r]).generate_state(4, "u8") for r in runs]
    assert first_states(seed, runs).tolist() == [words.tolist() for words in theirs]


def test_the_streams_are_numpys():
    for stream, random in zip(first_states(5, range(2)), generators(5, range(2)), strict=True):
        drawn = np.empty(100_000)
        for first in (0, 50_000):
            draw_pairs(stream, drawn, first, first + 50_000, 2, 1)
        theirs = [(random.standard_exponential(), random.random()) for _ in range(50_000)]
        np.testing.assert_allclose(drawn, np.ravel(theirs), rtol=1e-15)
        assert drawn.max() > 7.7, "the ziggurat's tail was not reached"


@pytest.mark.parametrize(
    "model, params, initial, edges",
    [
        (SEIR, PARAMS, START, [0, 60]),
        (SEIR, PARAMS, START, [3, 3]),
        (OPEN, {}, {}, [-4, 20]),
        (PULSED, {}, {"A": 40}, [0, 2.5, 7, 20]),
        (DYING, dict.fromkeys(DYING.parameters, 1), {"S": 30, "I": 5}, [0, 20]),
    ],
    ids=["SEIR", "one time", "births", "switches", "0/0"],
)
def test_lanes_and_single_runs_are_the_plain_method(model, params, initial, edges):
    times = np.unique([*np.linspace(edges[0], edges[-1], 41), *edges])
    plain = [plainly(model, params, initial, edges, times, r) for r in generators(3, range(37))]
    for runs in (1, 7, 9, 16, 37):  # alone, then in lanes that are idle, full and refilled
        found = sl.gillespie(model, params, initial, times, runs=runs, seed=3, workers=1)
        np.testing.assert_array_equal(found.values, plain[:runs])


def test_long_runs_and_thousands_of_runs_are_the_same_in_lanes():
    for start, runs in (({"S": 99_000, "I": 1000}, 8), ({"S": 3, "I": 1}, 4200)):
        options = {"runs": runs, "seed": 2}
        together = sl.gillespie(SEIR, PARAMS, start, [0, 9, 50], workers=1, **options)
        shared = sl.gillespie(SEIR, PARAMS, start, [0, 9, 50], workers=2, **options)
        np.testing.assert_array_equal(together.values, shared.values)


@pytest.mark.parametrize("rate, cause", [("I*(70.5 - R)", "is -14.5"), ("5", "which is empty")])
def test_a_failing_lane_gives_the_error_of_the_first_run(rate, cause):
    def error(runs):
        with pytest.raises(ValueError, match=cause) as caught:
            model = Model([Flow("I", "R", rate)])
            sl.gillespie(model, {}, {"I": 100}, [0, 99], runs=runs, seed=1, workers=1)
        return str(caught.value)

    assert error(20) == error(1)


def test_the_loop_over_the_lanes_is_vectorised(monkeypatch):
    made = []
    monkeypatch.setattr(rates, "_folder", lambda: None)
    monkeypatch.setattr(
        lockstep, "compile_lines", lambda x: made.append(rates._load_or_compile(x)) or made[0]
    )
    lockstep.block_of.__wrapped__(SEIR)
    assert "fdiv <" in made[0].inspect_llvm()


def test_a_few_runs_or_a_large_model_do_not_wait_for_the_lanes_to_compile(monkeypatch):
    monkeypatch.delattr(lockstep, "block_of")
    chain = Model([Flow(f"X{i}", f"X{i + 1}", f"X{i}") for i in range(25)])
    runs = sl.gillespie(chain, {}, {"X0": 2}, [0, 999], runs=20, seed=1, workers=1)
    assert (runs["X25"][:, -1] == 2).all()
    assert len(sl.gillespie(SEIR, PARAMS, START, [0, 1], runs=7, workers=1)) == 7

"""Basu, Sebastian and Hasnat: our results against formulas computed independently with SymPy."""

import numpy as np
import pytest
import sympy as sp
from exercises.basu import exercises
from papers.basu import checks, printed
from papers.basu.claims import paper
from papers.basu.model import (
    POPULATION,
    extended,
    extended_params,
    initial,
    model,
    params,
    repaired,
    repaired_params,
)
from papers.basu.printed import EXTENDED_R0, in_full

import seirlib as sl


def test_our_values_start_from_a_steady_population():
    assert sum(initial.values()) == POPULATION == pytest.approx(params["Lambda"] / params["mu"])


def test_r0_by_three_methods():
    r0 = in_full("beta*gamma*Lambda/(mu*epsilon_1*epsilon_2)")
    determinant = sl.jacobian(model, checks.DISEASE_FREE).det()
    assert sl.equivalent(1 + checks.states()[1]["I"] * sl.expr("beta/mu"), r0)
    assert sl.equivalent(1 - determinant / in_full("mu^2*epsilon_1*epsilon_2"), r0)
    assert sl.equivalent(sl.r0(model), r0)


@pytest.mark.parametrize("rate", [0, 1e-9, 1e-8])
def test_the_corrected_roots_against_numerical_eigenvalues(rate):
    values = params | {"lambda": rate}
    h = "(epsilon_1 + epsilon_2 - lambda*S_0)"
    roots = [f"(-{h} {sign} sqrt({h}^2 + 4*epsilon_1*epsilon_2*(R0 - 1)))/2" for sign in "-+"]
    ours = [float(sl.substitute(in_full(root, EXTENDED_R0), values)) for root in roots]
    block = np.array(sl.substitute(checks.block(extended), values), float)
    np.testing.assert_allclose(ours, np.sort(np.linalg.eigvals(block)))


def test_the_test_of_roots_accepts_the_corrected_ones():
    spread = "sqrt((epsilon_1 - epsilon_2)^2 + 4*epsilon_1*epsilon_2*R0)"
    roots = [f"(-epsilon_1 - epsilon_2 {sign} {spread})/2" for sign in "-+"]
    assert checks._roots(model, roots, printed.R0)[0]


@pytest.mark.parametrize("r0", [0.5, 1])
@pytest.mark.parametrize("size", [0.3, 4])
def test_the_lyapunov_function_falls_from_either_side(r0, size):
    values = params | {"beta": params["beta"] * r0 / sl.r0_value(model, params)}
    run = sl.integrate(model, values, {"S": size * POPULATION, "E": 1e5}, 2000)
    function = in_full(checks.LYAPUNOV)
    assert (np.diff([run.value(function, t) for t in range(0, 2000, 50)]) < 0).all()


def test_fewer_births_lower_r0_but_not_the_peak():
    fewer = params | {"Lambda": params["Lambda"] / 4}
    usual, lowered = (sl.integrate(model, v, initial, 365).peak("I").value for v in (params, fewer))
    assert sl.r0_value(model, fewer) < 0.5
    assert lowered == pytest.approx(usual, rel=0.02)


def test_the_repair_reduces_to_the_extension():
    assert sl.equivalent(repaired.substitute({"kappa": 0, "omega": 0}).rhs[:4, :], extended.rhs)
    assert sl.equivalent(
        sl.r0(repaired), sl.substitute(sl.r0(extended), {"alpha": "alpha + kappa"})
    )


def test_the_repaired_endemic_state_is_at_rest():
    r0, leaving = sl.r0(repaired), sl.expr("alpha + mu + kappa")
    recover = in_full("delta/epsilon_1") + in_full("gamma*alpha/epsilon_1") / leaving
    exposed = in_full("Lambda*(1 - 1/R0)/epsilon_1", r0) / (
        1 - recover * sl.expr("omega/(omega + mu)")
    )
    state = {
        "S": in_full("S_0/R0", r0),
        "E": exposed,
        "I": sl.expr("gamma") * exposed / leaving,
        "R": recover * exposed * in_full("epsilon_1/(omega + mu)"),
    }
    assert sl.equivalent(sl.substitute(repaired.rhs[:4, :], state), sp.zeros(4, 1))
    settled = sl.integrate(repaired, repaired_params, initial, 5e5).value("I", 5e5)
    assert settled == pytest.approx(float(sl.substitute(state["I"], repaired_params)))


def test_verdicts():
    def places(verdict):
        return [r.claim.where for r in paper.results if r.verdict == verdict]

    assert places("corrected") == [
        "After Theorem 2",
        "Eqs. 7 to 10",
        "Eqs. 15 and 16",
        "Eq. 17",
        "Eqs. 24 and 25",
        "After Eq. 25",
        "Eqs. 42 and 43",
        "Fig. 5",
        "Abstract and conclusion",
    ]
    assert places("not reproducible") == [
        "Fig. 2 and Fig. 3",
        "Global stability",
        "Fig. 5",
        "Fig. 6",
        "Discussion",
    ]
    assert paper.counts["reproduced"] == 14


def test_the_exercise_on_refilling_against_the_model():
    run = sl.integrate(extended, extended_params, {"S": 1e6}, 20_000)
    edge = POPULATION / sl.r0_value(extended, extended_params)
    assert run.crossing("S", edge) / 365 == pytest.approx(exercises["refill"].answer)


@pytest.mark.parametrize(
    ("name", "typed"),
    [
        ("recovered", "(delta*epsilon2/gamma + alpha)*I/mu"),
        ("weight", "R0*epsilon1/gamma"),
        ("weight", "beta*S0/epsilon2"),
        ("testing", "beta*(mu + delta)/epsilon2"),
        ("false-threshold", "0.25"),
        ("double-testing", "14.3"),
    ],
)
def test_answers_worked_by_hand(name, typed):
    assert exercises[name].grade(typed).correct

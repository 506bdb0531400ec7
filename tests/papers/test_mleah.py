"""Mleah, Islam and Jannatul. Expected values were computed independently with SciPy and SymPy."""

import numpy as np
import pytest
import sympy as sp
from exercises.mleah import exercises
from papers.mleah import checks, printed, theorem
from papers.mleah.claims import paper
from papers.mleah.model import (
    DAYS,
    at_rest,
    fig3,
    initial,
    model,
    no_transmission,
    params,
    repaired,
    repaired_params,
)

import seirlib as sl


def test_the_susceptible_start_as_the_rest_of_n():
    assert initial["S"] == pytest.approx(54_348.71)


def test_r0_has_three_routes_and_the_paper_prints_the_first():
    routes = checks.next_generation().routes
    values = [checks.value(part) for part in routes.values()]
    assert values == pytest.approx([4.4610, 0.3239, 1.0440], abs=5e-5)
    assert checks.r0() == pytest.approx(5.8289, abs=5e-5)
    assert sl.equivalent(routes["E"], printed.R0)
    assert theorem.radius(checks.numbers(printed.K)) == pytest.approx(4.13, abs=5e-3)


def test_the_change_for_fig3_raises_r0():
    assert checks.r0(**fig3) == pytest.approx(12.155, abs=5e-4)


def test_the_printed_model_has_no_equilibrium():
    assert checks.value(printed.E0["S"]) == pytest.approx(2.127, abs=5e-4)
    assert checks.value(printed.E0["Q"]) == pytest.approx(95.80, abs=5e-3)
    point = dict.fromkeys(model.compartments, 0) | printed.E0
    assert sl.equivalent(sl.substitute(model.rhs, point), [0, 0, 0, "Lambda", 0, 0, 0])
    assert sl.equilibria(model, params) == []


def test_the_printed_jacobian_differs_in_four_entries():
    difference = sp.simplify(checks.jacobian() - printed.jacobian)
    assert set(difference.todok()) == {(0, 1), (3, 5), (5, 5), (6, 6)}


def test_the_eigenvalues_at_e0_are_real_and_lead_with_zero():
    found = sl.eigenvalues(model, printed.E0, params)
    assert not found.imag.any()
    assert found[0].real == pytest.approx(0, abs=1e-12)
    assert found[1].real < -1e-3


@pytest.mark.parametrize(
    ("changes", "name", "height", "day"),
    [
        ({}, "Q", 23_080, 7.4),
        ({}, "E", 10_050, 12.9),
        ({}, "I2", 17_793, 17.4),
        ({}, "H", 24_721, 34.9),
        ({}, "I1", 272, 58.6),
        (fig3, "I1", 11_562, 21.5),
        (fig3, "I2", 15_628, 16.8),
    ],
)
def test_peaks(changes, name, height, day):
    peak = checks.run(**changes).peak(name)
    assert peak.value == pytest.approx(height, abs=0.5)
    assert peak.time == pytest.approx(day, abs=0.05)


def test_the_peak_days_hardly_depend_on_our_s0():
    other = sl.integrate(model, params, initial | {"S": params["N"]}, DAYS)
    for name in ["Q", "E", "I2", "H", "I1"]:
        assert other.peak(name).time == pytest.approx(checks.run().peak(name).time, abs=1)


def test_the_epidemic_needs_no_transmission():
    assert checks.run(**no_transmission).peak("I2").value == pytest.approx(18_094, abs=0.5)
    from_q, from_e = (checks.run().total((name, "I2")) for name in "QE")
    assert from_q / (from_q + from_e) == pytest.approx(0.77, abs=5e-3)


def test_the_theorem_applies_only_after_the_repair():
    found = theorem.hypotheses(model, params, printed.E0)
    assert [name for name, holds in found.items() if not holds] == ["At rest", "IV", "V"]
    assert all(theorem.hypotheses(repaired, repaired_params, at_rest).values())


def test_the_random_matrices_lie_on_both_sides_of_the_threshold():
    stable = np.mean([theorem.abscissa(F - V) < 0 for F, V in theorem.random_pairs()])
    assert 0.25 < stable < 0.75


def test_the_repair_removes_only_lambda_and_the_arrivals():
    assert sl.equivalent(repaired.rhs, sl.substitute(model.rhs, {"lambda": 0, "Lambda": 0}))


def test_no_one_falls_ill_without_contact_after_the_repair():
    run = sl.integrate(repaired, repaired_params, {"S": params["N"]}, DAYS)
    assert checks.fell_ill(run) == pytest.approx(0, abs=1e-9)


@pytest.mark.parametrize(("factor", "stable"), [(0.99, False), (1.01, True)])
def test_the_repaired_model_changes_stability_at_the_critical_rate(factor, stable):
    values = repaired_params | {"rho2": factor * params["rho1"] * (checks.r0() - 1)}
    assert sl.equilibria(repaired, values)[0].stable == stable
    assert (sl.r0_value(repaired, values, at_rest) < 1) == stable


def test_quarantining_the_exposed_scales_the_reproduction_number():
    flows = [*repaired.flows, sl.Flow("E", None, "rho2*E")]
    ratio = sl.r0(sl.Model(flows, repaired.infected, repaired.where), at_rest) / sl.r0(
        repaired, at_rest
    )
    assert sl.equivalent(ratio, exercises["quarantine-exposed"].answer)


def test_the_papers_r0_is_a_named_wrong_answer():
    grade = exercises["faster-admission"].grade("4.46")
    assert not grade.correct
    assert "this counts only transmission from $E$" in grade.feedback


@pytest.mark.parametrize(
    ("words", "verdict"),
    [
        ("$S$ and $Q$ balance", "reproduced"),
        ("is a disease-free equilibrium", "corrected"),
        ("the model's $R_0$", "corrected"),
        ("gives 4.46", "reproduced"),
        ("the diagonal entries", "corrected"),
        ("$F - V$ is stable", "reproduced"),
        ("the theorem applies", "corrected"),
        ("before day 30", "reproduced"),
        ("takes $R_0$ below 1", "corrected"),
        ("quarantine curbs", "corrected"),
        ("immunity is brief", "corrected"),
        ("point by point", "not reproducible"),
    ],
)
def test_verdicts(words, verdict):
    (result,) = (r for r in paper.results if words in r.claim.says)
    assert result.verdict == verdict

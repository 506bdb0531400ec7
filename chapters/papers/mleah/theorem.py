"""The threshold theorem: its hypotheses tested on a model, and its lemmas tested on matrices."""

from collections.abc import Iterator, Mapping

import numpy as np
import sympy as sp
from numpy.typing import NDArray

import seirlib as sl
from papers.formulas import Evidence, sign_of

Array = NDArray[np.float64]

_NOISE = 1e-12
TRIALS = 200


def hypotheses(
    model: sl.Model, params: Mapping[str, float], at: Mapping[str, str]
) -> dict[str, bool]:
    """Whether `at` is an equilibrium, and whether each of the five conditions holds.

    It raises Undecided if the sign of a flow is not plain.
    """

    def never_negative(formula: sp.Expr) -> bool:
        return sign_of(sl.substitute(formula, params)) >= 0

    state = {name: at.get(name, 0) for name in model.compartments}
    sides = dict(zip(model.compartments, model.rhs, strict=True))
    healthy = dict.fromkeys(model.infected, 0)
    inflows = [model.expand(flow.rate) for flow in model.flows if flow.target in model.infected]
    return {
        "At rest": all(sl.equivalent(sl.substitute(side, state), 0) for side in model.rhs),
        "I": all(never_negative(rate) for rate in model.rates),
        "II": all(never_negative(sl.substitute(side, {c: 0})) for c, side in sides.items()),
        "III": all(flow.target in model.infected for flow in model.flows if flow.infection),
        "IV": all(sl.substitute(rate, healthy) == 0 for rate in inflows),
        "V": _stable_without_infection(model, params, at),
    }


def _stable_without_infection(
    model: sl.Model, params: Mapping[str, float], at: Mapping[str, str]
) -> bool:
    moves = sl.Model([f for f in model.flows if not f.infection], compartments=model.compartments)
    jacobian = np.array(sl.substitute(sl.jacobian(moves, at), params), dtype=float)
    if sp.expand(sum(model.rhs)) == 0:
        # In a closed population the first class is the total less the others.
        jacobian = jacobian[1:, 1:] - jacobian[1:, :1]
    return abscissa(jacobian) < -_NOISE


def abscissa(matrix: Array) -> float:
    """The largest real part of an eigenvalue."""
    return float(np.linalg.eigvals(matrix).real.max())


def radius(matrix: Array) -> float:
    """The largest modulus of an eigenvalue."""
    return float(np.abs(np.linalg.eigvals(matrix)).max())


def has_z_pattern(matrix: Array) -> bool:
    return bool((matrix - np.diag(np.diag(matrix)) <= _NOISE).all())


def is_nonsingular_m(matrix: Array) -> bool:
    return has_z_pattern(matrix) and abscissa(-matrix) < -1e-9


def is_singular_m(matrix: Array) -> bool:
    return has_z_pattern(matrix) and abs(abscissa(-matrix)) <= 1e-9


def random_pairs() -> Iterator[tuple[Array, Array]]:
    """Seeded pairs of a non-negative F and a non-singular M-matrix V, on both sides of R0 = 1."""
    random = np.random.default_rng(0)
    for _ in range(TRIALS):
        moves = random.random((3, 3))
        V = np.diag(moves.sum(axis=0) + random.uniform(0.1, 1, 3)) - moves
        yield 0.35 * random.random((3, 3)), V


def lemma1_as_printed() -> Evidence:
    """With P a non-singular M-matrix, the printed lemma makes P G⁻¹ one too."""
    P, G = np.eye(2), np.array([[1.0, -2.0], [-2.0, 1.0]])
    product = P @ np.linalg.inv(G)
    applies = is_nonsingular_m(P) and has_z_pattern(G) and has_z_pattern(product)
    return not applies or is_nonsingular_m(product), (
        r"With $P = I$ and $G = \left[\begin{smallmatrix}1&-2\\-2&1\end{smallmatrix}\right]$, "
        f"$PG^{{-1}}$ has the eigenvalue ${-abscissa(-product):.0f}$, so it is no M-matrix. The "
        "proof uses the right statement, with $G$ and $GP^{-1}$ in place of $P$ and $PG^{-1}$."
    )


def lemma2() -> Evidence:
    agree = 0
    for F, V in random_pairs():
        inverse = np.linalg.inv(V)
        regular, singular = V - F, V - F / radius(F @ inverse)
        part_a = is_nonsingular_m(regular) == is_nonsingular_m(regular @ inverse)
        part_b = is_singular_m(singular) == is_singular_m(singular @ inverse)
        agree += part_a and part_b
    return agree == TRIALS, (
        f"We drew {TRIALS} random pairs of matrices $F$ and $V$, and Lemma 2 holds for {agree}."
    )


def threshold() -> Evidence:
    agree = sum(
        (abscissa(F - V) < 0) == (radius(F @ np.linalg.inv(V)) < 1) for F, V in random_pairs()
    )
    return agree == TRIALS, f"The spectral radius tells stable from unstable for {agree}."

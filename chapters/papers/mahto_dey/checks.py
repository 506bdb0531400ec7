"""What we derive from the model, and the tests behind the claims that are made in words.

The paper's claims are about all positive parameters, so every test is algebraic. An inequality
is built in by a positive slack u: R0 = 1 + u stands for R0 > 1, and R0 = 1/(1 + u) for R0 < 1.
"""

from functools import cache

import sympy as sp

import seirlib as sl

from . import printed
from .model import counts, model
from .printed import in_full

Evidence = tuple[bool, str]

_BELOW, _ABOVE = "1/(1 + u)", "1 + u"


@cache
def states() -> list[dict[str, sp.Expr]]:
    """The disease-free equilibrium, then the endemic one."""
    return sl.symbolic_equilibria(model)


def determinant(at: dict[str, sp.Expr] | None = None) -> sp.Expr:
    """det(J - x), in general or at a state."""
    return sl.jacobian(model, at).charpoly("x").as_expr()


@cache
def quadratic() -> list[sp.Expr]:
    """a1 and a2, from the rows and columns of E and I at the disease-free state."""
    return sl.jacobian(model, states()[0])[1:3, 1:3].charpoly("x").all_coeffs()[1:]


@cache
def critical_rate() -> sp.Expr:
    """The treatment rate at which R0 is 1."""
    return sp.solve(sl.r0(model) - 1, sl.expr("lambda"))[0]


def on_proportions(formula: sp.Expr) -> sp.Expr:
    """A formula in head counts or proportions, for proportions that add up to 1."""
    renamed = sl.substitute(formula, {name: name.upper() for name in counts.compartments})
    return sl.substitute(renamed, {"R": "1 - S - E - I"})


@cache
def true_proportions() -> list[sp.Expr]:
    """The rates of change of s/N, e/N, i/N and r/N under the paper's count equations."""
    rates = [sl.lyapunov_derivative(counts, f"{name}/N") for name in counts.compartments]
    return [sp.expand(on_proportions(rate)) for rate in rates]


def _with_r0(target: sp.Expr | sp.Matrix, value: str) -> sp.Expr | sp.Matrix:
    """`target` with beta chosen so that R0 takes the given value."""
    beta = sl.expr(value) * sl.expr("beta") / sl.r0(model)
    return sl.substitute(target, {"beta": beta})


def _same(theirs: str, ours: sp.Expr) -> Evidence:
    gap = sp.expand(ours - in_full(theirs))
    return gap == 0, f"Ours minus the paper's is ${sl.latex(gap)}$."


def proportions() -> Evidence:
    pairs = zip(true_proportions(), model.rhs, strict=True)
    gaps = [sp.factor(true - on_proportions(side)) for true, side in pairs]
    wrong = sum(gap != 0 for gap in gaps)
    return not wrong, f"{wrong} of 4 equations lack a term. For $S$ it is ${sl.latex(gaps[0])}$."


def total() -> Evidence:
    return _same(printed.TOTAL, sum(model.rhs))


def two_equilibria() -> Evidence:
    endemic = sum(state["I"] != 0 for state in states())
    free = len(states()) - endemic
    return (free, endemic) == (1, 1), f"We find {free} disease-free and {endemic} endemic."


def needs_zero_beta() -> Evidence:
    residual = sl.substitute(model.rhs, states()[0]).expand()
    if residual.is_zero_matrix:
        return False, r"The state is at rest for every $\beta$. It is $I$ that vanishes."
    return sl.substitute(residual, {"beta": 0}).is_zero_matrix, r"It is not at rest if $\beta > 0$."


def working() -> Evidence:
    endemic, forms = states()[1], printed.WORKING
    wrong = sum(not sl.equivalent(in_full(form), endemic[name]) for _, name, form in forms)
    return not wrong, f"{wrong} of {len(forms)} lines differ from ours."


def feasible() -> Evidence:
    above, below = (
        sum(sl.sign(_with_r0(value, r0)) == 1 for value in states()[1].values())
        for r0 in (_ABOVE, _BELOW)
    )
    return above == 4, f"Of the four, {above} are positive above the threshold and {below} below."


def defined_a2() -> Evidence:
    return _same(printed.A2_DEFINED, quadratic()[1])


def endemic_determinant() -> Evidence:
    return _same(printed.ENDEMIC_DETERMINANT, determinant())


def _stable(state: dict[str, sp.Expr], r0: str) -> bool | None:
    # R feeds nothing back, and its own eigenvalue is -mu.
    block = _with_r0(sl.jacobian(model, state)[:3, :3], r0)
    return sl.routh_hurwitz(block.applyfunc(sp.factor)).stable


def threshold() -> Evidence:
    below, above = (_stable(states()[0], r0) for r0 in (_BELOW, _ABOVE))
    words = {True: "hold", False: "fail", None: "are undecided"}
    return (
        below is True and above is False,
        f"The Routh–Hurwitz conditions {words[below]} below 1 and {words[above]} above.",
    )


def stable_at_one() -> Evidence:
    change = _with_r0(sl.lyapunov_derivative(model, in_full("alpha*E + k_E*I")), "1")
    falls = sl.sign(sl.substitute(change, {"S": "b/mu - u"})) == -1
    # On the face N = b/mu the total must not rise, or the region S <= b/mu could be left.
    trapped = sl.sign(sl.substitute(sum(model.rhs), {"S": "b/mu - E - I - R"})) == -1
    if falls and trapped:
        return True, r"At 1 the proof is ours: $\alpha E + k_E I$ is a Lyapunov function."
    return False, r"$\alpha E + k_E I$ is not a Lyapunov function."


def endemic_stable() -> Evidence:
    if _stable(states()[1], _ABOVE):
        return True, "The Routh–Hurwitz conditions hold. The end of the proof is ours."
    return False, "The Routh–Hurwitz conditions do not always hold."


def treatment_reduces() -> Evidence:
    slopes = [sl.sign(value.diff(sl.expr("lambda"))) for value in (sl.r0(model), states()[1]["I"])]
    falls = slopes == [-1, -1]
    return falls, rf"$R_0$ and $I^*$ {'both' if falls else 'do not both'} fall as $\lambda$ rises."


def treatment_eliminates() -> Evidence:
    beyond = sl.substitute(sl.r0(model), {"lambda": critical_rate() + sl.expr("u")})
    if sl.sign(1 - beyond) == 1:
        return True, r"Elimination needs a critical rate $\lambda_c$, which we derive."
    return False, "No rate of treatment brings $R_0$ below 1."

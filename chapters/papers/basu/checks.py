"""What we derive from the models, and the tests behind the claims that are made in words.

The report prints almost no values, so the tests are algebraic and cover all positive parameters.
An inequality is built in by a positive slack u: R0 = 1 + u stands for R0 > 1.
"""

from datetime import date
from functools import cache

import sympy as sp

import seirlib as sl

from . import printed
from .model import extended, model, sir
from .printed import in_full

Evidence = tuple[bool, str]

_BELOW, _ABOVE = "1/(1 + u)", "1 + u"

DISEASE_FREE = {"S": "Lambda/mu"}

# Ours: the report names a Lyapunov function but does not print it.
LYAPUNOV = "S - S_0 - S_0*log(S/S_0) + E + epsilon_1/gamma*I"


def _at_rest(which: sl.Model, *conditions: str) -> list[dict[str, sp.Expr]]:
    equations = [*which.rhs, *map(sl.expr, conditions)]
    found = sp.solve(equations, sp.symbols(which.compartments), dict=True)
    return [{name.name: sp.factor(x) for name, x in state.items()} for state in found]


@cache
def states() -> list[dict[str, sp.Expr]]:
    """The disease-free equilibrium, then the endemic one."""
    return sorted(_at_rest(model), key=lambda state: state["I"] != 0)


def block(which: sl.Model) -> sp.Matrix:
    """The rows and columns of E and I in the Jacobian at the disease-free state."""
    return sl.jacobian(which, DISEASE_FREE)[1:3, 1:3]


def generation(which: sl.Model) -> sp.Matrix:
    """T, V, the inverse of V and their product, side by side. The report's V is minus ours."""
    found = sl.next_generation(which, at={"S": "S"})
    return sp.Matrix.hstack(found.F, -found.V, -found.V_inverse, found.K)


def _with_r0(target: sp.Expr | sp.Matrix, value: str) -> sp.Expr | sp.Matrix:
    """`target` with beta chosen so that the R0 of Eq. 12 takes the given value."""
    return sl.substitute(target, {"beta": sl.expr(value) * sl.expr("beta") / sl.r0(model)})


def _flows(equations: dict[str, str], which: sl.Model) -> Evidence:
    sides = [in_full(side) for side in equations.values()]
    total = sp.expand(sl.substitute(sum(sides), {"S": "N - E - I - R"}))
    return sl.equivalent(
        sides, which.rhs
    ), f"Our flows give equations that add up to ${sl.latex(total)}$."


def flows() -> Evidence:
    return _flows(printed.EQUATIONS, model)


def extended_flows() -> Evidence:
    return _flows(printed.EXTENDED_EQUATIONS, extended)


def usual_seir() -> Evidence:
    usual = [
        "Lambda - beta*S*I - mu*S",
        "beta*S*I - (gamma + mu)*E",
        "gamma*E - (alpha + mu)*I",
        "alpha*I - mu*R",
    ]
    ours = model.substitute({"delta": 0}).rhs
    same = sum(sl.equivalent(*pair) for pair in zip(usual, ours, strict=True))
    return same == 4, rf"With $\delta = 0$, {same} of 4 are the usual ones."


def sir_is_faster() -> Evidence:
    # With the SIR growth rate u > 0, the SEIR quadratic is positive at u only beyond both roots.
    (beta,) = sp.solve(sl.jacobian(sir, DISEASE_FREE)[1, 1] - sl.expr("u"), sl.expr("beta"))
    quadratic = block(model).charpoly("x").as_expr()
    faster = sl.sign(sl.substitute(quadratic, {"beta": beta, "x": "u"})) == 1
    return faster, f"The SIR growth rate is {'always' if faster else 'not always'} the larger."


def calendar() -> Evidence:
    early, late = (100 + (date(2020, 6, 17) - date(2020, 4, day)).days for day in (7, 1))
    return 160 <= early and late <= 180, f"On that clock, 17 June is day {early} to {late}."


def positive() -> Evidence:
    slopes = [sl.substitute(side, {name: 0}) for name, side in model.equations.items()]
    inward = sum(sl.sign(slope) in (0, 1) for slope in slopes)
    return inward == 4, f"{inward} of 4 classes have no outflow when empty."


@cache
def total() -> sp.Expr:
    """N(t) from N(0) = N_0, by solving the sum of the equations."""
    t, size = sl.expr("t"), sp.Function("N")
    slope = sp.expand(sl.substitute(sum(model.rhs), {"S": "N - E - I - R"}))
    equation = size(t).diff(t) - slope.subs(sl.expr("N"), size(t))
    return sp.dsolve(equation, ics={size(0): sl.expr("N_0")}).rhs


def bounded_in_the_limit() -> Evidence:
    mu = sp.Symbol("mu", positive=True)
    limit = sp.limit(total().subs(sl.expr("mu"), mu), sl.expr("t"), sp.oo).subs(mu, sl.expr("mu"))
    return sl.equivalent(limit, "Lambda/mu"), f"$N$ tends to ${sl.latex(limit)}$."


def always_bounded() -> Evidence:
    excess = sp.expand(sl.substitute(total(), {"N_0": "Lambda/mu + u"}) - sl.expr("Lambda/mu"))
    return (
        sl.sign(excess) in (0, -1),
        f"If it starts above that by $u$, the excess is ${sl.latex(excess)}$.",
    )


def at_rest() -> Evidence:
    gaps = [
        sp.expand(side - in_full(printed.AT_REST[name])) for name, side in model.equations.items()
    ]
    wrong = [f"Eq. {n} is short by ${sl.latex(gap)}$." for n, gap in enumerate(gaps, 7) if gap != 0]
    return not wrong, " ".join(wrong) or "All four equal ours."


def determinant() -> Evidence:
    ratio = sp.cancel(sl.jacobian(model, DISEASE_FREE).det() / in_full(printed.DETERMINANT))
    return ratio == 1, f"Our determinant is ${sl.latex(ratio)}$ times the printed one."


def isolated() -> Evidence:
    zeros = sp.solve(_with_r0(sl.jacobian(model, DISEASE_FREE).det(), "R0"), sl.expr("R0"))
    return zeros == [1], f"The determinant vanishes only at $R_0 = {sl.latex(zeros[0])}$."


def unique() -> Evidence:
    below, above = (
        sum(all(sl.sign(_with_r0(x, r0)) in (0, 1) for x in state.values()) for state in states())
        for r0 in (_BELOW, _ABOVE)
    )
    return (
        below == above == 1,
        f"Equilibria number {below} for $R_0 < 1$, and {above} for $R_0 > 1$.",
    )


def splitting() -> Evidence:
    new, moves = (printed.matrix([row]).T for row in (printed.TRANSMISSIONS, printed.TRANSITIONS))
    true = model.rhs[1:3, :]
    if sl.equivalent(new - moves, true):
        return True, "It equals Eqs. 3 and 4."
    added = sl.equivalent(new + moves, true)
    return False, f"With the report's $V$, they are {'$T + V$' if added else 'not $T + V$ either'}."


def _roots(which: sl.Model, formulas: list[str], r0: str) -> Evidence:
    first, second = (in_full(formula, r0) for formula in formulas)
    trace, det = block(which).trace(), block(which).det()
    total, product = sl.equivalent(first + second, trace), sl.equivalent(first * second, det)
    words = {True: "right", False: "wrong"}
    evidence = f"Their sum is {words[total]} and their product is {words[product]}."
    if sl.equivalent(det, in_full("epsilon_1*epsilon_2*(1 - R0)", r0)):
        evidence += r" They must multiply to $\epsilon_1 \epsilon_2 (1 - R_0)$."
    return total and product, evidence


def roots() -> Evidence:
    return _roots(model, printed.ROOTS, printed.R0)


def extended_roots() -> Evidence:
    return _roots(extended, printed.EXTENDED_ROOTS, printed.EXTENDED_R0)


def _threshold(below: sp.Matrix, above: sp.Matrix) -> Evidence:
    low, high = (sl.routh_hurwitz(m.applyfunc(sp.factor)).stable for m in (below, above))
    words = {True: "hold", False: "fail", None: "are undecided"}
    return (
        low is True and high is False,
        f"The Routh–Hurwitz conditions {words[low]} below 1 and {words[high]} above.",
    )


def threshold() -> Evidence:
    return _threshold(*(_with_r0(block(model), r0) for r0 in (_BELOW, _ABOVE)))


def extended_threshold() -> Evidence:
    # R0 is proportional to Lambda, which can therefore set it to any value.
    unit = sl.expr("Lambda") / sl.r0(extended)
    return _threshold(
        *(sl.substitute(block(extended), {"Lambda": unit * sl.expr(r0)}) for r0 in (_BELOW, _ABOVE))
    )


def _lyapunov_remainder(r0: str) -> int | None:
    """The sign of what is left of dL/dt once a square that is never positive is taken out."""
    change = sl.lyapunov_derivative(model, in_full(LYAPUNOV))
    return sl.sign(_with_r0(change + in_full("mu*(S - S_0)^2/S"), r0))


def unstable_at_one() -> Evidence:
    if _lyapunov_remainder("1") in (0, -1):
        return False, "It is stable: our Lyapunov function cannot grow there."
    return True, "Our Lyapunov function can grow there."


def globally_stable() -> Evidence:
    if _lyapunov_remainder(_BELOW) == -1:
        return True, "The proof is ours, with a Lyapunov function that we verify."
    return False, "Our Lyapunov function can grow."


def real_only_below_one() -> Evidence:
    ours = block(extended)
    square = (ours[0, 0] - ours[1, 1]) ** 2
    rest = sp.factor(ours.trace() ** 2 - 4 * ours.det() - square)
    if sl.sign(rest) == 1:
        return False, f"Ours are always real: the discriminant is a square plus ${sl.latex(rest)}$."
    return True, "The discriminant can be negative."


def extension_is_faster() -> Evidence:
    # The larger root of [[a, b], [c, d]] rises with a whenever b*c is positive.
    change = (block(extended) - block(model)).applyfunc(sl.sign)
    coupled = sl.sign(block(extended)[0, 1] * block(extended)[1, 0]) == 1
    faster = coupled and change == sp.Matrix([[1, 0], [0, 0]])
    return faster, rf"The growth rate {'rises' if faster else 'need not rise'} with $\lambda$."


def rests_after_the_outbreak() -> Evidence:
    if any(state.get("R") != 0 for state in _at_rest(extended, "I")):
        return True, "There is an equilibrium with $I = 0$ and $R > 0$."
    return False, "It is a plateau: an equilibrium with $I = 0$ must have $R = 0$."


def susceptibles_remain() -> Evidence:
    slope = sl.substitute(extended.equations["S"], {"S": 0})
    return sl.sign(slope) == 1, f"At $S = 0$ the slope of $S$ is ${sl.latex(slope)}$."


def omissions() -> Evidence:
    feeds_back = any(side.has(sl.expr("R")) for side in model.rhs[:3])
    extra = sp.expand(sl.expr("Lambda - mu*(S + E + I + R)") - sum(model.rhs))
    return (
        not feeds_back and extra == 0,
        f"$R$ feeds {'another' if feeds_back else 'no other'} class, and the extra deaths are "
        f"${sl.latex(extra)}$.",
    )


def _slope(which: sl.Model, name: str) -> int | None:
    return sl.sign(sl.r0(which).diff(sl.expr(name)))


def testing_helps() -> Evidence:
    signs = [_slope(which, "gamma") for which in (model, extended)]
    words = {1: "raises", -1: "lowers", 0: "does not change", None: "can raise or lower"}
    return (
        signs == [-1, -1],
        rf"A larger $\gamma$ {words[signs[0]]} $R_0$ in the first model, and {words[signs[1]]} "
        "it in the extension.",
    )


def isolation_helps() -> Evidence:
    helps = [_slope(model, "beta"), _slope(extended, "beta"), _slope(extended, "lambda")] == [1] * 3
    return helps, rf"$R_0$ {'falls' if helps else 'need not fall'} with $\beta$ and with $\lambda$."

"""What the paper claims, in the order in which the chapter checks it."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import seirlib as sl

from . import checks, printed, theorem
from .model import fig3, model, params, table2

Test = Callable[[], checks.Check]


def _section(label: str, *claims: sl.Claim) -> list[sl.Claim]:
    return [replace(claim, section=f"mleah-{label}") for claim in claims]


def _row(where: str, says: str, *tests: Test, in_our_copy: bool = False) -> sl.Claim:
    """One row for comparisons that share a verdict, so that one fault counts once."""
    return sl.Statement(where, says, test=sl.together(*tests), in_our_copy=in_our_copy)


def _labelled(claim: sl.Claim) -> Test:
    def test() -> checks.Check:
        holds, evidence = claim.compare()
        return holds, f"{claim.where}: {evidence[0].lower()}{evidence[1:]}"

    return test


def _formula(label: str, theirs: Any, ours: Callable[[], Any]) -> Test:
    return _labelled(sl.FormulaClaim(label, "", printed=theirs, ours=ours))


def _number(label: str, theirs: str, ours: Callable[[], float]) -> Test:
    return _labelled(sl.NumberClaim(label, "", printed=theirs, ours=ours))


def _balances(label: str, *names: str) -> Test:
    theirs = [printed.balances[name] for name in names]
    return _formula(label, theirs, lambda: [checks.balance(name) for name in names])


_model = _section(
    "model",
    _row("Table 1", "There are seven classes.", checks.seven_classes),
    _row("Fig. 1", "One course runs through $E$, another through $Q$.", checks.two_courses),
    _row(
        "Parameters",
        r"$\lambda$ takes people from quarantine to recovery.",
        checks.lambda_leads_to_recovery,
    ),
    _row("Table 2", "These starting values are part of $N$.", checks.start_fits_in_n),
    _row("Table 3", "These are the model's rates.", checks.every_rate_is_given),
)

_equilibria = _section(
    "equilibria",
    _row("Methodology", "Arrivals change the population.", checks.total_changes),
    _row(
        "Eqs. 8, 9 and 12 to 17",
        "Five classes at rest, and how $S$ and $Q$ balance when the others are empty.",
        _balances("The five", "S", "E", "R", "H", "Q"),
        _formula(
            "The balance",
            ["rho1/rho2*Q", printed.E0["Q"], printed.E0["S"]],
            checks.balance_of_s_and_q,
        ),
    ),
    _row(
        "Eqs. 10 and 11",
        "$I_1$ and $I_2$ at rest.",
        _balances("Eq. 10", "I1"),
        _balances("Eq. 11", "I2"),
        in_our_copy=True,
    ),
    _row(
        "After Eq. 17",
        "$E_0$ is a disease-free equilibrium, the reduced system is Eqs. 2 to 4, and the "
        "theorem applies.",
        checks.e0_is_at_rest,
        _formula(
            "Reduced system",
            printed.reduced,
            lambda: [sl.substitute(model.equations[c], {"S": "N"}) for c in model.infected],
        ),
        checks.theorem_applies,
    ),
)

_r0 = _section(
    "r0",
    _row(
        "Matrices $F$ and $V$",
        "$F$ holds the new infections, and $F - V$ gives the reduced system.",
        _formula("$F$", printed.F, lambda: checks.next_generation().F),
        _formula(
            "$F - V$",
            printed.F - printed.V,
            lambda: checks.next_generation().F - checks.next_generation().V,
        ),
    ),
    _row(
        "Before Eq. 18",
        "$V^{-1}$ and $FV^{-1}$ follow from the printed $F$ and $V$.",
        _formula("$V^{-1}$", printed.V_inverse, printed.V.inv),
        _formula("$FV^{-1}$", printed.K, lambda: printed.F * printed.V.inv()),
        in_our_copy=True,
    ),
    _row(
        "Eq. 18",
        r"It is the model's $R_0$, so raising $\theta_1$ takes $R_0$ below 1.",
        _number(
            "Radius of the paper's $FV^{-1}$",
            "4.46",
            lambda: theorem.radius(checks.numbers(printed.K)),
        ),
        _number("$R_0$ at $S = N$", "4.46", checks.r0),
        _number(r"With $\theta_1 = 0.95$", "0.16", lambda: checks.r0(**fig3)),
    ),
    _row(
        "Discussion",
        r"Eq. 18 gives 4.46, or 0.16 with $\theta_1 = 0.95$. With Table 3, $R_0$ exceeds 1.",
        _number("Table 3", "4.46", lambda: checks.value(printed.R0)),
        _number(r"Larger $\theta_1$", "0.16", lambda: checks.value(printed.R0, fig3)),
        checks.r0_exceeds_one,
    ),
)

_stability = _section(
    "stability",
    _row(
        "Jacobian",
        "It has a positive eigenvalue, so $E_0$ is unstable.",
        _formula("The matrix", printed.jacobian, checks.jacobian),
        checks.an_eigenvalue_is_positive,
    ),
    _row("Eigenvalues", "They are the diagonal entries.", checks.eigenvalues_are_the_diagonal),
)

_theorem = _section(
    "theorem",
    _row(
        "Lemma 1",
        "$P$ is a non-singular M-matrix exactly when $PG^{-1}$ is.",
        theorem.lemma1_as_printed,
        in_our_copy=True,
    ),
    _row(
        "Lemma 2 and the proof",
        r"$F - V$ is stable exactly when $\rho(FV^{-1}) < 1$.",
        theorem.lemma2,
        theorem.threshold,
    ),
)

_fig2 = _section(
    "fig2",
    sl.Statement(
        "Fig. 2", "The curves themselves, point by point.", needs=["$S(0)$"], in_our_copy=True
    ),
    _row(
        "Fig. 2",
        "$S$ falls towards zero, $I_1$ stays near it, and $R$ and $H$ grow fast. $E$, $I_2$ and "
        "$Q$ peak before day 30.",
        checks.s_drains,
        checks.i1_stays_low,
        checks.r_and_h_grow,
        checks.peaks_come_early,
    ),
)

_fig3 = _section(
    "fig3",
    _row(
        "Fig. 3",
        "$E$ drops at once. $I_1$ peaks early and declines slowly. $I_2$ peaks a little lower "
        "and fades sooner.",
        checks.e_drops_at_once,
        checks.i1_lingers,
        checks.i2_is_lower,
    ),
    _row("Fig. 3", "The disease probably spreads faster.", checks.spreads_faster),
)

_quarantine = _section(
    "no-transmission",
    _row(
        "Discussion",
        "A high $R_0$ causes the fast growth in Fig. 2, and quarantine curbs it.",
        checks.curves_come_from_transmission,
        checks.quarantine_curbs,
    ),
)

_critique = _section(
    "critique",
    _row("Discussion", "The model's immunity is brief.", checks.immunity_is_short),
    _row("Discussion", "The simulation shows no loss of immunity.", checks.waning_does_not_show),
)

paper = sl.Paper(
    "Mleah, Islam and Jannatul (2022)",
    [*_model, *_equilibria, *_r0, *_stability, *_theorem, *_fig2, *_fig3, *_quarantine, *_critique],
    gives=[*params, *(f"${name}(0)$" for name in table2)],
)

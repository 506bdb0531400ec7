"""Run every check on a model, and gather its equilibria, R0 and elasticities."""

import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import sympy as sp

from seirlib.analysis.algebra import TIME_LIMIT, within
from seirlib.analysis.disease_free import State, disease_free_state, read_state
from seirlib.analysis.equilibrium import Equilibrium, equilibria
from seirlib.analysis.reproduction import next_generation, r0_value
from seirlib.analysis.sensitivity import elasticities
from seirlib.auditing import checks
from seirlib.auditing.balance import populations, unbalanced_flow
from seirlib.auditing.outcome import Outcome, Status, listed, undecided, written
from seirlib.errors import NoClosedForm
from seirlib.expressions import TIME, names, substitute
from seirlib.inputs import Values, check_number, check_params, check_state
from seirlib.model import Model
from seirlib.ode import integrate
from seirlib.solution import Solution

UNTIL = 365.0


@dataclass(frozen=True)
class Finding:
    """`status` is "error", "note", "undecided" or "passed"."""

    code: str
    status: Status
    message: str

    def __str__(self) -> str:
        return f"{self.status}: {self.code}: {self.message}"


@dataclass(frozen=True, eq=False, repr=False)
class Audit:
    """What `audit` returns. A result that could not be had is None, with a reason in `remarks`."""

    checks: tuple[Finding, ...]
    equilibria: list[Equilibrium] | None
    r0: float | None
    r0_formula: sp.Expr | None
    routes: dict[str, float] | None
    elasticities: dict[str, float] | None
    solution: Solution | None
    remarks: dict[str, str]

    @property
    def findings(self) -> list[Finding]:
        """The errors and the notes."""
        return [check for check in self.checks if check.status in ("error", "note")]

    @property
    def errors(self) -> list[Finding]:
        return [check for check in self.checks if check.status == "error"]

    @property
    def undecided(self) -> list[Finding]:
        return [check for check in self.checks if check.status == "undecided"]

    def results(self) -> list[tuple[str, str]]:
        """Everything but the checks, as labelled lines of plain text."""
        rows = []
        for point in self.equilibria or []:
            kind = "disease-free" if point.disease_free else "endemic"
            family = "" if point.isolated else ", one of a family"
            rows.append(
                ("Equilibrium", f"{listed(point.state)} ({kind}, {point.stability}{family})")
            )
        if self.equilibria == []:
            rows.append(("Equilibrium", "There is none."))
        if self.r0 is not None:
            rows.append(("R0", f"{self.r0:.4g}"))
        if self.r0_formula is not None:
            rows.append(("R0 as a formula", written(self.r0_formula)))
        if self.routes:
            rows.append(
                ("R0 by route", ", ".join(f"{v:.4g} from {k}" for k, v in self.routes.items()))
            )
        if self.elasticities:
            shown = {k: round(v, 3) for k, v in self.elasticities.items() if round(v, 3)}
            ranked = sorted(shown.items(), key=lambda item: -abs(item[1]))
            rows.append(("Elasticities", ", ".join(f"{k} {v:+g}" for k, v in ranked) or "All 0."))
        return rows + [(f"On {topic}", remark) for topic, remark in self.remarks.items()]

    def __repr__(self) -> str:
        return "\n".join([*map(str, self.checks), *(f"{k}: {v}" for k, v in self.results())])

    def _repr_markdown_(self) -> str:
        def text(line: str) -> str:
            return "".join(f"\\{c}" if c in "\\*_`<[$^" else c for c in line)

        doubts = [check for check in self.checks if check.status != "passed"]
        lines = [f"- **{c.status.capitalize()}**, `{c.code}`. {text(c.message)}" for c in doubts]
        if codes := dict.fromkeys(f"`{c.code}`" for c in self.checks if c.status == "passed"):
            lines.append(f"- **Passed:** {', '.join(codes)}.")
        return "\n".join(lines + [f"- *{k}:* {text(v)}" for k, v in self.results()])


def audit(
    model: Model, params: Values, initial: Values, *, until: float = UNTIL, at: State | None = None
) -> Audit:
    """Check a model for the faults that published ones most often have.

    Each finding shows the term or the state that is at fault. A check that can be neither proved
    nor refuted is in `undecided`, and never counts as passed. The model is solved up to `until`.
    `at` is where to evaluate R0, as in `r0`.

    >>> from seirlib import Model
    >>> printed = {"S": "-b*S*I", "I": "b*S*I - g*I", "R": "g*I - v"}
    >>> model = Model.from_odes(printed, infected=["I"])
    >>> found = audit(model, {"b": 2, "g": 1, "v": 0.1}, {"S": 0.9, "I": 0.1})
    >>> [finding.code for finding in found.findings]
    ['negative-state']
    """
    if not model.infected:
        raise ValueError("An audit needs to know the infected compartments. Give infected=[...].")
    extra = names(*read_state(model, at or {}).values())
    given = check_params(model, params, also=extra)
    values = {name: given[name] for name in model.parameters}
    start = dict(zip(model.compartments, check_state(model, initial).tolist(), strict=True))
    check_number(until, "`until`")
    remarks: dict[str, str] = {}

    def attempt(topic: str, work: Callable[[], Any]) -> Any:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", UserWarning)
            try:
                result = within(4 * TIME_LIMIT, work, "")
            except ValueError as error:
                result = None
                remarks[topic] = str(error).strip()
        for warning in (w for w in caught if w.category is UserWarning):
            remarks[topic] = str(warning.message)
        return result

    run = attempt("the solution", lambda: integrate(model, values, start, until))
    outcomes = {
        "unbalanced-flow": unbalanced_flow(model),
        "negative-state": checks.negative_state(model, values, start, run),
        "no-disease-free-equilibrium": checks.no_disease_free_equilibrium(model, values),
        "infection-without-contact": checks.infection_without_contact(model, values),
        "initial-total": checks.initial_total(model, values, start),
        "no-transmission": checks.no_transmission(model, values),
    }
    findings = [Finding(code, *o) for code, found in outcomes.items() for o in _settle(found)]
    points = attempt("equilibria", lambda: equilibria(model, values, start))

    state = at if at is not None else _closed_state(model, values, start, remarks)
    r0 = attempt("R0", lambda: r0_value(model, given, state))
    formula = routes = slopes = None
    if r0 is not None:
        # Sizes that came from the initial state stay symbols in the formula.
        named = (
            {c: c for c, size in (state or {}).items() if size}
            if at is None and "R0" in remarks
            else at
        )
        generation = attempt("its formula", lambda: next_generation(model, named))
        formula = generation and attempt("its formula", lambda: generation.r0)
        sizes = {c: substitute(v, given) for c, v in (state or {}).items()}
        if formula is not None and generation.is_sum:
            routes = {k: float(substitute(v, given | sizes)) for k, v in generation.routes.items()}
        slopes = attempt("elasticities", lambda: elasticities(model, given, state))
    return Audit(tuple(findings), points, r0, formula, routes, slopes, run, remarks)


def _settle(outcomes: Iterator[Outcome]) -> list[Outcome]:
    """Run one check to its end or its time limit. It has passed only if nothing else was said."""
    found: list[Outcome] = []
    try:
        within(2 * TIME_LIMIT, lambda: found.extend(outcomes), "")
    except (ValueError, ArithmeticError) as error:
        found.append(undecided(f"The check could not be finished. {error}".strip()))
    return [outcome for outcome in found if outcome.status != "passed"] or found


def _closed_state(
    model: Model, params: Values, start: Values, remarks: dict[str, str]
) -> State | None:
    """The state for R0 where the model alone leaves it open: sizes come from the initial state."""
    if model.rhs.has(TIME):
        return None
    try:
        state = disease_free_state(model, params)
    except NoClosedForm:
        return None
    except ValueError:
        healthy = {c: v for c, v in start.items() if c not in model.infected}
        remarks["R0"] = (
            "The model has no single disease-free equilibrium with anyone susceptible, so this is "
            f"the number at the start, where {listed(healthy)}."
        )
        return healthy
    for name in names(*state.values()):
        group = next((g for g in populations(model) if name in g), {name})
        per_head = substitute(sum(state[c] for c in group), {name: 1})
        size = sum(start[c] for c in model.compartments if c in group) / per_head
        return {c: substitute(value, {name: size}) for c, value in state.items()}
    return None

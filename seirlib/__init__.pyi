# The public names. Editors and mypy read this file, and so does lazy_loader in __init__.py.

from .analysis.algebra import equivalent, sign
from .analysis.disease_free import disease_free_state
from .analysis.equilibrium import Equilibrium, equilibria, symbolic_equilibria
from .analysis.reproduction import NextGeneration, growth_rate, next_generation, r0, r0_value
from .analysis.sensitivity import elasticities
from .analysis.stability import (
    RouthHurwitz,
    eigenvalues,
    jacobian,
    lyapunov_derivative,
    routh_hurwitz,
)
from .checking.auditing.audit import audit
from .checking.auditing.result import Audit
from .checking.claims import (
    Claim,
    FormulaClaim,
    NumberClaim,
    Paper,
    Statement,
    Verdict,
    Weight,
    choices,
    decided,
    readings,
    together,
)
from .checking.manuscripts.manuscript import Assertion, Manuscript
from .checking.manuscripts.report import Report
from .display.colours import colour
from .display.plots import figure, plot, use_style
from .display.text import Markdown, listing, show, table
from .errors import (
    DataUnavailable,
    DataWarning,
    FitWarning,
    IntegrationError,
    NegativeStateWarning,
    NoClosedForm,
    NoDiseaseFreeEquilibrium,
    ParseError,
    Undecided,
)
from .events.event import Event
from .events.series import Series
from .fitting.fit import fit
from .fitting.observations import Cumulative, Incidence, Prevalence
from .fitting.result import Fit
from .fitting.screening import morris, sobol
from .formulas.expressions import expr, substitute
from .formulas.notation import latex
from .invasion.numbers import periodic_r0
from .io.cases.jhu import load_jhu
from .io.cases.reading import read_cases
from .io.cases.series import active, daily
from .io.model_file import read_manuscript
from .io.sbml.reading import read_sbml
from .io.sbml.writing import write_sbml
from .model.flows import Flow, Model
from .model.ode import integrate, solve
from .model.solution import Solution
from .simulation.ensemble import Ensemble
from .simulation.graphs import Graph, RandomGraph
from .simulation.network import on_network
from .simulation.sweep import sweep
from .simulation.well_mixed import discrete_time, gillespie, tau_leaping
from .structure.stages import stages
from .structure.strata import stratify
from .structure.structured import Structured
from .teaching.exercises.kinds import Choice, Formula, Function, Number, Sheet
from .teaching.homework.variants import Draw, Variants
from .teaching.widgets.explorer import Preset, explorer
from .teaching.widgets.guess import guess
from .teaching.widgets.outbreak import outbreak
from .teaching.widgets.progress import progress
from .teaching.widgets.sliders import Slider

__all__ = [
    "Assertion",
    "Audit",
    "Choice",
    "Claim",
    "Cumulative",
    "DataUnavailable",
    "DataWarning",
    "Draw",
    "Ensemble",
    "Equilibrium",
    "Event",
    "Fit",
    "FitWarning",
    "Flow",
    "Formula",
    "FormulaClaim",
    "Function",
    "Graph",
    "Incidence",
    "IntegrationError",
    "Manuscript",
    "Markdown",
    "Model",
    "NegativeStateWarning",
    "NextGeneration",
    "NoClosedForm",
    "NoDiseaseFreeEquilibrium",
    "Number",
    "NumberClaim",
    "Paper",
    "ParseError",
    "Preset",
    "Prevalence",
    "RandomGraph",
    "Report",
    "RouthHurwitz",
    "Series",
    "Sheet",
    "Slider",
    "Solution",
    "Statement",
    "Structured",
    "Undecided",
    "Variants",
    "Verdict",
    "Weight",
    "active",
    "audit",
    "choices",
    "colour",
    "daily",
    "decided",
    "discrete_time",
    "disease_free_state",
    "eigenvalues",
    "elasticities",
    "equilibria",
    "equivalent",
    "explorer",
    "expr",
    "figure",
    "fit",
    "gillespie",
    "growth_rate",
    "guess",
    "integrate",
    "jacobian",
    "latex",
    "listing",
    "load_jhu",
    "lyapunov_derivative",
    "morris",
    "next_generation",
    "on_network",
    "outbreak",
    "periodic_r0",
    "plot",
    "progress",
    "r0",
    "r0_value",
    "read_cases",
    "read_manuscript",
    "read_sbml",
    "readings",
    "routh_hurwitz",
    "show",
    "sign",
    "sobol",
    "solve",
    "stages",
    "stratify",
    "substitute",
    "sweep",
    "symbolic_equilibria",
    "table",
    "tau_leaping",
    "together",
    "use_style",
    "write_sbml",
]

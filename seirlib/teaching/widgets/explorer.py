"""Sliders for any model: `explorer` checks its arguments, and makes a scenario of each preset."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from seirlib.analysis.disease_free import State
from seirlib.display.fingerprint import summary
from seirlib.errors import unknown
from seirlib.formulas.expressions import TIME, names
from seirlib.model import Model
from seirlib.model.inputs import Values, check_number
from seirlib.teaching.widgets.chart import Dots
from seirlib.teaching.widgets.explorer_live import LiveExplorer
from seirlib.teaching.widgets.explorer_view import View
from seirlib.teaching.widgets.forms import two_forms
from seirlib.teaching.widgets.readouts import MEASURES
from seirlib.teaching.widgets.scenario import Scenario
from seirlib.teaching.widgets.sliders import Slider, slider_ranges, typeset


@dataclass(frozen=True)
class Preset:
    """An `explorer`'s button that changes some parameters, and perhaps the model or its start.

    What it leaves out is as the explorer began, wherever the sliders have been moved since.

    Parameters
    ----------
    params : mapping of str to float, optional
        The values that differ, and those of any parameters that only `model` has.
    model : Model, optional
        Another model, such as a repaired one. Parameters that it lacks are dropped, and their
        sliders are switched off.
    initial : mapping of str to float or formula, optional
        Another initial state, in full.
    at : mapping of str to float or formula, optional
        Another disease-free state for R0. A preset with its own `model` does not inherit the
        explorer's `at`.

    Examples
    --------
    A button that adds deaths to an SIR model:

    >>> import seirlib as sl
    >>> flows = [sl.Flow("S", "I", "beta*S*I", infection=True), sl.Flow("I", "R", "gamma*I")]
    >>> sir = sl.Model(flows, infected=["I"])
    >>> fatal = sl.Model([*flows, sl.Flow("I", None, "mu*I")], infected=["I"])
    >>> view = sl.explorer(
    ...     sir, {"beta": 0.5, "gamma": 0.2}, {"S": 0.99, "I": 0.01, "R": 0}, 100,
    ...     presets={"With deaths": sl.Preset({"mu": 0.05}, model=fatal)},
    ... )
    >>> view.scenarios["With deaths"].values
    {'beta': 0.5, 'gamma': 0.2, 'mu': 0.05}
    """

    params: Values = field(default_factory=dict)
    model: Model | None = None
    initial: State | None = None
    at: State | None = None


@dataclass(frozen=True, repr=False)
class Explorer(View):
    """What `explorer` returns. It shows itself as text, as the page's form or as a widget."""

    def __repr__(self) -> str:
        lines = [f"Explore: {self.question}", *(f"{k}: {v}" for k, v in self.sliders.items())]
        lines += [f"{label}: {summary(dots)}" for label, dots in self.points.items()]
        for name, scenario in self.scenarios.items():
            outcome = scenario.run({})
            r0 = "undefined" if outcome.r0 is None else f"{outcome.r0:.5g}"
            lines.append(f"{name}: R0 {r0}")
            lines += [f"  {k} {summary(curve, digits=3)}" for k, curve in outcome.curves.items()]
        return "\n".join(lines)

    def _repr_mimebundle_(self, **_: Any) -> dict[str, Any]:
        return two_forms(repr(self), self.page(), lambda: LiveExplorer(self).widget)


def explorer(
    model: Model,
    params: Values,
    initial: State,
    until: float,
    *,
    sliders: Sequence[str] | Mapping[str, Slider | tuple[float, float]] | None = None,
    show: Sequence[str] | Mapping[str, str] | None = None,
    peak: str | None = None,
    presets: Mapping[str, Preset | Values] | None = None,
    at: State | None = None,
    points: Mapping[str, Values] | None = None,
    shade: Mapping[str, str] | None = None,
    readouts: Mapping[str, str | tuple[str, str]] | None = None,
    question: str = "",
    xlabel: str = "Time (days)",
    ylabel: str = "People",
) -> Explorer:
    """Curves that follow sliders, with R0 and the peak.

    Parameters
    ----------
    model : Model
        The model to solve.
    params : mapping of str to float
        The starting value of each parameter, with rates in one unit of time.
    initial : mapping of str to float or formula
        The state at time 0. A value may be a formula, such as "1 - v", whose names go in
        `params` and can have sliders.
    until : float
        The last time, in the rates' unit of time.
    sliders : sequence of str, or mapping of str to Slider or (low, high), optional
        The parameters that have sliders. By default, all. Without a range, a slider runs from a
        quarter to three times the parameter's value, or from 0 to 1 if that is 0. Ranges are
        widened to take in the presets.
    show : sequence of str, or mapping of str to str, optional
        The curves: compartments or formulas, or a mapping from labels to those. By default,
        every compartment. The reader can hide any, and the axis then fits the rest.
    peak : str, optional
        The compartment or formula whose peak is reported. By default it is the last infected
        class, or the last compartment if none is infected. If it levels off, is still rising at
        the end or is highest at the start, the readout says that instead.
    presets : mapping of str to Preset or dict, optional
        Buttons, by their labels. A dict holds the parameters to change. There is always a
        button called "Reset".
    at : mapping of str to float or formula, optional
        The disease-free state at which R0 is found. By default it is solved for. A population
        size that the model leaves free is taken from `initial`.
    points : mapping of str to mapping of float to float, optional
        Observations to draw as dots, by label and then by time: `{"in bed": {1: 3, 2: 8}}`.
        NaN values, and times outside the run, are left out.
    shade : mapping of str to str, optional
        Interventions, by label. The chart is shaded wherever the formula is above 0, to the
        nearest 400th of the run: `{"lockdown": "step(t - T) - step(t - T - L)"}`.
    readouts : mapping of str to str or (str, str), optional
        More numbers to show, by label. Each is a formula, whose value at the end is shown, or a
        measure and a formula: `{"Most beds": ("highest", "H")}`. The measures are "end",
        "highest", "lowest", "first wave", "second wave", "period" (of the last full cycle)
        and "damping" (the last swing as a share of the one a cycle before). All are found from
        the chart's 401 points, so a wave must span several of those. The crest that is the
        reported peak repeats its figures, and any other has three digits.
    question : str, optional
        What the reader should find out, in Markdown.
    xlabel : str, default "Time (days)"
        The label of the horizontal axis.
    ylabel : str, default "People"
        The label of the vertical axis.

    Returns
    -------
    Explorer
        Make it the last line of a cell. Its `sliders` holds each `Slider` by its parameter's
        name.

    Raises
    ------
    ValueError
        If a name is unknown, a value is missing or negative, `until` is not above 0, or a preset
        is called "Reset".
    IntegrationError
        If the model cannot be solved at the starting values, or at a preset's.

    Notes
    -----
    R0 is shown as "undefined" where it cannot be found. If the rates depend on time, it is that
    of the rates at time 0.

    Examples
    --------
    Vaccinate a share `v` of the population before the outbreak:

    >>> import seirlib as sl
    >>> sir = sl.Model(
    ...     [sl.Flow("S", "I", "beta*S*I", infection=True), sl.Flow("I", "R", "gamma*I")],
    ...     infected=["I"],
    ... )
    >>> view = sl.explorer(
    ...     sir, {"beta": 0.5, "gamma": 0.2, "v": 0}, {"S": "1 - v", "I": 0.001, "R": "v"}, 150,
    ...     sliders=["beta", "v"],
    ...     at={"S": "1 - v", "R": "v"},
    ...     presets={"Half vaccinated": {"v": 0.5}},
    ...     question="What share stops the outbreak?",
    ...     ylabel="Proportion",
    ... )
    >>> view.sliders["beta"]
    Slider(low=0.125, high=1.5, label='', log=False)
    >>> round(view.scenarios["Half vaccinated"].run({}).r0, 2)
    1.25
    """
    if check_number(until, "`until`") == 0:
        raise ValueError("`until` must be above 0.")
    shown = show if isinstance(show, Mapping) else {c: c for c in show or model.compartments}
    highest = peak or (model.infected or model.compartments)[-1]
    extras = [_readout(label, given) for label, given in (readouts or {}).items()]
    watched = (*(shade or {}).values(), *(text for _, _, text in extras))
    base = Scenario(model, params, initial, at, float(until), shown, highest, watched)
    scenarios = {"Reset": base}
    for name, preset in (presets or {}).items():
        if name in scenarios:
            raise ValueError("The reset button is always there. Give the preset another name.")
        scenarios[name] = _apply(base, preset if isinstance(preset, Preset) else Preset(preset))
    for label in shown:
        if not any(label in scenario.shown for scenario in scenarios.values()):
            raise unknown("compartment", shown[label], model.compartments)
    for text in watched:
        if not any(text in scenario.traced for scenario in scenarios.values()):
            known = [TIME.name, *model.compartments, *base.values]
            stranger = min(names(model.expand(text)) - set(known))
            raise unknown("compartment or parameter", stranger, known)

    ranges = slider_ranges([scenario.values for scenario in scenarios.values()], sliders)
    for scenario in scenarios.values():
        scenario.run({})  # a mistake is reported here, and not when a reader presses a button
    dots = {label: _dots(data, until) for label, data in (points or {}).items()}
    return Explorer(scenarios, ranges, question, xlabel, ylabel, dots, shade or {}, extras)


def _readout(label: str, given: str | tuple[str, str]) -> tuple[str, str, str]:
    """A readout's label as it is shown, its measure and its formula."""
    if isinstance(given, str):
        given = ("end", given)
    if not isinstance(given, tuple | list) or len(given) != 2:
        raise ValueError(f"The readout {label!r} must be a formula, or a measure and a formula.")
    measure, text = given
    if measure not in MEASURES:
        raise unknown("measure", measure, MEASURES)
    return typeset(label), measure, text


def _dots(data: Values, until: float) -> Dots:
    """The observations that fall within the run, less those that are NaN."""
    return [
        (float(time), float(value))
        for time, value in data.items()
        if 0 <= float(time) <= until and value == value  # only NaN differs from itself
    ]


def _apply(base: Scenario, preset: Preset) -> Scenario:
    """The scenario that a preset makes of the starting one."""
    model = preset.model or base.model
    dropped = set(base.model.parameters) - set(model.parameters)
    kept = {name: value for name, value in base.values.items() if name not in dropped}
    return replace(
        base,
        model=model,
        params=kept | dict(preset.params),
        initial=base.initial if preset.initial is None else preset.initial,
        at=base.at if preset.at is None and not preset.model else preset.at,
    )

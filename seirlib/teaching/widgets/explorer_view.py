"""What an explorer shows, as HTML. seirlib-explorer.js brings the page's form to life."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import asdict, dataclass, field
from functools import cached_property
from html import escape
from typing import Any

from seirlib.display.colours import INK, distinct_colours
from seirlib.formulas.expressions import TIME
from seirlib.teaching.widgets.chart import Dots, chart, plot
from seirlib.teaching.widgets.forms import embed, html
from seirlib.teaching.widgets.readouts import MEASURES, summit
from seirlib.teaching.widgets.scenario import Outcome, Scenario
from seirlib.teaching.widgets.sliders import Slider, slider_html, slider_label, typeset

_DASHES = ("none", "9 4", "2 4", "12 4 2 4", "5 5", "16 5", "8 3 2 3 2 3")


@dataclass(frozen=True, repr=False)
class View:
    """What the page and the notebook both show. The scenario named "Reset" is the starting one."""

    scenarios: Mapping[str, Scenario]
    sliders: Mapping[str, Slider]
    question: str
    xlabel: str
    ylabel: str
    points: Mapping[str, Dots]
    shade: Mapping[str, str] = field(default_factory=dict)
    readouts: Sequence[tuple[str, str, str]] = ()  # label, measure and formula

    @property
    def dots(self) -> Dots:
        return [dot for dots in self.points.values() for dot in dots]

    @property
    def base(self) -> Scenario:
        return self.scenarios["Reset"]

    @cached_property
    def ghost(self) -> Outcome:
        """The run at the starting values, which stays faintly behind the curves."""
        return self.base.run({})

    @cached_property
    def series(self) -> dict[str, dict[str, str]]:
        """Each curve has a dash as well as a colour, so that neither has to be seen alone."""
        colours = distinct_colours(self.base.show.values())
        colours = {text: "var(--ink)" if c == INK else c for text, c in colours.items()}
        # The curve whose peak is reported comes first, and so is the solid one.
        order = sorted(self.base.show, key=lambda label: self.base.show[label] != self.base.peak)
        series = {}
        for label, text in self.base.show.items():
            dashes = _DASHES[order.index(label) % len(_DASHES)]
            series[label] = {"style": f"--c:{colours[text]};stroke-dasharray:{dashes}"}
        return series

    def slider_label(self, name: str) -> str:
        return slider_label(name, self.sliders[name])

    @cached_property
    def peak_name(self) -> str:
        labels = {formula: label for label, formula in self.base.show.items()}
        return typeset(labels.get(self.base.peak, self.base.peak))

    def readout(self, scenario: Scenario, outcome: Outcome) -> str:
        """R0, the peak and any other readouts, as HTML."""
        r0 = "undefined" if outcome.r0 is None else f"{outcome.r0:.2f}"
        when = " at the start" if scenario.model.rhs.has(TIME) else ""
        parts = [
            f'R₀{when} <b class="seir-r0">{r0}</b>',
            summit(escape(self.peak_name), outcome.traces[scenario.peak], outcome.peak),
        ]
        for label, measure, text in self.readouts:
            if text in outcome.traces:
                curve = outcome.traces[text]
                own = outcome.peak if (curve == outcome.traces[scenario.peak]).all() else None
                found = MEASURES[measure](curve, scenario.until, own)
                parts.append(f"{escape(label)} <b>{found}</b>")
        return " ".join(f"<span>{part}</span>" for part in parts)

    def picture(self, scenario: Scenario, outcome: Outcome, hidden: Collection[str] = ()) -> str:
        """The readout, the legend and the chart, as HTML. The axis ignores `hidden` curves."""

        def visible(curves: Mapping[str, Any]) -> dict[str, Any]:
            return {label: curve for label, curve in curves.items() if label not in hidden}

        def key(kind: str, style: str, label: str) -> str:
            line = f'<polyline class="{kind}" style="{escape(style)}" points="0,5 30,5"/>'
            return (
                f'<span><svg width="30" height="10" aria-hidden="true">{line}</svg> {label}</span>'
            )

        series = visible(self.series)
        keys = [key("seir-curve", s["style"], escape(typeset(k))) for k, s in series.items()]
        keys += [f"<span>● {escape(label)}</span>" for label in self.points]
        keys.append(key("seir-ghost", "--c:gray", "starting values"))
        ghost = visible(self.ghost.curves)
        shaded = {k: outcome.traces[f] for k, f in self.shade.items() if f in outcome.traces}
        curves = chart(visible(outcome.curves), ghost, scenario.until, series, self.dots, shaded)
        return (
            f'<p class="seir-readout" role="status">{self.readout(scenario, outcome)}</p>'
            f'<div class="seir-legend">{"".join(keys)}</div>'
            f"{plot(curves, self.xlabel, self.ylabel, series)}"
        )

    def heading(self) -> str:
        return f'<p class="seir-title">Explore</p>{html(self.question)}'

    def page(self) -> str:
        """The HTML form, with the data that its script needs to solve each scenario."""
        data = {
            "scenarios": [scenario.data() for scenario in self.scenarios.values()],
            "sliders": {name: asdict(slider) for name, slider in self.sliders.items()},
            "series": self.series,
            "labels": list(self.series),
            "dots": self.dots,
            "shade": list(self.shade.items()),
            "readouts": self.readouts,
            "peakName": self.peak_name,
        }
        sliders = "".join(slider_html(name, slider) for name, slider in self.sliders.items())
        buttons = "".join(f'<button type="button">{escape(n)}</button>' for n in self.scenarios)
        return (
            f'<div class="seir seir-explorer">{embed(data)}{self.heading()}'
            f'{self.picture(self.base, self.ghost)}<div class="seir-result" role="status"></div>'
            f'{sliders}<div class="seir-buttons">{buttons}</div></div>'
        )

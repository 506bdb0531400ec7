"""An explorer in a running notebook, where the kernel solves the model as a slider moves."""

import math
from functools import partial
from typing import Any

from seirlib.teaching.widgets.chart import short
from seirlib.teaching.widgets.exercise import warning_html
from seirlib.teaching.widgets.explorer_view import View
from seirlib.teaching.widgets.forms import button, card, ipywidgets, row, styled
from seirlib.teaching.widgets.sliders import typeset


class LiveExplorer:
    """The ipywidgets form. Only the text of one SVG changes, so nothing flickers."""

    def __init__(self, explorer: View) -> None:
        self.explorer, self.scenario, self.busy = explorer, explorer.base, False
        self.picture, self.problem = ipywidgets.HTML(), ipywidgets.HTML()
        self.sliders = {name: self._slider(name) for name in explorer.sliders}
        self.boxes = {label: self._box(label) for label in explorer.series}
        several = len(self.boxes) > 1
        switches = [row(ipywidgets.Label("Show"), *self.boxes.values())] if several else []
        buttons = [button(name, partial(self.choose, name)) for name in explorer.scenarios]
        self.widget = card(
            "seir-explorer",
            ipywidgets.HTMLMath(explorer.heading()),
            self.picture,
            *switches,
            self.problem,
            *self.sliders.values(),
            row(*buttons),
        )
        self.choose("Reset")

    def _slider(self, name: str) -> Any:
        slider = self.explorer.sliders[name]
        kind = ipywidgets.FloatLogSlider if slider.log else ipywidgets.FloatSlider
        low, high, step = slider.track
        widget = kind(min=low, max=high, step=step, readout=False)
        widget.observe(self._moved, "value")
        return styled(widget, "seir-slider")

    def _box(self, label: str) -> Any:
        widget = ipywidgets.Checkbox(True, description=typeset(label), indent=False)
        widget.observe(self._moved, "value")
        return styled(widget, "seir-switch")

    def _moved(self, _change: Any) -> None:
        if not self.busy:  # a preset moves many handles, and redraws once
            self.redraw()

    def choose(self, name: str) -> None:
        self.scenario, self.busy = self.explorer.scenarios[name], True
        for parameter, slider in self.sliders.items():
            slider.disabled = parameter not in self.scenario.values
            slider.value = self.scenario.values.get(parameter, slider.value)
        self.busy = False
        self.redraw()

    def _value(self, name: str) -> float:
        """A browser snaps a handle to its steps. The nearest stands for a preset's own value."""
        slider, value = self.explorer.sliders[name], float(self.sliders[name].value)
        exact = self.scenario.values.get(name, value)
        gap = math.log10(value / exact) if slider.log else value - exact
        return exact if abs(gap) <= slider.track[2] * 0.5001 else value

    def redraw(self) -> None:
        values = {name: self._value(name) for name in self.sliders}
        for name, widget in self.sliders.items():
            shown = "unused" if widget.disabled else short(values[name])
            widget.description = f"{self.explorer.slider_label(name)}: {shown}"
        try:
            outcome = self.scenario.run(values)
        except ValueError as error:
            self.problem.value = warning_html(f"The curves were not redrawn. {error}")
        else:
            self.problem.value = ""
            hidden = [label for label, box in self.boxes.items() if not box.value]
            self.picture.value = self.explorer.picture(self.scenario, outcome, hidden)

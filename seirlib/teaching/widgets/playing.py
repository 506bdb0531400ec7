"""What the guess and the outbreak share: axes, legends, and one HTML form that runs anywhere."""

import math
import os
import re
from dataclasses import dataclass
from types import SimpleNamespace
from typing import Any

import numpy as np

from seirlib.model.inputs import Array
from seirlib.teaching.widgets.chart import round_step, short, x_tick, y_tick
from seirlib.teaching.widgets.forms import static_file, two_forms


@dataclass(frozen=True)
class Axis:
    """The range of a chart in one direction."""

    low: float
    high: float
    log: bool = False
    percent: bool = False

    def place(self, values: Any) -> Array:
        """How far along the axis each value lies, from 0 to 1."""
        scale: Any = np.log if self.log else np.asarray
        low, high = scale(self.low), scale(self.high)
        return np.asarray((scale(values) - low) / (high - low), float)

    def ticks(self) -> list[tuple[float, str]]:
        """The place and the text of each round value."""
        if self.log and self.high >= 100 * self.low:
            first = math.ceil(math.log10(self.low) - 1e-9)
            last = math.floor(math.log10(self.high) + 1e-9)
            values = [10.0**k for k in range(first, last + 1, (last - first) // 6 + 1)]
        else:
            step = round_step((self.high - self.low) / 6)
            first, last = math.ceil(self.low / step - 1e-6), math.floor(self.high / step + 1e-6)
            values = [k * step for k in range(first, last + 1)]
        texts = [f"{short(100 * v)}%" if self.percent else short(v) for v in values]
        if len(set(texts)) < len(texts):  # a narrow range far from 0 needs more digits
            texts = [f"{100 * v:.9g}%" if self.percent else f"{v:.9g}" for v in values]
        return list(zip(self.place(values).tolist(), texts, strict=True))


def grid(x: Axis, y: Axis) -> str:
    """The ticks of both axes as SVG, with a rule at each height."""
    across = (x_tick(f"{at:.2%}", text) for at, text in x.ticks())
    up = (y_tick(f"{1 - at:.2%}", text) for at, text in y.ticks())
    return f'<g>{"".join(across)}</g><g class="seir-heights">{"".join(up)}</g>'


def line(kind: str, across: Array, up: Array, style: str = "") -> str:
    """A curve through places from 0 to 1, for the inside of `stretched`."""
    pairs = zip(across.tolist(), up.tolist(), strict=True)
    points = " ".join(f"{1000 * x:.1f},{1000 * (1 - y):.0f}" for x, y in pairs)
    return f'<polyline class="{kind}" style="{style}" points="{points}"/>'


def stretched(curves: str, kind: str = "") -> str:
    """Curves that fill the chart at any size, while its text keeps its own."""
    return f'<svg class="{kind}" viewBox="0 0 1000 1000" preserveAspectRatio="none">{curves}</svg>'


def one_form(summary: str, page: str, *scripts: str) -> dict[str, Any]:
    """An output that needs no kernel. Outside the book it carries its own styles and scripts."""
    no_widget = SimpleNamespace(_repr_mimebundle_=dict)
    # The ticks of an outbreak's axis depend on chance, so the plain text does not vouch for them.
    steady = re.sub('<g class="seir-heights">.*?</g>', "", page)
    bundle = two_forms(summary, steady, lambda: no_widget) | {"text/html": page}
    if not os.environ.get("SEIRLIB_STATIC"):
        code = "\n".join(static_file(f"{name}.js") for name in scripts)
        bundle["text/html"] = (
            f"<style>{static_file('widgets.css')}</style>{page}"
            f"<script>{{const seirlib = {{}};\n{code}}}</script>"
        )
    return bundle

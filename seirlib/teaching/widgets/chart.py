"""A widget's axes, and the explorer's chart, as SVG. seirlib-chart.js draws the same in the page.

Positions are percentages and only the curves are stretched, so text keeps its size on a phone.
"""

import math
from collections.abc import Collection, Mapping, Sequence
from html import escape
from typing import Any

import numpy as np

from seirlib.model.inputs import Array

Curves = Mapping[str, Array]
Dots = Sequence[tuple[float, float]]


def round_step(rough: float) -> float:
    """The next of 1, 2, 5, 10, 20, ... at or above `rough`."""
    power = 10.0 ** math.floor(math.log10(rough))
    return next(k * power for k in (1, 2, 5, 10) if k * power >= rough * (1 - 1e-9))


def short(number: float) -> str:
    """Three significant digits, or a whole number, in at most seven characters."""
    if 999_999.5 <= abs(number) < 999.5e6:
        return f"{number / 1e6:.3g}M"
    if 999.5 <= abs(number) < 1e6:
        return f"{number:,.0f}"
    return f"{number + 0.0:.3g}".replace("e-0", "e-").replace("e+0", "e+")


def x_tick(x: str, text: str) -> str:
    """A value under the chart, at a place such as "25%"."""
    return f'<text x="{x}" y="100%" dy="1.4em" text-anchor="middle">{text}</text>'


def y_tick(y: str, text: str) -> str:
    """A value beside the chart, with a rule at its height."""
    return (
        f'<line x2="100%" y1="{y}" y2="{y}"/>'
        f'<text x="-6" y="{y}" dy=".35em" text-anchor="end">{text}</text>'
    )


def plot(inside: str, xlabel: str, ylabel: str, curves: Collection[str] = ()) -> str:
    """A chart with its two labels, as HTML. A screen reader also names the `curves`."""
    named = f", for {', '.join(curves)}" if curves else ""
    alt = escape(f"{ylabel} against {xlabel}{named}")
    return (
        f'<div class="seir-plot"><span class="seir-ylabel">{escape(ylabel)}</span>'
        f'<svg class="seir-chart" role="img" aria-label="{alt}">{inside}</svg></div>'
        f'<p class="seir-xlabel">{escape(xlabel)}</p>'
    )


def bands(label: str, values: Array) -> str:
    """A shaded band wherever the values are above 0, with the label over the first."""
    on = np.concatenate([[False], values > 0, [False]])
    # An edge lies halfway between the points on either side of it.
    edges = np.clip(100 * (np.flatnonzero(on[1:] != on[:-1]) - 0.5) / (len(values) - 1), 0, 100)
    parts = [
        f'<rect x="{left:.3f}%" width="{right - left:.3f}%" height="100%"/>'
        for left, right in edges.reshape(-1, 2)
    ]
    if parts:
        x, anchor = (edges[0], "start") if edges[0] < 50 else (edges[1], "end")
        parts.append(f'<text x="{x:.3f}%" y="-3" text-anchor="{anchor}">{escape(label)}</text>')
    return "".join(parts)


def chart(
    curves: Curves,
    ghost: Curves,
    until: float,
    series: Mapping[str, Any],
    dots: Dots,
    shaded: Curves | None = None,
) -> str:
    """The inside of the SVG: bands, grid, the starting curves (`ghost`), the curves and dots."""
    everything = np.concatenate([*curves.values(), *ghost.values(), [y for _, y in dots]])
    low, high = everything.min(initial=0), everything.max(initial=0)
    step = round_step((high - low or 1) / 5)
    first, last = math.floor(low / step + 1e-6), max(math.ceil(high / step - 1e-6), 1)
    parts = [bands(label, values) for label, values in (shaded or {}).items()]
    for k in range(first, last + 1):
        parts.append(y_tick(f"{100 * (last - k) / (last - first):.2f}%", short(k * step)))
    tick = round_step(until / 5)
    for k in range(int(until / tick + 1e-6) + 1):
        parts.append(x_tick(f"{100 * k * tick / until:.2f}%", short(k * tick)))
    parts.append('<svg viewBox="0 0 1000 1000" preserveAspectRatio="none">')
    for kind, group in (("seir-ghost", ghost), ("seir-curve", curves)):
        for name, values in group.items():
            xs = np.linspace(0, 1000, len(values))
            ys = 1000 * (last - values / step) / (last - first)
            pairs = zip(xs.tolist(), ys.tolist(), strict=True)  # plain floats format faster
            points = " ".join(f"{x:.1f},{y:.1f}" for x, y in pairs)
            style = escape(series[name]["style"])
            parts.append(f'<polyline class="{kind}" style="{style}" points="{points}"/>')
    parts.append("</svg>")
    for time, value in dots:
        x, y = f"{100 * time / until:.2f}%", f"{100 * (last - value / step) / (last - first):.2f}%"
        parts.append(f'<circle cx="{x}" cy="{y}" r="3.5"/>')
    return "".join(parts)

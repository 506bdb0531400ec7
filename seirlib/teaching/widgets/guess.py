"""Draw your guess, then see. seirlib-guess.js brings the HTML to life."""

import math
import zlib
from collections.abc import Mapping
from dataclasses import asdict, dataclass
from html import escape
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from seirlib.display.colours import INK, colour
from seirlib.display.fingerprint import summary
from seirlib.model.inputs import Array
from seirlib.teaching.widgets.chart import plot, round_step
from seirlib.teaching.widgets.forms import embed, html, inline_html
from seirlib.teaching.widgets.playing import Axis, grid, line, one_form, stretched

Curve = tuple[Array, Array]
MOST_POINTS = 400  # of a curve in the page: about one for every two pixels
_DASHES = ("7 5", "2 4", "12 4 2 4", "16 5")


@dataclass(frozen=True, repr=False, eq=False)
class Guess:
    """What `guess` returns."""

    curve: Curve
    question: str
    explanation: str
    known: float | None
    references: Mapping[str, Curve]
    label: str
    compartment: str
    xlabel: str
    ylabel: str
    xaxis: Axis
    yaxis: Axis

    def _placed(self, curve: Curve) -> Curve:
        """A curve as shares of the two axes. A long one is thinned, but keeps its extremes."""
        across, up = self.xaxis.place(curve[0]), self.yaxis.place(curve[1])
        if len(across) <= MOST_POINTS:
            return across, up
        even = np.linspace(across[0], across[-1], MOST_POINTS - 2)
        kept = np.sort([*even, across[up.argmin()], across[up.argmax()]])
        return kept, np.interp(kept, across, up)

    def page(self) -> str:
        """The HTML. Its styles hide the answer on a screen, and show it on paper."""
        across, up = self._placed(self.curve)
        start = 0.0 if self.known is None else float(self.xaxis.place(self.known))
        shade = colour(self.compartment)
        ink = f"--c:{'var(--ink)' if shade == INK else shade}"

        def key(kind: str, style: str, label: str, when: str = "") -> str:
            sample = f'<polyline class="{kind}" style="{style}" points="2,5 26,5"/>'
            return (
                f'<span class="{when}"><svg width="28" height="10" aria-hidden="true">{sample}'
                f"</svg> {escape(label)}</span>"
            )

        curves, keys = [], [key("seir-pen", "", "Your guess", "seir-controls")]
        keys.append(key("seir-truth", ink, self.label, "" if start else "seir-answer"))
        for i, (label, curve) in enumerate(self.references.items()):
            style = f"stroke-dasharray:{_DASHES[i % len(_DASHES)]}"
            curves.append(line("seir-reference", *self._placed(curve), style))
            keys.append(key("seir-reference", style, label))
        if start:
            given = np.append(across[across < start], start)
            curves.append(line("seir-truth", given, np.interp(given, across, up), ink))
        curves.append('<polygon class="seir-gap"/><polyline class="seir-pen"/>')
        curves.append(line("seir-truth seir-answer", across, up, ink))
        inside = (
            f'<rect class="seir-blank" height="100%" x="{start:.2%}" width="{1 - start:.2%}"/>'
            f"{grid(self.xaxis, self.yaxis)}{stretched(''.join(curves))}"
            f'<text class="seir-invitation" x="{(1 + start) / 2:.2%}" y="14%" '
            'text-anchor="middle">✎ Draw here</text><circle class="seir-nib" r="0"/>'
        )
        data = {
            "across": across.round(5).tolist(),
            "up": up.round(5).tolist(),
            "start": start,
            "x": asdict(self.xaxis),
            "y": asdict(self.yaxis),
            "xlabel": self.xlabel,
        }
        return (
            f'<div class="seir seir-play seir-guess">{embed(data)}<p class="seir-ask">'
            f'<b class="seir-title">Draw your guess.</b> {inline_html(self.question)}</p>'
            f"{plot(inside, self.xlabel, self.ylabel)}"
            '<div class="seir-bar"><div class="seir-buttons seir-controls">'
            '<button type="button" class="seir-check">Show the answer</button>'
            '<button type="button">Clear</button></div>'
            '<label class="seir-peek"><input type="checkbox"> Show the answer</label>'
            f'<div class="seir-legend">{"".join(keys)}</div></div>'
            '<p class="seir-said" role="status"></p>'
            f'<div class="seir-answer seir-why">{html(self.explanation)}</div></div>'
        )

    def __repr__(self) -> str:
        curves = [(self.label, self.curve), *self.references.items()]
        lines = [f"  {k}: x {summary(x, 3)}; y {summary(y, 3)}" for k, (x, y) in curves]
        lines.append(f"  axis {self.yaxis.low:.3g} to {self.yaxis.high:.3g}")
        known = [] if self.known is None else [f"  known up to {self.known:.3g}"]
        why = [f"  {self.explanation}"] if self.explanation else []
        return "\n".join([f"Guess: {self.question}", *lines, *known, *why])

    def _repr_mimebundle_(self, **_: Any) -> dict[str, Any]:
        return one_form(repr(self), self.page(), "chart", "guess")


def guess(
    x: ArrayLike,
    y: ArrayLike,
    question: str,
    *,
    explanation: str = "",
    known: float | None = None,
    references: Mapping[str, Any] | None = None,
    label: str = "The answer",
    compartment: str = "I",
    xlabel: str = "Time (days)",
    ylabel: str = "People",
    ylim: tuple[float, float] | None = None,
    percent: bool = False,
    log: str = "",
) -> Guess:
    """A chart on which the reader draws a guess, and then sees the true curve over it.

    Parameters
    ----------
    x : array_like
        At least two numbers in increasing order: times, or anything else, such as values of R0.
    y : array_like
        The true curve, with a value for each of `x`.
    question : str
        What to draw, in a line or two of Markdown.
    explanation : str, optional
        Markdown that appears with the answer.
    known : float, optional
        The curve is shown from the start up to this value of `x`, and the reader continues it.
    references : mapping, optional
        Curves that are shown from the start, by label. Each is a value for each of `x`, one
        number for a level line, or a pair `(x, y)` of its own.
    label : str, default "The answer"
        The true curve's name in the legend.
    compartment : str, default "I"
        The compartment whose colour the true curve takes.
    xlabel : str, default "Time (days)"
        The label of the horizontal axis.
    ylabel : str, default "People"
        The label of the vertical axis.
    ylim : (float, float), optional
        The ends of the vertical axis. By default it is 1.3 to about 2.5 times as tall as the
        curves need, by a factor that is fixed by the question, so that it is no clue.
    percent : bool, default False
        Whether `y` is a share, to be written as a percentage. The axis then runs from 0 to 100%
        if the curves fit.
    log : {"", "x", "y", "xy"}, optional
        The axes that are logarithmic.

    Returns
    -------
    Guess
        Make it the last line of a cell. It needs no kernel once it is shown.

    Raises
    ------
    ValueError
        If a curve is not finite numbers with increasing `x`, `known` is outside `x`, `ylim` cuts
        off a curve, or a logarithmic axis meets a value that is not above 0.

    Examples
    --------
    >>> import numpy as np
    >>> import seirlib as sl
    >>> r0 = np.linspace(1, 10, 91)
    >>> view = sl.guess(
    ...     r0, 1 - 1 / r0, "What share must be immune to stop an outbreak?",
    ...     xlabel="R₀", ylabel="Share immune", percent=True,
    ...     explanation="It is $1 - 1/R_0$, so most of the rise comes early.",
    ... )
    >>> view.yaxis.low, view.yaxis.high
    (0.0, 1.0)
    """
    if not isinstance(question, str) or not question.strip():
        raise ValueError("A guess needs a question, as text, after x and y.")
    if log not in ("", "x", "y", "xy"):
        raise ValueError(f'log names the logarithmic axes, as "x", "y" or "xy", not {log!r}.')
    xs, ys = curve = _curve(x, y, "the curve")
    if known is not None and not (isinstance(known, Real) and xs[0] < known < xs[-1]):
        raise ValueError(
            f"known is the value of x up to which the curve is shown. It must lie between "
            f"{xs[0]:g} and {xs[-1]:g}, but is {known!r}."
        )
    others = {name: _reference(name, given, xs) for name, given in (references or {}).items()}
    heights = np.concatenate([ys, *(values for _, values in others.values())])
    for name, lowest in (("x", xs[0]), ("y", heights.min())):
        if name in log and lowest <= 0:
            raise ValueError(f"A logarithmic axis cannot show {name} = {lowest:g}. Leave it out.")
    if ylim is None:
        low, high = _roomy(heights, question, percent, "y" in log)
    else:
        low, high = _limits(ylim, heights, "y" in log)
    xaxis = Axis(float(xs[0]), float(xs[-1]), "x" in log)
    yaxis = Axis(low, high, "y" in log, percent)
    return Guess(
        curve, question, explanation, known, others, label, compartment, xlabel, ylabel,
        xaxis, yaxis,
    )  # fmt: skip


def _numbers(given: Any, what: str) -> Array:
    try:
        if np.asarray(given).dtype.kind not in "iufbO":
            raise TypeError
        values = np.array(given, float)
    except (TypeError, ValueError):
        raise ValueError(f"{what} must be real numbers. Give dates as day numbers.") from None
    if not np.isfinite(values).all():
        raise ValueError(f"{what} must be finite. Leave out the points that are not.")
    return values


def _curve(x: Any, y: Any, what: str) -> Curve:
    xs, ys = _numbers(x, f"The x of {what}"), _numbers(y, f"The y of {what}")
    if xs.ndim != 1 or xs.shape != ys.shape or len(xs) < 2:
        raise ValueError(
            f"The x and y of {what} must be two lists of one length, at least 2, but their shapes "
            f"are {xs.shape} and {ys.shape}."
        )
    if (np.diff(xs) <= 0).any():
        raise ValueError(f"The x of {what} must increase. Sort the points, and drop repeats.")
    return xs, ys


def _reference(name: str, given: Any, x: Array) -> Curve:
    """A reference in any of its three forms, as a curve within the range of `x`."""
    what = f"the reference {name!r}"
    if isinstance(given, tuple | list) and len(given) == 2 and np.ndim(given[0]):
        xs, ys = _curve(given[0], given[1], what)
        if xs[-1] <= x[0] or xs[0] >= x[-1]:
            raise ValueError(f"No part of {what} lies between x = {x[0]:g} and {x[-1]:g}.")
        inside = np.unique(np.clip(xs, x[0], x[-1]))
        return inside, np.interp(inside, xs, ys)
    return _curve(x, given, what) if np.ndim(given) else _curve(x[[0, -1]], [given] * 2, what)


def _roomy(heights: Array, question: str, percent: bool, log: bool) -> tuple[float, float]:
    """Round limits with room to be wrong in. The room varies, so that no reader can learn it."""
    room = 1.3 + 0.8 * zlib.crc32(question.encode()) / 2**32
    low, high = float(heights.min()), float(heights.max())
    if log:
        spare = max(math.log10(high / low) * (room - 1) / 2, 0.3)
        ends = math.floor(math.log10(low) - spare), math.ceil(math.log10(high) + spare)
        return 10.0 ** ends[0], 1.0 if percent and high <= 1 else 10.0 ** ends[1]
    noise = 1e-6 * max(high, -low)  # a solver leaves a curve that ends at 0 a little below it
    if percent and -noise <= low and high <= 1 + noise:
        return 0.0, 1.0
    size = room * max(high, -low) or 1.0
    step = round_step(size / 12)
    top = step * math.ceil(size / step)
    return -top if low < -noise else 0.0, top


def _limits(ylim: Any, heights: Array, log: bool) -> tuple[float, float]:
    ends = _numbers(ylim, "ylim")
    if ends.shape != (2,) or ends[0] >= ends[1] or (log and ends[0] <= 0):
        raise ValueError(f"ylim must be (low, high), above 0 on a log axis, and not {ylim!r}.")
    noise = 1e-6 * np.ptp(ends)
    if heights.min() < ends[0] - noise or heights.max() > ends[1] + noise:
        raise ValueError(
            f"ylim would cut off the curves, which run from {heights.min():g} to "
            f"{heights.max():g}. Widen it."
        )
    return float(ends[0]), float(ends[1])

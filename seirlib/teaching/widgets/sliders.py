"""The sliders of an explorer or an outbreak: their ranges, their labels and their HTML."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from html import escape

from seirlib.errors import unknown
from seirlib.formulas import pretty
from seirlib.model.inputs import Values, check_number
from seirlib.teaching.widgets.chart import round_step

_LOWERED = dict(zip("aehijklmnoprstuvx", "ₐₑₕᵢⱼₖₗₘₙₒₚᵣₛₜᵤᵥₓ", strict=True))


@dataclass(frozen=True)
class Slider:
    """A parameter's range in an `explorer`, and a few words for what it is.

    Parameters
    ----------
    low : float
        The lower end, in the parameter's own unit.
    high : float
        The upper end. The explorer moves either end if it must, to take in the parameter's
        starting value and its value in each preset.
    label : str, optional
        Plain text, shown after the parameter's name.
    log : bool, default False
        Whether the handle moves in logarithms, for a range of several powers of ten.

    Raises
    ------
    ValueError
        Unless the ends are finite and `0 <= low < high`. With `log`, `low` must be above 0.

    Examples
    --------
    >>> import seirlib as sl
    >>> sl.Slider(0, 1, "transmission").track
    (0, 1, 0.005)
    >>> sl.Slider(0.001, 10, "imported cases a day", log=True).track
    (-3.0, 1.0, 0.04)
    """

    low: float
    high: float
    label: str = ""
    log: bool = False

    def __post_init__(self) -> None:
        low, high = (check_number(x, "The end of a slider") for x in (self.low, self.high))
        if low >= high or (self.log and low == 0):
            scale = " in logs" if self.log else ""
            raise ValueError(f"A slider cannot run from {low} to {high}{scale}.")

    @property
    def track(self) -> tuple[float, float, float]:
        """The two ends and the step of the handle. With `log`, these are logarithms to base 10."""
        if self.log:
            low, high = math.log10(self.low), math.log10(self.high)
            return low, high, (high - low) / 100
        step = round_step((self.high - self.low) / 200)
        count = math.ceil((self.high - self.low) / step - 1e-9)
        return self.low, self.high, (self.high - self.low) / count


def slider_ranges(
    settings: Sequence[Values],
    sliders: Sequence[str] | Mapping[str, Slider | tuple[float, float]] | None,
) -> dict[str, Slider]:
    """The sliders asked for, each wide enough for its parameter's value in every setting."""
    starting = settings[0]
    ranges = {}
    for name in starting if sliders is None else sliders:
        used = [values[name] for values in settings if name in values]
        if not used:
            raise unknown("parameter", name, starting)
        if isinstance(sliders, Mapping):
            given = sliders[name]
        else:
            given = (min(used) / 4, 3 * used[0] if used[0] else 1)
        slider = given if isinstance(given, Slider) else Slider(*given)
        ranges[name] = replace(slider, low=min(slider.low, *used), high=max(slider.high, *used))
    return ranges


def typeset(label: str) -> str:
    """A label in plain text, with Greek letters and subscripts where Unicode has them."""
    greek = re.sub(r"\w+", lambda word: pretty(word[0]), label)
    return re.sub(r"_(\w)\b", lambda index: _LOWERED.get(index[1], index[0]), greek)


def slider_label(name: str, slider: Slider) -> str:
    return ", ".join(filter(None, [typeset(name), slider.label]))


def slider_html(name: str, slider: Slider) -> str:
    """A labelled slider, with a place for its value."""
    return (
        '<label class="seir-slider"><span>{}</span><input type="range" name="{}" min="{}" '
        'max="{}" step="{}"><b></b></label>'
    ).format(escape(slider_label(name, slider)), escape(name), *slider.track)

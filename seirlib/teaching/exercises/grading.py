"""Grade an answer against an exercise's key. seirlib-grading.js is the same in JavaScript.

A key is plain data, so that a page can carry it. Formulas are compared by value at the key's
sample points. Each value carries a bound on its rounding error, so that two forms of one formula
agree, while a formula that lacks even a very small term does not.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache
from typing import Any, Literal

from seirlib.errors import ParseError
from seirlib.formulas import Tree, read_answer, spell
from seirlib.formulas.reading import MAX_ANSWER_LENGTH
from seirlib.teaching.exercises.quantities import meanings, spell_number, without_words

Key = Mapping[str, Any]
Value = tuple[float, float]  # a number, and a bound on its error

_EPS = 2.0**-52
_TINIEST = math.ulp(0.0)  # the error of a value that has all but vanished
_UNDEFINED = (math.nan, math.nan)
_CONSTANTS = {"e": math.e, "pi": math.pi}
_EXTREME = 230  # the logarithm of 1e100, beyond which a few factors overflow or vanish
_PLAUSIBLE = 10  # a reading within this factor of the answer may be what the student meant
_LOOSE = 0.01  # an author who sets a smaller relative tolerance wants more than two figures


@dataclass(frozen=True)
class Grade:
    """The outcome of one answer.

    "unreadable" means that it could not be judged at all. `reading` is how it was understood.
    `message` is plain text. `mistakes` are the positions of the listed wrong answers that it
    matches, and `explanations` what the author wrote about them, in Markdown.
    """

    status: Literal["correct", "wrong", "unreadable"]
    message: str
    reading: str = ""
    mistakes: tuple[int, ...] = ()
    explanations: tuple[str, ...] = ()

    @property
    def correct(self) -> bool:
        return self.status == "correct"

    @property
    def feedback(self) -> str:
        return " ".join([self.message, *self.explanations])


def grade(key: Key, answer: Any) -> Grade:
    """Judge typed text, or the options chosen, against the key of a number, formula or choice."""
    if key["kind"] == "choice":
        return _choice(key, [answer] if isinstance(answer, str) else list(answer or []))
    text = "" if answer is None else str(answer).strip(" \t\r\n\u00a0")
    if not text:
        return Grade("unreadable", f"Type a {key['kind']} first.")
    try:
        return _number(key, text) if key["kind"] == "number" else _formula(key, text)
    except ParseError as error:
        return Grade("unreadable", f"This cannot be read: {error}.")


def read_back(key: Key, text: str) -> tuple[bool, str]:
    """Whether typed text can be read, and how or why not. The key needs no answer for this."""
    text = text.strip(" \t\r\n\u00a0")
    try:
        if key["kind"] == "formula":
            return True, spell(read_answer(text, key["symbols"]))
        first, *others = map(spell_number, _values(text, key["unit"]))
        if others:
            raise ParseError(f"does {text} mean {first} or {others[0]}? Type one of those")
        return True, f"{first} {key['unit']}".strip()
    except ParseError as error:
        return False, f"This cannot be read: {error}."


def evaluate(tree: Tree, values: Mapping[str, float]) -> Value:
    """The value of a tree, or NaN where it is undefined or overflows."""
    try:
        value, error = _evaluate(tree, values)
    except (ArithmeticError, ValueError):
        return _UNDEFINED
    return (value, error + _EPS * abs(value) + _TINIEST) if math.isfinite(value) else _UNDEFINED


def _evaluate(tree: Tree, values: Mapping[str, float]) -> Value:
    """One step of `evaluate`, which may raise where the value is undefined."""
    match tree:
        case ("number", text):
            return float(text), 0.0
        case ("name", name):
            return (values[name] if name in values else _CONSTANTS[name]), 0.0
        case ("sum", terms):
            total = error = 0.0
            for sign, term in terms:
                x, dx = evaluate(term, values)
                total += x if sign == "+" else -x
                error += dx + _EPS * abs(total)
            return total, error
        case ("product", factors):
            total, error = 1.0, 0.0
            for op, factor in factors:
                x, dx = evaluate(factor, values)
                if op == "*":
                    total, error = total * x, error * abs(x) + abs(total) * dx
                else:
                    total, error = total / x, (error + abs(total / x) * dx) / abs(x)
            return total, error
        case ("power", base, exponent):
            return _power(evaluate(base, values), evaluate(exponent, values))
    return _call(tree[1], [evaluate(argument, values) for argument in tree[2]])


def _power(base: Value, exponent: Value) -> Value:
    """A power, with the errors of its base and exponent carried through to first order."""
    (x, dx), (y, dy) = base, exponent
    if math.isnan(x + y):
        return _UNDEFINED
    value = math.pow(x, y)
    if x == 0:
        return value, 0.0
    return value, abs(value) * (abs(y / x) * dx + abs(math.log(abs(x))) * dy)


def _call(name: str, arguments: list[Value]) -> Value:
    """The value of min, max, sqrt, exp, abs or log, with its error."""
    if any(math.isnan(x) for x, _ in arguments):
        return _UNDEFINED
    x, dx = arguments[0]
    if name in ("min", "max"):
        return min(arguments) if name == "min" else max(arguments)
    if name == "sqrt":
        return _power((x, dx), (0.5, 0.0))
    if name == "exp":
        return math.exp(x), math.exp(x) * dx
    return (abs(x), dx) if name == "abs" else (math.log(x), dx / x)


def _is_extreme(tree: Tree, values: Mapping[str, float]) -> bool:
    """Whether a power or an exponential in a tree is too large or small for floats to work with."""
    match tree:
        case ("sum" | "product", terms):
            return any(_is_extreme(term, values) for _, term in terms)
        case ("power", base, exponent):
            x, y = evaluate(base, values)[0], evaluate(exponent, values)[0]
            extreme = x != 0 and abs(y * math.log(abs(x))) > _EXTREME
            return extreme or _is_extreme(base, values) or _is_extreme(exponent, values)
        case ("call", name, arguments):
            extreme = name == "exp" and abs(evaluate(arguments[0], values)[0]) > _EXTREME
            return extreme or any(_is_extreme(argument, values) for argument in arguments)
    return False


def _verdict(
    key: Key, reading: str, matches: Callable[[Any], bool], otherwise: str = "Not yet."
) -> Grade:
    """Correct, or the first listed mistake that matches, or else wrong with `otherwise`."""
    if matches(key["answer"]):
        return Grade("correct", "Correct.", reading)
    for i, wrong in enumerate(key["wrong"]):
        if matches(wrong):
            return Grade("wrong", "Not yet.", reading, (i,))
    return Grade("wrong", otherwise, reading)


def _near(key: Key, x: float, target: float, slack: float = 1) -> bool:
    """Whether a number is within the key's tolerance of a target, or `slack` times that."""
    margin: float = max(key["rtol"] * abs(target), key["atol"])
    return abs(x - target) <= margin * slack * (1 + 1e-9)


def _two_figures(value: float) -> list[float]:
    """A number rounded to two significant figures: both ways, if it lies halfway."""
    mantissa, exponent = f"{value:.9e}".split("e")
    scaled = 10 * float(mantissa)
    ends = sorted({math.floor(scaled), math.ceil(scaled)})
    return [float(f"{n}e{int(exponent) - 1}") for n in ends if abs(n - scaled) <= 0.5 + 1e-9]


def _rounds_to(key: Key, x: float, target: float) -> bool:
    """Whether a number is the target to two figures, and the key is loose enough for that."""
    return key["rtol"] >= _LOOSE and any(abs(x - y) <= 1e-12 * abs(y) for y in _two_figures(target))


def _is_right(key: Key, x: float) -> bool:
    """Within the tolerance, or else rounded correctly and unlike a guess or a listed mistake."""
    if _near(key, x, key["answer"]):
        return True
    is_round = f"{abs(x):.1e}"[2] == "0"  # such as 1, 20 or 0.5, which a guess would hit
    is_mistake = any(_near(key, x, y) or _rounds_to(key, x, y) for y in key["wrong"])
    return _rounds_to(key, x, key["answer"]) and not is_round and not is_mistake


def takes_two_figures(key: Key) -> bool:
    """Whether a number's key accepts its answer rounded to two significant figures."""
    return key["rtol"] >= _LOOSE and all(_is_right(key, x) for x in _two_figures(key["answer"]))


def passes_a_mistake(key: Key) -> bool:
    """Whether a listed mistake, give or take a student's rounding, could pass for the answer."""
    return any(_near(key, x, key["answer"], 2) for x in key["wrong"])


def _number(key: Key, text: str) -> Grade:
    """Grade a typed number, and advise on a near miss, a factor of 100 or a wrong sign."""

    def plausible(x: float) -> bool:
        return abs(key["answer"]) / _PLAUSIBLE <= abs(x) <= abs(key["answer"]) * _PLAUSIBLE

    values = _values(text, key["unit"])
    value, remark = values[0], ""
    if len(values) > 1:
        likely = [x for x in values if _is_right(key, x)][:1]
        likely = likely or [x for x in values if plausible(x)]
        if len(likely) != 1:
            first, second = map(spell_number, values)
            raise ParseError(f"does {text} mean {first} or {second}? Type one of those")
        value = likely[0]
        other = values[1] if value == values[0] else values[0]
        remark = f" {text} was taken to mean {spell_number(value)}, not {spell_number(other)}."

    advice = "Not yet."
    if _near(key, value, key["answer"], 3) or _rounds_to(key, value, key["answer"]):
        advice = "Close, but not close enough. Keep more digits as you work."
    elif _is_right(key, value / 100) or _is_right(key, value * 100):
        advice = "Not yet: it is out by a factor of 100. Is it a fraction or a percentage?"
    elif _is_right(key, -value):
        advice = "Not yet: check the sign."

    def matches(target: float) -> bool:
        if target == key["answer"]:
            return _is_right(key, value)
        return _near(key, value, target) or _rounds_to(key, value, target)

    verdict = _verdict(key, spell_number(value), matches, advice)
    return replace(verdict, message=verdict.message + remark)


def _values(text: str, unit: str) -> list[float]:
    """The one or two numbers that some text may mean, in the question's unit."""
    if len(text) > MAX_ANSWER_LENGTH + len(unit):
        raise ParseError(f"it is longer than {MAX_ANSWER_LENGTH} characters")
    number, power_of_ten = without_words(text, unit)
    scale = 10 ** abs(power_of_ten)
    values = []
    for meaning in meanings(number):
        value = evaluate(read_answer(meaning, []), {})[0]
        values.append(value * scale if power_of_ten > 0 else value / scale)
    if finite := list(dict.fromkeys(filter(math.isfinite, values))):
        return finite
    raise ParseError("it is too large, or is not a real number")


def _formula(key: Key, text: str) -> Grade:
    """Grade a typed formula by its values at the key's points."""
    tree = read_answer(text, key["symbols"])
    reading = spell(tree)

    def point(i: int) -> dict[str, float]:
        return dict(zip(key["symbols"], key["points"][i], strict=True))

    @cache
    def at(i: int) -> Value:
        return evaluate(tree, point(i))

    @cache
    def proves_nothing(i: int) -> bool:
        """As where exp(r*t)/(1 + exp(r*t)) overflows, though its value is 1."""
        return math.isnan(at(i)[0]) and _is_extreme(tree, point(i))

    count = len(key["points"])
    if all(math.isnan(at(i)[0]) for i in range(count)):
        raise ParseError("it is too large, or is not a real number")

    def matches(targets: Sequence[float | None]) -> bool:
        sharp = 0
        for i, target in enumerate(targets):
            if target is not None:
                value, error = at(i)
                agrees = abs(value - target) <= 4 * (error + _EPS * abs(target))
                if not agrees and not proves_nothing(i):
                    return False
                # 1e99 - 1e99 is within its own error of anything, so most points must be sharp.
                sharp += 1 if agrees and error <= 1e-9 * (abs(target) or 1) else -1
        return sharp > 0

    return _verdict(key, reading, matches)


def _choice(key: Key, chosen: list[Any]) -> Grade:
    """Grade the options chosen: all of the right ones, and no others."""
    right, wrong = key["answer"], key["wrong"]
    if not chosen:
        return Grade("unreadable", "Choose an answer first.")
    if any(option not in right and option not in wrong for option in chosen):
        return Grade("unreadable", "That is not one of the options.")
    if mistakes := tuple(i for i, option in enumerate(wrong) if option in chosen):
        return Grade("wrong", "Not yet.", mistakes=mistakes)
    if any(option not in chosen for option in right):
        return Grade("wrong", "Right so far, but there is more to choose.")
    return Grade("correct", "Correct.")

"""Symbolic helpers that always come back: a time limit, signs, and a test of equality."""

import ctypes
import random
import threading
import time
from collections.abc import Callable, Iterable
from typing import Any, TypeVar

import sympy as sp

from seirlib.errors import NoClosedForm
from seirlib.expressions import Expression, exact, expr

T = TypeVar("T")

TIME_LIMIT = 5.0


class _OutOfTime(BaseException):
    """Not an Exception, which SymPy would catch and carry on from."""


def within(seconds: float, work: Callable[[], T], otherwise: str) -> T:
    """Do `work`, or raise NoClosedForm with the advice `otherwise` once the time is up.

    SymPy cannot be asked to stop. Signals work neither on Windows nor off the main thread, and a
    subprocess costs a second, so a watchdog raises an exception in the working thread.
    """
    worker = ctypes.c_ulong(threading.get_ident())
    interrupt = ctypes.pythonapi.PyThreadState_SetAsyncExc
    deadline = time.process_time() + seconds  # processor time: a busy machine gets the same answers
    lock, finished = threading.Lock(), threading.Event()

    def watch() -> None:
        # It is raised again and again, in case it lands where Python ignores exceptions.
        while not finished.wait(0.25):
            with lock:
                if not finished.is_set() and time.process_time() > deadline:
                    interrupt(worker, ctypes.py_object(_OutOfTime))

    try:
        try:
            threading.Thread(target=watch, daemon=True).start()
            return work()
        finally:
            with lock:
                finished.set()
    except _OutOfTime:
        finished.set()
        raise NoClosedForm(f"No closed form was found in {seconds:g} s. {otherwise}") from None


def tidy(value: Any, limit: int = 120) -> Any:
    """Factor a formula, or each entry of a matrix, unless that would be slow or make it longer."""
    if isinstance(value, sp.MatrixBase):
        return value.applyfunc(lambda entry: tidy(entry, limit))
    size = sp.count_ops(value)
    if size > limit or len(value.free_symbols) > 14:
        return value
    factored = sp.factor(value)
    return factored if sp.count_ops(factored) <= size + 2 else value


def sample_point(symbols: Iterable[sp.Symbol], seed: int, decades: int = 0) -> dict[Any, Any]:
    """Arbitrary positive fractions. What vanishes there almost surely vanishes everywhere."""
    draw = random.Random(seed)
    return {
        symbol: sp.Rational(draw.randint(10**5, 10**6), 1_000_003)
        * sp.Integer(10) ** draw.randint(-decades, decades)
        for symbol in sorted(symbols, key=sp.default_sort_key)
    }


def sampled(matrix: sp.Matrix, seed: int, decades: int = 0) -> sp.Matrix:
    """A matrix at an arbitrary point, in exact fractions."""
    numbers = matrix.xreplace(sample_point(matrix.free_symbols, seed, decades))
    irrational = {a: sp.Rational(float(a)) for a in numbers.atoms(sp.Function, sp.Pow)}
    return sp.Matrix(numbers.xreplace(irrational))


def equivalent(first: Any, second: Any) -> bool:
    """Are two formulas, or two matrices, equal for all positive values of their symbols?

    They are compared to 40 digits at 12 seeded points that span four powers of ten.

    >>> equivalent("1 - gamma/beta", "(beta - gamma)/beta"), equivalent("1/(g + mu)", "1/g")
    (True, False)
    """
    left, right = as_matrix(first), as_matrix(second)
    if left.shape != right.shape:
        return False
    compared = 0
    for seed in range(12):
        point = sample_point(left.free_symbols | right.free_symbols, seed, decades=seed % 3)
        for a, b in zip(exact(left).xreplace(point), exact(right).xreplace(point), strict=True):
            a, b = a.evalf(60), b.evalf(60)
            if a.is_finite and b.is_finite:
                compared += 1
                if abs(a - b) > 1e-40 * (abs(a) + abs(b)) + sp.Float("1e-100"):
                    return False
    return compared > 0


def as_matrix(value: Any) -> sp.Matrix:
    """A formula, a list of formulas or a list of rows as a matrix."""
    if isinstance(value, sp.MatrixBase):
        value = value.tolist()
    rows = value if isinstance(value, list | tuple) else [value]
    return sp.Matrix(
        [[expr(x) for x in (row if isinstance(row, list | tuple) else [row])] for row in rows]
    )


def sign(formula: Expression) -> int | None:
    """1, 0 or -1 if the formula plainly has that sign when its symbols are positive, else None.

    "Plainly" means that its terms, multiplied out, all have the same sign.

    >>> sign("(a + b)*(a + c) - b*c"), sign("a - b")
    (1, None)
    """
    value = exact(expr(formula))
    value = value.xreplace({s: sp.Dummy(positive=True) for s in value.free_symbols})

    def decide() -> int | None:
        above, below = (sp.expand(part) for part in sp.fraction(sp.together(value)))
        signs = sp.sign(above) * sp.sign(below)
        return int(signs) if signs.is_Integer else None

    try:
        return within(TIME_LIMIT, decide, "")
    except NoClosedForm:
        return None

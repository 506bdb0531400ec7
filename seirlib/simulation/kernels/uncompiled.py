"""Run a kernel as plain Python, for a job too small to be worth compiling."""

import ast
import math
from collections.abc import Callable
from functools import lru_cache
from types import FunctionType
from typing import Any, NoReturn

import numpy as np

from seirlib.simulation.kernels.rates import scope_of, text_of


class GaveUp(Exception):
    """The job is too long for Python, or Python's arithmetic might differ from the compiler's."""


def _whole_power(base: Any, exponent: int) -> Any:
    """By repeated squaring, which rounds as numba's code does."""
    result, left = 1, abs(exponent)
    while left:
        if left % 2:
            result = result * base
        base, left = base * base, left // 2
    return result if exponent >= 0 else 1.0 / result


def _power(base: Any, exponent: Any) -> Any:
    """As in compiled code, which multiplies out a whole power and leaves the rest to C."""
    return _whole_power(base, exponent) if isinstance(exponent, int) else math.pow(base, exponent)


class _Powers(ast.NodeTransformer):
    """Puts a call of `_power` in the place of each `**`."""

    def visit_BinOp(self, node: ast.BinOp) -> ast.AST:
        self.generic_visit(node)
        if not isinstance(node.op, ast.Pow):
            return node
        return ast.Call(ast.Name("power", ast.Load()), [node.left, node.right], [])


@lru_cache(maxsize=64)
def function_of(lines: tuple[str, ...]) -> Callable[..., None] | None:
    """What `compile_lines` gives, in Python, or None if the lines are too deeply nested."""
    try:
        tree = ast.fix_missing_locations(_Powers().visit(ast.parse(text_of(lines))))
    except RecursionError:
        return None
    scope: dict[str, Any] = scope_of(lines) | {"power": _power}
    exec(compile(tree, "<rates>", "exec"), scope)
    return scope["function"]  # type: ignore[no-any-return]


class Python:
    """Runs kernels until its `allowance` is spent: one for each helper, `price` for the rates.

    Threads share the count with no lock, since a miscount cannot change a result.
    """

    def __init__(self, allowance: int, price: int = 1) -> None:
        self.allowance, self.price = allowance, price
        self._twins: dict[Any, Callable[..., Any]] = {}

    def rates(self, lines: tuple[str, ...]) -> Any:
        """What a kernel takes here in the place of an address."""
        return function_of(lines) or self._give_up()

    def run(self, kernel: Any, *arguments: Any) -> Any:
        """The kernel's result. Compiled code has its own rules for a NaN, so one ends the try."""
        try:
            with np.errstate(all="ignore", invalid="raise"):
                return self._twin(kernel)(*arguments)
        except (ArithmeticError, ValueError):
            self._give_up()

    def _give_up(self) -> NoReturn:
        self.allowance = 0
        raise GaveUp

    def _spend(self, price: int) -> None:
        self.allowance -= price
        if self.allowance < 0:
            self._give_up()

    def _call(self, function: Callable[..., None], *arguments: Any) -> None:
        self._spend(self.price)
        function(*arguments)

    def _twin(self, kernel: Any) -> Callable[..., Any]:
        """The kernel's own code, among names that lead to the twins of its helpers."""
        if kernel not in self._twins:
            code, names = kernel.py_func.__code__, kernel.py_func.__globals__
            helpers = [name for name in code.co_names if hasattr(names.get(name), "py_func")]
            twins = {name: self._twin(names[name]) for name in helpers}
            body = FunctionType(code, names | twins | {"call": self._call})

            def twin(*arguments: Any) -> Any:
                self._spend(1)
                return body(*arguments)

            self._twins[kernel] = twin
        return self._twins[kernel]

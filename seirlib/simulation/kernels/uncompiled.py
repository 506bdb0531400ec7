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


def _constant(node: ast.expr) -> Any:
    """The value of a number or a fraction, such as -2 or 1/3. None for anything else."""
    if isinstance(node, ast.BinOp) and isinstance(node.op, ast.Div):
        above, below = _constant(node.left), _constant(node.right)
        return above / below if above is not None and below else None
    try:
        return ast.literal_eval(node)
    except ValueError:
        return None


class _Powers(ast.NodeTransformer):
    """Makes each power round as it does in compiled code, where most call the C library's."""

    def visit_BinOp(self, node: ast.BinOp) -> ast.AST:
        self.generic_visit(node)
        if not isinstance(node.op, ast.Pow):
            return node
        base, exponent = _constant(node.left), _constant(node.right)
        whole = isinstance(exponent, int) and abs(exponent) < 100
        # The compiler may put a root, a product or an exponential in the place of these.
        special_base = base is not None and (base == 10 or math.frexp(base)[0] == 0.5)
        if not whole and (isinstance(exponent, int) or exponent in (-1, 0.5, 2) or special_base):
            raise NotImplementedError
        name = "whole_power" if whole else "power"
        return ast.Call(ast.Name(name, ast.Load()), [node.left, node.right], [])


@lru_cache(maxsize=64)
def function_of(lines: tuple[str, ...]) -> Callable[..., None] | None:
    """What `compile_lines` gives, in Python, or None if its last bits might differ."""
    try:
        tree = ast.fix_missing_locations(_Powers().visit(ast.parse(text_of(lines))))
    except (NotImplementedError, RecursionError):
        return None
    scope: dict[str, Any] = scope_of(lines) | {"whole_power": _whole_power, "power": math.pow}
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

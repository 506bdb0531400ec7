"""Compile a model's formulas, and call the result from a cached kernel."""

import math
import os
import re
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

import numba
import numpy as np
import sympy as sp
from llvmlite import ir
from numba import types
from numba.core.compiler_lock import global_compiler_lock
from numba.extending import intrinsic
from sympy.printing.pycode import PythonCodePrinter

from seirlib.events.following import FUNCTIONS, Curve
from seirlib.formulas.expressions import TIME
from seirlib.model import Model
from seirlib.model.switching.thresholds import Pick
from seirlib.simulation.kernels import stored


def _cached(**options: Any) -> Any:
    """A decorator that compiles a kernel, and keeps it on disk if any folder can be written."""

    def decorate(function: Any) -> Any:
        try:
            return numba.njit(cache=True, **options)(function)
        except RuntimeError:  # numba found nowhere to write, so each process compiles its own
            return numba.njit(**options)(function)

    return decorate


# Most kernels allocate nothing, so they can do without reference counts, which otherwise cost
# more than the work itself. Their helpers are inlined, since each takes many arrays. numba has
# no public switch for the counts, so pyproject.toml caps its version and a test watches `_nrt`.
_OPTIONS: dict[str, Any] = {"error_model": "numpy", "_nrt": False}
kernel: Any = _cached(nogil=True, **_OPTIONS)
allocating_kernel: Any = _cached(nogil=True, error_model="numpy")
python_kernel: Any = _cached(**_OPTIONS)  # keeps the GIL, and so may call Python's C interface
_INLINE: dict[str, Any] = {
    "forceinline": True,
    "no_cpython_wrapper": True,
    "no_cfunc_wrapper": True,
}
helper: Any = numba.njit(**_OPTIONS | _INLINE)

_VECTOR = types.CPointer(types.float64)


def _curve_function(curve: Curve) -> Any:
    """A series as a function of time. numba builds its arrays in as constants."""
    edges, starts, levels, slopes = curve.edges, curve.starts, curve.levels, curve.slopes

    def value(time: float) -> Any:
        low, high = 0, len(edges)
        while low < high:
            middle = (low + high) // 2
            if edges[middle] <= time:
                low = middle + 1
            else:
                high = middle
        return levels[low] + slopes[low] * (time - starts[low])

    return value


def text_of(lines: tuple[str, ...]) -> str:
    return "\n    ".join(["def function(t, x, p, out):", *lines])


def scope_of(lines: tuple[str, ...], compiled: bool = False) -> dict[str, Any]:
    """The names that the lines need."""
    scope: dict[str, Any] = {"math": math, "exp2": np.exp2 if compiled else math.exp2}
    for name in set(re.findall(r"series_\w+", " ".join(lines))):
        value = _curve_function(FUNCTIONS[name].curve)
        scope[name] = numba.njit(value) if compiled else value
    return scope


@cache
def _folder() -> Path | None:
    """Beside the kernels' own cache, wherever numba has found that it can write that."""
    found = kernel(text_of).stats.cache_path
    return Path(found) / "rates" if found else None


def _file_of(lines: tuple[str, ...]) -> Path | None:
    """Where the lines' machine code is kept. That of a series holds the user's data, so is not."""
    folder, text = _folder(), text_of(lines)
    return folder / stored.name_of(text) if folder and "series_" not in text else None


# Never evicted: a running kernel holds only the address.
_FUNCTIONS: dict[tuple[str, ...], Any] = {}


def is_compiled(lines: tuple[str, ...]) -> bool:
    """Whether `compile_lines` can be expected to answer at once."""
    return lines in _FUNCTIONS or os.path.exists(_file_of(lines) or "")


def compile_lines(lines: tuple[str, ...]) -> Any:
    """A native function of (t, x, p, out), with these lines as its body. It has an `address`."""
    if lines not in _FUNCTIONS:
        # LLVM is not safe for threads, and two that want one function should compile it once.
        with global_compiler_lock:
            if lines not in _FUNCTIONS:
                _FUNCTIONS[lines] = _load_or_compile(lines)
    return _FUNCTIONS[lines]


def _load_or_compile(lines: tuple[str, ...]) -> Any:
    file = _file_of(lines)
    if file and (loaded := stored.load(file)):
        return loaded
    scope = scope_of(lines, compiled=True)
    exec(text_of(lines), scope)
    signature = types.void(types.float64, _VECTOR, _VECTOR, _VECTOR)
    function = numba.cfunc(signature, error_model="numpy")(scope["function"])
    if file:
        stored.save(file, function)
    return function


class _Size(sp.Function):  # type: ignore[misc]
    """An absolute value that SymPy leaves alone. It would write |exp(x)| with a real part."""

    def _pythoncode(self, printer: Any) -> str:
        return f"abs({printer._print(self.args[0])})"


def _with_sizes(formula: Any) -> Any:
    if not formula.has(sp.Abs):
        return formula
    return (_Size if formula.func is sp.Abs else formula.func)(*map(_with_sizes, formula.args))


class _Printer(PythonCodePrinter):  # type: ignore[misc]
    def _print(self, formula: Any, **options: Any) -> Any:
        """A switch is always a double. Among whole numbers, numba's 2**-1 would come to 0."""
        text = super()._print(formula, **options)
        return f"(1.0*{text})" if isinstance(formula, sp.Piecewise | Pick) else text

    def _print_Pow(self, power: Any, rational: bool = False) -> Any:
        """The compiler would rewrite some powers, and so round them otherwise than Python does.

        They are rewritten here, for both.
        """
        base, exponent = power.args
        if exponent.is_Float and float(exponent) in (-1, 0.5, 2):
            power = sp.Pow(base, sp.Rational(exponent), evaluate=False)
        elif base.is_Number and float(base) == 10:
            return f"(100.0**(0.5*({self._print(exponent)})))"
        elif base.is_Number and math.frexp(base)[0] == 0.5:
            return f"exp2({math.log2(base)}*({self._print(exponent)}))"
        return super()._print_Pow(power, rational)


def source_of(
    model: Model, formulas: tuple[sp.Expr, ...], extra: tuple[str, ...] = ()
) -> tuple[list[str], list[str]]:
    """Lines that read x0, x1, ... and p0, p1, ..., and lines that compute r0, r1, ... from them.

    They are printed from the parsed formulas, so none of the user's text is in them. `extra`
    names any values that follow the parameters.
    """
    slots, reading = {TIME: sp.Symbol("t")}, []
    for vector, names in (("x", model.compartments), ("p", (*model.parameters, *extra))):
        slots |= {sp.Symbol(name): sp.Symbol(f"{vector}{i}") for i, name in enumerate(names)}
        reading += [f"{vector}{i} = {vector}[{i}]" for i in range(len(names))]
    renamed = [_with_sizes(formula).xreplace(slots) for formula in formulas]
    # A double's 15 printed digits would round it, and a huge integer would not fit a register.
    numbers = {n for f in renamed for n in f.atoms(sp.Number) if n.is_Float or abs(n) > 2**31}
    precise = [f.xreplace({n: sp.Float(n, 20) for n in numbers}) for f in renamed]
    shared, results = sp.cse(precise, sp.numbered_symbols("c"))
    states = [slots[sp.Symbol(name)] for name in model.compartments]

    def code(value: Any) -> str:
        if not value.is_Mul:
            return str(_Printer().doprint(value))
        # Constants first, so that the division in beta*S*I/N does not wait for S and I.
        return "*".join(f"({_Printer().doprint(part)})" for part in value.as_independent(*states))

    try:
        computing = [f"{name} = {code(value)}" for name, value in shared]
        return reading, computing + [f"r{i} = {code(value)}" for i, value in enumerate(results)]
    except NotImplementedError as error:
        raise ValueError(f"A rate cannot be compiled: {str(error).splitlines()[0]}") from None


def lines_of(reading: list[str], computing: list[str], count: int) -> tuple[str, ...]:
    """The lines of `source_of`, and then lines that put its `count` results in `out`."""
    return *reading, *computing, *(f"out[{i}] = r{i}" for i in range(count))


@lru_cache(maxsize=256)
def lines_for(
    model: Model, formulas: tuple[sp.Expr, ...], extra: tuple[str, ...] = ()
) -> tuple[str, ...]:
    """The body of a function of (t, state, parameters, out) that fills `out` with the formulas."""
    return lines_of(*source_of(model, formulas, extra), len(formulas))


def address_of(model: Model, formulas: tuple[sp.Expr, ...]) -> int:
    """The address of that function, compiled."""
    return int(compile_lines(lines_for(model, formulas)).address)


def _call(_: Any, address: Any, t: Any, x: Any, p: Any, out: Any) -> Any:
    """Call the function at `address` on contiguous arrays of doubles.

    numba could take the function itself as an argument, but would then compile the whole kernel
    afresh for every model, or spend longer on the dispatch than on a run.
    """

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        vectors = zip(signature.args[2:], arguments[2:], strict=True)
        data = [context.make_array(kind)(context, builder, value).data for kind, value in vectors]
        shape = ir.FunctionType(ir.VoidType(), [ir.DoubleType(), *(d.type for d in data)])
        builder.call(builder.inttoptr(arguments[0], shape.as_pointer()), [arguments[1], *data])
        return context.get_dummy_value()

    return types.void(types.int64, types.float64, x, p, out), generate


call: Any = intrinsic(_call)

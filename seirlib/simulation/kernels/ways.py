"""Do a small job in Python, and any other in compiled code.

Both run one source on the same random numbers, and so agree. Python has an allowance for each
kernel and model, which lasts about as long as it takes to load compiled code from the disk.
"""

from collections.abc import Callable, Generator, Iterator
from contextlib import suppress
from functools import lru_cache
from typing import Any

from seirlib.simulation.kernels.rates import compile_lines, is_compiled
from seirlib.simulation.kernels.uncompiled import GaveUp, Python

ALLOWANCE = 200_000


class Compiled:
    """The methods of `Python`, for compiled code."""

    def rates(self, lines: tuple[str, ...]) -> Any:
        return compile_lines(lines).address

    def run(self, kernel: Any, *arguments: Any) -> Any:
        return kernel(*arguments)


Way = Python | Compiled


@lru_cache(maxsize=256)
def _python_for(kernel: Any, lines: tuple[str, ...]) -> Python:
    return Python(ALLOWANCE, price=1 + len(lines) // 2)


def to_try(kernel: Any, lines: tuple[str, ...], calls: float) -> Iterator[Way]:
    """The ways to try in turn, for work that needs the `kernel` and any `lines` of rates.

    `calls` is a guess at the allowance that it would use. If that is too low, Python gives up.
    """
    python = _python_for(kernel, lines)
    ready = kernel.signatures and (not lines or is_compiled(lines))
    if calls < python.allowance and not ready:
        yield python
    python.allowance = 0
    yield Compiled()


def by_size(
    work: Callable[[Way], Generator[float, None, Any]],
    kernel: Any,
    lines: tuple[str, ...],
    calls: float,
) -> Generator[float, None, Any]:
    """Do a batch of runs in the first way `to_try` that finishes it."""
    for way in to_try(kernel, lines, calls):
        with suppress(GaveUp):
            return (yield from work(way))

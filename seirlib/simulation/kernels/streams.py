"""A run's random numbers, drawn inside the kernel.

They are, bit for bit, those of NumPy's `Generator(SFC64())`. numba reaches a Generator through a
function pointer and keeps its state in memory, which costs more than an event. Here the state is
a tuple of four words that stays in registers, and each draw returns the number and the new state.
"""

from typing import Any

import numpy as np
from numba.np.random._constants import fe_double, ke_double, we_double, ziggurat_exp_r

from seirlib.simulation.kernels.rates import helper, kernel

U = np.uint64  # numba makes a float of any sum of a signed and an unsigned integer


@helper
def _word(state: Any) -> Any:
    a, b, c, counter = state
    word = a + b + counter
    turned = (c << U(24)) | (c >> U(40))
    return word, (b ^ (b >> U(11)), c + (c << U(3)), turned + word, counter + U(1))


@helper
def _uniform(state: Any) -> Any:
    word, state = _word(state)
    return np.int64(word >> U(11)) * 2.0**-53, state


@helper
def _exponential(state: Any) -> Any:
    """The ziggurat: a point in one of 256 layers of equal area, kept if it is under the curve."""
    while True:
        word, state = _word(state)
        layer, across = (word >> U(3)) & U(255), word >> U(11)
        x = np.int64(across) * we_double[layer]
        if across < ke_double[layer]:
            return x, state
        u, state = _uniform(state)
        if layer == 0:
            return ziggurat_exp_r - np.log1p(-u), state
        if (fe_double[layer - U(1)] - fe_double[layer]) * u + fe_double[layer] < np.exp(-x):
            return x, state


@kernel
def draw_pairs(words: Any, out: Any, first: int, end: int, stride: int, gap: int) -> None:
    """At each of range(first, end, stride) put an exponential, and `gap` further on a uniform."""
    state, k = (words[0], words[1], words[2], words[3]), U(first)
    while k < U(end):  # an unsigned index needs no test for counting from the end
        out[k], state = _exponential(state)
        out[k + U(gap)], state = _uniform(state)
        k += U(stride)
    words[0], words[1], words[2], words[3] = state

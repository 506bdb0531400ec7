"""Read the keys of a large NetworkX graph's dictionaries, through Python's own C interface.

The keys lie all over memory, and an iterator waits for each in turn. Here one pass collects their
addresses and a second reads them, so that the processor can fetch many at once.
"""

from typing import Any

import numpy as np
from numba import types

from seirlib.simulation.kernels.rates import python_kernel

_ADDRESS = types.intp
_next_entry: Any = types.ExternalFunction("PyDict_Next", types.int32(*[_ADDRESS] * 4))
_hash: Any = types.ExternalFunction("PyObject_Hash", types.intp(_ADDRESS))


def keys_of(rows: list[dict[int, Any]], count: int) -> Any:
    """The `count` keys of these plain dicts, end to end. Each must equal a small whole number."""
    keys = np.empty(count, np.intp)
    filled = _read(np.fromiter(map(id, rows), np.intp, len(rows)), keys, np.empty(1, np.intp))
    return keys[:filled]


@python_kernel
def _read(dicts: Any, keys: Any, cursor: Any) -> int:
    filled, where = 0, np.intp(cursor.ctypes.data)
    for address in dicts:
        cursor[0] = 0
        while filled < len(keys):
            if not _next_entry(address, where, np.intp(keys[filled:].ctypes.data), 0):
                break
            filled += 1
    # Whatever equals a small whole number, such as NumPy's 3 or 3.0, has that number for its hash.
    for i in range(filled):
        keys[i] = _hash(keys[i])
    return filled

"""The state from which each run's random numbers start."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

# The constants of NumPy's SeedSequence: a first key and a multiplier for taking a word into its
# pool and for giving one out, and the two weights with which it mixes.
_TAKING, _GIVING = (0x43B0D7E5, 0x931E8875), (0x8B51F9DD, 0x58F38DED)
_OLD, _NEW = np.uint32(0xCA01F9DD), np.uint32(0x4973F715)


def first_states(seed: int, runs: range) -> NDArray[np.uint64]:
    """For each run r, the row `SeedSequence(seed, spawn_key=[r]).generate_state(4, uint64)`.

    Making one SeedSequence takes as long as 2,000 events. They differ only in the last word that
    they take in, so that step is done here for all the runs at once.
    """
    pool = np.random.SeedSequence(seed).pool
    turn = 4 * max((seed.bit_length() + 31) // 32, 4)  # four for each word of the padded seed
    numbers = np.arange(runs.start, runs.stop, dtype=np.uint32)[:, None]
    pools = _OLD * pool - _NEW * _hashed(numbers, *_TAKING, range(turn, turn + 4))
    halves = _hashed(np.tile(_folded(pools), 2), *_GIVING, range(8))
    return halves.astype("<u4").view("<u8").astype(np.uint64)


def _hashed(words: Any, key: int, multiplier: int, turns: range) -> Any:
    """A column for each turn. The key is multiplied once at every turn."""
    powers = range(turns.start, turns.stop + 1)
    keys = np.array([key * pow(multiplier, n, 2**32) % 2**32 for n in powers], np.uint32)
    return _folded((words ^ keys[:-1]) * keys[1:])


def _folded(words: Any) -> Any:
    return words ^ (words >> 16)

"""Symbolic R0."""

from sympy.core.cache import clear_cache
from timing import header, once, row, spell
from zoo import staged

import seirlib as sl


def main():
    header("Work", "Time")
    for name, relapse in (("", False), (", each with a relapse", True)):
        clear_cache()
        seconds, _ = once(lambda relapse=relapse: sl.r0(staged(8, relapse)))
        row(f"`r0` of ten compartments: eight infectious stages{name}", spell(seconds))

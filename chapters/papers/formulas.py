"""A check that several papers' claims share."""

from collections.abc import Callable
from typing import Any

import seirlib as sl

Evidence = tuple[bool, str]


def same(name: str, theirs: Any, ours: Callable[[], Any]) -> Callable[[], Evidence]:
    """A test of a printed formula whose evidence names it, so that it can share a row."""

    def test() -> Evidence:
        holds, evidence = sl.FormulaClaim(name, name, printed=theirs, ours=ours).compare()
        return holds, f"We get the same {name}." if holds else f"For the {name}: {evidence}"

    return test

"""A paper's claims as data. What it prints is typed in; every verdict is computed."""

import math
from collections import Counter
from collections.abc import Callable, Collection, Sequence
from dataclasses import KW_ONLY, dataclass
from decimal import Decimal, InvalidOperation
from enum import StrEnum
from functools import cached_property
from typing import Any

from seirlib.analysis.algebra import as_matrix, equivalent
from seirlib.display.text import table
from seirlib.notation import latex


class Verdict(StrEnum):
    """One of "reproduced", "corrected" or "not reproducible"."""

    REPRODUCED = "reproduced"
    CORRECTED = "corrected"
    NOT_REPRODUCIBLE = "not reproducible"


Test = Callable[[], tuple[bool, str]]

_COLUMNS = ("The paper says", "We find", "Verdict")
HEADER = table(_COLUMNS, []).text
_MARKS = dict(zip(Verdict, "✓✗?", strict=True))


@dataclass(frozen=True)
class Claim:
    """What every kind of claim has.

    `where` is the place in the paper and `says` our paraphrase. `section` is the label of the
    part of the chapter that checks it. `needs` names inputs that the check cannot do without.
    `in_our_copy` marks what could be a fault of our copy and not of the paper.
    """

    where: str
    says: str
    _: KW_ONLY
    section: str = ""
    needs: Sequence[str] = ()
    in_our_copy: bool = False

    def compare(self) -> tuple[bool, str]:
        """Whether the claim holds, and the evidence in Markdown."""
        raise NotImplementedError("Use a NumberClaim, a FormulaClaim or a Statement.")

    def check(self, given: Collection[str] = ()) -> "Result":
        """The verdict, when the paper supplies the inputs named in `given`."""
        if missing := [name for name in self.needs if name not in given]:
            lacks = "We lack" if self.in_our_copy else "The paper leaves out"
            first = ", ".join(missing[:-1])
            evidence = f"{lacks} {first}{' and ' * bool(first)}{missing[-1]}."
            return Result(self, Verdict.NOT_REPRODUCIBLE, evidence)
        holds, evidence = self.compare()
        return Result(self, Verdict.REPRODUCED if holds else Verdict.CORRECTED, evidence)


@dataclass(frozen=True)
class NumberClaim(Claim):
    """A printed number, kept as text so that its last digit sets the tolerance: half a unit.

    Give `tolerance` only where the paper is vaguer than that, as with "roughly day 35".

    >>> NumberClaim("Eq. 18", "R0 is 4.46", printed="4.46", ours=lambda: 4.461).check().verdict
    <Verdict.REPRODUCED: 'reproduced'>
    """

    _: KW_ONLY
    printed: str
    ours: Callable[[], float] | None = None
    tolerance: float | None = None

    def compare(self) -> tuple[bool, str]:
        try:
            printed = Decimal(self.printed.replace(",", "").replace("−", "-"))
            last_digit = int(printed.as_tuple().exponent)
        except (AttributeError, InvalidOperation, ValueError):
            raise ValueError(
                f"{self.where}: give `printed` as text, such as '4.46', not {self.printed!r}."
            ) from None
        if self.ours is None or not math.isfinite(ours := float(self.ours())):
            raise ValueError(f"{self.where}: `ours` must be a function that gives a finite number.")
        tolerance = 10.0**last_digit / 2 if self.tolerance is None else self.tolerance
        allowed = "" if self.tolerance is None else f" (±{self.tolerance:g})"
        decimals = max(-last_digit + (not ours.is_integer()), 0)
        shown = f"{ours:,.{decimals}f}".replace("-", "−")
        # The factor keeps a value that rounds exactly to the printed one from failing in binary.
        holds = abs(ours - float(printed)) <= tolerance * (1 + 1e-9)
        return holds, f"Printed {self.printed}{allowed}; ours {shown}."


@dataclass(frozen=True)
class FormulaClaim(Claim):
    """A printed formula, list of formulas or matrix (a list of rows), compared by equivalence."""

    _: KW_ONLY
    printed: Any
    ours: Callable[[], Any]

    def compare(self) -> tuple[bool, str]:
        printed, ours = as_matrix(self.printed), as_matrix(self.ours())
        if printed.shape != ours.shape:
            raise ValueError(
                f"{self.where}: the printed shape is {printed.shape}, ours {ours.shape}."
            )
        wrong = [i for i in range(len(ours)) if not equivalent(printed[i], ours[i])]
        if not wrong:
            single = f"Ours is also ${latex(printed[0])}$."
            return True, single if len(ours) == 1 else "Every entry equals ours."
        pair = f"${latex(printed[wrong[0]])}$; ours ${latex(ours[wrong[0]])}$."
        if len(ours) == 1:
            return False, f"Printed {pair}"
        row, column = divmod(wrong[0], ours.cols)
        place = f"({row + 1}, {column + 1})" if ours.cols > 1 else row + 1
        count = f"{len(wrong)} of {len(ours)} entries {'differ' if wrong[1:] else 'differs'}"
        return False, f"{count}. Entry {place} is printed as {pair}"


@dataclass(frozen=True)
class Statement(Claim):
    """A claim in words. `test` computes whether it holds, and a sentence of evidence."""

    _: KW_ONLY
    test: Test | None = None

    def compare(self) -> tuple[bool, str]:
        if self.test is None:
            raise ValueError(f"{self.where}: a statement needs a `test`.")
        holds, evidence = self.test()
        if holds not in (True, False):
            raise ValueError(f"{self.where}: the test must decide True or False, not {holds!r}.")
        return bool(holds), evidence


def together(*tests: Test) -> Test:
    """One test for a Statement from several, so that a fault carried forward counts once.

    They must share a verdict, or a right result would be hidden in a corrected row.

    >>> together(lambda: (False, "Eq. 4 is wrong."), lambda: (False, "So is Eq. 5."))()
    (False, 'Eq. 4 is wrong. So is Eq. 5.')
    """

    def test() -> tuple[bool, str]:
        holds, evidence = zip(*(part() for part in tests), strict=True)
        if any(holds) != all(holds):
            raise ValueError(f"These verdicts differ, so give each its own claim: {evidence}")
        return all(holds), " ".join(evidence)

    return test


@dataclass(frozen=True)
class Result:
    claim: Claim
    verdict: Verdict
    evidence: str

    def row(self) -> tuple[str, str, str]:
        claim = self.claim
        where = f"[{claim.where}](#{claim.section})" if claim.section else claim.where
        doubt = claim.in_our_copy and self.verdict is not Verdict.REPRODUCED
        name = self.verdict.replace(" ", "-")
        return (
            f"**{where}.** {claim.says}",
            self.evidence + (" *(In our copy.)*" if doubt else ""),
            f'<span class="verdict {name}">{_MARKS[self.verdict]} {self.verdict}</span>',
        )


@dataclass(frozen=True, repr=False)
class Paper:
    """A paper's claims; in a notebook it shows as the table of verdicts.

    `gives` names the inputs that the paper supplies, for the claims' `needs`.
    """

    title: str
    claims: Sequence[Claim]
    gives: Collection[str] = ()

    @cached_property
    def results(self) -> tuple[Result, ...]:
        return tuple(claim.check(self.gives) for claim in self.claims)

    @property
    def counts(self) -> dict[Verdict, int]:
        """How many claims have each verdict: `paper.counts["corrected"]`."""
        tally = Counter(result.verdict for result in self.results)
        return {verdict: tally[verdict] for verdict in Verdict}

    def _repr_markdown_(self) -> str:
        return table(_COLUMNS, (result.row() for result in self.results)).text

    def __repr__(self) -> str:
        return f"<{self.title}: {', '.join(f'{n} {v}' for v, n in self.counts.items())}>"

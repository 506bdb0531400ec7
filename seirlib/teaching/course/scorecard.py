"""Every paper's verdicts, gathered for the book's scorecard."""

import os
import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import quote

from seirlib.checking.claims import Paper, Verdict, tally
from seirlib.display.text import Markdown
from seirlib.display.verdicts import HEADER, in_words, read_rows, verdicts
from seirlib.errors import in_a_sentence
from seirlib.teaching.contents import find_course, load_papers, pages
from seirlib.teaching.course.execution.inside import known_verdicts
from seirlib.teaching.course.stored import needs_data, stored_cells
from seirlib.teaching.course.two_readers import headings

_VOWELS = set("aeiou")
_NUMBERS = dict(enumerate(["two", "three", "four", "five", "six", "seven", "eight", "nine"], 2))


@dataclass(frozen=True)
class Card:
    """One paper's table of verdicts."""

    rows: list[str]
    holds: str = ""
    fails: str = ""
    title: str = ""
    kind: str = ""
    cite: str = ""
    group: str = ""
    page: str = ""

    @property
    def counts(self) -> dict[Verdict, int]:
        found = Counter(row.mark.verdict for row in read_rows(self.rows))
        return {verdict: found[verdict] for verdict in Verdict}

    @property
    def tally(self) -> Counter[str]:
        """The counts to quote, as for `Paper.tally`."""
        return tally(row.mark for row in read_rows(self.rows))

    @property
    def table(self) -> Markdown:
        return Markdown(verdicts(read_rows(self.rows), self.holds, self.fails))

    def _links(self) -> dict[str, str]:
        """For each figure and table that has a claim, a link to where most of them are checked."""
        places = re.findall(r"^\| \*\*\[(.*?)\]\(([^\s)]+)\)", "\n".join(self.rows), re.MULTILINE)
        targets: defaultdict[tuple[str, int], Counter[str]] = defaultdict(Counter)
        for where, link in places:
            for kind, number in re.findall(r"(Fig\.|Table) (\d+)", where):
                targets[kind, int(number)][link] += 1
        return {
            f"{kind} {number}": f"[{kind}&nbsp;{number}]({links.most_common(1)[0][0]})"
            for (kind, number), links in sorted(targets.items())
        }

    def index(self, figures: int | None = None, tables: int = 0) -> Markdown:
        """A link for each figure and table that has a claim. Given their numbers, all must."""
        links = self._links()
        if figures is None:
            return Markdown(" · ".join(links.values()))
        wanted = [f"Fig. {i + 1}" for i in range(figures)]
        wanted += [f"Table {i + 1}" for i in range(tables)]
        if unchecked := [name for name in wanted if name not in links]:
            raise ValueError(f"No claim is about {unchecked[0]}.")
        return Markdown(" · ".join(links[name] for name in wanted))

    def section(self, level: int) -> str:
        """Its heading, source, index and table, in Markdown for a page in book/."""
        source = _counted(1, self.kind or "paper", one="An" if self.kind[:1] in _VOWELS else "A")
        if self.cite and os.environ.get("SEIRLIB_STATIC"):  # a notebook has no bibliography
            source += f" {{cite:p}}`{self.cite}`"
        source += f", checked in [its chapter](../{self.page}.md)."
        parts = [f"{'#' * level} {self.title}", source, self.index().text, self.table.text]
        return "\n\n".join(filter(None, parts))


def _stored_table(course: Path, page: str) -> str:
    """The verdicts of a page's last verified run in Markdown, or "" if it showed none."""
    outputs = (output for cell in stored_cells(course, page) for output in cell["outputs"])
    texts = ("".join(output.get("data", {}).get("text/markdown", "")) for output in outputs)
    return next((text for text in texts if HEADER in text), "")


def _addresses(course: Path) -> dict[str, str]:
    """For each section's label, the link by which JupyterLab reaches it from a page in book/."""
    found = {}
    for page in pages(course):
        file = course / f"{page}.md"
        for heading in headings(file.read_text("utf-8-sig")) if file.is_file() else ():
            for label in heading.labels:
                found[label] = f"../{quote(page)}.md#{heading.fragment or label}"
    return found


def _linked(table: str, addresses: Mapping[str, str]) -> str:
    """A table in which each link to one of these labels has its address instead."""
    return re.sub(r"(?<=\]\()#([^\s)]+)", lambda link: addresses.get(link[1], link[0]), table)


def scorecard(course: Path | None = None) -> dict[str, Card]:
    """A card for each paper, by its chapter's name. A notebook called NAME-something adds to NAME.

    Verdicts that need the case data come from their page's last verified run, so that the
    scorecard is the same with and without the data. All the others are computed.
    """
    course = find_course(course)
    papers = load_papers(course)
    cards = {
        Path(page).name: Card(
            [], paper.holds, paper.fails, paper.title, paper.kind, paper.cite, paper.group, page
        )
        for page, paper in papers.items()
        if _owner(page, papers) == page
    }
    # The book finds a label on any page, but JupyterLab must be told the file and the heading.
    addresses = {} if os.environ.get("SEIRLIB_STATIC") else _addresses(course)
    for page, paper in papers.items():
        if needs_data(page):
            table = _stored_table(course, page)
        else:  # a build passes on what the paper's own chapter has worked out
            table = known_verdicts(page) or paper._repr_markdown_()
        rows = cards[Path(_owner(page, papers)).name].rows
        rows.extend(row.line for row in read_rows(_linked(table, addresses).splitlines()))
    return cards


def _owner(page: str, papers: Mapping[str, Paper]) -> str:
    """The page on whose card a page's verdicts go: its own, if the course has no parent for it."""
    group = [other for other in papers if papers[other].group == papers[page].group]
    return min((other for other in group if f"{page}-".startswith(f"{other}-")), key=len)


def _counted(number: int, kind: str, one: str = "one") -> str:
    """Such as "one preprint" or "three journal articles"."""
    if number == 1:
        return f"{one} {kind}"
    plural = re.sub(r"(?<=[^aeiou])y$", "ie", re.sub(r"is$", "e", kind)) + "s"
    return f"{_NUMBERS.get(number, number)} {plural}"


def sources(course: Path | None = None) -> str:
    """What the papers outside any group are, such as "two journal articles and one preprint"."""
    papers = load_papers(course)
    own = [paper for page, paper in papers.items() if _owner(page, papers) == page]
    kinds = Counter(paper.kind for paper in own if not paper.group)
    if "" in kinds:
        return _counted(kinds.total(), "paper")
    return in_a_sentence([_counted(number, kind) for kind, number in kinds.items()])


def sections(cards: Iterable[Card]) -> Markdown:
    """Every card under its heading, and after them each group with its own tally."""
    groups: dict[str, list[Card]] = {"": []}
    for card in cards:
        groups.setdefault(card.group, []).append(card)
    parts = [card.section(2) for card in groups.pop("")]
    for name, members in groups.items():
        rows = read_rows(row for card in members for row in card.rows)
        parts += [f"## {name}", f"These are counted apart from any others. {in_words(rows)}"]
        parts += [card.section(3) for card in members]
    return Markdown("\n\n".join(parts))

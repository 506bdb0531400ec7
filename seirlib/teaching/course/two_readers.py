"""The forms in a chapter's source that both the book and JupyterLab can read.

JupyterLab's MyST extension sees one file at a time, and has no bibliography. So a chapter names the
file in each link to another page, writes a citation as a link into the .bib file, and begins with a
block that stops JupyterLab numbering its equations. This turns each into what Sphinx expects.
"""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any

from docutils.nodes import make_id
from markdown_it import MarkdownIt
from mdit_py_plugins.front_matter import front_matter_plugin
from mdit_py_plugins.myst_blocks import myst_block_plugin
from pybtex.backends.plaintext import Backend
from pybtex.database import parse_string
from pybtex.exceptions import PybtexError
from pybtex.richtext import Text
from pybtex.style.formatting.plain import Style

UNNUMBERED = "---\nnumbering:\n  equation: false\n---\n"
CITATION = re.compile(r"\[([^\[\]]+)\]\([^()\s]*\.bib#([^()\s]+)\)")
_IN_BRACKETS = re.compile(rf"\[{CITATION.pattern}(?:;\s+{CITATION.pattern})*\]")
_PARSER = MarkdownIt().disable("inline").use(front_matter_plugin).use(myst_block_plugin)


@dataclass(frozen=True)
class Heading:
    """A heading's text, and the labels that stand above it."""

    text: str
    labels: tuple[str, ...]

    @property
    def fragment(self) -> str | None:
        """What JupyterLab finds it by, unless an address would have to encode that."""
        plain = re.fullmatch(r"[A-Za-z0-9 ,.:;?!'-]+", self.text)
        return self.text.replace(" ", "-") if plain else None


@lru_cache(maxsize=256)
def headings(text: str) -> tuple[Heading, ...]:
    """The headings of a page of MyST, in order."""
    tokens = _PARSER.parse(text.replace(UNNUMBERED, ""))
    found, labels = [], []
    for i, token in enumerate(tokens):
        if token.type == "myst_target":
            labels.append(token.content)
            continue
        if token.type == "heading_open":
            found.append(Heading(tokens[i + 1].content, tuple(labels)))
        labels = []
    return tuple(found)


@dataclass(frozen=True)
class Work:
    """An entry of the bibliography, as plain text."""

    authors: str
    year: str
    reference: str

    def cited(self, in_brackets: bool) -> str:
        return f"{self.authors}, {self.year}" if in_brackets else f"{self.authors} ({self.year})"


def _plain(latex: str) -> str:
    return str(Text.from_latex(latex).render(Backend()))


def works(files: Iterable[Path]) -> dict[str, Work]:
    """The entries of some .bib files, by key."""
    texts = [file.read_text("utf-8-sig") for file in files]
    return {key: work for text in texts for key, work in _entries(text).items()}


@lru_cache(maxsize=8)  # every chapter's notebook asks, and formatting is slow
def _entries(bibliography: str) -> dict[str, Work]:
    found, style = {}, Style()
    for key, entry in parse_string(bibliography, "bibtex").entries.items():
        people = entry.persons.get("author") or entry.persons.get("editor") or []
        names = [_plain(" ".join(p.prelast_names + p.last_names)) for p in people]
        authors = f"{names[0]} et al." if len(names) > 2 else " and ".join(names)
        year = _plain(entry.fields.get("year", "n.d."))
        try:
            reference = style.format_entry(key, entry).text.render(Backend())
        except (PybtexError, AttributeError):  # a field is missing, or the type is unknown
            reference = f"{authors}. {_plain(entry.fields.get('title', key))}. {year}."
        found[key] = Work(authors or key, year, reference)
    return found


def for_sphinx(text: str) -> str:
    """A page with citations as roles, and without JupyterLab's block. Lines keep their numbers."""

    def role(kind: str, cited: str) -> str:
        keys = ",".join(key for _, key in CITATION.findall(cited))
        return f"{{cite:{kind}}}`{keys}" + "\n" * cited.count("\n") + "`"

    def outside_code(match: re.Match[str]) -> str:
        if match["code"]:
            return match[0]
        return role("p" if match[0].startswith("[[") else "t", match[0])

    text = text.replace(UNNUMBERED, "\n" * UNNUMBERED.count("\n"), 1)
    pattern = rf"(?P<code>(?<!`)`[^`\n]+`)|{_IN_BRACKETS.pattern}|{CITATION.pattern}"
    return re.sub(pattern, outside_code, text)


def _read(_: Any, page: str, source: list[str]) -> None:
    source[0] = for_sphinx(source[0])


def _name_headings(_: Any, env: Any) -> None:
    """Let `page.md#name` find a heading by its label or by its text, as MyST does by its slug."""
    for page in env.all_docs:
        file = Path(env.doc2path(page))
        if file.suffix != ".md" or not file.is_file():
            continue
        slugs = env.metadata[page].setdefault("myst_slugs", {})
        for heading in headings(file.read_text("utf-8-sig")):
            anchor = make_id(heading.labels[0] if heading.labels else heading.text)
            for name in filter(None, (heading.fragment, *heading.labels)):
                slugs.setdefault(name, (0, anchor, heading.text))


def setup(app: Any) -> None:
    """Connect to Sphinx."""
    app.connect("source-read", _read, priority=100)
    app.connect("env-updated", _name_headings)

"""Open an SBML file. It is looked over before libSBML sees it, since that sets no limits."""

import re
from pathlib import Path
from typing import Any
from xml.parsers import expat

from seirlib.io.text_files import decode, read_at_most

MAX_BYTES = 5_000_000
MAX_DEPTH = 100
MAX_ELEMENTS = 100_000
MAX_OPERANDS = 1000

_PACKAGE = re.compile(r"http://www\.sbml\.org/sbml/level3/version\d+/(\w+)/version\d+ ")
_ONLY_PICTURES = ("layout", "render", "groups")
_DECLARATION = re.compile(r"\s*<\?xml[^>]*\?>")
# libSBML's numbers for faults in metaids, annotations, SBO terms and notes, which hold no model.
_HARMLESS = (range(10307, 10310), range(10400, 10500), range(10700, 10900))


class Unsupported(ValueError):
    """Valid SBML that a model of flows cannot hold."""

    def __init__(self, feature: str, place: str, advice: str = "") -> None:
        super().__init__(f"seirlib cannot represent {feature} ({place}). {advice}".strip())
        self.feature = feature


def library() -> Any:
    """libSBML, which is an extra."""
    try:
        import libsbml
    except ImportError:
        raise ValueError(
            "SBML needs python-libsbml. Install it with: pip install python-libsbml"
        ) from None
    return libsbml


def open_document(path: Path) -> Any:
    """The file as libSBML reads it, if it is within the limits and holds a model."""
    content = read_at_most(path, MAX_BYTES, f"an SBML file is limited to {MAX_BYTES:,} bytes.")
    return parse(_decode(content))


def parse(text: str) -> Any:
    """The same, for text."""
    if declared := _DECLARATION.match(text):
        text = "\n" * declared[0].count("\n") + text[declared.end() :]
    text = '<?xml version="1.0" encoding="UTF-8"?>' + text
    _Survey().run(text)
    sbml = library()
    document = sbml.readSBMLFromString(text)
    for error in map(document.getError, range(document.getNumErrors())):
        harmless = any(error.getErrorId() in numbers for numbers in _HARMLESS)
        if error.getSeverity() >= sbml.LIBSBML_SEV_ERROR and not harmless:
            says = " ".join(error.getMessage().split())[-300:]
            raise ValueError(
                f"line {error.getLine()} is not valid SBML. {error.getShortMessage()}: {says}"
            )
    if document.getModel() is None:
        raise ValueError("it holds no <model>.")
    if document.getLevel() < 2:
        raise Unsupported("SBML Level 1", "the whole file", "Save it as Level 2 or 3.")
    return document


def _decode(content: bytes) -> str:
    """A file's text. An editor that changes the encoding seldom changes the declaration."""
    if b"\0" in content[:2]:
        return content.decode("utf-16-le" if content[0] else "utf-16-be", errors="replace")
    return decode(content, errors="replace")


class _Survey:
    """One pass over the XML, which stops at the first thing that is past a limit."""

    def __init__(self) -> None:
        self.open: list[str] = []
        self.children = [0]
        self.count = 0

    def run(self, text: str) -> None:
        parser = expat.ParserCreate(namespace_separator=" ")
        parser.StartDoctypeDeclHandler = self.doctype  # entities can be declared nowhere else
        parser.StartElementHandler, parser.EndElementHandler = self.start, self.end
        try:
            parser.Parse(text, True)
        except expat.ExpatError as error:
            raise ValueError(f"it is not well-formed XML: {error}.") from None

    def doctype(self, *_: Any) -> None:
        raise ValueError("XML with a DOCTYPE or entities is refused. SBML needs neither.")

    def start(self, name: str, attributes: dict[str, str]) -> None:
        tag = name.rpartition(" ")[2]
        if not self.open and tag != "sbml":
            raise ValueError(f"it is not SBML: it starts with <{tag[:40]}>, and not with <sbml>.")
        self.count += 1
        self.children[-1] += 1
        if self.count > MAX_ELEMENTS:
            raise ValueError(f"an SBML file is limited to {MAX_ELEMENTS:,} elements.")
        if len(self.open) >= MAX_DEPTH:
            raise ValueError(f"it is nested too deeply. The limit is {MAX_DEPTH} elements.")
        if self.open[-1:] == ["apply"] and self.children[-1] > MAX_OPERANDS + 1:
            raise ValueError(f"an operator is limited to {MAX_OPERANDS:,} operands.")
        if self.open and "annotation" not in self.open:
            for word in (name, *attributes):
                if (package := _PACKAGE.match(word)) and package[1] not in _ONLY_PICTURES:
                    advice = "Flatten the model first." if package[1] == "comp" else ""
                    raise Unsupported(f"the SBML package {package[1]}", f"in <{tag}>", advice)
        self.open.append(tag)
        self.children.append(0)

    def end(self, _: str) -> None:
        self.open.pop()
        self.children.pop()

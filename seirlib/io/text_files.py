"""Read a small file of text, however an editor has saved it."""

import codecs
from pathlib import Path


def read_at_most(path: Path, limit: int, refusal: str) -> bytes:
    """A file's bytes. Past `limit` the reading stops, and `refusal` is the error's message."""
    with path.open("rb") as file:
        content = file.read(limit + 1)
    if len(content) > limit:
        raise ValueError(refusal)
    return content


def encoding_of(content: bytes) -> str:
    """UTF-16 if a byte order mark says so, and otherwise UTF-8. Either codec drops the mark."""
    marked = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    return "utf-16" if marked else "utf-8-sig"


def decode(content: bytes, errors: str = "strict") -> str:
    """The text in UTF-16 or UTF-8, or else in Windows' code page. `errors` is for broken UTF-16."""
    if encoding_of(content) == "utf-16":
        return content.decode("utf-16", errors)
    try:
        return content.decode("utf-8-sig")
    except UnicodeDecodeError:
        return content.decode("cp1252", errors="replace")

"""A chapter's file under chapters/notes: the part of its teaching notes that is written."""

import tomllib
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from docutils.nodes import make_id

from seirlib.io.text_files import encoding_of, read_at_most
from seirlib.teaching.course.lecture.lesson import Lesson, Section

FORMAT = 1
_KEYS = ("format", "advice", "keep", "cut")
_LARGEST = 100_000  # bytes


@dataclass(frozen=True)
class Advice:
    """Its texts are Markdown."""

    room: list[str] = field(default_factory=list)
    keep: list[tuple[Section, str]] = field(default_factory=list)
    cut: list[tuple[Section, str]] = field(default_factory=list)


def advice_path(course: Path, page: str) -> Path:
    return course / "chapters" / "notes" / f"{page.removeprefix('chapters/')}.toml"


def _load(path: Path) -> dict[str, Any]:
    content = read_at_most(path, _LARGEST, f"it is larger than {_LARGEST // 1000} kB.")
    try:
        stated = tomllib.loads(content.decode(encoding_of(content)))
    except UnicodeDecodeError:
        raise ValueError("save it as UTF-8.") from None
    except tomllib.TOMLDecodeError as error:
        raise ValueError(f"{error}. Text with a backslash goes in single quotes.") from None
    if stated.get("format") != FORMAT:
        raise ValueError(f"it must start with format = {FORMAT}, or needs a newer seirlib.")
    for key in stated:
        if key not in _KEYS:
            raise ValueError(f"{key!r} is not a key. The keys are {', '.join(_KEYS)}.")
    return stated


def _text(value: Any, place: str) -> str:
    if not isinstance(value, str):
        raise ValueError(f"{place} must be text in quotes.")
    if any(sign in value for sign in "\b\f\t\r"):  # as "\beta" and "\frac" are read
        raise ValueError(f"{place} has a backslash, so put it in single quotes.")
    return value


def _sections(stated: dict[str, Any], key: str, lesson: Lesson) -> list[tuple[Section, str]]:
    table, sections = stated.get(key, {}), lesson.all_sections()[1:]
    if not isinstance(table, dict):
        raise ValueError(f'write [{key}], and under it lines such as label = "The reason."')
    by_name = {name: section for section in sections for name in section.names}
    found = []
    for label, reason in table.items():
        if make_id(label) not in by_name:
            names = ", ".join(section.names[-1] for section in sections if section.names)
            raise ValueError(f"[{key}] names {label!r}, but the chapter's sections are: {names}.")
        found.append((by_name[make_id(label)], _text(reason, f"{label} in [{key}]")))
    return found


def read_advice(path: Path, lesson: Lesson) -> Advice:
    """The file's advice, or none if there is no file. A fault in it raises ValueError."""
    if not path.is_file():
        return Advice()
    stated = _load(path)
    room = stated.get("advice", [])
    advice = Advice(
        [_text(text, "advice") for text in (room if isinstance(room, list) else [room])],
        _sections(stated, "keep", lesson),
        _sections(stated, "cut", lesson),
    )
    for section, _ in advice.cut:
        for kept, _ in advice.keep:
            if any(kept is part for part in section.with_inner()):
                raise ValueError(f"{kept.names[-1]} is both kept and cut. Take out one of the two.")
    return advice

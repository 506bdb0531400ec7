"""Where the scorecard's links lead, in the book and in JupyterLab."""

import re
import sys

import pytest

from seirlib.teaching.course.scorecard import scorecard, sections

CLAIMS = """\
import seirlib as sl

places = {"Fig. 1": "plain", "Fig. 2": "symbol", "Table 1": "elsewhere", "Eq. 1": "lost"}
claims = [
    sl.NumberClaim(where, "It is 1.", printed="1", ours=lambda: 1, section=label)
    for where, label in places.items()
]
paper = sl.Paper("Spots", claims)
"""


@pytest.fixture
def course(tmp_path, monkeypatch):
    files = {
        "_toc.yml": "root: chapters/spots\nchapters: [file: chapters/more spots]",
        "chapters/course.toml": 'format = 1\nclaims = "linked_{chapter}:paper"',
        "chapters/linked_spots.py": CLAIMS,
        "chapters/spots.md": "# Spots\n\n(plain)=\n## Is it so?\n\n(symbol)=\n## Finding R₀\n",
        "chapters/more spots.md": "# More\n\n(other)=\n(elsewhere)=\n## The data\n",
    }
    (tmp_path / "chapters").mkdir()
    for name, text in files.items():
        (tmp_path / name).write_text(text, "utf-8")
    monkeypatch.setattr(sys, "path", [*sys.path])
    yield tmp_path
    sys.modules.pop("linked_spots", None)


def links(course):
    text = sections(scorecard(course).values()).text.replace("&nbsp;", " ")
    return set(re.findall(r"\[(\w+\.? \d)\]\((.*?)\)", text))


def test_in_jupyterlab_a_link_names_the_file_and_the_heading(course, monkeypatch):
    monkeypatch.delenv("SEIRLIB_STATIC", raising=False)
    assert links(course) == {
        ("Fig. 1", "../chapters/spots.md#Is-it-so?"),
        ("Fig. 2", "../chapters/spots.md#symbol"),
        ("Table 1", "../chapters/more%20spots.md#The-data"),
        ("Eq. 1", "#lost"),
    }


def test_in_the_book_a_link_is_a_label(course, monkeypatch):
    monkeypatch.setenv("SEIRLIB_STATIC", "1")
    assert {link for _, link in links(course)} == {"#plain", "#symbol", "#elsewhere", "#lost"}

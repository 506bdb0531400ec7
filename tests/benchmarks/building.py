"""A clean build of the book beside one of release 0.1.0's, each with no compiled code in hand."""

import tempfile
from pathlib import Path
from time import perf_counter

from release import ROOT, python, released
from timing import header, row

from seirlib.teaching.contents import pages


def clean_build(tree, folder):
    """The chapters and the seconds. Each is installed, since Sphinx finds it by an entry point."""
    site, course = folder / "site", folder / "course"
    alone = "--no-deps", "--no-build-isolation", "--compile-bytecode", "--target", site
    python(tree, "-m", "uv", "pip", "install", *alone, tree)
    python(site, "-m", "seirlib", "init", course)
    began = perf_counter()
    python(site, "-m", "seirlib", "build", course, NUMBA_CACHE_DIR=str(folder / "cache"))
    return sum(page.startswith("chapters/") for page in pages(course)), perf_counter() - began


def main():
    header("`seirlib build`", "Chapters", "Time", "Against 0.1.0")
    with tempfile.TemporaryDirectory() as name:
        chapters, old = clean_build(released(Path(name)), Path(name, "old"))
        row("Release 0.1.0", chapters, f"{old:.0f} s", 1)
        chapters, new = clean_build(ROOT, Path(name, "new"))
        row("This book", chapters, f"{new:.0f} s", f"{new / old:.2f}")

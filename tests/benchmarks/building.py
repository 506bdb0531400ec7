"""A clean build of the book beside one of release 0.1.0's, each with no compiled code in hand."""

import tempfile
from pathlib import Path
from time import perf_counter

from release import ROOT, python, released
from timing import header, row

from seirlib.teaching.contents import pages


def main():
    header("`seirlib build`", "Chapters", "Time", "Against 0.1.0")
    with tempfile.TemporaryDirectory() as name:
        folder, times = Path(name), []
        for i, (label, tree) in enumerate(
            [("Release 0.1.0", released(folder)), ("This book", ROOT)]
        ):
            course, cache = folder / f"course-{i}", str(folder / f"cache-{i}")
            python(tree, "-m", "seirlib", "init", course)
            began = perf_counter()
            python(tree, "-m", "seirlib", "build", course, NUMBA_CACHE_DIR=cache)
            times.append(perf_counter() - began)
            chapters = sum(page.startswith("chapters/") for page in pages(course))
            row(label, chapters, f"{times[-1]:.0f} s", f"{times[-1] / times[0]:.2f}")

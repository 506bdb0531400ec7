import os
from functools import cache
from pathlib import Path

import pytest
from hypothesis import settings

import seirlib as sl
from seirlib.io.cases.jhu import locate
from seirlib.teaching.course.execution.inside import collect_seldom
from seirlib.teaching.course.sources import sources_of

ROOT = Path(__file__).resolve().parent

# Set before any kernel starts, since kernels inherit them.
os.environ["PYTHONPATH"] = str(ROOT / "chapters")
os.environ["OPENBLAS_NUM_THREADS"] = "1"
os.environ["SEIRLIB_OFFLINE"] = "1"
os.environ["SEIRLIB_STATIC"] = "1"

collect_seldom()
settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def answer_file(tmp_path, monkeypatch):
    """No test may touch the answers of whoever runs it."""
    monkeypatch.setenv("SEIRLIB_ANSWERS", str(tmp_path / "my-answers.json"))
    return tmp_path / "my-answers.json"


@pytest.fixture
def compiled(monkeypatch):
    """Sends even a small job to compiled code."""
    from seirlib.simulation.kernels import ways

    monkeypatch.setattr(ways, "ALLOWANCE", 0)
    ways._python_for.cache_clear()
    yield
    ways._python_for.cache_clear()


def _missing_data():
    try:
        locate()
    except sl.DataUnavailable:
        return "The JHU data are not here. Set SEIRLIB_DATA to their folder."


@pytest.fixture(scope="session")
def jhu():
    if reason := _missing_data():
        pytest.skip(reason)
    return sl.load_jhu


@cache
def _lacking(page):
    """Why a stored page cannot be run here, if it cannot."""
    for source in sources_of((ROOT / "chapters" / f"{page}.md").read_text("utf-8")):
        try:
            source.locate()
        except sl.DataUnavailable:
            return f"This page needs {source.name}. Set {source.variable} to its folder."


def pytest_collection_modifyitems(items):
    for item in items:
        if item.path.parent.name == "stored" and (reason := _lacking(item.path.stem)):
            item.add_marker(pytest.mark.skip(reason))


def pytest_collectstart(collector):
    # A widget's HTML holds unrounded numbers. Its plain text, which is compared, summarises them.
    if hasattr(collector, "skip_compare"):
        collector.skip_compare += ("text/html",)


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    if report.skipped and os.environ.get("SEIRLIB_NO_SKIPS"):
        report.outcome, report.longrepr = "failed", f"No skip is allowed here: {report.longrepr}"
    return report

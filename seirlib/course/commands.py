"""Copy, build and open the course."""

import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from importlib.util import find_spec
from pathlib import Path

from seirlib.course.contents import bundled_course, pages, require_course
from seirlib.course.files import course_files

_NOTEBOOK = "Jupytext Notebook"
_LAB_SETTINGS = {
    "@jupyterlab/docmanager-extension:plugin": {
        "defaultViewers": {"markdown": _NOTEBOOK, "myst": _NOTEBOOK}
    },
    # Otherwise the numbers in the prose are computed only for cells that have been on screen.
    "@jupyterlab/notebook-extension:tracker": {"windowingMode": "none"},
    "@jupyterlab/apputils-extension:notification": {"fetchNews": "false", "checkForUpdates": False},
}


def init(folder: Path) -> tuple[list[Path], list[Path]]:
    """Copy the course. Returns the files written, and the changed ones that were left alone."""
    if folder.exists() and not folder.is_dir():
        raise ValueError(f"{folder} is a file. Name a folder for the course.")
    source = bundled_course()
    written, kept = [], []
    for name in course_files(source):
        content, target = (source / name).read_bytes(), folder / name
        target.parent.mkdir(parents=True, exist_ok=True)
        try:
            with target.open("xb") as file:
                file.write(content)
            written.append(name)
        except FileExistsError:
            if not target.is_file() or target.read_bytes() != content:
                kept.append(name)
    return written, kept


def _run(module: str, code: str, arguments: Sequence[str], **variables: str) -> int:
    if find_spec(module) is None:
        raise ValueError(
            f"{module} is not installed. Install seirlib again with its `book` extra: "
            'pip install ".[book]" in a clone.'
        )
    # The kernel is started as "python", which must be this one even if it was never activated.
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ.get("PATH", "")])
    environment = os.environ | {"PATH": path, "PYTHONUTF8": "1", "JUPYTER_PREFER_ENV_PATH": "1"}
    with subprocess.Popen(
        [sys.executable, "-c", code, *arguments], env=environment | variables
    ) as run:
        while True:
            try:
                return run.wait()
            except KeyboardInterrupt:
                continue  # the child has it too, and may be asking whether to stop


def build(folder: Path) -> int:
    """Execute every chapter and render the book. Any warning or failing cell is an error."""
    course = require_course(folder)
    # Without --all, a page keeps its old numbers after the code behind it changes.
    options = ["build", str(course), "--all", "--warningiserror", "--keep-going", "--quiet"]
    # Sphinx can run two pages at once, but jupyter-book's command has no option for it.
    code = (
        "import functools, jupyter_book.sphinx as s, jupyter_book.cli.main as m;"
        "s.build_sphinx = functools.partial(s.build_sphinx, jobs=2); m.main()"
    )
    return _run("jupyter_book", code, options, SEIRLIB_STATIC="1", OPENBLAS_NUM_THREADS="1")


def lab(folder: Path, options: Sequence[str] = ()) -> int:
    """Start JupyterLab at the first chapter, with Markdown files opening as notebooks."""
    course = require_course(folder)
    first = next(page for page in pages(course) if page.startswith("chapters/"))
    with tempfile.TemporaryDirectory() as config:
        settings = Path(config, "labconfig", "default_setting_overrides.json")
        settings.parent.mkdir()
        settings.write_text(json.dumps(_LAB_SETTINGS), encoding="utf-8")
        search = os.pathsep.join(filter(None, [config, os.environ.get("JUPYTER_CONFIG_PATH")]))
        return _run(
            "jupyterlab",
            "from jupyterlab.labapp import main; main()",
            [
                f"--ServerApp.root_dir={course}",
                f"--LabApp.default_url=/lab/tree/{first}.md",
                *options,
            ],
            JUPYTER_CONFIG_PATH=search,
        )

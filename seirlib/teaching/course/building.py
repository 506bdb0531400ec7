"""Run the book's build in this process. `seirlib build` starts one for it."""

import os
import sys
import time
import traceback
from pathlib import Path
from typing import Any

from jupyter_book.config import get_final_config
from sphinx.application import Sphinx
from sphinx.errors import SphinxParallelError
from sphinx.util.console import nocolor
from sphinx.util.docutils import docutils_namespace, patch_docutils

from seirlib.teaching.course.execution.inside import collect_seldom
from seirlib.teaching.course.execution.kernel import PageFailed
from seirlib.teaching.course.execution.replay import Pages
from seirlib.teaching.course.execution.runs import Runs
from seirlib.teaching.course.execution.schedule import cores
from seirlib.teaching.course.one_page import OnePage
from seirlib.teaching.course.site import Site, remove, turn

_MOST_FAULTS = 6  # that are shown
_MOST_LINES = 8  # of each
_INTERRUPTED = 130  # as shells report it


class _Warnings(list[str]):
    """A stream for Sphinx, which writes each warning in one piece."""

    def write(self, text: str) -> None:
        if text.strip():
            self.append(text.strip())

    def flush(self) -> None:
        """Nothing is held back."""


def _more_writers(app: Any, _: Any) -> None:
    """Sphinx keeps a core for its main process, which soon has only to wait for the writers."""
    if app.parallel > 1:
        app.parallel += 2


def _sphinx(course: Path, site: Site, warnings: Any) -> Any:
    """Sphinx as `jupyter-book build` sets it up, but writing to the draft, with several cores."""
    file = course / "_config.yml"
    config, _ = get_final_config(
        user_yaml=file if file.is_file() else None,
        cli_config={
            "external_toc_path": (course / "_toc.yml").as_posix(),
            "latex_individualpages": False,
        },
        sourcedir=course,
    )
    folders = (course, None, site.draft, site.draft_record)
    app = Sphinx(*folders, "html", config, status=None, warning=warnings, parallel=cores())
    app.connect("env-updated", _more_writers)
    site_map = app.config.external_site_map
    numbered = any(tree.numbered for page in site_map.values() for tree in page.subtrees)
    if app.config.use_multitoc_numbering and numbered:
        app.setup_extension("sphinx_multitoc_numbering")
    return app


def _render(course: Path, site: Site, only: str | None, with_record: bool) -> list[str]:
    """Make the draft, and return the warnings.

    A whole book is always read afresh, since a page shows the titles, labels and numbers of others.
    """
    site.start(copy=only is not None, with_record=with_record)
    warnings = _Warnings()
    with patch_docutils(None), docutils_namespace():
        app = _sphinx(course, site, warnings)
        pages = Pages(app, Runs(site.runs))
        if only is None:
            app.connect("env-before-read-docs", lambda *_: remove(site.figures), priority=990)
            app.build()
            return warnings
        one = OnePage(app, only, site, pages)
        app.build()
    one.tidy()
    if stale := one.out_of_date():
        more = f" and {len(stale) - 3} more" if len(stale) > 3 else ""
        print(f"Out of date until a whole build: {', '.join(stale[:3])}{more}.", flush=True)
    advice = "Build the whole book to mend it."
    return [
        f"{warning} {advice}" if "search index" in warning else warning
        for warning in filter(one.matters, warnings)
    ]


def _cause(error: BaseException) -> BaseException:
    """Sphinx wraps what an extension raises."""
    return getattr(error, "orig_exc", None) or error


def _faults(course: Path, site: Site, only: str | None) -> list[str]:
    """Make the draft, and return what is wrong with it."""
    log = course / "_build" / "error.log"
    remove(log)
    try:
        try:
            return _render(course, site, only, with_record=True)
        except Exception as error:
            if only is None or isinstance(_cause(error), PageFailed) or not site.record.exists():
                raise
            return _render(course, site, only, with_record=False)  # which may have been damaged
    except Exception as error:
        if isinstance(cause := _cause(error), PageFailed):
            return [str(cause)]
        details = error.traceback if isinstance(error, SphinxParallelError) else ""
        log.write_text("".join(traceback.format_exception(error)) + details, "utf-8")
        return [f"{type(cause).__name__}: {cause}", f"The traceback is in {log}."]


def _report(course: Path, faults: list[str]) -> None:
    faults = list(dict.fromkeys(faults))
    more = f" Here are the first {_MOST_FAULTS} of {len(faults)} faults."
    print(f"The book did not build.{more if len(faults) > _MOST_FAULTS else ''}", file=sys.stderr)
    for fault in faults[:_MOST_FAULTS]:
        lines = fault.replace(f"{course}{os.sep}", "").splitlines()
        print(*[line for line in lines if line.strip()][:_MOST_LINES], sep="\n", file=sys.stderr)


def build_book(course: Path, only: str | None = None) -> int:
    """Build the book, or `only` one page. If anything is wrong, the last good site stays."""
    nocolor()
    collect_seldom()
    try:
        with turn(course):
            start, site = time.monotonic(), Site(course)
            try:
                if faults := _faults(course, site, only):
                    _report(course, faults)
                    return 1
                site.publish()
            finally:
                site.discard()
    except KeyboardInterrupt:
        print("Stopped. The pages that had finished will not be run again.", file=sys.stderr)
        return _INTERRUPTED
    except OSError as error:
        _report(course, [str(error)])
        return 1
    print(f"Built {only or 'the book'} in {time.monotonic() - start:.0f} s.", flush=True)
    return 0

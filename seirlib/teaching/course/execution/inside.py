"""What happens in a kernel's own process: its start, and its account of the page that it ran."""

import atexit
import gc
import json
import multiprocessing
import os
import sys
import threading
from pathlib import Path
from typing import Any

from seirlib.teaching.course.execution.inputs import Watch

_watch: Watch | None = None
_tables: dict[str, tuple[str, dict[str, str]]] = {}


def _end_with_the_build() -> None:
    if build := multiprocessing.parent_process():
        build.join()
        os._exit(1)


def _as_if_new() -> None:
    """Undo what a process inherits from having been forked with its libraries loaded."""
    multiprocessing.set_start_method(None, force=True)
    if numpy := sys.modules.get("numpy"):
        numpy.random.seed()
    if pandas := sys.modules.get("pandas"):
        pandas.set_option("display.max_columns", 20)  # as it does if imported in a kernel


def _always_show_values(shell: Any) -> None:
    """A cell that ends in a semicolon would also silence each {eval} that follows it."""
    hook, quiet = shell.displayhook, shell.displayhook.quiet
    hook.quiet = lambda: (not hook.exec_result or hook.exec_result.info.store_history) and quiet()


def collect_seldom() -> None:
    """Python's default has it search millions of live objects for garbage again and again."""
    gc.freeze()
    gc.set_threshold(200_000, 50, 100)


def serve(
    connection: str, course: Path, folder: Path, variables: dict[str, str], tables: dict[str, Any]
) -> None:
    """Be a Jupyter kernel in `folder`, until told to stop."""
    global _watch
    from ipykernel.kernelapp import IPKernelApp

    threading.Thread(target=_end_with_the_build, daemon=True).start()
    os.environ.clear()
    os.environ.update(variables)
    os.chdir(folder)
    _as_if_new()
    collect_seldom()
    _tables.update(tables)
    sys.argv = ["ipykernel_launcher", "-f", connection, "--HistoryManager.hist_file=:memory:"]
    _watch = Watch(course)
    app = IPKernelApp.instance()
    app.log_connection_info = lambda: None  # type: ignore[method-assign]  # advice for a terminal
    app.initialize(sys.argv[1:])
    _always_show_values(app.shell)
    _watch.start()
    app.start()
    # This thread may still be answering the request to stop, on sockets that tidying up closes.
    app.control_thread.stop()
    app.control_thread.join()
    atexit._run_exitfuncs()  # multiprocessing would skip them, and leave temporary files behind


def known_verdicts(page: str) -> str | None:
    """In a build, the table of a paper whose own page has judged it with the present code."""
    if _watch is None or page not in _tables:
        return None
    table, inputs = _tables[page]
    _watch.states = inputs | _watch.states
    return table


def _verdicts(course: Path, page: str) -> str | None:
    """The table of the page's paper, if the page has worked it out."""
    from seirlib.teaching.contents import holdings

    place = holdings(course).claims.replace("{chapter}", Path(page).name.replace("-", "_"))
    module, name = place.split(":")
    paper = getattr(sys.modules.get(module), name, None)
    if paper is None or "results" not in getattr(paper, "__dict__", {}):
        return None
    return str(paper._repr_markdown_())


def write_report(file: str, page: str, code: str) -> None:
    """Save what the page read, and its paper's verdicts."""
    assert _watch is not None
    inputs = _watch.report(code)
    try:
        verdicts = _verdicts(_watch.course, page)
    except ValueError:
        verdicts = None  # course.toml is faulty, as any page that needs it will say
    Path(file).write_text(json.dumps({"inputs": inputs, "verdicts": verdicts}), "utf-8")

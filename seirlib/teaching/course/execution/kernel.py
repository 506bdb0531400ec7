"""A Jupyter kernel that runs one page's steps, and says in a few lines why one has failed."""

import json
import math
import multiprocessing
import os
import re
import secrets
import signal
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from multiprocessing.connection import wait
from pathlib import Path
from queue import Empty
from typing import Any

import nbformat
import zmq
from jupyter_client.blocking import BlockingKernelClient
from jupyter_client.connect import write_connection_file
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionComplete

from seirlib.teaching.course.execution import inside
from seirlib.teaching.course.execution.steps import Script, Step

# Only on Linux is it safe to fork once the scientific libraries are loaded.
_FORKS = sys.platform == "linux"
_LIBRARIES = (
    "numpy", "scipy.integrate", "scipy.optimize", "scipy.stats", "sympy", "pandas",
    "matplotlib.pyplot", "numba",
)  # fmt: skip
_SOCKET_PATH = 90  # characters; systems allow 104 or 108, and the sockets add a number
_START = 120  # seconds
_END = 3  # seconds to tidy up, after which a kernel is killed
_COLOUR = re.compile(r"\x1b\[[0-9;]*m")
_children = threading.Lock()  # starting one process asks after all the others


class PageFailed(Exception):
    """A page's code failed. The message has the page, the cell and the cause."""


class Stopped(Exception):
    """The page was given up, since the build has failed elsewhere."""


def preload(libraries: bool) -> None:
    """Import once what every kernel needs, and if asked the scientific libraries too."""
    os.environ.setdefault("MPLBACKEND", "module://matplotlib_inline.backend_inline")  # a kernel's
    os.environ.setdefault("PYDEVD_DISABLE_FILE_VALIDATION", "1")  # a build sets no breakpoints
    if _FORKS:
        modules = ["ipykernel.kernelapp", "ipykernel.debugger"]
        multiprocessing.set_forkserver_preload([*modules, *(_LIBRARIES if libraries else ())])


def connection_file(folder: str) -> str:
    """A private channel: sockets in our own folder, or else encrypted ones on the loopback."""
    from ipykernel.kernelapp import IPKernelApp

    file, sockets = os.path.join(folder, "kernel.json"), os.path.join(folder, "s")
    local = os.name == "posix" and zmq.has("ipc") and len(os.fsencode(sockets)) < _SOCKET_PATH
    where: Any = {"transport": "ipc", "ip": sockets} if local else {"ip": "127.0.0.1"}
    _, written = write_connection_file(file, key=secrets.token_hex().encode(), **where)
    able = all(hasattr(end, "curve_secretkey") for end in (BlockingKernelClient, IPKernelApp))
    if not local and able and zmq.has("curve"):
        public, secret = zmq.curve_keypair()
        keys = {"curve_publickey": public.decode(), "curve_secretkey": secret.decode()}
        Path(file).write_text(json.dumps({**written, **keys}), "utf-8")
    return file


def _few_lines(text: str, most: int = 4) -> list[str]:
    lines = [line.rstrip() for line in _COLOUR.sub("", text).splitlines() if line.strip()]
    lines = [line if len(line) <= 400 else f"{line[:400]}..." for line in lines]
    return lines if len(lines) <= most else [*lines[: most - 1], "..."]


class Kernel:
    """Use it in a `with` block, which ends its process."""

    def __init__(
        self,
        course: Path,
        script: Script,
        tables: dict[str, Any] | None = None,
        stop: threading.Event | None = None,
        fork: bool = True,
    ) -> None:
        self.course, self.script = course, script
        self._stop = stop or threading.Event()
        self._folder = tempfile.TemporaryDirectory(prefix="seirlib-", ignore_cleanup_errors=True)
        file = connection_file(self._folder.name)
        arguments = (file, course, script.file.parent, dict(os.environ), tables or {})
        starter: Any = multiprocessing.get_context("forkserver" if fork and _FORKS else "spawn")
        self._process = starter.Process(target=inside.serve, args=arguments)
        self._client = BlockingKernelClient(connection_file=file, context=zmq.Context())
        self._client.load_connection_file()
        # nbclient turns the kernel's messages into outputs, with their updates and widgets.
        self.notebook = nbformat.v4.new_notebook()
        self._outputs = NotebookClient(self.notebook, record_timing=False)
        self._outputs.reset_execution_trackers()
        self._outputs.kc = self._client

    def __enter__(self) -> "Kernel":
        try:
            with _children:
                self._process.start()
            self._client.context.setsockopt(zmq.RECONNECT_IVL, 10)
            self._client.start_channels(stdin=False, hb=False)
            self._greet()
        except BaseException as error:
            self.__exit__(type(error))
            if isinstance(error, ChildProcessError | TimeoutError):
                page = self.script.page
                raise PageFailed(f"{page}: its kernel did not start. {error}") from None
            raise
        return self

    def __exit__(self, failure: type[BaseException] | None, *_: object) -> None:
        if self._process.pid is not None:
            if failure is None:
                self._client.shutdown()
                wait([self._process.sentinel], _END)
            with _children:
                self._process.kill()
                self._process.join()
        self._client.stop_channels()
        self._client.context.destroy(linger=0)
        self._folder.cleanup()

    def _next(self, receive: Callable[..., Any], deadline: float) -> Any:
        """A channel's next message, unless the time is up or the kernel is dead."""
        while True:
            if self._stop.is_set():
                raise Stopped
            if time.monotonic() > deadline:
                raise TimeoutError
            try:
                return receive(timeout=0.1)
            except Empty:
                with _children:
                    code = self._process.exitcode
                if code is not None:
                    how = signal.strsignal(-code) if code < 0 else f"exit code {code}"
                    raise ChildProcessError(f"The kernel died ({how}).") from None

    def _greet(self) -> None:
        """Ask until the channel of outputs answers too, since it drops what is sent too soon."""
        deadline = time.monotonic() + _START
        while True:
            self._client.kernel_info()
            reply = self._next(self._client.get_shell_msg, deadline)
            self.notebook.metadata["language_info"] = reply["content"]["language_info"]
            with suppress(Empty):
                self._client.get_iopub_msg(timeout=0.1)
                return

    def _execute(self, code: str, history: bool) -> tuple[Any, dict[str, Any]]:
        """The cell with its outputs, and the kernel's reply."""
        cell = nbformat.NotebookNode(source=code, outputs=[], metadata={}, execution_count=None)
        self.notebook.cells.append(cell)
        self._outputs.clear_before_next_output = False
        deadline = time.monotonic() + (self.script.timeout or math.inf)
        sent = self._client.execute(
            code, store_history=history, allow_stdin=False, stop_on_error=False
        )
        with suppress(CellExecutionComplete):
            while True:
                message = self._next(self._client.get_iopub_msg, deadline)
                if message["parent_header"].get("msg_id") == sent:
                    self._outputs.process_message(message, cell, len(self.notebook.cells) - 1)
        while True:
            reply = self._next(self._client.get_shell_msg, deadline)
            if reply["parent_header"].get("msg_id") == sent:
                return cell, reply["content"]

    def _fail(self, step: Step, cause: Sequence[str], line: int | None = None) -> PageFailed:
        lines = step.code.splitlines()
        if line is None or line > len(lines):
            line = next(i for i, text in enumerate(lines, 1) if text.strip())
        quoted = [f"  {_few_lines(lines[line - 1] or '...')[0].strip()}"] if step.is_cell else []
        return PageFailed("\n  ".join([self.script.place(step, line) + ":", *quoted, *cause]))

    def _raised(self, step: Step, reply: dict[str, Any]) -> PageFailed:
        """The cell's own line, the deepest line in the course's modules, and the error."""
        trace = _COLOUR.sub("", "\n".join(reply.get("traceback", [])))
        line = re.search(rf"Cell In\s?\[{reply.get('execution_count')}\], line (\d+)", trace)
        files = re.findall(r"^\s*File (.+?):(\d+)", trace, re.MULTILINE)
        ours = [
            f"in {path.relative_to(self.course).as_posix()}:{number}"
            for file, number in files
            if (path := Path(os.path.expanduser(file))).is_relative_to(self.course)
            and "site-packages" not in path.parts
        ]
        cause = _few_lines(f"{reply.get('ename')}: {reply.get('evalue')}")
        return self._fail(step, [*ours[-1:], *cause], int(line[1]) if line else None)

    def run(self, step: Step) -> Any:
        """The step as an executed cell."""
        try:
            cell, reply = self._execute(step.code, step.is_cell)
        except TimeoutError:
            cause = f"Timed out after {self.script.timeout:g} s. Raise `timeout` in _config.yml."
            raise self._fail(step, [cause]) from None
        except ChildProcessError as error:
            raise self._fail(step, [f"{error} It crashed, quit or ran out of memory."]) from None
        if reply["status"] != "ok" and not step.may_raise:
            raise self._raised(step, reply)
        stderr = "".join(out["text"] for out in cell.outputs if out.get("name") == "stderr")
        if stderr and not step.may_warn:
            said = _few_lines(re.sub(r"\S*ipykernel_\d+\S\d+\.py:", "line ", stderr))
            raise self._fail(step, ["stderr was found in its output:", *said])
        if not step.is_cell and not cell.outputs:
            raise self._fail(step, ["It has no value to show."])
        return cell

    def report(self) -> dict[str, Any]:
        """What the page read, its paper's verdicts, and its notebook's metadata."""
        file = os.path.join(self._folder.name, "report.json")
        call = f"write_report({file!r}, {self.script.page!r}, {self.script.code!r})"
        try:
            _, reply = self._execute(
                f"__import__('sys').modules[{inside.__name__!r}].{call}", False
            )
        except (ChildProcessError, TimeoutError) as error:
            reply = {"status": "error", "evalue": str(error)}
        if reply["status"] != "ok":
            cause = f"The kernel stopped working after this. {reply.get('evalue')}"
            raise self._fail(self.script.steps[-1], [cause])
        self._outputs.set_widgets_metadata()
        return {**json.loads(Path(file).read_text("utf-8")), "metadata": self.notebook.metadata}

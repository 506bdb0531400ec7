"""Run the pages whose last runs no longer hold, one on each core, the longest first."""

import os
import threading
import time
from concurrent.futures import ThreadPoolExecutor, as_completed
from pathlib import Path

from seirlib.teaching.course.execution.kernel import Kernel, preload
from seirlib.teaching.course.execution.runs import Run, Runs, code_of
from seirlib.teaching.course.execution.steps import Script
from seirlib.teaching.course.stored import needs_data
from seirlib.teaching.toc import pages

_MOST_KERNELS = 8  # each may take half a gigabyte
_SECONDS_A_CHARACTER = 0.001  # of code: a rough guess, for a page that has never run


def cores() -> int:
    """How many pages to run at once."""
    usable = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(usable or 1, _MOST_KERNELS)


def _gathers_verdicts(script: Script) -> bool:
    return "scorecard(" in script.code


def _counted(number: int) -> str:
    return "1 page" if number == 1 else f"{number} pages"


def in_order(scripts: list[Script], seconds: dict[str, float]) -> list[Script]:
    """The longest first, but a scorecard last: by then the chapters have judged their papers."""

    def rank(script: Script) -> tuple[bool, float]:
        # A page on data has little code of its own, but fits many models.
        guess = len(script.code) * _SECONDS_A_CHARACTER * (10 if needs_data(script.page) else 1)
        return _gathers_verdicts(script), -seconds.get(script.page, guess)

    return sorted(scripts, key=rank)


class Schedule:
    """Brings the runs of some pages up to date."""

    def __init__(self, course: Path, runs: Runs, scripts: list[Script]) -> None:
        self.course, self.runs, self.scripts = course, runs, scripts
        self.current: dict[str, Run] = {}
        self._ran: set[str] = set()
        self._seconds: dict[str, float] = {}
        self._stop = threading.Event()

    def _stale(self) -> list[Script]:
        for script in (script for script in self.scripts if script.page not in self._ran):
            self.current.pop(script.page, None)
            if last := self.runs.last(script.page):
                self._seconds[script.page] = last.seconds
                if last.code == code_of(script) and self.runs.holds(last):
                    self.current[script.page] = last
        return in_order([s for s in self.scripts if s.page not in self.current], self._seconds)

    def _tables(self) -> dict[str, tuple[str, dict[str, str]]]:
        """The verdicts that chapters have reached and that still hold, each with its inputs."""
        last = {page: self.runs.last(page) for page in pages(self.course)}
        return {
            page: (run.verdicts, run.inputs)
            for page, run in last.items()
            if run and run.verdicts and self.runs.holds(run)
        }

    def _run(self, script: Script) -> str:
        if self._stop.is_set():
            return script.page
        start = time.monotonic()
        tables = self._tables() if _gathers_verdicts(script) else {}
        with Kernel(self.course, script, tables, self._stop) as kernel:
            cells = [kernel.run(step) for step in script.steps]
            run = Run(
                code_of(script),
                self.runs.surroundings,
                cells=cells,
                **kernel.report(),
                seconds=time.monotonic() - start,
            )
            self.runs.save(script.page, run)
        self.current[script.page] = run
        return script.page

    def _run_all(self, stale: list[Script]) -> None:
        workers = min(cores(), len(stale))
        at_once = f", {workers} at a time" if workers > 1 else ""
        print(f"Running {_counted(len(stale))}{at_once}.", flush=True)
        # Matplotlib looks for a course's own settings as it is imported.
        own_style = any((script.file.parent / "matplotlibrc").exists() for script in stale)
        preload(sum("seirlib" in script.code for script in stale) > 2 and not own_style)
        width = max(len(script.page) for script in stale)
        with ThreadPoolExecutor(workers) as pool:
            try:
                jobs = [pool.submit(self._run, script) for script in stale]
                for count, job in enumerate(as_completed(jobs), 1):
                    self._ran.add(page := job.result())
                    share = f"{count}/{len(stale)}".rjust(2 * len(str(len(stale))) + 1)
                    seconds = self.current[page].seconds
                    print(f"  [{share}] {page:{width}} {seconds:5.1f} s", flush=True)
            except BaseException:
                self._stop.set()
                raise

    def update(self) -> dict[str, Run]:
        """A run that holds for each page."""
        while stale := self._stale():  # again, since one page may write what another reads
            self._run_all(stale)
        if kept := len(self.current.keys() - self._ran):
            print(f"Kept the results of {_counted(kept)}, whose code is unchanged.", flush=True)
        return self.current

"""Share runs out among threads or an executor, with progress, and stop when interrupted."""

import os
import threading
from collections.abc import Callable, Generator, Iterator
from concurrent.futures import FIRST_EXCEPTION, Executor, Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from functools import partial
from typing import Any, cast

import numpy as np
from numpy.typing import NDArray

from seirlib.model.inputs import check_count
from seirlib.simulation.seeds import first_states

# Does some of the runs: it yields each bit of progress, in runs, and returns its arrays.
Task = Callable[[range], Generator[float, None, tuple[NDArray[Any], ...]]]


@contextmanager
def progress_bar(total: float, unit: str) -> Iterator[Any]:
    """A bar that appears only after two seconds, and never in a built book."""
    from tqdm import tqdm

    quiet = bool(os.environ.get("SEIRLIB_STATIC"))
    layout = "{percentage:3.0f}% of {total} {unit} |{bar}| {elapsed}, {remaining} to go"
    with tqdm(
        total=total, unit=unit, delay=2, leave=False, disable=quiet, bar_format=layout
    ) as bar:
        yield bar


def root_seed(seed: int | None) -> int:
    """The seed that was given, or else a fresh one from the operating system."""
    if seed is None:
        return cast(int, np.random.SeedSequence().entropy)
    return check_count(seed, "seed")


def generators(seed: int, runs: range) -> Iterator[np.random.Generator]:
    """Each run's own stream, which depends on nothing but the seed and the run's number."""
    # One Generator is reused, since numba takes longer to meet a new one than to do a short run.
    random = np.random.Generator(np.random.SFC64())
    state = random.bit_generator.state
    for words in first_states(seed, runs):
        random.bit_generator.state = {**state, "state": {"state": words}}
        yield random


def _finish(task: Task, runs: range, report: Callable[[float], bool] | None = None) -> Any:
    """A task's arrays for these runs, or None if `report`, told of its progress, returns False."""
    work = task(runs)
    try:
        while True:
            share = next(work)
            if report and not report(share):
                return None
    except StopIteration as finished:
        return finished.value


def _cores() -> int:
    """How many cores this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def run_all(task: Task, runs: int, workers: int | None, executor: Executor | None) -> list[Any]:
    """The task's arrays for all the runs, in order."""
    runs = check_count(runs, "runs", least=1)
    wanted = _cores() if workers is None else check_count(workers, "workers", least=1)
    threads = min(runs, wanted)
    if executor is not None and not hasattr(executor, "submit"):
        raise ValueError("executor must be a concurrent.futures executor: client.get_executor().")
    # Several batches for each thread even out the work, but a lone thread needs only one.
    count = min(runs, 64 if executor else 4 * threads - 3)
    batches = [range(runs * i // count, runs * (i + 1) // count) for i in range(count)]
    stop, lock = threading.Event(), threading.Lock()

    with progress_bar(runs, "runs") as bar:

        def report(share: float) -> bool:
            with lock:
                bar.update(min(share, runs - bar.n))
            return not stop.is_set()

        def report_batch(size: int, _: Future[Any]) -> None:
            report(size)

        # Even one worker gets a thread: numba can crash if Ctrl-C lands while it reads arguments.
        pool: Any = executor or ThreadPoolExecutor(threads)
        pool = pool.get_executor() if hasattr(pool, "get_executor") else pool
        futures = []
        try:
            for batch in batches:
                futures.append(pool.submit(_finish, task, batch, None if executor else report))
                if executor:
                    futures[-1].add_done_callback(partial(report_batch, len(batch)))
            # Waiting in short spells lets Windows deliver Ctrl-C too.
            while (state := wait(futures, 0.2, FIRST_EXCEPTION)).not_done:
                for future in state.done:
                    future.result()
            parts = [future.result() for future in futures]
        finally:
            stop.set()
            for future in futures:
                future.cancel()
            if executor is None:
                pool.shutdown()
    if len(parts) == 1:
        return list(parts[0])  # joining would only copy them
    return [np.concatenate(arrays) for arrays in zip(*parts, strict=True)]

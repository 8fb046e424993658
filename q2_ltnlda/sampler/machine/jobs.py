"""Run jobs on threads, showing progress, until they end or are interrupted."""

from __future__ import annotations

import queue
import threading
import time
from collections.abc import Callable, Sequence
from functools import cache
from typing import Any, TypeVar

from threadpoolctl import ThreadpoolController

from .progress import part

Result = TypeVar("Result")
# A job calls this between short pieces of work, with the sweeps done since its last call.
Report = Callable[[float], None]

_PATIENCE = 1.0
_libraries = cache(ThreadpoolController)


class _Stopped(Exception):
    pass


def ignore_progress(sweeps: float) -> None:
    """Stand in for a ``Report`` where nobody watches."""


def run_jobs(
    jobs: Sequence[Callable[[Report], Result]],
    n_threads: int,
    total: float = 0,
    title: str | None = None,
) -> list[Result]:
    """Run the jobs and return their results in order; with a ``title``, show progress.

    They make up the running part of the progress.

    The calling thread only waits, so it sees Ctrl-C at once.
    """
    waiting: queue.SimpleQueue[int] = queue.SimpleQueue()
    for index in range(len(jobs)):
        waiting.put(index)
    results: list[Any] = [None] * len(jobs)
    done = [0.0] * len(jobs)
    failures: list[BaseException] = []
    stop = threading.Event()
    idle = threading.Semaphore(0)

    def run(index: int) -> None:
        def report(sweeps: float) -> None:
            done[index] += sweeps
            if stop.is_set():
                raise _Stopped

        report(0)
        results[index] = jobs[index](report)

    def work() -> None:
        try:
            while True:
                run(waiting.get_nowait())
        except (queue.Empty, _Stopped):
            pass
        except BaseException as failure:
            failures.append(failure)
            stop.set()
        finally:
            idle.release()

    busy = min(n_threads, len(jobs))
    # The libraries' own threads would compete with ours, and use more cores than were asked for.
    with part(bool(title)) as progress, _libraries().limit(limits=1, user_api="blas"):
        start = progress.done
        try:
            for _ in range(busy):
                threading.Thread(target=work, daemon=True).start()
            while busy:
                busy -= idle.acquire(timeout=0.25)
                if title:
                    progress.show(title, start + progress.scale * min(sum(done) / (total or 1), 1))
        finally:
            stop.set()
            deadline = time.monotonic() + _PATIENCE
            for _ in range(busy):
                idle.acquire(timeout=max(deadline - time.monotonic(), 0))
        if failures:
            raise failures[0]
    return results

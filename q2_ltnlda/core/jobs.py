"""Run jobs on threads, showing progress, until they end or are interrupted."""

from __future__ import annotations

import os
import queue
import threading
import time
from collections.abc import Callable, Sequence
from functools import cache
from typing import Any, TypeVar

import numpy as np
from scipy import sparse
from threadpoolctl import ThreadpoolController

from .ambient import part
from .settings import require_whole

_CELLS_IN_BLOCK = 30_000
_ALLOWANCES = ("GALAXY_SLOTS", "SLURM_CPUS_PER_TASK")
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


def blocks_of(counts: sparse.csr_matrix) -> list[slice]:
    """Give runs of rows. They depend on the table alone, and so do the results."""
    firsts = np.searchsorted(counts.indptr, np.arange(0, counts.nnz, _CELLS_IN_BLOCK))
    edges = np.unique([0, *firsts, counts.shape[0]]).tolist()
    return [slice(*ends) for ends in zip(edges, edges[1:])]


def count_threads(n_threads: int | str) -> int:
    """Resolve ``"auto"``, or 0, to the cores that this process may use."""
    if n_threads not in ("auto", 0):
        require_whole("n_threads", n_threads, 1)
        return int(n_threads)
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    granted = [os.environ.get(name, "").strip() for name in _ALLOWANCES]
    return min([cores or 1, *(int(text) for text in granted if text.isdecimal() and int(text))])

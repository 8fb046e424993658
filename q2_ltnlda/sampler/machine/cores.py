"""How many threads to use."""

from __future__ import annotations

import os

from ..settings import require_whole

_ALLOWANCES = ("GALAXY_SLOTS", "SLURM_CPUS_PER_TASK")


def count_threads(n_threads: int | str) -> int:
    """Resolve ``"auto"``, or 0, to the cores that this process may use."""
    if n_threads not in ("auto", 0):
        require_whole("n_threads", n_threads, 1)
        return int(n_threads)
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    granted = [os.environ.get(name, "").strip() for name in _ALLOWANCES]
    return min([cores or 1, *(int(text) for text in granted if text.isdecimal() and int(text))])

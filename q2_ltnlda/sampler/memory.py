"""Refuse a job that cannot fit in memory, before it starts."""

import os
import resource
from pathlib import Path

import psutil

from .lanes import ROW, round_up
from .problems import InputError
from .settings import Schedule

_CGROUPS = Path("/sys/fs/cgroup")


def _container_limits() -> list[int]:
    """Read the limits of this process's control groups, as Slurm and Docker set them."""
    try:
        lines = Path("/proc/self/cgroup").read_text().splitlines()
    except OSError:
        return []
    limits = []
    for _, controllers, path in (line.split(":", 2) for line in lines):
        name = {"": "memory.max", "memory": "memory.limit_in_bytes"}.get(controllers)
        group = Path(path.lstrip("/"))
        for folder in (group, *group.parents) if name else ():
            file = _CGROUPS / controllers / folder / str(name)
            if os.access(file, os.R_OK) and (text := file.read_text().strip()).isdecimal():
                limits.append(int(text))
    return limits


def available_bytes() -> int:
    used = psutil.Process().memory_info()
    room = [psutil.virtual_memory().available, *(each - used.rss for each in _container_limits())]
    address_space = resource.getrlimit(resource.RLIMIT_AS)[0]
    if address_space != resource.RLIM_INFINITY:
        room.append(address_space - used.vms)
    return max(int(min(room)), 0)


def require_memory(needed: float, remedy: str) -> None:
    available = available_bytes()
    if needed > available:
        raise InputError(
            f"{remedy}, or use a machine with more memory. The job needs about "
            f"{needed / 1e9:,.1f} GB, and {available / 1e9:,.1f} GB is free."
        )


def bytes_to_fit(
    shape: tuple[int, int], cells: int, pairs: int, k: int, schedule: Schedule, n_threads: int
) -> float:
    """Estimate the peak memory of a fit of a table with so many cells and touched pairs."""
    samples, features = shape
    state = 4.0 * (3 * pairs * k + (2 * cells + 35 * features) * round_up(k, ROW))
    kept = 4.0 * k * (2 * pairs + schedule.draws * (samples + features))
    one_subcommunity = 8.0 * schedule.draws * features * (2 * schedule.chains + 6)
    summaries = max(
        4.0 * k * (6 * pairs + schedule.chains * schedule.draws * samples), one_subcommunity
    )
    sampling = min(n_threads, schedule.chains) * state
    return 2e8 + 16 * pairs + max(120 * pairs, schedule.chains * kept + max(sampling, summaries))

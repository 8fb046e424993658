"""Refuse a job that cannot fit in memory, before it starts."""

import gc
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import psutil

from .problems import InputError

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


def _address_space_limits() -> list[int]:
    try:
        import resource
    except ImportError:  # Windows
        return []
    limit = resource.getrlimit(resource.RLIMIT_AS)[0]
    return [] if limit == resource.RLIM_INFINITY else [limit]


def available_bytes() -> int:
    used = psutil.Process().memory_info()
    free = [psutil.virtual_memory().available, *(each - used.rss for each in _container_limits())]
    free += [each - used.vms for each in _address_space_limits()]
    return max(int(min(free)), 0)


def require_memory(needed: float, remedy: str) -> None:
    available = available_bytes()
    if needed > available:
        raise InputError(
            f"{remedy}, or use a machine with more memory. The job needs about "
            f"{needed / 1e9:,.1f} GB, and {available / 1e9:,.1f} GB is free."
        )


@contextmanager
def collector_paused() -> Iterator[None]:
    """For work that makes many objects and no cycles, such as reading a reference tree.

    Python would search all of a QIIME 2 process's objects for cycles, again and again.
    """
    was_running = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_running:
            gc.enable()

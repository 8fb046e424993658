"""Share a list of steps between threads, which wait for each other inside the kernel.

A stage is a run of steps on the nodes, or a run of steps on blocks. A task is a whole stage for
one block, which keeps that block in the cache. Any one thread can do all the tasks, so none
depends on another thread being scheduled unless it has begun a task.
"""

from typing import Any, NamedTuple

import numpy as np
from numba import types
from numba.extending import intrinsic

from .compiling import inline

# Both count in steps times blocks. They are a cache line apart.
_TAKEN, _DONE = 0, 8
# About a millisecond. A thread that has waited longer returns, and leaves its core to others.
_MOST_POLLS = 2_000_000


class Work(NamedTuple):
    """Run ``steps`` over and over, for ``ticks`` steps in all. ``clock`` counts earlier ones."""

    steps: np.ndarray
    on_nodes: np.ndarray
    ticks: int
    blocks: int
    key: int
    clock: int
    counters: np.ndarray


class Task(NamedTuple):
    first_tick: int
    last_tick: int
    block: int
    size: int


def new_counters() -> np.ndarray:
    return np.zeros(_DONE + 1, dtype=np.int64)


def is_all_taken(work: Work) -> bool:
    return bool(work.counters[_TAKEN] == work.ticks * work.blocks)


def _counter(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    data = context.make_array(signature.args[0])(context, builder, values[0]).data
    return builder.gep(data, [values[1]])


@intrinsic
def _read(_: Any, counters: Any, which: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.load_atomic(_counter(context, builder, signature, values), "acquire", 8)

    return types.int64(counters, types.intp), emit


@intrinsic
def _add(_: Any, counters: Any, which: Any, amount: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        counter = _counter(context, builder, signature, values)
        return builder.atomic_rmw("add", counter, values[2], "acq_rel")

    return types.int64(counters, types.intp, types.int64), emit


@intrinsic
def _replace(_: Any, counters: Any, which: Any, old: Any, new: Any) -> Any:
    """Set a counter to ``new`` if it still holds ``old``, and say whether it did."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        counter = _counter(context, builder, signature, values)
        return builder.extract_value(builder.cmpxchg(counter, *values[2:], "acq_rel", "acquire"), 1)

    return types.boolean(counters, types.intp, types.int64, types.int64), emit


@inline
def take_task(work: Work) -> Task:
    """Take the next task once the stage before it is done. One of size 0 means to return."""
    for _ in range(_MOST_POLLS):
        taken = _read(work.counters, _TAKEN)
        first, block = divmod(taken, work.blocks)
        if first == work.ticks:
            break
        if _read(work.counters, _DONE) < first * work.blocks:
            continue
        on_nodes, last = work.on_nodes[first % len(work.steps)], first + 1
        while last < work.ticks and work.on_nodes[last % len(work.steps)] == on_nodes:
            last += 1
        after = last * work.blocks if on_nodes or block == work.blocks - 1 else taken + 1
        if _replace(work.counters, _TAKEN, taken, after):
            return Task(first, last, block, after - taken)
    return Task(0, 0, 0, 0)


@inline
def next_task(work: Work, finished: Task) -> Task:
    _add(work.counters, _DONE, finished.size)
    return take_task(work)

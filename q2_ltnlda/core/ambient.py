"""What the steps of one command share. QIIME 2 can pass nothing but artifacts between them."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import Any, TypeVar, cast

from .progress import Progress

Made = TypeVar("Made")


@dataclass
class Run:
    """Every run has one progress bar. The steps of an analysis also repeat no message or work."""

    is_analysis: bool
    progress: Progress = field(default_factory=Progress)
    said: dict[str, bool] = field(default_factory=dict)  # whether each message was a warning
    made: dict[Hashable, Any] = field(default_factory=dict)

    @property
    def times_warned(self) -> int:
        return sum(self.said.values())


_current: ContextVar[Run | None] = ContextVar("run", default=None)


@contextmanager
def _started(run: Run) -> Iterator[Run]:
    token, is_finished = _current.set(run), False
    try:
        yield run
        is_finished = True
    finally:
        _current.reset(token)
        run.progress.close(is_finished)


@contextmanager
def whole_analysis() -> Iterator[Run]:
    with _started(Run(is_analysis=True)) as run:
        yield run


def current_analysis() -> Run | None:
    run = _current.get()
    return run if run is not None and run.is_analysis else None


def is_news(message: str, is_warning: bool = False) -> bool:
    if (run := current_analysis()) is None:
        return True
    is_new = message not in run.said
    run.said[message] = is_warning
    return is_new


def shared(key: Hashable, make: Callable[[], Made]) -> Made:
    """Within an analysis, make what has this key only once."""
    if (run := current_analysis()) is None:
        return make()
    if key not in run.made:
        run.made[key] = make()
    return cast(Made, run.made[key])


@contextmanager
def part(share: float = 1.0) -> Iterator[Progress]:
    """Count what runs inside as this share of the enclosing part. The outermost starts a run."""
    if (run := _current.get()) is None:
        with _started(Run(is_analysis=False)) as run:
            yield run.progress
    else:
        with run.progress.part(share):
            yield run.progress


@contextmanager
def unplanned_part(share: float) -> Iterator[None]:
    """Do likewise for work that the enclosing part did not count on."""
    if (run := _current.get()) is not None:
        run.progress.total += share * run.progress.scale
    with part(share):
        yield

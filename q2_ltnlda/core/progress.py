"""One progress bar for a whole command, however its parts are nested."""

from __future__ import annotations

import sys
import time
from bisect import bisect_left
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from tqdm import tqdm

_BAR = "{desc}: {percentage:3.0f}%|{bar}| {elapsed} gone{postfix}"
# The pace is taken over this last share of the time, since stages differ from their plan.
_RECENT = 0.4
_ROUNDING = 1e-9
_SECONDS_BETWEEN_LINES = 10


class Progress:
    """Work is counted in shares of the plan. ``scale`` is the share of the part that is running."""

    def __init__(self) -> None:
        self.done, self.total, self.scale = 0.0, 1.0, 1.0
        self._times: list[float] = []
        self._marks: list[float] = []
        self._bar: Any = None
        self._printed = "", 0.0

    def show(self, stage: str, done: float) -> None:
        self.done, now = done, time.monotonic()
        share, left = min(done / self.total, 1.0), self.seconds_left(now)
        remaining = "" if left is None else f"{tqdm.format_interval(left)} left"
        if not sys.stderr.isatty():
            self._print_line(stage, share, now - self._times[0], remaining)
            return
        # Made late, so that nothing shows where nobody watches, and compiling is not timed.
        if self._bar is None:
            self._bar = tqdm(total=1.0, desc=stage, bar_format=_BAR)
        self._bar.n = share
        self._bar.set_postfix_str(remaining, False)
        self._bar.set_description_str(stage)

    def _print_line(self, stage: str, share: float, gone: float, remaining: str) -> None:
        """A log gets a line for each stage, and more of them ever more seldom."""
        if stage != self._printed[0] or gone >= 1.1 * self._printed[1] + _SECONDS_BETWEEN_LINES:
            self._printed = stage, gone
            line = f"{stage}: {share:4.0%}, {tqdm.format_interval(gone)} gone, {remaining}"
            print(line.removesuffix(", "), file=sys.stderr, flush=True)

    def seconds_left(self, now: float) -> float | None:
        times, marks = self._times, self._marks
        times.append(now)
        marks.append(self.done)
        since = max(bisect_left(times, now - _RECENT * (now - times[0])) - 1, 0)
        gained = self.done - marks[since]
        return (
            max(self.total - self.done, 0) * (now - times[since]) / gained
            if gained > _ROUNDING
            else None
        )

    @contextmanager
    def part(self, share: float) -> Iterator[None]:
        """Count what runs inside as this share of the part that is running."""
        scale, left = self.scale, self.total - self.done - share * self.scale
        self.scale *= share
        try:
            yield
        finally:
            self.scale, self.done = scale, self.total - left

    def close(self, is_finished: bool) -> None:
        if is_finished and self._times:
            self.show("Done", self.total)
        if self._bar is not None:
            self._bar.close()


def above_bar() -> Any:
    """Give a context in which to print without breaking the bar's line."""
    return tqdm.external_write_mode()

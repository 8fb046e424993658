"""The numbers of a table's rows."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from .text import refusal

_GROUPED = re.compile(r"[1-9]\d{0,2}([., '’\u00a0\u202f]\d{3})+")
_NUMBER = re.compile(r"\+?(\d+[.,]?\d*|[.,]\d+)(e[-+]?\d+)?|-0([.,]0*)?", re.IGNORECASE | re.ASCII)
_NUMBERLIKE = re.compile(
    r"[-+−<>]?[\d.,_ '’%]*(e[-+]?\d+)?|na|n/a|nan|-?inf|null|#\S+", re.IGNORECASE
)
# Far beyond any count, and small enough that sums stay finite.
_LARGEST = 1e18
# MetaPhlAn gives what rounding leaves of 100% to its last species, which can take that below 0.
_REMAINDER = 0.005


def is_number(cell: str) -> bool:
    return bool(_NUMBER.fullmatch(cell.strip()))


def is_wordy(cell: str) -> bool:
    """Tell text from a number, even one that is miswritten or marked as missing."""
    return not _NUMBERLIKE.fullmatch(cell.strip())


class NumberReader:
    """Reads row by row, and at the end refuses marks that could only be thousands separators."""

    def __init__(self, sample_ids: Sequence[str]) -> None:
        self._sample_ids = sample_ids
        self._decimal_marks: set[str] = set()
        self._grouped: dict[str, tuple[int, str]] = {}

    def read(self, line: int, cells: list[str]) -> np.ndarray:
        """An empty cell is 0, and a comma may mark decimals."""
        text = "".join(cells)
        for mark in ".,":
            if mark in text and mark not in self._decimal_marks:
                self._note(mark, line, cells)
        plain = [cell.replace(",", ".") for cell in cells] if "," in text else cells
        try:
            filled = [cell or "0" for cell in plain] if "" in cells else plain
            values = np.fromiter(map(float, filled), float, len(filled))
        except ValueError:
            values = np.array([math.nan])
        if "_" in text or not ((values >= 0) & (values < _LARGEST)).all():
            by_sample = zip(cells, self._sample_ids)
            return np.array([self._read_one(line, cell, sample) for cell, sample in by_sample])
        return values

    def finish(self) -> None:
        remedy = "Save the table without thousands separators or, for decimals, with four places"
        for mark, (line, cell) in self._grouped.items():
            if mark not in self._decimal_marks:
                raise refusal(remedy, line, f"has {cell!r}, which could be either")

    def _note(self, mark: str, line: int, cells: list[str]) -> None:
        """Record that this mark is a decimal one, or else the first cell that leaves it open."""
        marked = (cell.strip() for cell in cells if mark in cell)
        for cell in marked:
            if not _GROUPED.fullmatch(cell):
                self._decimal_marks.add(mark)
                return
            self._grouped.setdefault(mark, (line, cell))

    @staticmethod
    def _read_one(line: int, cell: str, sample: str) -> float:
        if not cell.strip():
            return 0.0
        if is_number(cell) and (value := float(cell.replace(",", "."))) < _LARGEST:
            return value
        with suppress(ValueError):
            if -_REMAINDER < float(cell.replace(",", ".")) < 0:
                return 0.0
        remedy = "Give plain numbers of at least 0, with no thousands separators and 0 for none"
        raise refusal(remedy, line, f"has {cell[:40]!r} under {sample[:40]!r}")

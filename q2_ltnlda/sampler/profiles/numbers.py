"""The numbers of a table's rows."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence

import numpy as np

from .text import refusal

_GROUPED = re.compile(r"[1-9]\d{0,2}([., '’\u00a0\u202f]\d{3})+")
_NUMBER = re.compile(r"\+?(\d+[.,]?\d*|[.,]\d+)(e[-+]?\d+)?|-0([.,]0*)?", re.IGNORECASE | re.ASCII)
# Far beyond any count, and small enough that sums stay finite.
_LARGEST = 1e18


def is_number(cell: str) -> bool:
    return bool(_NUMBER.fullmatch(cell.strip()))


class NumberReader:
    """Reads row by row, and at the end refuses marks that could only be thousands separators."""

    def __init__(self, sample_ids: Sequence[str]) -> None:
        self._sample_ids = sample_ids
        self._has_decimals = False
        self._grouped: tuple[int, str] | None = None

    def read(self, line: int, cells: list[str]) -> np.ndarray:
        """An empty cell is 0, and a comma may mark decimals."""
        text = "".join(cells)
        if not self._has_decimals and not text.isdecimal():
            self._note_marks(line, cells)
        plain = [cell.replace(",", ".") for cell in cells] if "," in text else cells
        try:
            filled = [cell or "0" for cell in plain] if "" in cells else plain
            values = np.fromiter(map(float, filled), float, len(filled))
        except ValueError:
            values = np.array([math.nan])
        if "_" in text or not ((values >= 0) & (values < _LARGEST)).all():
            return np.array([self._read_one(line, *each) for each in zip(cells, self._sample_ids)])
        return values

    def finish(self) -> None:
        if self._grouped and not self._has_decimals:
            line, cell = self._grouped
            remedy = (
                "Save the table without thousands separators or, for decimals, with four places"
            )
            raise refusal(remedy, line, f"has {cell!r}, which could be either")

    def _note_marks(self, line: int, cells: list[str]) -> None:
        for cell in filter(None, map(str.strip, cells)):
            if _GROUPED.fullmatch(cell):
                self._grouped = self._grouped or (line, cell)
            elif not cell.isdecimal():
                self._has_decimals = True
                return

    @staticmethod
    def _read_one(line: int, cell: str, sample: str) -> float:
        if not cell.strip():
            return 0.0
        if is_number(cell) and (value := float(cell.replace(",", "."))) < _LARGEST:
            return value
        remedy = "Give plain numbers of at least 0, with no thousands separators and 0 for none"
        raise refusal(remedy, line, f"has {cell[:40]!r} for the sample {sample[:40]!r}")

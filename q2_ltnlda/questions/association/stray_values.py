"""Notice a number that lies so far from the rest that it alone decides a line."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...core import Notice
from ...data import Column, listed, spelled
from .design import Design

# Gaps to the other values, in multiples of their range. From the first, a value is named if the
# findings turn on it. From the second it is always named: it then sets the effect by itself.
_FAR, _VERY_FAR = 1, 3
_MOST_VALUES, _LEAST_OTHER_VALUES = 3, 4
# A value that more subjects have is part of the design, such as a late visit, unless it is a code.
_FEW_SUBJECTS, _FEW_OF_SUBJECTS = 2, 0.1
_CODE_FOR_MISSING = re.compile(r"-?(9{2,}|8{3,}|7{3,})|-9")

# The terms and subcommunities that are findings, once these samples are left out. None if the
# question then has no answer.
FindingsWithout = Callable[[pd.Index], "set[tuple[str, str]] | None"]


class _Strays(NamedTuple):
    is_stray: pd.Series
    distance: float


def _are_rare(column: Column, is_stray: pd.Series, subject: pd.Series) -> bool:
    texts = [spelled(column, value) for value in column.values[is_stray].unique()]
    few = max(_FEW_SUBJECTS, _FEW_OF_SUBJECTS * subject.nunique())
    return subject[is_stray].nunique() <= few or all(map(_CODE_FOR_MISSING.fullmatch, texts))


def _candidates(column: Column, subject: pd.Series) -> Iterator[_Strays]:
    """Set aside the lowest and the highest few values, in every combination."""
    distinct = np.unique(column.values)
    for low in range(_MOST_VALUES + 1):
        for high in range(0 if low else 1, _MOST_VALUES + 1 - low):
            others = distinct[low : len(distinct) - high]
            if len(distinct) - low - high < _LEAST_OTHER_VALUES:
                continue
            gaps = [others[0] - distinct[low - 1]] if low else []
            gaps += [distinct[-high] - others[-1]] if high else []
            is_stray = ~column.values.between(others[0], others[-1])
            if (distance := min(gaps) / np.ptp(others)) >= _FAR and _are_rare(
                column, is_stray, subject
            ):
                yield _Strays(is_stray, distance)


def _message(column: Column, is_stray: pd.Series, changed: int) -> str:
    strays, others = column.values[is_stray], column.values[~is_stray]
    values = ", ".join(spelled(column, value) for value in np.unique(strays))
    low, high = (spelled(column, end, True) for end in (others.min(), others.max()))
    decides = f" Without it, the findings change in {changed} of the tests." if changed else ""
    return (
        f"Check {column.name!r}, and empty the cell if it is a typing error or a code for no "
        f"value: it is {values} in {listed(strays.index, 'sample')}, and otherwise {low} to "
        f"{high}.{decides}"
    )


def about_stray_values(design: Design, findings_without: FindingsWithout) -> list[Notice]:
    """Each notice's IDs are the column's name and then the samples."""
    used, notices = design.covariates, []
    for column in (it for it in (*used.columns, *used.adjusters) if it.is_numeric):
        candidates = _candidates(column, used.subject)
        if (strays := max(candidates, key=lambda it: it.distance, default=None)) is None:
            continue
        samples = strays.is_stray.index[strays.is_stray]
        with_them, without_them = findings_without(samples[:0]), findings_without(samples)
        changed = 0 if with_them is None or without_them is None else len(with_them ^ without_them)
        if changed or strays.distance >= _VERY_FAR:
            message = _message(column, strays.is_stray, changed)
            notices.append(Notice("stray-value", message, (column.name, *samples)))
    return notices

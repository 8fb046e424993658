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

# Gaps to the other values, in multiples of their range.
_FAR = 1  # named if the findings turn on it
_VERY_FAR = 3  # always named: it then sets the effect by itself
# Only a few different values can be strays, and enough must be left to have a range.
_MOST_VALUES = 3
_LEAST_OTHER_VALUES = 4
# A value that more subjects have is part of the design, such as a late visit, unless it is a code.
_FEW_SUBJECTS = 2
_FEW_OF_SUBJECTS = 0.1
_CODE_FOR_MISSING = re.compile(r"-?(9{2,}|8{3,}|7{3,})|-9")

# The terms and subcommunities that are findings, once these samples are left out. None if the
# question then has no answer.
FindingsWithout = Callable[[pd.Index], "set[tuple[str, str]] | None"]


class _Strays(NamedTuple):
    is_stray: pd.Series
    distance: float  # to the other values, in multiples of their range


def _are_rare(column: Column, is_stray: pd.Series, subject: pd.Series) -> bool:
    texts = [spelled(column, value) for value in column.values[is_stray].unique()]
    few = max(_FEW_SUBJECTS, _FEW_OF_SUBJECTS * subject.nunique())
    return subject[is_stray].nunique() <= few or all(map(_CODE_FOR_MISSING.fullmatch, texts))


def _candidates(column: Column, subject: pd.Series) -> Iterator[_Strays]:
    """Set aside the lowest and the highest few values, in every combination."""
    distinct = np.unique(column.values)
    for lowest in range(_MOST_VALUES + 1):
        for highest in range(_MOST_VALUES + 1 - lowest):
            set_aside = lowest + highest
            if set_aside == 0 or len(distinct) - set_aside < _LEAST_OTHER_VALUES:
                continue
            kept = distinct[lowest : len(distinct) - highest]
            gaps = []
            if lowest:
                gaps.append(kept[0] - distinct[lowest - 1])
            if highest:
                gaps.append(distinct[-highest] - kept[-1])
            distance = min(gaps) / np.ptp(kept)
            is_stray = ~column.values.between(kept[0], kept[-1])
            if distance >= _FAR and _are_rare(column, is_stray, subject):
                yield _Strays(is_stray, distance)


def _message(column: Column, is_stray: pd.Series, changed: int) -> str:
    strays = column.values[is_stray]
    usual = column.values[~is_stray]
    values = ", ".join(spelled(column, value) for value in np.unique(strays))
    low = spelled(column, usual.min(), is_short=True)
    high = spelled(column, usual.max(), is_short=True)
    decides = f" Without it, the findings change in {changed} of the tests." if changed else ""
    return (
        f"Check {column.name!r}, and empty the cell if it is a typing error or a code for no "
        f"value: it is {values} in {listed(strays.index, 'sample')}, and otherwise {low} to "
        f"{high}.{decides}"
    )


def about_stray_values(design: Design, findings_without: FindingsWithout) -> list[Notice]:
    """Each notice's IDs are the column's name and then the samples."""
    notices = []
    for column in design.covariates.all_columns:
        if not column.is_numeric:
            continue
        candidates = _candidates(column, design.covariates.subject)
        strays = max(candidates, key=lambda candidate: candidate.distance, default=None)
        if strays is None:
            continue
        samples = strays.is_stray.index[strays.is_stray]
        no_samples = samples[:0]
        with_them = findings_without(no_samples)
        without_them = findings_without(samples)
        changed = 0 if with_them is None or without_them is None else len(with_them ^ without_them)
        if changed or strays.distance >= _VERY_FAR:
            message = _message(column, strays.is_stray, changed)
            notices.append(Notice("stray-value", message, (column.name, *samples)))
    return notices

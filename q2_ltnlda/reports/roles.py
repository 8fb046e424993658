"""Guess what each metadata column is for, by its name, and check the guess against its values."""

from __future__ import annotations

import re
from collections.abc import Mapping

import numpy as np
import pandas as pd

from ..core import variation_between
from ..data import DATES, Column

_TIME = re.compile("time|day|week|month|hour|visit|date|gestation", re.IGNORECASE)
_AGE = re.compile("(^|[^a-z])(age|year)", re.IGNORECASE)
_NO_TIME = re.compile("read|count|depth|score|fold|run|batch|plate|(^|[^a-z])id", re.IGNORECASE)
MOST_GROUPS = 20  # a figure cannot tell more apart
_MOST_LINES_OR_SHADES = 12
_LEAST_EXPLAINED = 0.01  # a column that explains less is not worth showing first
_BY_CHANCE = 0.01  # the p-value above which a column does not explain one subcommunity
# Times seldom repeat within a series: at least this share of them is distinct.
_LEAST_DISTINCT = 0.9
# Columns that explain this much of what the best does are taken to explain it equally.
_AS_WELL = 0.9


def _explained(groups: pd.Series, abundance: np.ndarray) -> float:
    """Give the share of the variance that lies between groups, less what chance would give."""
    samples = groups.count()
    levels = groups.nunique()
    by_subcommunity = variation_between(abundance, pd.factorize(groups)[0])
    if by_subcommunity is None or levels > min(MOST_GROUPS, samples / 2):
        return -np.inf
    variation = by_subcommunity.pooled()
    if abundance.shape[1] == 1 and variation.p_value > _BY_CHANCE:
        return -np.inf
    return float(variation.share * samples / len(groups))


def most_telling(groupings: Mapping[str, pd.Series], abundance: np.ndarray) -> str | None:
    """Of the columns that explain most, give the one with the fewest levels."""
    shares = {name: _explained(groups, abundance) for name, groups in groupings.items()}
    least = max(_AS_WELL * max(shares.values(), default=0), _LEAST_EXPLAINED)
    equals = [name for name, share in shares.items() if share >= least]
    return min(equals, key=lambda name: (groupings[name].nunique(), -shares[name]), default=None)


def _is_named_like_time(column: Column) -> bool:
    return column.kind == DATES or bool(_TIME.search(column.name))


def _is_time(column: Column, subject: pd.Series | None) -> bool:
    values = column.values.dropna()
    least_distinct = _LEAST_DISTINCT * len(values)
    # With no subjects to tell apart, a line makes sense only through a single series.
    if subject is None:
        is_one_series = len(values) > 2 and values.nunique() >= least_distinct
        return _is_named_like_time(column) and is_one_series
    distinct = values.groupby(subject).nunique()
    subjects_with_series = (distinct > 1).sum()
    if subjects_with_series < max(len(distinct) / 2, 1):
        return False
    if _is_named_like_time(column) or _AGE.search(column.name):
        return True
    # Under another name, it must behave as days do: whole, and seldom repeated.
    is_like_days = (values % 1 == 0).all() and distinct.sum() >= least_distinct
    return bool(is_like_days) and not _NO_TIME.search(column.name)


def time_column(columns: Mapping[str, Column], subject: str | None) -> str | None:
    subjects = None if subject is None else columns[subject].values
    times = [
        column for column in columns.values() if column.is_numeric and _is_time(column, subjects)
    ]

    def preference(column: Column) -> tuple[bool, bool, int, int]:
        is_age = bool(_AGE.search(column.name))
        # Of two with as many values, "days-since-start" beats a calendar's "day".
        return _is_named_like_time(column), is_age, column.values.nunique(), len(column.name)

    return max(times, key=preference).name if times else None


def lines_and_shading(
    columns: Mapping[str, Column], subject: str | None, time: str | None
) -> dict[str, str | None]:
    """What differs between samples taken together needs lines; what changes over time, shading."""
    if time is None:
        return {"site": None, "shade": None}
    by_subject = [] if subject is None else [columns[subject].values]
    by_occasion = [*by_subject, columns[time].values]
    sites = []
    shades = []
    for name, column in columns.items():
        values = column.values
        if (
            column.is_numeric
            or name == subject
            or not 1 < values.nunique() <= _MOST_LINES_OR_SHADES
        ):
            continue
        differs_on_occasion = values.groupby(by_occasion).nunique() > 1
        if differs_on_occasion.mean() > 0.5:
            sites.append(name)
        elif subject is None or values.groupby(by_subject).nunique().max() > 1:
            shades.append(name)
    return {"site": sites[0] if sites else None, "shade": shades[0] if shades else None}

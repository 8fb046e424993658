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
MOST_GROUPS = 20
_LEAST_EXPLAINED, _BY_CHANCE = 0.01, 0.01
# Columns that explain this much of what the best does are taken to explain it equally.
_AS_WELL = 0.9


def explained(groups: pd.Series, abundance: np.ndarray) -> float:
    """Give the share of the variance that lies between groups, less what chance would give."""
    samples, levels = groups.count(), groups.nunique()
    by_subcommunity = variation_between(abundance, pd.factorize(groups)[0])
    if by_subcommunity is None or levels > min(MOST_GROUPS, samples / 2):
        return -np.inf
    variation = by_subcommunity.pooled()
    if abundance.shape[1] == 1 and variation.p_value > _BY_CHANCE:
        return -np.inf
    return float(variation.share * samples / len(groups))


def most_telling(groupings: Mapping[str, pd.Series], abundance: np.ndarray) -> str | None:
    """Of the columns that explain most, give the one with the fewest levels."""
    shares = {name: explained(groups, abundance) for name, groups in groupings.items()}
    least = max(_AS_WELL * max(shares.values(), default=0), _LEAST_EXPLAINED)
    equals = [name for name, share in shares.items() if share >= least]
    return min(equals, key=lambda name: (groupings[name].nunique(), -shares[name]), default=None)


def _is_time(column: Column, subject: pd.Series | None) -> bool:
    values = column.values.dropna()
    is_named = column.kind == DATES or bool(_TIME.search(column.name))
    # With no subjects to tell apart, a line makes sense only through a single series.
    if subject is None:
        return is_named and len(values) > 2 and values.nunique() >= 0.9 * len(values)
    within = values.groupby(subject).agg(["nunique", "size"])
    if not (within["nunique"] > 1).sum() >= max(len(within) / 2, 1):
        return False
    # Under another name, it must behave as days do: whole, and seldom repeated.
    is_like_days = (values % 1 == 0).all() and within["nunique"].sum() >= 0.9 * len(values)
    return is_named or bool(
        _AGE.search(column.name) or (is_like_days and not _NO_TIME.search(column.name))
    )


def time_column(columns: Mapping[str, Column], subject: str | None) -> str | None:
    owner = None if subject is None else columns[subject].values
    times = [it for it in columns.values() if it.is_numeric and _is_time(it, owner)]

    def rank(column: Column) -> tuple[bool, bool, int, int]:
        is_named = column.kind == DATES or bool(_TIME.search(column.name))
        # Of two with as many values, "days-since-start" beats a calendar's "day".
        return is_named, bool(_AGE.search(column.name)), column.values.nunique(), len(column.name)

    return max(times, key=rank).name if times else None


def lines_and_shading(
    columns: Mapping[str, Column], subject: str | None, time: str | None
) -> dict[str, str | None]:
    """What differs between samples taken together needs lines; what changes over time, shading."""
    if time is None:
        return {"site": None, "shade": None}
    owner = [] if subject is None else [columns[subject].values]
    groups = {
        name: column.values
        for name, column in columns.items()
        if not column.is_numeric and name != subject and 1 < column.values.nunique() <= 12
    }
    occasion = [*owner, columns[time].values]
    sites = [
        name for name, it in groups.items() if (it.groupby(occasion).nunique() > 1).mean() > 0.5
    ]
    shades = [
        name
        for name, values in groups.items()
        if name not in sites and (not owner or values.groupby(owner).nunique().max() > 1)
    ]
    return {"site": next(iter(sites), None), "shade": next(iter(shades), None)}

"""Read ``a*b`` among the covariates, and check that the samples can show that interaction."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...core import InputError, Notice, some_of
from ...data import Column, notice_about, spelled

Pair = tuple[str, str]
# Some group's samples reach furthest by chance. Those beyond the others' are kept if they are few.
_FEW_SUBJECTS = 4
_FEW_OF_SAMPLES = 0.03
# Of the shared span. Further than this from its group's samples, nothing holds a curve in place.
_REACH_OF_A_SAMPLE = 0.1


def _pair(text: str, known: Collection[str]) -> Pair:
    """A column's own name may hold a star, so each is tried as the one between the two."""
    cuts = [position for position, character in enumerate(text) if character == "*"]
    pairs = [(text[:cut].strip(), text[cut + 1 :].strip()) for cut in cuts]
    first, second = max(pairs, key=lambda pair: sum(name in known for name in pair))
    if first == second or any("*" in name and name not in known for name in (first, second)):
        raise InputError(
            f"Write an interaction as two different columns, such as group*time; one is {text!r}."
        )
    return first, second


def split_interactions(
    covariates: Sequence[str], known: Collection[str]
) -> tuple[list[str], list[Pair]]:
    """Give the columns to test, and the pairs of them that interact.

    Examples
    --------
    >>> split_interactions(["sex", "arm * week", "week*arm"], ["arm", "sex", "week"])
    (['sex', 'arm', 'week'], [('arm', 'week')])
    """
    names: list[str] = []
    pairs: dict[frozenset[str], Pair] = {}
    for text in covariates:
        if text in known or "*" not in str(text):
            names.append(text)
        else:
            pair = _pair(text, known)
            names.extend(pair)
            pairs.setdefault(frozenset(pair), pair)
    return list(dict.fromkeys(names)), list(pairs.values())


def require_every_combination(first: Column, second: Column) -> None:
    """Refuse an interaction for which some group lacks a level, or a slope."""
    interaction = f"{first.name}*{second.name}"
    groups = [column for column in (first, second) if not column.is_numeric]
    if len(groups) == 2:
        counts = pd.crosstab(first.values, second.values).stack()
        if empty := [f"{row} with {column}" for row, column in counts.index[counts == 0]]:
            raise InputError(
                f"Merge or filter out levels, or test the columns without {interaction!r}: it "
                f"needs samples in every combination, and there are none of {some_of(empty)}."
            )
    elif groups:
        number = first if first.is_numeric else second
        distinct = number.values.groupby(groups[0].values).nunique()
        if flat := list(distinct.index[distinct < 2]):
            raise InputError(
                f"Merge or filter out levels, or test the columns without {interaction!r}: it "
                f"needs a slope in each, and {number.name!r} has only one value in {some_of(flat)}."
            )


class SharedSpan(NamedTuple):
    """The ends of a number's values that every group covers."""

    groups: Column
    number: Column
    low: float
    high: float


def shared_span(first: Column, second: Column) -> SharedSpan | None:
    """None unless one column holds groups, and the other a number."""
    if first.is_numeric == second.is_numeric:
        return None
    groups, number = (second, first) if first.is_numeric else (first, second)
    by_group = number.values.groupby(groups.values)
    return SharedSpan(groups, number, low=by_group.min().max(), high=by_group.max().min())


def _are_few(is_counted: pd.Series, subject: pd.Series) -> bool:
    subjects = subject[is_counted.index[is_counted]].nunique()
    return bool(subjects < _FEW_SUBJECTS or is_counted.mean() < _FEW_OF_SAMPLES)


class Gap(NamedTuple):
    """A long stretch in which a level has no samples, and the others' samples far inside it."""

    level: str
    start: str
    end: str
    is_inside: pd.Series


def _gaps(groups: Column, number: Column, reach: float) -> list[Gap]:
    """Find the stretches that lie further than ``reach`` from all of some level's samples."""
    gaps = []
    for level, values in number.values.groupby(groups.values):
        sampled = np.unique(values)
        for before in np.flatnonzero(np.diff(sampled) > 2 * reach):
            start, end = sampled[before : before + 2]
            is_inside = number.values.between(start + reach, end - reach, inclusive="neither")
            gaps.append(
                Gap(
                    level=str(level),
                    start=spelled(number, start, is_short=True),
                    end=spelled(number, end, is_short=True),
                    is_inside=is_inside,
                )
            )
    return gaps


def outside_gaps(
    first: Column, second: Column, subject: pd.Series, curves: Collection[str]
) -> tuple[pd.Index, list[Notice]]:
    """A line can bridge a gap in one group's samples. A curve would swing there."""
    samples = first.values.index
    span = shared_span(first, second)
    if span is None or span.number.name not in curves:
        return samples, []
    groups, number, low, high = span
    gaps = _gaps(groups, number, _REACH_OF_A_SAMPLE * (high - low))
    gaps = [gap for gap in gaps if not _are_few(gap.is_inside, subject)]
    if not gaps:
        return samples, []
    is_inside = np.any([gap.is_inside for gap in gaps], axis=0)
    lacking = "; ".join(
        f"{gap.level} has none between {gap.start} and {gap.end}" for gap in gaps[:3]
    )
    distinct = number.values.mask(is_inside).groupby(groups.values).nunique()
    if distinct.min() < 3:
        raise InputError(
            f"Take {number.name!r} out of curves, or filter out levels of {groups.name!r}: curves "
            f"are compared at three or more values near which every level has samples. {lacking}."
        )
    what_happened = (
        f"The curves of {groups.name!r} are compared only where every level has samples, and in "
        f"{number.name!r}, {lacking}. The other levels' samples there were left out"
    )
    return samples[~is_inside], notice_about("gap", what_happened, samples[is_inside], "sample")


def within_shared_span(
    first: Column, second: Column, subject: pd.Series
) -> tuple[pd.Index, list[Notice]]:
    """Give the samples in which the groups' courses can be compared."""
    samples = first.values.index
    if (span := shared_span(first, second)) is None:
        return samples, []
    groups, number, low, high = span
    is_within = number.values.between(low, high)
    is_below = number.values < low
    is_above = number.values > high
    if low < high and _are_few(is_below, subject) and _are_few(is_above, subject):
        return samples, []
    distinct = number.values.where(is_within).groupby(groups.values).nunique()
    if distinct.min() < 2:
        raise InputError(
            f"Filter out levels of {groups.name!r}, or test the columns without their interaction: "
            f"there is no stretch of {number.name!r} in which all were sampled, so their changes "
            "cannot be compared."
        )
    what_happened = (
        f"The levels of {groups.name!r} are compared where all were sampled, from "
        f"{spelled(number, low, is_short=True)} to {spelled(number, high, is_short=True)} in "
        f"{number.name!r}. Samples beyond that were left out"
    )
    return samples[is_within], notice_about("span", what_happened, samples[~is_within], "sample")

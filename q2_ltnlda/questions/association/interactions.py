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
_FEW_SUBJECTS, _FEW_OF_SAMPLES = 4, 0.03
# Of the shared span. Further than this from its group's samples, nothing holds a curve in place.
_REACH_OF_A_SAMPLE = 0.1


def _pair(text: str, known: Collection[str]) -> Pair:
    """A column's own name may hold a star, so each is tried as the one between the two."""
    cuts = [at for at, character in enumerate(text) if character == "*"]
    pairs = [(text[:at].strip(), text[at + 1 :].strip()) for at in cuts]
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
            names += (pair := _pair(text, known))
            pairs.setdefault(frozenset(pair), pair)
    return list(dict.fromkeys(names)), list(pairs.values())


def require_every_combination(first: Column, second: Column) -> None:
    both = f"{first.name}*{second.name}"
    groups = [column for column in (first, second) if not column.is_numeric]
    if len(groups) == 2:
        counts = pd.crosstab(first.values, second.values).stack()
        if empty := [f"{one} with {other}" for one, other in counts.index[counts == 0]]:
            raise InputError(
                f"Merge or filter out levels, or test the columns without {both!r}: it needs "
                f"samples in every combination, and there are none of {some_of(empty)}."
            )
    elif groups:
        number = first if first.is_numeric else second
        values = number.values.groupby(groups[0].values).nunique()
        if flat := list(values.index[values < 2]):
            raise InputError(
                f"Merge or filter out levels, or test the columns without {both!r}: it needs a "
                f"slope in each, and {number.name!r} has only one value in {some_of(flat)}."
            )


def shared_span(first: Column, second: Column) -> tuple[Column, Column, float, float] | None:
    """For groups and a number, give both, and the ends of the values that every group covers."""
    if first.is_numeric == second.is_numeric:
        return None
    groups, number = (second, first) if first.is_numeric else (first, second)
    by_group = number.values.groupby(groups.values)
    return groups, number, by_group.min().max(), by_group.max().min()


def _are_few(is_counted: pd.Series, subject: pd.Series) -> bool:
    subjects = subject[is_counted.index[is_counted]].nunique()
    return bool(subjects < _FEW_SUBJECTS or is_counted.mean() < _FEW_OF_SAMPLES)


class Gap(NamedTuple):
    """A long stretch in which a level has no samples, and the others' samples far inside it."""

    level: str
    ends: tuple[str, str]
    is_inside: pd.Series


def _gaps(groups: Column, number: Column, reach: float) -> list[Gap]:
    gaps = []
    for level, values in number.values.groupby(groups.values):
        sampled = np.unique(values)
        for at in np.flatnonzero(np.diff(sampled) > 2 * reach):
            start, end = sampled[at : at + 2]
            is_inside = number.values.between(start + reach, end - reach, inclusive="neither")
            ends = spelled(number, start, True), spelled(number, end, True)
            gaps.append(Gap(str(level), ends, is_inside))
    return gaps


def outside_gaps(
    first: Column, second: Column, subject: pd.Series, curves: Collection[str]
) -> tuple[pd.Index, list[Notice]]:
    """A line can bridge a gap in one group's samples. A curve would swing there."""
    samples, span = first.values.index, shared_span(first, second)
    if span is None or span[1].name not in curves:
        return samples, []
    groups, number, low, high = span
    gaps = _gaps(groups, number, _REACH_OF_A_SAMPLE * (high - low))
    if not (gaps := [gap for gap in gaps if not _are_few(gap.is_inside, subject)]):
        return samples, []
    is_inside = np.any([gap.is_inside for gap in gaps], axis=0)
    lacking = "; ".join(
        f"{gap.level} has none between {gap.ends[0]} and {gap.ends[1]}" for gap in gaps[:3]
    )
    values = number.values.mask(is_inside).groupby(groups.values).nunique()
    if values.min() < 3:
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
    is_within, beyond = (
        number.values.between(low, high),
        (number.values < low, number.values > high),
    )
    if low < high and all(_are_few(is_beyond, subject) for is_beyond in beyond):
        return samples, []
    values = number.values.where(is_within).groupby(groups.values).nunique()
    if values.min() < 2:
        raise InputError(
            f"Filter out levels of {groups.name!r}, or test the columns without their interaction: "
            f"there is no stretch of {number.name!r} in which all were sampled, so their changes "
            "cannot be compared."
        )
    what_happened = (
        f"The levels of {groups.name!r} are compared where all were sampled, from "
        f"{spelled(number, low, True)} to {spelled(number, high, True)} in {number.name!r}. "
        "Samples beyond that were left out"
    )
    return samples[is_within], notice_about("span", what_happened, samples[~is_within], "sample")

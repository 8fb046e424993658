"""Read ``a*b`` among the covariates, and check that the samples can show that interaction."""

from __future__ import annotations

from collections.abc import Collection, Sequence

import pandas as pd

from ..inputs.metadata import Column, spelled
from ..inputs.wording import notice_about
from ..problems import InputError, Notice, some_of

Pair = tuple[str, str]
# Some group's samples reach furthest by chance. Those beyond the others' are kept if they are few.
_FEW_SUBJECTS, _FEW_OF_SAMPLES = 4, 0.03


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
    are_few = (
        subject[it].nunique() < _FEW_SUBJECTS or it.mean() < _FEW_OF_SAMPLES for it in beyond
    )
    if low < high and all(are_few):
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

"""Read ``a*b`` among the covariates, and check that the samples can show that interaction."""

from collections.abc import Collection, Sequence

import pandas as pd

from ..inputs.metadata import Column
from ..problems import InputError, some_of

Pair = tuple[str, str]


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

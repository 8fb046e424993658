"""Sample metadata for a page: its values, its groups, and a guess at what each column is for."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import pandas as pd

from ..data import Column, as_subjects, guess_subjects, numbered, read_column, spelled
from . import roles

NO_VALUE = "no value"
# A number with up to this many values has a group for each, and any other goes into ranges.
_MOST_SINGLE_VALUES = 12
_RANGES = 6
# Keeps a value at the very top of a range from starting the next.
_JUST_BELOW = 1e-9


def _ranges_of(column: Column) -> tuple[list[str], pd.Series]:
    values = column.values
    is_few = values.nunique() <= _MOST_SINGLE_VALUES
    coarse = values if is_few else np.floor(values.rank(pct=True) * _RANGES - _JUST_BELOW)
    ends = values.groupby(coarse).agg(["min", "max"])
    labels = [
        " to ".join(dict.fromkeys(spelled(column, end, not is_few) for end in pair))
        for pair in ends.to_numpy().tolist()
    ]
    return labels, coarse.rank(method="dense") - 1


def labelled_groups(column: Column) -> tuple[list[str], pd.Series]:
    """Give labels in order, and each sample's place among them. Many numbers go into ranges."""
    if column.is_numeric:
        labels, number = _ranges_of(column)
    else:
        labels = list(column.levels)
        number = column.values.map({label: place for place, label in enumerate(labels)})
    if number.isna().any():
        number = number.fillna(len(labels))
        labels.append(NO_VALUE)
    return labels, number.astype(int)


def describe_column(column: Column) -> dict[str, Any]:
    labels, number = labelled_groups(column)
    numbers = [None if pd.isna(value) else value for value in column.values.tolist()]
    return {
        "name": column.name,
        "labels": labels,
        "group": number.tolist(),
        "numbers": numbers if column.is_numeric else None,
        "isComplete": bool(column.values.notna().all()),
        "firstDate": None if column.first_date is None else column.first_date.isoformat(),
    }


def _groupings(described: Iterable[dict[str, Any]]) -> dict[str, pd.Series]:
    """Give each sample's place among a column's labels. Having no value explains nothing."""
    groupings = {}
    for column in described:
        labels = column["labels"] if column["isComplete"] else column["labels"][:-1]
        place = pd.Series(column["group"])
        groupings[column["name"]] = place.where(place < len(labels))
    return groupings


def describe_metadata(
    metadata: pd.DataFrame | None,
    sample_ids: Sequence[str],
    abundance: np.ndarray,
    subject: str | None = None,
) -> dict[str, Any]:
    """The column of subjects is guessed, unless it is known."""
    frame = (pd.DataFrame() if metadata is None else metadata).reindex(list(sample_ids))
    if subject is None and (guess := guess_subjects(frame)) is not None:
        subject = guess.name
    subject = subject if subject in frame else None
    columns = {
        name: as_subjects(values) if name == subject else read_column(values)
        for name, values in frame.items()
    }
    described = {name: describe_column(column) for name, column in columns.items()}
    groupings = _groupings(described.values())
    time = roles.time_column(columns, subject)
    guesses = {"group": roles.most_telling(groupings, abundance), "time": time, "subject": subject}
    return {
        "columns": list(described.values()),
        "guesses": {**guesses, **roles.lines_and_shading(columns, subject, time)},
        "notes": [column.note for column in columns.values() if column.note],
        "unlisted": 0 if metadata is None else len(set(sample_ids) - set(metadata.index)),
    }


def where_highest(
    described: dict[str, Any],
    abundance: np.ndarray,
    subject: np.ndarray | None = None,
    evidence: np.ndarray | None = None,
) -> list[dict[str, Any] | None]:
    """Give a column that explains each subcommunity, and the level where it is highest.

    A level of one ``subject`` says only what that subject has, so it is never chosen. Any
    ``evidence`` chooses the column and the level, in place of the abundances themselves.
    """
    groupings = _groupings(described["columns"])
    if subject is None:
        guess = described["guesses"]["subject"]
        subject = numbered(groupings[guess]) if guess else np.arange(len(abundance))
    of_several = {}
    for name, grouping in groupings.items():
        subjects_per_level = pd.Series(subject).groupby(grouping).nunique()
        of_several[name] = grouping.where(grouping.map(subjects_per_level) > 1)
    labels = {column["name"]: column["labels"] for column in described["columns"]}

    def highest(shares: pd.Series, telling: pd.Series) -> dict[str, Any] | None:
        if (name := roles.most_telling(of_several, telling.to_numpy()[:, None])) is None:
            return None
        level = telling.groupby(of_several[name]).mean().idxmax()
        means = shares[groupings[name].notna()].groupby(groupings[name] == level).mean()
        return {
            "column": name,
            "level": labels[name][int(level)],
            "share": float(means[True]),
            "elsewhere": float(means[False]),
        }

    pairs = zip(abundance.T, (abundance if evidence is None else evidence).T)
    return [highest(pd.Series(shares), pd.Series(telling)) for shares, telling in pairs]

"""Sample metadata for a page: its values, its groups, and a guess at what each column is for."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any, Optional

import numpy as np
import pandas as pd

from ..sampler.inputs.metadata import Column, as_subjects, naturally, read_column, spelled
from ..sampler.inputs.subjects import guess_subjects, is_named_like_subjects
from . import roles

NO_VALUE = "no value"
_MOST_SINGLE_VALUES, _RANGES = 12, 6


def groups_of(column: Column) -> tuple[list[str], pd.Series]:
    """Give labels in order, and each sample's place among them. Many numbers go into ranges."""
    values = column.values
    if not column.is_numeric:
        labels = sorted(values.dropna().unique(), key=naturally)
        number = values.map({label: at for at, label in enumerate(labels)})
    else:
        is_few = values.nunique() <= _MOST_SINGLE_VALUES
        coarse = values if is_few else np.floor(values.rank(pct=True) * _RANGES - 1e-9)
        number, ends = coarse.rank(method="dense") - 1, values.groupby(coarse).agg(["min", "max"])
        labels = [
            " to ".join(dict.fromkeys(spelled(column, end, not is_few) for end in pair))
            for pair in ends.to_numpy().tolist()
        ]
    missing = [NO_VALUE] * bool(number.isna().any())
    return [*labels, *missing], number.fillna(len(labels)).astype(int)


def describe_column(column: Column) -> dict[str, Any]:
    labels, number = groups_of(column)
    numbers = [None if pd.isna(it) else it for it in column.values.tolist()]
    return {
        "name": column.name,
        "labels": labels,
        "group": number.tolist(),
        "numbers": numbers if column.is_numeric else None,
        "isComplete": bool(column.values.notna().all()),
        "firstDate": column.first_date and column.first_date.isoformat(),
    }


def _groupings(described: Iterable[dict[str, Any]]) -> dict[str, pd.Series]:
    """Give each sample's place among a column's labels. Having no value explains nothing."""
    return {
        it["name"]: pd.Series(it["group"]).where(
            lambda at, it=it: at < len(it["labels"]) - (not it["isComplete"])
        )
        for it in described
    }


def describe_metadata(
    metadata: pd.DataFrame | None, sample_ids: Sequence[str], abundance: np.ndarray
) -> dict[str, Any]:
    frame = (pd.DataFrame() if metadata is None else metadata).reindex(list(sample_ids))
    columns = {
        name: (as_subjects if is_named_like_subjects(name) else read_column)(values)
        for name, values in frame.items()
    }
    subject = None if (guess := guess_subjects(frame)) is None else guess.name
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


def where_highest(described: dict[str, Any], abundance: np.ndarray) -> list[dict[str, Any] | None]:
    """Give the column that best explains each subcommunity, and the level where it is highest."""
    groupings, found = _groupings(described["columns"]), list[Optional[dict[str, Any]]]()
    labels = {it["name"]: it["labels"] for it in described["columns"]}
    for shares in abundance.T:
        if (name := roles.most_telling(groupings, shares[:, None])) is None:
            found.append(None)
            continue
        means = pd.Series(shares).groupby(groupings[name]).mean()
        level = labels[name][int(means.idxmax())]
        found.append({"column": name, "level": level, "share": float(means.max())})
    return found

"""The feature table and the metadata that a question is asked of."""

from __future__ import annotations

from collections.abc import Iterable
from difflib import get_close_matches
from typing import Any

import pandas as pd

from ..core import InputError, InputPolicy, Notice, some_of
from ..data import CountTable, counts_or_parts, drop_empty_samples, frame_of, read_table


def usable_table(table: Any) -> tuple[CountTable, list[Notice]]:
    """Read the user's table, less its empty samples. Proportions need no notice here."""
    given, notices = read_table(table)
    counts, about_values = counts_or_parts(given.sorted_by_id(), InputPolicy())
    counts, about_samples = drop_empty_samples(counts)
    about_values = [notice for notice in about_values if notice.code != "proportions"]
    return counts, notices + about_samples + about_values


def read_metadata(metadata: Any, what: str = "metadata") -> pd.DataFrame:
    frame = frame_of(metadata) if hasattr(metadata, "to_dataframe") else metadata
    if not isinstance(frame, pd.DataFrame):
        raise InputError(
            f"Give the {what} as a DataFrame indexed by sample ID, not a {type(frame).__name__}."
        )
    frame = frame.rename(index=str, columns=str)
    if frame.index.has_duplicates:
        repeated = some_of(frame.index[frame.index.duplicated()].unique())
        raise InputError(f"Give each sample one row of the {what}. It repeats {repeated}.")
    return frame


def require_each_once(metadata: pd.DataFrame, names: Iterable[str]) -> None:
    known = list(metadata.columns)
    for name in names:
        if known.count(name) > 1:
            raise InputError(f"Give each metadata column its own name: {name!r} is repeated.")
        if name not in known:
            alike = get_close_matches(str(name), known, n=max(len(known), 1), cutoff=0)
            raise InputError(
                f"Name a column of the metadata, which has none called {name!r}. The nearest are "
                f"{some_of(alike) or 'missing too: it has only IDs'}."
            )

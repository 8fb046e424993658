"""Sample metadata for a page, with a guess at what each column is for."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Any

import pandas as pd
from pandas.api.types import is_numeric_dtype

_TIME = re.compile("time|day|week|month|hour|(^|[^a-z])age|visit", re.IGNORECASE)
_SUBJECT = re.compile("subject|patient|participant|individual|^ind$|donor|mouse|animal", re.I)
_MOST_GROUPS = 12


def _first(names: Sequence[str]) -> str | None:
    return names[0] if names else None


def _guesses(frame: pd.DataFrame) -> dict[str, str | None]:
    levels = frame.nunique()
    numeric = [name for name in frame if is_numeric_dtype(frame[name]) and levels[name]]
    subject = _first([name for name in frame if _SUBJECT.search(name)])
    groups = [name for name in frame if name not in numeric and 1 < levels[name] <= _MOST_GROUPS]
    groups.sort(key=lambda name: name == subject)
    # Of two with as many values, "days-since-start" beats a calendar's "day".
    numeric.sort(
        key=lambda name: (name == subject, not _TIME.search(name), -levels[name], -len(name))
    )
    time = _first(numeric)
    # What differs between samples taken together needs lines; what changes over time, shading.
    occasion = [name for name in (subject, time) if name]
    others = [name for name in groups if time and name != subject]
    sites = [name for name in others if (frame.groupby(occasion)[name].nunique() > 1).mean() > 0.5]
    shades = [
        name
        for name in others
        if name not in sites and (not subject or frame.groupby(subject)[name].nunique().max() > 1)
    ]
    return {
        "group": _first(groups),
        "time": time,
        "subject": subject,
        "site": _first(sites),
        "shade": _first(shades),
    }


def describe_metadata(metadata: pd.DataFrame | None, sample_ids: Sequence[str]) -> dict[str, Any]:
    """Give each column's values for these samples, with None where there is none."""
    frame = (pd.DataFrame() if metadata is None else metadata).reindex(list(sample_ids))
    columns = [
        {
            "name": name,
            "numeric": is_numeric_dtype(values),
            "values": [None if pd.isna(value) else value for value in values.tolist()],
        }
        for name, values in frame.items()
    ]
    unlisted = 0 if metadata is None else len(set(sample_ids) - set(metadata.index))
    return {"columns": columns, "guesses": _guesses(frame), "unlisted": unlisted}

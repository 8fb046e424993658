"""The level that a column's others are compared with."""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence

from ...core import InputError, some_of
from ...data import Column, as_text, in_order, in_words

# From the surest word to the least sure.
_USUAL_REFERENCES = [
    re.compile(rf"(^|[^a-z])({words})([^a-z]|$)", re.IGNORECASE)
    for words in (
        "controls?|ctrl|ctl|placebo|sham|vehicle|untreated|unexposed|uninfected|reference",
        "healthy|hc|normal|wt|wild.?type|naive|baseline|before|pre(?!.?term)|pre.?(treatment|op|test)",
        "no|none|not|never|without|false|absent|neg|negative|non|non.?(smok|respond|ibd|carri)[a-z]*",
        "low|early|lean|term|start",
    )
]


def read_references(levels: Sequence[str], columns: Sequence[str]) -> dict[str, str]:
    """Read each ``column::value``. A column's own name may hold the colons too."""
    references: dict[str, str] = {}
    for text in levels:
        named = [name for name in columns if text.startswith(f"{name}::")]
        if not named:
            raise InputError(
                "Write each of reference_levels as column::value, for a column among the "
                f"covariates ({some_of(columns)}); one is {text!r}."
            )
        name = max(named, key=len)
        if name in references:
            raise InputError(f"Give {name!r} one reference level; it has several.")
        references[name] = text.removeprefix(f"{name}::").strip()
    return references


def expected_reference(levels: Collection[str]) -> str:
    """Give the level that reads as a control or a start, or else the first in order.

    >>> columns = ["case", "Control"], ["post", "pre"], ["d10", "d2"]
    >>> [expected_reference(levels) for levels in columns]
    ['Control', 'pre', 'd2']
    """
    likeliest = in_order(levels)
    for words in _USUAL_REFERENCES:
        if matching := [level for level in likeliest if words.search(in_words(level))]:
            # "Healthy" is the control of "not healthy", and "term" of "pre-term".
            shortest = min(matching, key=len)
            is_in_all = all(shortest.casefold() in level.casefold() for level in matching)
            likeliest = [shortest] if is_in_all else matching
    return likeliest[0]


def _spelled_as(level: str, levels: set[str]) -> str:
    """Spell a number as the levels do, so that "1.0" finds "1"."""
    try:
        return level if level in levels else as_text(float(level))
    except ValueError:
        return level


def reference_of(column: Column, given: str | None) -> str:
    levels = set(column.values)
    if given is None:
        return expected_reference(levels)
    if (level := _spelled_as(given, levels)) not in levels:
        raise InputError(
            f"Choose the reference level of {column.name!r} from {some_of(sorted(levels))}: "
            f"{given!r} is not among the levels that can be tested."
        )
    return level

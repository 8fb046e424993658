"""Texts that hold a number: amounts with a unit, limits of detection, and times."""

from __future__ import annotations

import re
from collections.abc import Collection
from typing import Any, NamedTuple

_NUMBER = r"\d+(?:[.,]\d+)?"
_DAYS_IN = {
    r"minutes?|mins?": 1 / 1440,
    r"hours?|hrs?|h": 1 / 24,
    r"days?|d": 1,
    r"weeks?|wks?|w": 7,
    r"months?|mos?|mths?|m": 30.44,
    r"years?|yrs?|y": 365.25,
}
# A unit that is not set off by a space must be a known one, or codes such as 1a would be numbers.
_KNOWN_UNIT = rf"%|°[CF]?|[kmµμun]?(?:g|m|l|mol)(?:/\S+)?|cm|lbs?|ppm|{'|'.join(_DAYS_IN)}"
_WITH_UNIT = re.compile(rf"([-−]?{_NUMBER})(?: ?({_KNOWN_UNIT})| ([^\W\d][^\s]*))(?: old)?", re.I)
_LIMIT = re.compile(rf"[<>≤≥]=? ?(?:({_NUMBER})|l?lo[dq])|b[dq]l|below .*(detect|lod).*", re.I)
_TIME = re.compile(
    rf"(?P<word_before>[^\W\d_]*)(?P<gap>[ _]?)(?P<sign>[-−+]?)(?P<number>{_NUMBER})"
    r"[ _]?(?P<word_after>[^\W\d_]*)"
)
_START = re.compile("baseline|birth|screening|enrol+ment|pre|before|start", re.IGNORECASE)


def _number(text: str) -> float:
    return float(text.replace(",", ".").replace("−", "-"))


def _days_in(unit: str) -> float | None:
    for spellings, days in _DAYS_IN.items():
        if re.fullmatch(spellings, unit, re.IGNORECASE):
            return days
    return None


class Amounts(NamedTuple):
    of_text: dict[str, float]
    unit: str
    has_one_unit: bool


def read_amounts(texts: Collection[str]) -> Amounts | None:
    """Read texts that are all a number and one unit, or that are all lengths of time.

    >>> read_amounts(["1 week", "2 weeks", "3 weeks", "14 days"]).of_text["14 days"]
    2.0
    """
    matches = {text: _WITH_UNIT.fullmatch(text) for text in texts}
    numbers = {text: _number(match[1]) for text, match in matches.items() if match}
    if len(numbers) < len(texts):
        return None
    units = {text: match[2] or match[3] for text, match in matches.items() if match}
    spellings = sorted(units.values())
    usual_unit = max(spellings, key=spellings.count)
    if len({unit.casefold().removesuffix("s") for unit in spellings}) == 1:
        return Amounts(numbers, usual_unit, has_one_unit=True)
    days = {text: length for text, unit in units.items() if (length := _days_in(unit))}
    if len(days) < len(texts):
        return None
    in_usual_unit = {
        text: numbers[text] * days[text] / (_days_in(usual_unit) or 1) for text in texts
    }
    return Amounts(in_usual_unit, usual_unit, has_one_unit=len(set(days.values())) == 1)


def read_limit(text: str) -> float | None:
    """Give the limit in a text such as <0.5: 0 if it names none, and None for any other text."""
    match = _LIMIT.fullmatch(text)
    return match and _number(match[1] or "0")


def naturally(text: str) -> list[Any]:
    """Give a key by which day2 sorts before day10."""
    parts = re.split(r"(\d+)", text)  # the numbers are at the odd places
    return [int(part) if place % 2 else part.casefold() for place, part in enumerate(parts)]


def _times(levels: Collection[str]) -> dict[str, float] | None:
    """Place levels that are all times or counted steps, but for words such as baseline."""
    starts = {level: -float("inf") for level in levels if _START.fullmatch(level)}
    matches = {}
    for level in levels:
        if level not in starts and (match := _TIME.fullmatch(level)):
            matches[level] = match
    if not matches or len(matches) + len(starts) < len(levels):
        return None
    units = {
        level: (match["word_before"] or match["word_after"]).casefold()
        for level, match in matches.items()
    }
    days = {level: _days_in(unit) for level, unit in units.items()}
    if not all(days.values()) and len(set(units.values())) > 1:
        return None
    # In Day-7 and Day-14 the hyphen only joins. Beside Day0, or after a space, it is a minus.
    only_joins = all(
        match["word_before"] and match["sign"] and not match["gap"] for match in matches.values()
    )
    times = dict(starts)
    for level, match in matches.items():
        sign = -1 if match["sign"] in ("-", "−") and not only_joins else 1
        times[level] = sign * _number(match["number"]) * (days[level] or 1)
    return times


def in_order(levels: Collection[str]) -> list[str]:
    """Sort times by when they are, and any other levels as a person would.

    >>> in_order(["1 year", "2 weeks", "baseline"]), in_order(["Day 0", "Day -7", "Day -14"])
    (['baseline', '2 weeks', '1 year'], ['Day -14', 'Day -7', 'Day 0'])
    """
    times = _times(levels) or {}
    return sorted(levels, key=lambda level: (times.get(level, 0), naturally(level), level))

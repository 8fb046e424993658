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
_TIME = re.compile(rf"([^\W\d_]*)([ _]?)([-−+]?)({_NUMBER})[ _]?([^\W\d_]*)")
_START = re.compile("baseline|birth|screening|enrol+ment|pre|before|start", re.IGNORECASE)


def _number(text: str) -> float:
    return float(text.replace(",", ".").replace("−", "-"))


def _days_in(unit: str) -> float | None:
    return next((it for name, it in _DAYS_IN.items() if re.fullmatch(name, unit, re.I)), None)


class Amounts(NamedTuple):
    of_text: dict[str, float]
    unit: str
    has_one_unit: bool


def read_amounts(texts: Collection[str]) -> Amounts | None:
    """Read texts that are all a number and one unit, or that are all lengths of time.

    >>> read_amounts(["1 week", "2 weeks", "3 weeks", "14 days"]).of_text["14 days"]
    2.0
    """
    parts = {text: _WITH_UNIT.fullmatch(text) for text in texts}
    numbers = {text: _number(found[1]) for text, found in parts.items() if found}
    if len(numbers) < len(texts):
        return None
    units = {text: found[2] or found[3] for text, found in parts.items() if found}
    spelled = sorted(units.values())
    usual = max(spelled, key=spelled.count)
    if len({unit.casefold().removesuffix("s") for unit in spelled}) == 1:
        return Amounts(numbers, usual, has_one_unit=True)
    days = {text: length for text, unit in units.items() if (length := _days_in(unit))}
    if len(days) < len(texts):
        return None
    in_usual = {text: numbers[text] * days[text] / (_days_in(usual) or 1) for text in texts}
    return Amounts(in_usual, usual, has_one_unit=len(set(days.values())) == 1)


def read_limit(text: str) -> float | None:
    """Give the limit in a text such as <0.5: 0 if it names none, and None for any other text."""
    found = _LIMIT.fullmatch(text)
    return found and _number(found[1] or "0")


def naturally(text: str) -> list[Any]:
    """Give a key by which day2 sorts before day10."""
    return [
        int(part) if at % 2 else part.casefold() for at, part in enumerate(re.split(r"(\d+)", text))
    ]


def _times(levels: Collection[str]) -> dict[str, float] | None:
    """Place levels that are all times or counted steps, but for words such as baseline."""
    starts = {level: -float("inf") for level in levels if _START.fullmatch(level)}
    parts = {it: found for it in levels if it not in starts and (found := _TIME.fullmatch(it))}
    if not parts or len(parts) + len(starts) < len(levels):
        return None
    units = {level: (found[1] or found[5]).casefold() for level, found in parts.items()}
    days = {level: _days_in(unit) for level, unit in units.items()}
    if not all(days.values()) and len(set(units.values())) > 1:
        return None
    # In Day-7 and Day-14 the hyphen only joins. Beside Day0, or after a space, it is a minus.
    only_joins = all(found[1] and found[3] and not found[2] for found in parts.values())
    signs = {
        it: -1 if found[3] in ("-", "−") and not only_joins else 1 for it, found in parts.items()
    }
    times = {it: signs[it] * _number(found[4]) * (days[it] or 1) for it, found in parts.items()}
    return {**starts, **times}


def in_order(levels: Collection[str]) -> list[str]:
    """Sort times by when they are, and any other levels as a person would.

    >>> in_order(["1 year", "2 weeks", "baseline"]), in_order(["Day 0", "Day -7", "Day -14"])
    (['baseline', '2 weeks', '1 year'], ['Day -14', 'Day -7', 'Day 0'])
    """
    times = _times(levels) or {}
    return sorted(levels, key=lambda level: (times.get(level, 0), naturally(level), level))

"""Dates, as people and spreadsheets write them."""

from __future__ import annotations

import re
from collections.abc import Collection
from datetime import datetime, timedelta
from typing import NamedTuple

_MONTH_FIRST = ("%m/%d/%Y", "%m/%d/%y")
_DAY_FIRST = ("%d/%m/%Y", "%d/%m/%y")
_UNAMBIGUOUS = (
    *("%Y/%m/%d", "%Y/%m", "%Y/%b/%d"),
    *(f"{start}/{year}" for year in ("%Y", "%y") for start in ("%d/%b", "%d/%B", "%b/%d", "%B/%d")),
    *("%b/%Y", "%B/%Y"),
)
_CLOCK = re.compile(
    r"[ T]+(?P<hour>\d{1,2}):(?P<minute>\d\d)(?::[\d.]+)? ?(?P<half>[AP]M)?"
    r" ?(?:Z|UTC|[+-]\d\d:?\d\d)?$",
    re.IGNORECASE,
)


class Dates(NamedTuple):
    """``order`` is the reading that was taken, if day and month could be either way round."""

    of_text: dict[str, datetime]
    order: str | None
    lacks_century: bool


def _time_of_day(clock: re.Match[str]) -> timedelta:
    hour = int(clock["hour"])
    if clock["half"]:
        hour %= 12
        if clock["half"].upper() == "PM":
            hour += 12
    return timedelta(hours=hour, minutes=int(clock["minute"]))


def _read(text: str, formats: tuple[str, ...]) -> datetime | None:
    time = timedelta()
    if clock := _CLOCK.search(text):
        time = _time_of_day(clock)
        text = text[: clock.start()]
    for form in (*formats, *_UNAMBIGUOUS):
        try:
            date = datetime.strptime(re.sub(r"[-./, ]+", "/", text), form)
        except ValueError:
            continue
        # Python takes years up to 68 for this century's, but no sample is from the future.
        if form.endswith("%y") and date.year > datetime.now().year:
            date = date.replace(year=date.year - 100)
        return date + time
    return None


def _read_all(texts: Collection[str], formats: tuple[str, ...]) -> dict[str, datetime] | None:
    dates = {}
    for text in texts:
        if (date := _read(text, formats)) is None:
            return None
        dates[text] = date
    return dates


def read_dates(texts: Collection[str]) -> Dates | None:
    """Read texts that are all dates, with day and month in the same order throughout.

    Examples
    --------
    >>> read_dates(["1/2/2022", "15/2/2022"]).of_text["1/2/2022"].month
    2
    """
    readings = {"month": _read_all(texts, _MONTH_FIRST), "day": _read_all(texts, _DAY_FIRST)}
    # Those who write points put the day first.
    order = "day" if all(text.count(".") >= 2 for text in texts) else "month"
    if (dates := readings[order] or readings["day"] or readings["month"]) is None:
        return None
    is_ambiguous = all(readings.values()) and readings["day"] != readings["month"]
    lacks_century = any(str(date.year) not in text for text, date in dates.items())
    return Dates(dates, f"{order} first" if is_ambiguous else None, lacks_century)

"""What a metadata column holds, whatever type it was stored as."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from typing import Any

import numpy as np
import pandas as pd
from pandas.api.types import is_bool_dtype, is_numeric_dtype

from ...core import some_of
from .dates import Dates, read_dates
from .quantities import Amounts, in_order, read_amounts, read_limit

NUMBERS = "numbers"
DATES = "dates"
GROUPS = "groups"
# R's, pandas' and spreadsheets' spellings, and INSDC's terms.
_MISSING = re.compile(
    r"|na|n/a|n\.a\.?|nan|nat|<na>|null|#(n/a|nv|value!|div/0!|ref!|num!|null!)|missing(:.*)?"
    r"|not[ _](applicable|collected|provided|available|recorded)|restricted[ _]access"
    r"|not[ _](determined|measured|done|known|specified|reported)|unknown|unspecified|no[ _]data"
    r"|[-–—.?]+(?<!^-)",
    re.IGNORECASE,
)
# These can name a group, as in "antibiotic: none" or "diet: ND", but no subject, number or date.
_MAY_BE_A_GROUP = re.compile(r"none|nd|n\.d\.?|-", re.IGNORECASE)
_NUMBER = re.compile(r"[-+−]?(\d+\.?\d*|\.\d+)(e[-+]?\d{1,2})?", re.IGNORECASE)
_PADDED = re.compile(r"0\d.*")
_THOUSANDS = re.compile(r"-?[1-9]\d{0,2}(,\d{3})+")
_SPACED = re.compile(r"(?<=\d)[\s'’](?=\d{3}(\D|$))")
# If this share of a column's values are numbers, the rest are pointed out as strays.
_MOSTLY = 0.8
# So few doses or visits are compared as groups. Twice as many are, if their units are mixed.
_FEW_AMOUNTS = 4
# Beside this many distinct numbers, a text such as <0.5 is a measurement and not a group.
_LEAST_NUMBERS_BESIDE_LIMITS = 4
_SECONDS_IN_A_DAY = 86400
# Whole numbers may be codes if they are few or count up from 1, and each has several samples.
_FEW_CODES = 20
_SAMPLES_FOR_A_CODE = 3
_MOSTLY_IN_TURN = 0.8


@dataclass(frozen=True, eq=False)
class Column:
    """``values`` are floats or texts, with NaN for none. Dates are days since ``first_date``.

    ``note`` says how the column was read, where that is not obvious. ``strays`` are the few texts
    that are no plain numbers, in a column that otherwise holds those.
    """

    name: str
    kind: str
    values: pd.Series
    note: str = ""
    strays: tuple[str, ...] = ()
    first_date: datetime | None = None

    @property
    def is_numeric(self) -> bool:
        return self.kind != GROUPS

    @property
    def levels(self) -> list[str]:
        """The groups in order: times by when they are, and names as a person would sort them."""
        return in_order(list(self.values.dropna().unique()))

    @property
    def may_be_codes(self) -> bool:
        """Whether these numbers could name sites or plates, of which the third is not the most."""
        distinct = self.values.dropna().unique()
        if self.kind != NUMBERS or self.strays or not len(distinct) or (distinct % 1).any():
            return False
        count_up = distinct.min() == 1 and len(distinct) >= _MOSTLY_IN_TURN * distinct.max()
        are_repeated = self.values.count() >= _SAMPLES_FOR_A_CODE * len(distinct)
        return bool(are_repeated and (len(distinct) <= _FEW_CODES or count_up))

    @property
    def is_measured(self) -> bool:
        """Whether these are dates or amounts, which cannot be the IDs of subjects."""
        return self.kind == DATES or (self.is_numeric and bool((self.values.dropna() % 1).any()))


def as_text(value: object) -> str:
    """Spell a value as its file did, as far as can be told: 18.0 is 18."""
    return (
        f"{value:.15g}"
        if isinstance(value, float)
        else unicodedata.normalize("NFC", str(value).strip())
    )


def as_groups(column: pd.Series) -> Column:
    texts = column.astype(object).map(as_text, na_action="ignore").astype(object)
    is_missing = texts.map(lambda text: not isinstance(text, str) or bool(_MISSING.fullmatch(text)))
    return Column(str(column.name), GROUPS, texts.mask(is_missing.astype(bool)))


def as_subjects(column: pd.Series) -> Column:
    """Read subjects, of which no word for a missing value is one."""
    groups = as_groups(column)
    words = [text for text in groups.values.dropna().unique() if _MAY_BE_A_GROUP.fullmatch(text)]
    return replace(groups, values=groups.values.mask(groups.values.isin(words)))


def without_stray_words(column: Column, kept: str | None = None) -> Column:
    """A word such as "none" is a group only if it is as common as another, or the one contrast."""
    sizes = column.values.value_counts()
    is_word = np.array(
        [bool(_MAY_BE_A_GROUP.fullmatch(text)) and text != kept for text in sizes.index], bool
    )
    if (~is_word).sum() < 2:
        return column
    strays = sizes.index[is_word & (sizes < sizes[~is_word].min())]
    return replace(column, values=column.values.mask(column.values.isin(strays)))


def _as_numbers(groups: Column, numbers: Mapping[str, float], note: str) -> Column:
    return Column(groups.name, NUMBERS, groups.values.map(numbers).astype(float), note)


def _from_numbers(groups: Column, numbers: dict[str, float]) -> Column:
    name = groups.name
    with_commas = tuple(text for text in numbers if "," in text)
    if with_commas and all(map(_THOUSANDS.fullmatch, with_commas)):
        note = f"{name!r} is not read as numbers: a comma may mark decimals or thousands in "
        return replace(groups, note=f"{note}{some_of(with_commas)}.", strays=with_commas)
    if any(map(_PADDED.fullmatch, numbers)):
        return replace(groups, note=f"{name!r} is read as groups: it has leading zeros.")
    return _as_numbers(groups, numbers, f"{name!r} is stored as text, and read as numbers.")


def _from_dates(groups: Column, dates: Dates) -> Column:
    first, last = min(dates.of_text.values()), max(dates.of_text.values())
    days = {
        text: (date - first).total_seconds() / _SECONDS_IN_A_DAY
        for text, date in dates.of_text.items()
    }
    note = f"{groups.name!r} is read as dates, in days since {first:%Y-%m-%d}."
    if dates.order:
        note += f" Day and month are ambiguous in it, and were read {dates.order}."
    if dates.lacks_century:
        note += f" Its years have two digits, and were read as {first.year} to {last.year}."
    return replace(_as_numbers(groups, days, note), kind=DATES, first_date=first)


def _from_amounts(groups: Column, amounts: Amounts) -> Column:
    """A few doses or visits are compared as groups. In mixed units, so are a few more."""
    most = _FEW_AMOUNTS if amounts.has_one_unit else 2 * _FEW_AMOUNTS
    if len(amounts.of_text) <= most:
        return replace(groups, note=f"{groups.name!r} is read as groups, in order of size.")
    note = f"{groups.name!r} is read as numbers, in {amounts.unit}."
    return _as_numbers(groups, amounts.of_text, note)


def _from_texts(groups: Column) -> Column:
    name, values = groups.name, groups.values
    texts = [text for text in values.dropna().unique() if not _MAY_BE_A_GROUP.fullmatch(text)]
    if not texts:
        return groups
    with_points = {
        text: _SPACED.sub("", text).replace(",", ".").replace("−", "-") for text in texts
    }
    numbers = {
        text: float(number) for text, number in with_points.items() if _NUMBER.fullmatch(number)
    }
    strays = tuple(sorted(set(texts) - set(numbers)))
    if not strays:
        return _from_numbers(groups, numbers)
    if dates := read_dates(texts):
        return _from_dates(groups, dates)
    if amounts := read_amounts(texts):
        return _from_amounts(groups, amounts)
    limits = {text: limit for text in strays if (limit := read_limit(text)) is not None}
    if len(limits) == len(strays) and len(numbers) >= _LEAST_NUMBERS_BESIDE_LIMITS:
        note = f"{name!r} is read as numbers, with {some_of(strays)} at its limit."
        return replace(_as_numbers(groups, {**numbers, **limits}, note), strays=strays)
    if values.isin(strays).sum() <= (1 - _MOSTLY) * values.count():
        note = f"{name!r} is read as groups, since not all its values are numbers: "
        return replace(groups, note=f"{note}{some_of(strays)}.", strays=strays)
    return groups


def read_column(column: pd.Series) -> Column:
    """Read a column as numbers or dates if all that it holds are such, and else as groups.

    Numbers of the dtype category are groups.

    Examples
    --------
    >>> read_column(pd.Series(["3", "not applicable", "4,5"], name="day")).values.tolist()
    [3.0, nan, 4.5]
    """
    if is_numeric_dtype(column) and not is_bool_dtype(column):
        numbers = column.astype(float)
        return Column(str(column.name), NUMBERS, numbers.where(np.isfinite(numbers)))
    if isinstance(column.dtype, pd.CategoricalDtype) and _are_numbers(column):
        return as_groups(column)
    return _from_texts(as_groups(column))


def read_nuisance(column: pd.Series) -> Column:
    """Read a column that is only allowed for. Groups can follow a line, but not the reverse."""
    as_read = read_column(column)
    if not as_read.may_be_codes:
        return as_read
    note = (
        f"{as_read.name!r} holds repeated whole numbers, and is allowed for as groups. To treat it "
        "as a number, add it to curves."
    )
    return Column(as_read.name, GROUPS, as_read.values.map(as_text, na_action="ignore"), note)


def _are_numbers(column: pd.Series) -> bool:
    return all(_NUMBER.fullmatch(as_text(value)) for value in column.dropna().unique())


def frame_of(metadata: Any) -> pd.DataFrame:
    """Convert QIIME 2's metadata, in which numbers are text only if they were declared groups."""
    frame = metadata.to_dataframe()
    coded = [
        name
        for name, column in frame.items()
        if not is_numeric_dtype(column) and _are_numbers(column)
    ]
    return frame.astype(dict.fromkeys(coded, "category"))


def in_words(column_name: object) -> str:
    """Part the words of a name such as SubjectID."""
    return re.sub("(?<=[a-z])(?=[A-Z])", " ", str(column_name))


def spelled(column: Column, value: float, is_short: bool = False) -> str:
    if column.first_date is not None:
        return f"{column.first_date + timedelta(days=value):%Y-%m-%d}"
    if is_short and value % 1:
        return as_text(float(f"{value:.4g}"))
    return as_text(float(value))

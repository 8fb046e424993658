"""What a metadata column holds, whatever type it was stored as."""

from __future__ import annotations

import re
import unicodedata
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from typing import Any

import numpy as np
import pandas as pd
from pandas.api.types import is_bool_dtype, is_numeric_dtype

from ..problems import some_of
from .dates import read_dates

NUMBERS, DATES, GROUPS = "numbers", "dates", "groups"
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
_MOSTLY = 0.8


@dataclass(frozen=True, eq=False)
class Column:
    """``values`` are floats or texts, with NaN for none. Dates are days since ``first_date``.

    ``note`` says how the column was read, where that is not obvious. ``strays`` are the few texts
    that kept it from being read as numbers.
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


def _from_texts(groups: Column) -> Column:
    name, values = groups.name, groups.values
    texts = [text for text in values.dropna().unique() if not _MAY_BE_A_GROUP.fullmatch(text)]
    if not texts:
        return groups
    pointed = {text: _SPACED.sub("", text).replace(",", ".").replace("−", "-") for text in texts}
    strays = tuple(sorted(text for text in texts if not _NUMBER.fullmatch(pointed[text])))
    with_commas = [text for text in texts if "," in text]
    if not strays and with_commas and all(map(_THOUSANDS.fullmatch, with_commas)):
        note = f"{name!r} is not read as numbers: a comma may mark decimals or thousands in "
        return Column(name, GROUPS, values, f"{note}{some_of(with_commas)}.", tuple(with_commas))
    if not strays and any(map(_PADDED.fullmatch, texts)):
        return Column(name, GROUPS, values, f"{name!r} is read as groups: it has leading zeros.")
    if not strays:
        numbers = values.map({text: float(pointed[text]) for text in texts}).astype(float)
        return Column(name, NUMBERS, numbers, f"{name!r} is stored as text, and read as numbers.")
    if dates := read_dates(texts):
        first = min(dates.of_text.values())
        days = {
            text: (date - first).total_seconds() / 86400 for text, date in dates.of_text.items()
        }
        note = f"{name!r} is read as dates, in days since {first:%Y-%m-%d}."
        if dates.order:
            note += f" Day and month are ambiguous in it, and were read {dates.order}."
        return Column(name, DATES, values.map(days).astype(float), note, first_date=first)
    if values.isin(strays).sum() <= (1 - _MOSTLY) * values.count():
        note = f"{name!r} is read as groups, since not all its values are numbers: "
        return Column(name, GROUPS, values, f"{note}{some_of(strays)}.", strays)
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


def _are_numbers(column: pd.Series) -> bool:
    return all(_NUMBER.fullmatch(as_text(value)) for value in column.dropna().unique())


def frame_of(metadata: Any) -> pd.DataFrame:
    """Convert QIIME 2's metadata, in which numbers are text only if they were declared groups."""
    frame = metadata.to_dataframe()
    coded = [name for name, it in frame.items() if not is_numeric_dtype(it) and _are_numbers(it)]
    return frame.astype(dict.fromkeys(coded, "category"))


def in_words(column_name: object) -> str:
    """Part the words of a name such as SubjectID."""
    return re.sub("(?<=[a-z])(?=[A-Z])", " ", str(column_name))


def naturally(text: str) -> list[Any]:
    """Give a key by which day2 sorts before day10."""
    return [
        int(part) if at % 2 else part.casefold() for at, part in enumerate(re.split(r"(\d+)", text))
    ]


def spelled(column: Column, value: float, is_short: bool = False) -> str:
    if column.first_date is not None:
        return f"{column.first_date + timedelta(days=value):%Y-%m-%d}"
    return as_text(float(f"{value:.4g}") if is_short and value % 1 else float(value))

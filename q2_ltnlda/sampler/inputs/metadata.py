"""What a metadata column holds, whatever type it was stored as."""

from __future__ import annotations

import re
import unicodedata
from dataclasses import dataclass
from datetime import datetime

import numpy as np
import pandas as pd
from pandas.api.types import is_bool_dtype, is_numeric_dtype

from ..problems import some_of
from .dates import read_dates

NUMBERS, DATES, GROUPS = "numbers", "dates", "groups"
# R's, pandas' and spreadsheets' spellings, and INSDC's terms.
_MISSING = re.compile(
    r"|na|n/a|n\.a\.?|nan|nat|<na>|null|#(n/a|nv|value!|div/0!|ref!|num!|null!)|missing(:.*)?"
    r"|not[ _](applicable|collected|provided|available|recorded)|restricted[ _]access",
    re.IGNORECASE,
)
# These can name a group, as in "antibiotic: none", but cannot be a number or a date.
_NO_NUMBER = re.compile(
    r"none|unknown|unspecified|nd|n\.d\.?|not[ _](determined|measured|done)|no[ _]data|[-–—.?]+",
    re.IGNORECASE,
)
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


def _from_texts(groups: Column) -> Column:
    name, values = groups.name, groups.values
    texts = [text for text in values.dropna().unique() if not _NO_NUMBER.fullmatch(text)]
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

    Examples
    --------
    >>> read_column(pd.Series(["3", "not applicable", "4,5"], name="day")).values.tolist()
    [3.0, nan, 4.5]
    """
    if is_numeric_dtype(column) and not is_bool_dtype(column):
        numbers = column.astype(float)
        return Column(str(column.name), NUMBERS, numbers.where(np.isfinite(numbers)))
    return _from_texts(as_groups(column))

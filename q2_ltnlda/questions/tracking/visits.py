"""Who was sampled when, which samples are the baseline, and who gave to whom."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...core import InputError, Notice, some_of
from ...data import (
    NUMBERS,
    Column,
    as_groups,
    as_subjects,
    as_text,
    naturally,
    notice_about,
    read_amounts,
    read_column,
    read_dates,
    spelled,
)
from ..association.covariates import about_missing, listed_rows
from ..tables import require_each_once


class Columns(NamedTuple):
    """The user's columns, by their roles."""

    subject: str
    time: str
    donor: str | None = None
    group: str | None = None


class Times(NamedTuple):
    """Each sample's time as a number. Any ``steps`` are the user's words for 0, 1 and so on."""

    column: Column
    steps: tuple[str, ...] = ()

    def spelled(self, time: float) -> str:
        return self.steps[int(time)] if self.steps else spelled(self.column, time, is_short=True)


@dataclass(frozen=True, eq=False)
class Visits:
    """``samples`` has those with a subject, with the columns subject, time, donor and group.

    A visit is a subject at one time. A sample with no time is in none, but may be a donor's.
    """

    columns: Columns
    samples: pd.DataFrame
    times: Times
    baseline: float | None
    notices: tuple[Notice, ...]

    @cached_property
    def dated(self) -> pd.DataFrame:
        """The samples that have a time, by subject and then by time, with ``is_baseline``."""
        dated = self.samples.dropna(subset="time").sort_values("time", kind="stable")
        names = sorted(dated["subject"].unique(), key=naturally)
        place = dated["subject"].map({name: number for number, name in enumerate(names)})
        dated = dated.iloc[np.argsort(place.to_numpy(), kind="stable")]
        first = dated.groupby("subject")["time"].transform("min")
        last_of_baseline = first if self.baseline is None else self.baseline
        return dated.assign(is_baseline=dated["time"] <= last_of_baseline)

    def means(self, by_sample: pd.DataFrame) -> pd.DataFrame:
        """Average each visit's samples. The index has the subject and the time, in order."""
        dated = self.dated
        return (
            by_sample.loc[dated.index].groupby([dated["subject"], dated["time"]], sort=False).mean()
        )


def _read_times(values: pd.Series) -> tuple[Times, list[Notice]]:
    column = read_column(values.astype(object) if values.dtype == "category" else values)
    if column.strays:
        raise InputError(
            f"Correct or empty the values of {column.name!r} that are no plain numbers: "
            f"{some_of(column.strays)}."
        )
    if column.is_numeric:
        return Times(column), []
    if amounts := read_amounts(column.levels):
        numbers = column.values.map(amounts.of_text).astype(float)
        note = f"{column.name!r} is read as numbers, in {amounts.unit}."
        return Times(Column(column.name, NUMBERS, numbers, note)), []
    steps = tuple(column.levels)
    numbers = column.values.map({step: place for place, step in enumerate(steps)}).astype(float)
    message = (
        f"Give {column.name!r} as numbers or dates, unless this order is right: "
        f"{', '.join(steps[:12])}{' and so on' if steps[12:] else ''}. They were taken for evenly "
        "spaced visits."
    )
    return Times(replace(column, kind=NUMBERS, values=numbers), steps), [Notice("order", message)]


def _read_baseline(baseline: object, times: Times, cells: pd.Series) -> float:
    """It may be written as any cell of the column is, or be a time between two visits."""
    column = times.column
    text = as_text(baseline)
    is_same = as_groups(cells).values == text
    if (known := column.values[is_same].dropna()).size:
        return float(known.iloc[0])
    if column.first_date is not None and (dates := read_dates([text])):
        return (dates.of_text[text] - column.first_date).total_seconds() / 86400
    number = pd.to_numeric(text, errors="coerce")
    if np.isfinite(number) and not times.steps and column.first_date is None:
        return float(number)
    example = times.spelled(column.values.min())
    raise InputError(
        f"Give baseline as a time of {column.name!r}, such as {example}; it is {text!r}."
    )


def _read_donors(
    values: pd.Series, subject: pd.Series, time: pd.Series
) -> tuple[pd.Series, list[Notice]]:
    """A sample with an empty cell has the donor that its subject had last, or had first."""
    donor = as_subjects(values).values.loc[time.sort_values(kind="stable").index]
    donor = donor.groupby(subject).ffill().groupby(subject).bfill().loc[subject.index]
    is_unknown = donor.notna() & ~donor.isin(subject)
    is_own = donor == subject
    notices = notice_about(
        "unknown-donors",
        f"Add the samples of these donors, under the same names in {subject.name!r}: they have "
        "none, so their recipients' samples were not divided",
        set(donor[is_unknown]),
        "donor",
    )
    what_happened = "Subjects who are named as their own donor were taken to have none"
    notices += notice_about("own-donors", what_happened, set(donor[is_own]), "subject")
    return donor.mask(is_unknown | is_own), notices


def _about_courses(visits: Visits) -> list[Notice]:
    dated = visits.dated
    # A donor is needed only as a source.
    followed = dated[~dated["subject"].isin(visits.samples["donor"]) | dated["donor"].notna()]
    by_subject = followed.groupby("subject")
    times_seen = by_subject["time"].nunique()
    has_baseline = by_subject["is_baseline"].any()
    return [
        *notice_about(
            "same-time",
            "Samples of one subject at one time were averaged into one visit. If they are of "
            "different sites, filter the table to one site",
            followed.index[followed.duplicated(["subject", "time"], keep=False)],
            "sample",
        ),
        *notice_about(
            "seen-once",
            "Subjects who were seen only once have no change to measure",
            times_seen.index[times_seen == 1],
            "subject",
        ),
        *notice_about(
            "no-baseline",
            "Subjects with no sample up to the baseline have no from-baseline, and any microbes "
            "of their own count as neither theirs nor a donor's"
            if visits.columns.donor
            else "Subjects with no sample up to the baseline have no from-baseline",
            has_baseline.index[~has_baseline],
            "subject",
        ),
    ]


def read_visits(
    metadata: pd.DataFrame, sample_ids: Sequence[str], columns: Columns, baseline: object
) -> Visits:
    named = [name for name in columns if name is not None]
    require_each_once(metadata, named)
    if columns.subject in (columns.time, columns.donor, columns.group):
        raise InputError(
            f"Give {columns.subject!r} only as subject: the other roles need other columns."
        )
    rows, notices = listed_rows(metadata, sample_ids)
    subject = as_subjects(rows[columns.subject]).values
    notices += about_missing(columns.subject, rows.loc[subject.isna(), columns.subject])
    rows, subject = rows[subject.notna()], subject.dropna()
    times, about_times = _read_times(rows[columns.time])
    time = times.column.values
    samples = pd.DataFrame({"subject": subject, "time": time, "donor": None, "group": None})
    notices += about_times
    if columns.donor is not None:
        samples["donor"], about_donors = _read_donors(rows[columns.donor], subject, time)
        notices += about_donors
    if columns.group is not None:
        samples["group"] = as_groups(rows[columns.group]).values
    is_undated = time.isna() & ~subject.isin(samples["donor"])
    notices += about_missing(columns.time, rows.loc[is_undated, columns.time])

    has_changes = (time.groupby(subject).nunique() > 1).any()
    if not has_changes and (samples["donor"].isna() | time.isna()).all():
        raise InputError(
            f"Check subject and time: no value of {columns.subject!r} has samples at two values of "
            f"{columns.time!r}, so there is nothing to follow."
        )
    has_baseline = baseline is not None and baseline != ""
    last_of_baseline = _read_baseline(baseline, times, rows[columns.time]) if has_baseline else None
    visits = Visits(columns, samples, times, last_of_baseline, notices=())
    return replace(visits, notices=(*notices, *_about_courses(visits)))

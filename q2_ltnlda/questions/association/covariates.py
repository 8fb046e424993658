"""The metadata columns that a user names, and the samples that can be used with them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple, Union

import pandas as pd

from ...core import InputError, Notice, some_of
from ...data import (
    NUMBERS,
    Column,
    as_groups,
    as_subjects,
    as_text,
    notice_about,
    read_column,
    read_nuisance,
    without_stray_words,
)
from ..tables import require_each_once
from .interactions import (
    Pair,
    outside_gaps,
    require_every_combination,
    split_interactions,
    within_shared_span,
)
from .references import read_references, reference_of

# A column of more values than this, nearly all of them numbers, was not meant as groups.
_MOST_STRAY_GROUPS = 8


Names = Union[str, Sequence[str], None]


class Question(NamedTuple):
    """The columns that a user names, by their roles."""

    covariates: list[str]
    subject: str | None
    reference_levels: list[str]
    adjust_for: list[str]
    curves: list[str]


def ask(
    covariates: Names,
    subject: str | None,
    reference_levels: Names = None,
    adjust_for: Names = None,
    curves: Names = None,
) -> Question:
    """Take one name for a list of one. A form that was left blank may give empty text."""

    def as_list(names: Names) -> list[str]:
        if names is None:
            return []
        given = [names] if isinstance(names, str) else names
        return [name for name in dict.fromkeys(given) if name != ""]

    return Question(
        covariates=as_list(covariates),
        subject=subject or None,
        reference_levels=as_list(reference_levels),
        adjust_for=as_list(adjust_for),
        curves=as_list(curves),
    )


@dataclass(frozen=True, eq=False)
class Covariates:
    """Every series holds the usable samples. Without a column of subjects, each is its own.

    ``columns`` are tested, and ``adjusters`` only allowed for.
    """

    columns: tuple[Column, ...]
    adjusters: tuple[Column, ...]
    references: Mapping[str, str]
    subject: pd.Series
    notices: tuple[Notice, ...]
    interactions: tuple[tuple[Column, Column], ...]

    @property
    def all_columns(self) -> tuple[Column, ...]:
        return self.columns + self.adjusters

    def groups_interacting_with(self, number: Column) -> list[Column]:
        pairs = [pair for pair in self.interactions if number in pair]
        return [column for pair in pairs for column in pair if not column.is_numeric]


def _require_columns(metadata: pd.DataFrame, covariates: Sequence[str], asked: Question) -> None:
    """Check that each named column is in the metadata once, and has one role."""
    subject = asked.subject
    for role, names in (("covariates", covariates), ("adjust_for", asked.adjust_for)):
        if subject in names:
            raise InputError(f"Take {subject!r} out of {role}: it is the column of subjects.")
    if both := [name for name in asked.adjust_for if name in covariates]:
        raise InputError(
            f"Take {some_of(both)} out of adjust_for: a tested column is allowed for already."
        )
    named = [*covariates, *asked.adjust_for, *asked.curves]
    if subject:
        named.append(subject)
    require_each_once(metadata, named)
    if stray := [name for name in asked.curves if name not in (*covariates, *asked.adjust_for)]:
        raise InputError(
            f"Add {some_of(stray)} to covariates or to adjust_for: curves only says which of those "
            "may bend."
        )


def _read(values: pd.Series, reference: str | None, is_nuisance: bool = False) -> Column:
    """Read a column as numbers or as groups. A reference level always makes it groups."""
    if reference is not None:
        return without_stray_words(as_groups(values), reference)
    column = read_nuisance(values) if is_nuisance else read_column(values)
    if not column.is_numeric:
        column = without_stray_words(column)
    if column.strays and (column.is_numeric or column.values.nunique() > _MOST_STRAY_GROUPS):
        raise InputError(
            f"Correct or empty the values of {column.name!r} that are not plain numbers: "
            f"{some_of(column.strays)}. To test it as groups, give it a reference level."
        )
    if column.kind == NUMBERS and column.note:
        return replace(column, note=f"{column.note} Give it a reference level to make it groups.")
    return column


def _about_spellings(column: Column) -> list[Notice]:
    levels = pd.Series([] if column.is_numeric else column.values.dropna().unique(), dtype=object)
    plain = levels.map(lambda text: text.casefold().rstrip("."))
    alike = levels[plain.duplicated(keep=False)]
    what_happened = (
        f"Spell each level of {column.name!r} in one way: some differ only in case or a full stop, "
        "and were taken for different groups"
    )
    return notice_about("alike-levels", what_happened, alike, "level")


def _lone_levels(column: Column, subject: pd.Series) -> list[str]:
    """Give the levels that only one subject has."""
    subjects = subject.groupby(column.values.loc[subject.index]).nunique()
    return [] if column.is_numeric else list(subjects.index[subjects < 2])


def _without_lone_levels(
    columns: Sequence[Column], subject: pd.Series, unit: str
) -> tuple[pd.Series, list[Notice]]:
    """Leaving out one column's lone levels may leave another's alone, so this goes round."""
    notices = []
    while lacking := [column for column in columns if _lone_levels(column, subject)]:
        column = lacking[0]
        lone = _lone_levels(column, subject)
        values = column.values.loc[subject.index]
        if values.nunique() - len(lone) < 2:
            raise InputError(
                f"Take {column.name!r} out of covariates, or merge its levels: a comparison needs "
                f"two levels of at least two {unit}s each, and {some_of(lone)} "
                f"{'has' if len(lone) == 1 else 'have'} only one {unit}."
            )
        notices += notice_about(
            "lone-levels",
            f"Levels of {column.name!r} with only one {unit} cannot be tested, so {some_of(lone)} "
            f"{'was' if len(lone) == 1 else 'were'} left out",
            values.index[values.isin(lone)],
            "sample",
        )
        subject = subject[~values.isin(lone)]
    return subject, notices


def listed_rows(
    metadata: pd.DataFrame, sample_ids: Sequence[str]
) -> tuple[pd.DataFrame, list[Notice]]:
    """Give the rows of those samples that the metadata have."""
    listed = [sample for sample in sample_ids if sample in metadata.index]
    if not listed:
        raise InputError(
            f"Use the metadata of these samples: the table has {some_of(sample_ids)}, and the "
            f"metadata {some_of(metadata.index)}."
        )
    what_happened = "Samples that are not in the metadata were left out"
    notices = notice_about("unlisted", what_happened, set(sample_ids) - set(listed), "sample")
    return metadata.loc[listed], notices


def about_missing(name: str, cells: pd.Series) -> list[Notice]:
    """``cells`` are those of a column that were read as no value, as the user wrote them."""
    words = sorted({as_text(cell) for cell in cells.dropna()} - {""})
    or_with_words = f", or with {some_of(words)}," if words else ""
    what_happened = f"Samples with no value for {name!r}{or_with_words} were left out"
    return notice_about("missing-values", what_happened, cells.index, "sample")


def _subjects_of_complete_samples(
    rows: pd.DataFrame, columns: Sequence[Column], subject_name: str | None
) -> tuple[pd.Series, list[Notice]]:
    """Give the subject of each sample that has a value in every column."""
    if subject_name is None:
        samples = list(rows.index)
        subject = pd.Series(samples, index=samples)
    else:
        subject_column = as_subjects(rows[subject_name])
        subject = subject_column.values
        columns = [*columns, subject_column]
    notices = []
    for column in columns:
        missing = column.values.index[column.values.isna()]
        notices += about_missing(column.name, rows.loc[missing, column.name])
        notices += _about_spellings(column)
        subject = subject.drop(missing, errors="ignore")
    return subject, notices


def _where_comparable(
    columns: Mapping[str, Column], pair: Pair, subject: pd.Series, curves: Sequence[str]
) -> tuple[pd.Series, list[Notice]]:
    """Keep the subjects of the samples that can show this pair's interaction."""
    first, second = (_of_samples(columns[name], subject.index) for name in pair)
    require_every_combination(first, second)
    samples, about_span = within_shared_span(first, second, subject)
    samples, about_gaps = outside_gaps(
        _of_samples(first, samples), _of_samples(second, samples), subject, curves
    )
    return subject.loc[samples], about_span + about_gaps


def _subjects_of_usable_samples(
    rows: pd.DataFrame,
    columns: Mapping[str, Column],
    tested: Sequence[str],
    pairs: Sequence[Pair],
    asked: Question,
) -> tuple[pd.Series, list[Notice]]:
    """Leave out samples that lack a value, have a lone level, or cannot show an interaction."""
    subject, notices = _subjects_of_complete_samples(rows, list(columns.values()), asked.subject)
    tested_columns = [columns[name] for name in tested]
    for column in tested_columns:
        _require_variation(column, subject.index)
    unit = "sample" if asked.subject is None else "subject"
    subject, about_levels = _without_lone_levels(tested_columns, subject, unit)
    notices += about_levels
    for pair in pairs:
        subject, about_pair = _where_comparable(columns, pair, subject, asked.curves)
        notices += about_pair
    return subject, notices


def read_covariates(
    metadata: pd.DataFrame, sample_ids: Sequence[str], asked: Question
) -> Covariates:
    tested, pairs = split_interactions(asked.covariates, list(metadata.columns))
    _require_columns(metadata, tested, asked)
    references = read_references(asked.reference_levels, [*tested, *asked.adjust_for])
    rows, about_unlisted = listed_rows(metadata, sample_ids)

    columns = {name: _read(rows[name], references.get(name)) for name in tested}
    for name in asked.adjust_for:
        is_nuisance = name not in asked.curves
        columns[name] = _read(rows[name], references.get(name), is_nuisance)

    subject, about_unusable = _subjects_of_usable_samples(rows, columns, tested, pairs, asked)
    columns = {name: _of_samples(column, subject.index) for name, column in columns.items()}
    for name, column in columns.items():
        role = "covariates" if name in tested else "adjust_for"
        _require_variation(column, subject.index, role)
        if not column.is_numeric:
            references[name] = reference_of(column, references.get(name))
    return Covariates(
        columns=tuple(columns[name] for name in tested),
        adjusters=tuple(columns[name] for name in asked.adjust_for),
        references=references,
        subject=subject,
        notices=(*about_unlisted, *about_unusable),
        interactions=tuple((columns[first], columns[second]) for first, second in pairs),
    )


def _of_samples(column: Column, samples: pd.Index) -> Column:
    return replace(column, values=column.values.loc[samples])


def _require_variation(column: Column, samples: pd.Index, role: str = "covariates") -> None:
    values = column.values.loc[samples].unique()
    if not len(values):
        raise InputError(
            "Fill in the metadata, or test fewer columns: no sample has a value in all of them."
        )
    if len(values) == 1:
        raise InputError(
            f"Take {column.name!r} out of {role}: it is constant, with {as_text(values[0])!r} "
            f"in all {len(samples):,} samples that can be used."
        )

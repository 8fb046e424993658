"""The metadata columns that a user names, and the samples that can be used with them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from difflib import get_close_matches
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
from .interactions import (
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
        given = [names] if isinstance(names, str) else [] if names is None else names
        return [name for name in dict.fromkeys(given) if name != ""]

    lists = map(as_list, (reference_levels, adjust_for, curves))
    return Question(as_list(covariates), subject or None, *lists)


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


def _require_columns(metadata: pd.DataFrame, covariates: Sequence[str], asked: Question) -> None:
    subject = asked.subject
    if not covariates:
        raise InputError("Name at least one metadata column in covariates.")
    for role, names in (("covariates", covariates), ("adjust_for", asked.adjust_for)):
        if subject in names:
            raise InputError(f"Take {subject!r} out of {role}: it is the column of subjects.")
    if both := [name for name in asked.adjust_for if name in covariates]:
        raise InputError(
            f"Take {some_of(both)} out of adjust_for: a tested column is allowed for already."
        )
    known = list(metadata.columns)
    for name in [*covariates, *asked.adjust_for, *asked.curves, *filter(None, [subject])]:
        if known.count(name) > 1:
            raise InputError(f"Give each metadata column its own name: {name!r} is repeated.")
        if name not in known:
            alike = get_close_matches(str(name), known, len(known) or 1, cutoff=0)
            raise InputError(
                f"Name a column of the metadata, which has none called {name!r}. The nearest are "
                f"{some_of(alike) or 'missing too: it has only IDs'}."
            )
    if stray := [name for name in asked.curves if name not in (*covariates, *asked.adjust_for)]:
        raise InputError(
            f"Add {some_of(stray)} to covariates or to adjust_for: curves only says which of those "
            "may bend."
        )


def _read(values: pd.Series, reference: str | None, is_nuisance: bool = False) -> Column:
    if reference is not None:
        return without_stray_words(as_groups(values), reference)
    column = read_nuisance(values) if is_nuisance else read_column(values)
    column = column if column.is_numeric else without_stray_words(column)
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
    alike = levels[levels.map(lambda text: text.casefold().rstrip(".")).duplicated(keep=False)]
    what_happened = (
        f"Spell each level of {column.name!r} in one way: some differ only in case or a full stop, "
        "and were taken for different groups"
    )
    return notice_about("alike-levels", what_happened, alike, "level")


def _lone_levels(column: Column, subject: pd.Series) -> list[str]:
    subjects = subject.groupby(column.values.loc[subject.index]).nunique()
    return [] if column.is_numeric else list(subjects.index[subjects < 2])


def _without_lone_levels(
    columns: Sequence[Column], subject: pd.Series, unit: str
) -> tuple[pd.Series, list[Notice]]:
    notices = []
    while column := next((each for each in columns if _lone_levels(each, subject)), None):
        lone, values = _lone_levels(column, subject), column.values.loc[subject.index]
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


def read_covariates(
    metadata: pd.DataFrame, sample_ids: Sequence[str], asked: Question
) -> Covariates:
    tested, pairs = split_interactions(asked.covariates, list(metadata.columns))
    _require_columns(metadata, tested, asked)
    references = read_references(asked.reference_levels, [*tested, *asked.adjust_for])
    listed = [name for name in sample_ids if name in metadata.index]
    if not listed:
        raise InputError(
            f"Use the metadata of these samples: the table has {some_of(sample_ids)}, and the "
            f"metadata {some_of(metadata.index)}."
        )
    what_happened = "Samples that are not in the metadata were left out"
    notices = notice_about("unlisted", what_happened, set(sample_ids) - set(listed), "sample")
    rows = metadata.loc[listed]
    columns = {name: _read(rows[name], references.get(name)) for name in tested}
    for name in asked.adjust_for:
        columns[name] = _read(rows[name], references.get(name), name not in asked.curves)
    owners = as_subjects(rows[asked.subject]) if asked.subject is not None else None
    subjects = owners.values if owners else pd.Series(listed, listed)
    for column in [*columns.values(), *([owners] if owners else [])]:
        missing = column.values.index[column.values.isna()]
        words = sorted({as_text(it) for it in rows.loc[missing, column.name].dropna()} - {""})
        said = f", or with {some_of(words)}," * bool(words)
        what_happened = f"Samples with no value for {column.name!r}{said} were left out"
        notices += notice_about("missing-values", what_happened, missing, "sample")
        notices += _about_spellings(column)
        subjects = subjects.drop(missing, errors="ignore")
    for name in tested:
        _require_variation(columns[name], subjects.index)
    subjects, about_levels = _without_lone_levels(
        [columns[name] for name in tested], subjects, "subject" if owners else "sample"
    )
    notices += about_levels
    for pair in pairs:
        first, second = (_of_samples(columns[name], subjects.index) for name in pair)
        require_every_combination(first, second)
        samples, about_span = within_shared_span(first, second, subjects)
        first, second = _of_samples(first, samples), _of_samples(second, samples)
        samples, about_gaps = outside_gaps(first, second, subjects, asked.curves)
        subjects, notices = subjects.loc[samples], notices + about_span + about_gaps
    columns = {name: _of_samples(column, subjects.index) for name, column in columns.items()}
    for name, column in columns.items():
        _require_variation(column, subjects.index, "covariates" if name in tested else "adjust_for")
        if not column.is_numeric:
            references[name] = reference_of(column, references.get(name))
    return Covariates(
        columns=tuple(columns[name] for name in tested),
        adjusters=tuple(columns[name] for name in asked.adjust_for),
        references=references,
        subject=subjects,
        notices=tuple(notices),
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

"""The metadata columns that a user names, and the samples that can be used with them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from difflib import get_close_matches

import pandas as pd

from ..inputs.metadata import (
    NUMBERS,
    Column,
    as_groups,
    as_subjects,
    as_text,
    read_column,
    without_stray_words,
)
from ..inputs.wording import notice_about
from ..problems import InputError, Notice, some_of
from .interactions import require_every_combination, split_interactions

# A column of more values than this, nearly all of them numbers, was not meant as groups.
_MOST_STRAY_GROUPS = 8


@dataclass(frozen=True, eq=False)
class Covariates:
    """Every series holds the usable samples. Without a column of subjects, each is its own."""

    columns: tuple[Column, ...]
    references: Mapping[str, str]
    subject: pd.Series
    notices: tuple[Notice, ...]
    interactions: tuple[tuple[Column, Column], ...]


def _require_columns(
    metadata: pd.DataFrame, covariates: Sequence[str], subject: str | None
) -> None:
    if not covariates:
        raise InputError("Name at least one metadata column in covariates.")
    if subject in covariates:
        raise InputError(f"Take {subject!r} out of covariates: it is the column of subjects.")
    known = list(metadata.columns)
    for name in [*covariates, *([] if subject is None else [subject])]:
        if known.count(name) > 1:
            raise InputError(f"Give each metadata column its own name: {name!r} is repeated.")
        if name not in known:
            alike = get_close_matches(str(name), known, len(known) or 1, cutoff=0)
            raise InputError(
                f"Name a column of the metadata, which has none called {name!r}. The nearest are "
                f"{some_of(alike) or 'missing too: it has only IDs'}."
            )


def _read_references(levels: Sequence[str], covariates: Sequence[str]) -> dict[str, str]:
    references: dict[str, str] = {}
    for text in levels:
        named = [name for name in covariates if text.startswith(f"{name}::")]
        if not named:
            raise InputError(
                "Write each of reference_levels as column::value, for a column among the "
                f"covariates ({some_of(covariates)}); one is {text!r}."
            )
        name = max(named, key=len)
        if name in references:
            raise InputError(f"Give {name!r} one reference level; it has several.")
        references[name] = text[len(name) + 2 :].strip()
    return references


def _read(values: pd.Series, reference: str | None) -> Column:
    column = read_column(values) if reference is None else as_groups(values)
    column = column if column.is_numeric else without_stray_words(column, reference)
    if column.strays and column.values.nunique() > _MOST_STRAY_GROUPS:
        raise InputError(
            f"Correct or empty the values of {column.name!r} that are not plain numbers: "
            f"{some_of(column.strays)}. To test it as groups, give it a reference level."
        )
    if column.kind == NUMBERS and column.note:
        return replace(column, note=f"{column.note} Give it a reference level to make it groups.")
    return column


def _spelled_as(level: str, levels: set[str]) -> str:
    try:
        return level if level in levels else as_text(float(level))
    except ValueError:
        return level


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
    metadata: pd.DataFrame,
    sample_ids: Sequence[str],
    covariates: Sequence[str],
    subject: str | None,
    reference_levels: Sequence[str],
) -> Covariates:
    covariates, pairs = split_interactions(covariates, list(metadata.columns))
    _require_columns(metadata, covariates, subject)
    references = _read_references(reference_levels, covariates)
    listed = [name for name in sample_ids if name in metadata.index]
    if not listed:
        raise InputError(
            f"Use the metadata of these samples: the table has {some_of(sample_ids)}, and the "
            f"metadata {some_of(metadata.index)}."
        )
    what_happened = "Samples that are not in the metadata were left out"
    notices = notice_about("unlisted", what_happened, set(sample_ids) - set(listed), "sample")
    rows = metadata.loc[listed]
    columns = [_read(rows[name], references.get(name)) for name in covariates]
    owners = as_subjects(rows[subject]) if subject is not None else None
    subjects = owners.values if owners else pd.Series(listed, listed)
    for column in [*columns, *([owners] if owners else [])]:
        missing = column.values.index[column.values.isna()]
        words = sorted({as_text(it) for it in rows.loc[missing, column.name].dropna()} - {""})
        said = f", or with {some_of(words)}," * bool(words)
        what_happened = f"Samples with no value for {column.name!r}{said} were left out"
        notices += notice_about("missing-values", what_happened, missing, "sample")
        notices += _about_spellings(column)
        subjects = subjects.drop(missing, errors="ignore")
    for column in columns:
        _require_variation(column, subjects.index)
    subjects, about_levels = _without_lone_levels(
        columns, subjects, "subject" if owners else "sample"
    )
    columns = [replace(each, values=each.values.loc[subjects.index]) for each in columns]
    for column in columns:
        _require_variation(column, subjects.index)
        if not column.is_numeric:
            references[column.name] = _reference(column, references.get(column.name))
    by_name = {column.name: column for column in columns}
    interactions = tuple((by_name[first], by_name[second]) for first, second in pairs)
    for pair in interactions:
        require_every_combination(*pair)
    return Covariates(tuple(columns), references, subjects, (*notices, *about_levels), interactions)


def _require_variation(column: Column, samples: pd.Index) -> None:
    values = column.values.loc[samples].unique()
    if not len(values):
        raise InputError(
            "Fill in the metadata, or test fewer columns: no sample has a value in all of them."
        )
    if len(values) == 1:
        raise InputError(
            f"Take {column.name!r} out of covariates: it is constant, with {as_text(values[0])!r} "
            f"in all {len(samples):,} samples that can be used."
        )


def _reference(column: Column, given: str | None) -> str:
    levels = set(column.values)
    if given is None:
        return min(levels)
    if (level := _spelled_as(given, levels)) not in levels:
        raise InputError(
            f"Choose the reference level of {column.name!r} from {some_of(sorted(levels))}: "
            f"{given!r} is not among the levels that can be tested."
        )
    return level

"""The command that a user is given to run next."""

from __future__ import annotations

import re
import shlex
from typing import Any, NamedTuple

import pandas as pd

from ..core import InputError
from ..data import (
    LEAST_SUBJECTS_TO_HALVE,
    as_groups,
    in_words,
    is_named_like_batches,
    is_named_like_subjects,
    read_column,
)
from ..questions import Question, ask, plan_design, with_remembered_columns
from ..results import LOCAL, Model
from .roles import MOST_GROUPS

_MOST_TRIED = 10  # each try plans a whole design
# Stands in the command where no column can be suggested.
_PLACEHOLDER = "COLUMN"
# A suggested test must be able to use this share of the samples.
_LEAST_USED = 0.7
_NAMES_A_QUESTION = re.compile(
    "condition|status|treat|disease|diagnos|group|outcome|deliver|diet|genotype|(^|[^a-z])arm",
    re.IGNORECASE,
)


class Files(NamedTuple):
    """The user's paths. The defaults are those of the README's command."""

    abundance: str = "analysis/abundance.qza"
    model: str = "analysis/model.qza"
    summary: str = "analysis/summary.qzv"
    taxonomy: str = "taxonomy.qza"
    metadata: tuple[str, ...] = ("metadata.tsv",)
    groups: tuple[str, ...] = ("metadata.tsv",)
    batches: tuple[str, ...] = ("metadata.tsv",)


README_FILES = Files()


class NextStep(NamedTuple):
    advice: str
    command: str


def _is_usable(values: pd.Series) -> bool:
    column = read_column(values)
    is_filled = column.values.count() >= _LEAST_USED * len(values)
    return is_filled and (column.is_numeric or 1 < column.values.nunique() <= MOST_GROUPS)


def _open_question(model: Model, metadata: pd.DataFrame, guessed_subject: str | None) -> Question:
    """Give the subjects and batches that the model was given, or else those that names suggest."""
    subject = model.subject_column
    if subject is None and guessed_subject is not None:
        guessed = as_groups(metadata[guessed_subject]).values
        if 1 < guessed.nunique() < guessed.count() and guessed.notna().mean() >= _LEAST_USED:
            subject = guessed_subject
    if model.batches is not None:
        batches = [model.batches.column]
    else:
        batches = [
            name for name in metadata if is_named_like_batches(name) and _is_usable(metadata[name])
        ]
    adjust_for = [name for name in batches[:1] if name != subject]
    if subject and subject in metadata and metadata[subject].nunique() < LEAST_SUBJECTS_TO_HALVE:
        # Too few subjects cannot stand for others, and are compared with themselves.
        fixed = [subject] if metadata[subject].nunique() > 1 else []
        return ask(_PLACEHOLDER, subject=None, adjust_for=[*fixed, *adjust_for])
    return ask(_PLACEHOLDER, subject=subject, adjust_for=adjust_for)


def _is_answerable(question: Question, metadata: pd.DataFrame) -> bool:
    try:
        design = plan_design(metadata, list(metadata.index), question)
    except InputError:
        return False
    return len(design.subject) >= _LEAST_USED * len(metadata)


def _likely_question(
    model: Model, metadata: pd.DataFrame, guesses: dict[str, Any], cards: list[dict[str, Any]]
) -> Question:
    """A batch is no question, however much it explains."""
    open_question = _open_question(model, metadata, guesses["subject"])
    named = [name for name in metadata if _NAMES_A_QUESTION.search(in_words(name))]
    telling = [card["highest"]["column"] for card in cards if card["highest"]]
    candidates = dict.fromkeys([*named, *telling, guesses["group"], guesses["time"], *metadata])
    likely = [
        name
        for name in candidates
        if name not in (None, open_question.subject, *open_question.adjust_for)
        and not is_named_like_batches(name)
        and not is_named_like_subjects(name)
        and _is_usable(metadata[name])
    ]
    # A question is more often about groups than about a number that happens to explain most.
    likely.sort(key=lambda name: name not in named and read_column(metadata[name]).is_numeric)
    for name in likely[:_MOST_TRIED]:
        question = open_question._replace(covariates=[name])
        if _is_answerable(question, metadata):
            return question
    return open_question


def _metadata_files(model: Model, metadata: pd.DataFrame | None, files: Files) -> list[str]:
    """The subjects or the batches may have come in a file of their own."""
    paths = [] if metadata is None else list(files.metadata)
    columns = [] if metadata is None else list(metadata)
    if model.subject_column is not None and model.subject_column not in columns:
        paths += files.groups
    if model.batches is not None and model.batches.column not in columns:
        paths += files.batches
    return list(dict.fromkeys(paths or files.metadata))


def next_step(
    model: Model,
    metadata: pd.DataFrame | None,
    guesses: dict[str, Any],
    cards: list[dict[str, Any]],
    needs_taxonomy: bool,
    files: Files,
) -> NextStep:
    if {card["kind"] for card in cards} == {LOCAL}:
        advice = "Add subjects, or apply subcommunities that were published for your habitat."
        return NextStep(advice, "qiime ltnlda model-from-compositions --help")
    rows = (pd.DataFrame() if metadata is None else metadata).reindex(list(model.sample_ids))
    question = _likely_question(model, with_remembered_columns(rows, model), guesses, cards)
    (column,) = question.covariates
    advice = "Test which subcommunities go with your question"
    advice += (
        f", here called {_PLACEHOLDER}:" if column == _PLACEHOLDER else f", such as “{column}”:"
    )
    words = ["--i-abundance", files.abundance, "--i-model", files.model]
    if needs_taxonomy:
        words += ["--i-taxonomy", files.taxonomy]
    words += ["--m-metadata-file", *_metadata_files(model, metadata, files)]
    words += ["--p-covariates", column]
    if question.subject:
        words += ["--p-subject", question.subject]
    if question.adjust_for:
        words += ["--p-adjust-for", *question.adjust_for]
    words += ["--o-visualization", "association.qzv"]
    return NextStep(advice, f"qiime ltnlda associate {shlex.join(words)}")

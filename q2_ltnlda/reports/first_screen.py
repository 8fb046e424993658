"""What was found and what to do next, for the top of the summary and the end of analyze."""

from __future__ import annotations

import re
import shlex
from collections.abc import Iterator
from contextlib import suppress
from typing import Any, NamedTuple

import pandas as pd

from ..sampler.association.covariates import Question, ask
from ..sampler.association.design import plan_design
from ..sampler.inputs.batches import is_named_like_batches
from ..sampler.inputs.metadata import in_words, read_column
from ..sampler.inputs.subjects import LEAST_SUBJECTS_TO_HALVE
from ..sampler.problems import InputError
from ..sampler.results.components import LOCAL
from ..sampler.results.model import Model
from .page import percent
from .roles import MOST_GROUPS
from .trust import Verdict

CLOSING_LINES = "closing-lines.txt"
_MOST_TRIED, _ANY = 5, "COLUMN"
_NAMES_A_QUESTION = re.compile(
    "condition|status|treat|disease|diagnos|group|outcome|deliver|diet|genotype|(^|[^a-z])arm",
    re.IGNORECASE,
)


class NextStep(NamedTuple):
    advice: str
    command: str


def _likely_questions(
    metadata: pd.DataFrame, guesses: dict[str, Any], cards: list[dict[str, Any]]
) -> Iterator[Question]:
    """A batch is no question, however much it explains."""
    subject = guesses["subject"]
    subjects = metadata[subject].nunique() if subject else 0
    is_repeated = subject is not None and 1 < subjects < metadata[subject].count()
    batches = [it for it in metadata if is_named_like_batches(it) and metadata[it].nunique() > 1]
    named = [it for it in metadata if _NAMES_A_QUESTION.search(in_words(it))]
    telling = [it["highest"]["column"] for it in cards if it["highest"]]
    likely = dict.fromkeys([*named, *telling, guesses["group"], guesses["time"]])
    for name in (*list(filter(None, likely))[:_MOST_TRIED], _ANY):
        if name == subject or is_named_like_batches(name):
            continue
        # Too few subjects cannot stand for others, and are compared with themselves.
        is_unit = is_repeated and subjects >= LEAST_SUBJECTS_TO_HALVE
        fixed = [subject] if is_repeated and not is_unit else []
        yield ask(name, subject if is_unit else None, None, fixed + batches[:1])


def _answerable(metadata: pd.DataFrame, questions: Iterator[Question]) -> Question:
    """The last question names no real column."""
    *real, last = questions
    for question in real:
        columns = [read_column(metadata[it]) for it in (*question.covariates, *question.adjust_for)]
        if all(it.is_numeric or it.values.nunique() <= MOST_GROUPS for it in columns):
            with suppress(InputError):
                return plan_design(metadata, list(metadata.index), question).question
    return last


def next_step(
    model: Model,
    metadata: pd.DataFrame | None,
    guesses: dict[str, Any],
    cards: list[dict[str, Any]],
    has_taxonomy: bool,
) -> NextStep:
    if {card["kind"] for card in cards} == {LOCAL}:
        advice = "Add subjects, or apply subcommunities that were published for your habitat."
        return NextStep(advice, "qiime ltnlda model-from-compositions --help")
    rows = (pd.DataFrame() if metadata is None else metadata).reindex(list(model.sample_ids))
    question = _answerable(rows, _likely_questions(rows, guesses, cards))
    advice = "Test which subcommunities go with your question"
    (column,) = question.covariates
    advice += f", here called {_ANY}:" if column == _ANY else f", such as “{column}”:"
    words = ["--i-abundance", "abundance.qza", "--i-model", "model.qza"]
    words += ["--i-taxonomy", "taxonomy.qza"] * has_taxonomy
    words += ["--m-metadata-file", "metadata.tsv", "--p-covariates", *question.covariates]
    words += ["--p-subject", question.subject] if question.subject else []
    words += ["--p-adjust-for", *question.adjust_for] * bool(question.adjust_for)
    words += ["--o-visualization", "association.qzv"]
    return NextStep(advice, f"qiime ltnlda associate {shlex.join(words)}")


def closing_lines(
    cards: list[dict[str, Any]], samples: int, verdict: Verdict, step: NextStep
) -> str:
    """Give what was found and, after a blank line, what to do next."""
    largest, count = cards[0], len(cards)
    return (
        f"Found {count} subcommunit{'y' if count == 1 else 'ies'} in {samples:,} samples. The "
        f"largest is {largest['called'].striptags()}, with {percent(largest['share'])} of the "
        f"average sample.\n{verdict.headline}. {verdict.evidence}\n\n"
        f"Next, look at the summary: qiime tools view summary.qzv\n{step.advice}\n  {step.command}"
    )

"""What was found and what to do next, for the top of the summary and the end of analyze."""

from __future__ import annotations

import re
import shlex
from typing import Any, NamedTuple

from ..sampler.inputs.batches import is_named_like_batches
from ..sampler.inputs.metadata import in_words
from ..sampler.results.components import LOCAL
from ..sampler.results.model import Model
from .page import percent
from .roles import MOST_GROUPS
from .trust import Verdict

CLOSING_LINES = "closing-lines.txt"
_NAMES_A_QUESTION = re.compile(
    "condition|status|treat|disease|diagnos|group|outcome|deliver|diet|genotype|(^|[^a-z])arm",
    re.IGNORECASE,
)


class NextStep(NamedTuple):
    advice: str
    command: str


def _column_to_test(metadata: dict[str, Any]) -> str | None:
    """Give a likely question. A batch is none, however much it explains."""
    guesses = metadata["guesses"]
    names = [
        it["name"]
        for it in metadata["columns"]
        if 1 < len(it["labels"]) <= MOST_GROUPS
        and it["name"] != guesses["subject"]
        and not is_named_like_batches(it["name"])
    ]
    named = [name for name in names if _NAMES_A_QUESTION.search(in_words(name))]
    likely = [guesses["group"]] * (guesses["group"] in named) + named
    return next((it for it in (*likely, guesses["group"], guesses["time"]) if it in names), None)


def next_step(model: Model, metadata: dict[str, Any], has_taxonomy: bool) -> NextStep:
    kinds = model.replication.kinds if model.replication else ()
    if kinds and set(kinds) == {LOCAL}:
        advice = "Add subjects, or apply subcommunities that were published for your habitat."
        return NextStep(advice, "qiime ltnlda model-from-compositions --help")
    column, subject = _column_to_test(metadata), metadata["guesses"]["subject"]
    words = ["qiime ltnlda associate --i-abundance abundance.qza --i-model model.qza"]
    words += ["--i-taxonomy taxonomy.qza"] * has_taxonomy
    words += ["--m-metadata-file metadata.tsv --p-covariates", shlex.quote(column or "COLUMN")]
    for it in metadata["columns"]:
        levels = len(it["labels"])
        if it["name"] == subject and 1 < levels < len(it["group"]) and metadata["repeats"]:
            # Too few subjects cannot stand for others, and are compared with themselves.
            words += ["--p-subject" if levels > 3 else "--p-adjust-for", shlex.quote(subject)]
    batches = [
        it["name"]
        for it in metadata["columns"]
        if is_named_like_batches(it["name"]) and 1 < len(it["labels"]) <= MOST_GROUPS
    ]
    if batches and "--p-adjust-for" not in words:
        words += ["--p-adjust-for", shlex.quote(batches[0])]
    advice = "Test which subcommunities go with your question"
    advice += f", such as “{column}”:" if column else ". COLUMN is its name in the metadata:"
    return NextStep(advice, " ".join([*words, "--o-visualization association.qzv"]))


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

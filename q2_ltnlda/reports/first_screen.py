"""What was found, for the top of the summary and the end of analyze."""

from __future__ import annotations

import shlex
from typing import Any

from markupsafe import Markup

from ..results import LOCAL
from .next_step import Files, NextStep
from .page import percent
from .trust import Verdict

CLOSING_LINES = "closing-lines.txt"


def about_largest(card: dict[str, Any]) -> Markup:
    """A reader may stop at this sentence, so it has the doubts about its subcommunity too."""
    doubts = []
    if card["kind"] == LOCAL:
        doubts.append("is local")
    if card["batches"] and card["batches"]["follows"]:
        doubts.append("follows the batch")
    sentence = Markup("The largest is {}, with {} of the average sample.")
    sentence = sentence.format(card["called"], percent(card["share"]))
    if doubts:
        sentence += f" It {', and '.join(doubts)}."
    return sentence


def closing_lines(
    cards: list[dict[str, Any]],
    minor: int,
    samples: int,
    verdict: Verdict,
    step: NextStep,
    files: Files,
) -> str:
    """Give what was found and, after a blank line, what to do next."""
    count = "1 subcommunity" if len(cards) == 1 else f"{len(cards)} subcommunities"
    found = f"Found {count} in {samples:,} samples. {about_largest(cards[0]).striptags()}"
    if minor:
        found += f" The rarer microbes form {minor} minor subcommunit{'ies' if minor > 1 else 'y'}."
    return (
        f"{found}\n"
        f"{verdict.headline}. {verdict.evidence}\n\n"
        f"Next, look at the summary: qiime tools view {shlex.quote(files.summary)}\n"
        f"{step.advice}\n  {step.command}"
    )

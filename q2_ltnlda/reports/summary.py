"""The report on one model."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ..analysis import COHERES, REPLICATES
from ..core import InputError
from ..data import Taxa, taxa_of
from ..results import Model, Perplexity
from . import batches, composition, division, intervals, levels, methods, trust
from .colours import colour
from .first_screen import CLOSING_LINES, about_largest, closing_lines
from .next_step import README_FILES, Files, next_step
from .ordination import ordinate
from .page import rounded, rounded_shares, write_page, write_tsv
from .published import write_published
from .roles import MOST_GROUPS
from .sample_data import describe_metadata, where_highest
from .subcommunities import identities, leading_members, telling_taxa
from .substitutions import Substitution, TreeFindings, substitution_rows
from .worst_samples import about_worst, worst_described

_SCRIPTS = [
    *("samples.js", "abundance.js", "levels.js", "overview.js", "along.js"),
    *("composition.js", "tree.js", "diagnostics.js"),
]
_MOST_SUBSTITUTIONS = 300
_ROWS_SHOWN = 6


def _held_out(perplexity: Perplexity) -> dict[str, Any]:
    table = perplexity.by_sample
    return {
        "samples": list(table.index),
        "perplexity": rounded(table["perplexity"]),
        "scored": table["reads-scored"].tolist(),
        "dropped": table["reads-dropped"].tolist(),
        "overall": perplexity.overall,
    }


def _require_own(perplexity: Perplexity | None, model: Model) -> None:
    if perplexity is not None and perplexity.model_digest not in (None, model.digest):
        raise InputError(
            "Give the perplexity of this model, or leave it out: this one was scored with another "
            "model. The action perplexity makes it."
        )


def _cards(
    model: Model, taxa: Taxa, average: np.ndarray, metadata: dict[str, Any]
) -> list[dict[str, Any]]:
    abundance, standings = (
        model.abundance_estimate.mean,
        levels.standings(model.replication, len(average)),
    )
    leading = leading_members(model, taxa, average)
    subject = None if model.subjects is None else model.subjects.number
    highest, leader = where_highest(metadata, abundance, subject), abundance.argmax(axis=1)
    by_batch = batches.spread(model)
    return [
        {
            **identity,
            "row": row,
            "share": float(abundance[:, row].mean()),
            "leads": int((leader == row).sum()),
            "highest": highest[row],
            "leading": leading[row],
            "batches": by_batch[row] if by_batch else None,
            **standings[row],
        }
        for row, identity in enumerate(identities(model, taxa, average))
    ]


def write_summary(
    folder: Path,
    model: Model,
    taxonomy: pd.Series | None = None,
    metadata: pd.DataFrame | None = None,
    perplexity: Perplexity | None = None,
    files: Files = README_FILES,
) -> None:
    _require_own(perplexity, model)
    if model.names:
        return write_published(folder, model, taxonomy)
    taxa, abundance = taxa_of(model, taxonomy), model.abundance_estimate
    groupings, average = taxa.groupings(), model.average_shares()
    if model.division is not None and taxa.names != taxa.labels:
        groupings.insert(0, taxa.by_name())
    described = describe_metadata(metadata, model.sample_ids, abundance.mean, model.subject_column)
    cards = _cards(model, taxa, average, described)
    findings = TreeFindings(model, taxa.labels) if model.has_random_effects else None
    substitutions: list[Substitution] = []
    tops, ranks = [], [composition.at_rank(model, average, each) for each in groupings]
    for row in range(len(cards)):
        versions = composition.versions_of(model, row)
        tops.append([composition.top_taxa(model, row, each, versions) for each in ranks])
        substitutions.extend(findings.substitutions(row, versions) if findings else ())
    substitutions.sort(key=lambda each: -each.swing * cards[each.row]["share"])
    substitutions = substitutions[:_MOST_SUBSTITUTIONS]
    relatives = division.describe_division(model, taxa)
    data = {
        "tables": {
            "division": relatives and relatives["rows"],
            "substitutions": substitution_rows(substitutions, [card["title"] for card in cards]),
        },
        "subcommunities": cards,
        "levels": levels.picture(model, taxa, average),
        "samples": model.sample_ids,
        "metadata": described,
        "abundance": {
            name: rounded_shares(getattr(abundance, name).T) for name in ("mean", "lower", "upper")
        },
        "overview": telling_taxa(taxa, average) if len(cards) > 1 else [],
        "ordination": ordinate(abundance.mean),
        "palette": [colour(number) for number in range(MOST_GROUPS)],
        "ranks": [grouping.rank for grouping in groupings],
        "composition": tops,
        "tree": findings and findings.for_figure(),
        "diagnostics": trust.diagnostics(model),
        "heldOut": perplexity and _held_out(perplexity),
    }
    if (members := intervals.member_table(model, taxa)) is not None:
        write_tsv(folder / "members.tsv", members)
    if (worst := worst_described(model)) is not None:
        write_tsv(folder / "worst-described.tsv", worst)
    verdict = trust.verdict(model, metadata, taxonomy)
    has_other_names = taxonomy is not None and taxa.labels != taxa_of(model, None).labels
    step = next_step(model, metadata, described["guesses"], cards, has_other_names, files)
    lines = closing_lines(cards, len(model.sample_ids), verdict, step, files)
    (folder / CLOSING_LINES).write_text(lines, encoding="utf-8")
    write_page(
        folder,
        "summary",
        _SCRIPTS,
        data,
        model=model,
        kind=methods.kind(model),
        threshold=model.settings.threshold,
        subcommunities=cards,
        largest=about_largest(cards[0]),
        verdict=verdict,
        next_step=step,
        batches=batches.spread(model),
        metadata=described,
        taxa=taxa,
        has={
            "overview": bool(data["overview"]),
            "ordination": bool(data["ordination"]),
            "rhat": len(cards) > 1 and np.isfinite(abundance.rhat).any(),
        },
        limits=intervals.limits(model, average),
        listed_share=intervals.LISTED_SHARE,
        worst=None if worst is None else about_worst(model, worst),
        replicates=REPLICATES,
        coheres=COHERES,
        kinds=levels.KINDS,
        division=relatives,
        findings=findings,
        substitutions=substitutions,
        rows_shown=_ROWS_SHOWN,
        perplexity=perplexity,
        settings=methods.settings(model),
        methods=methods.paragraph(model),
    )

"""The report on one model."""

from __future__ import annotations

from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..analysis import COHERES, FINER_WAS_PASSED_OVER, LEAST_SAMPLES_FOR_MINOR, REPLICATES
from ..core import InputError
from ..data import LEAST_SUBJECTS, Taxa, taxa_of
from ..results import Model, Perplexity
from . import batches, composition, division, intervals, levels, methods, trust
from .colours import colour
from .first_screen import CLOSING_LINES, about_largest, closing_lines
from .minor import describe_minor, minor_table
from .next_step import README_FILES, Files, next_step
from .ordination import ordinate
from .page import rounded, rounded_shares, write_page, write_tsv
from .published import write_published
from .roles import MOST_GROUPS
from .sample_data import describe_metadata, where_highest
from .subcommunities import identities, leading_members, telling_taxa
from .substitutions import Substitution, TreeFindings, substitution_rows
from .supplement import write_supplement
from .worst_samples import about_worst, worst_described

_SCRIPTS = [
    "samples.js",
    "abundance.js",
    "levels.js",
    "overview.js",
    "minor.js",
    "along.js",
    "composition.js",
    "tree.js",
    "diagnostics.js",
]
_MOST_SUBSTITUTIONS = 300  # in the download
_ROWS_SHOWN = 6  # of a table whose other rows are in a download


def _held_out(perplexity: Perplexity) -> dict[str, Any]:
    table = perplexity.by_sample
    return {
        "samples": list(table.index),
        "perplexity": rounded(table["perplexity"]),
        "scored": table["reads-scored"].tolist(),
        "dropped": table["reads-dropped"].tolist(),
        "overall": perplexity.overall,
    }


def _require_same_model(perplexity: Perplexity | None, model: Model) -> None:
    if perplexity is not None and perplexity.model_digest not in (None, model.digest):
        raise InputError(
            "Give the perplexity of this model, or leave it out: this one was scored with another "
            "model. The action perplexity makes it."
        )


def _cards(
    model: Model, taxa: Taxa, average: np.ndarray, metadata: dict[str, Any]
) -> list[dict[str, Any]]:
    """Gather what the page says about each subcommunity."""
    abundance = model.abundance_estimate.mean
    standings = levels.standings(model.replication, len(average))
    leading = leading_members(model, taxa, average)
    subject = None if model.subjects is None else model.subjects.number
    highest = where_highest(metadata, abundance, subject)
    leader = abundance.argmax(axis=1)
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


class _Makeup(NamedTuple):
    """What the subcommunities are made of, and how that varies between samples."""

    ranks: list[str]
    top_taxa: list[list[dict[str, Any]]]  # by subcommunity, and then by rank
    tree_findings: TreeFindings | None
    substitutions: list[Substitution]  # from the one that moves most of a sample


def _makeup(model: Model, taxa: Taxa, average: np.ndarray, cards: list[dict[str, Any]]) -> _Makeup:
    groupings = taxa.groupings()
    if model.division is not None and taxa.names != taxa.labels:
        groupings.insert(0, taxa.by_name())
    ranks = [composition.at_rank(model, average, grouping) for grouping in groupings]
    tree_findings = TreeFindings(model, taxa.labels) if model.has_random_effects else None
    top_taxa = []
    substitutions: list[Substitution] = []
    for row, versions in enumerate(composition.versions_of_each(model)):
        top_taxa.append([composition.top_taxa(model, row, rank, versions) for rank in ranks])
        if tree_findings is not None:
            substitutions.extend(tree_findings.substitutions(row, versions))
    substitutions.sort(
        key=lambda substitution: -substitution.swing * cards[substitution.row]["share"]
    )
    return _Makeup(
        ranks=[grouping.rank for grouping in groupings],
        top_taxa=top_taxa,
        tree_findings=tree_findings,
        substitutions=substitutions[:_MOST_SUBSTITUTIONS],
    )


class _Contents(NamedTuple):
    """What both the figures and the text draw on."""

    taxa: Taxa
    average: np.ndarray  # subcommunities, features
    metadata: dict[str, Any]
    cards: list[dict[str, Any]]
    makeup: _Makeup
    division: dict[str, Any] | None
    minor: list[dict[str, Any]]


def _contents(model: Model, taxonomy: pd.Series | None, metadata: pd.DataFrame | None) -> _Contents:
    taxa = taxa_of(model, taxonomy)
    average = model.average_shares()
    abundance = model.abundance_estimate.mean
    described = describe_metadata(metadata, model.sample_ids, abundance, model.subject_column)
    cards = _cards(model, taxa, average, described)
    return _Contents(
        taxa=taxa,
        average=average,
        metadata=described,
        cards=cards,
        makeup=_makeup(model, taxa, average, cards),
        division=division.describe_division(model, taxa),
        minor=describe_minor(model, taxonomy, metadata, described),
    )


def _figure_data(
    model: Model, contents: _Contents, perplexity: Perplexity | None
) -> dict[str, Any]:
    abundance = model.abundance_estimate
    makeup = contents.makeup
    titles = [card["title"] for card in contents.cards]
    return {
        "tables": {
            "division": None if contents.division is None else contents.division["rows"],
            "substitutions": substitution_rows(makeup.substitutions, titles),
        },
        "subcommunities": contents.cards,
        "levels": levels.picture(model, contents.taxa, contents.average),
        "minor": [card["picture"] for card in contents.minor],
        "samples": model.sample_ids,
        "metadata": contents.metadata,
        "abundance": {
            "mean": rounded_shares(abundance.mean.T),
            "lower": rounded_shares(abundance.lower.T),
            "upper": rounded_shares(abundance.upper.T),
        },
        "overview": telling_taxa(contents.taxa, contents.average),
        "ordination": ordinate(abundance.mean),
        "palette": [colour(number) for number in range(MOST_GROUPS)],
        "ranks": makeup.ranks,
        "composition": makeup.top_taxa,
        "tree": None if makeup.tree_findings is None else makeup.tree_findings.for_figure(),
        "diagnostics": trust.diagnostics(model),
        "heldOut": None if perplexity is None else _held_out(perplexity),
    }


def _template_values(model: Model, contents: _Contents, data: dict[str, Any]) -> dict[str, Any]:
    """Give what the text says of the model. ``data`` tells which figures there are."""
    return {
        "model": model,
        "kind": methods.kind(model),
        "threshold": model.settings.threshold,
        "subcommunities": contents.cards,
        "largest": about_largest(contents.cards[0]),
        "batches": batches.spread(model),
        "metadata": contents.metadata,
        "taxa": contents.taxa,
        "has": {
            "overview": bool(data["overview"]),
            "ordination": bool(data["ordination"]),
            "rhat": len(contents.cards) > 1 and np.isfinite(model.abundance_estimate.rhat).any(),
        },
        "limits": intervals.limits(model, contents.average),
        "listed_share": intervals.LISTED_SHARE,
        "replicates": REPLICATES,
        "coheres": COHERES,
        "has_finer": FINER_WAS_PASSED_OVER in model.how_chosen,
        "kinds": levels.KINDS,
        "division": contents.division,
        "minor": contents.minor,
        "least_for_minor": {"subjects": LEAST_SUBJECTS, "samples": LEAST_SAMPLES_FOR_MINOR},
        "findings": contents.makeup.tree_findings,
        "substitutions": contents.makeup.substitutions,
        "rows_shown": _ROWS_SHOWN,
        "settings": methods.settings(model),
        "methods": methods.paragraph(model),
    }


def write_summary(
    folder: Path,
    model: Model,
    taxonomy: pd.Series | None = None,
    metadata: pd.DataFrame | None = None,
    perplexity: Perplexity | None = None,
    files: Files = README_FILES,
) -> None:
    _require_same_model(perplexity, model)
    if model.names:
        write_published(folder, model, taxonomy)
        return
    contents = _contents(model, taxonomy, metadata)
    data = _figure_data(model, contents, perplexity)

    if (members := intervals.member_table(model, contents.taxa)) is not None:
        write_tsv(folder / "members.tsv", members)
    if contents.minor:
        write_tsv(folder / "minor.tsv", minor_table(model, taxonomy))
    if (worst := worst_described(model)) is not None:
        write_tsv(folder / "worst-described.tsv", worst)

    verdict = trust.verdict(model, metadata, taxonomy)
    has_other_names = taxonomy is not None and contents.taxa.labels != taxa_of(model, None).labels
    step = next_step(
        model,
        metadata,
        guesses=contents.metadata["guesses"],
        cards=contents.cards,
        needs_taxonomy=has_other_names,
        files=files,
    )
    lines = closing_lines(
        contents.cards, len(contents.minor), len(model.sample_ids), verdict, step, files
    )
    (folder / CLOSING_LINES).write_text(lines, encoding="utf-8")

    write_page(
        folder,
        "summary",
        _SCRIPTS,
        data,
        verdict=verdict,
        next_step=step,
        worst=None if worst is None else about_worst(model, worst),
        perplexity=perplexity,
        supplement=write_supplement(folder, model, taxonomy, contents.cards),
        **_template_values(model, contents, data),
    )

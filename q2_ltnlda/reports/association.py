"""The report on which subcommunities go with the metadata."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from ..core import InputError, Notice, some_of, warn_of
from ..data import GROUPS, Column, taxa_of
from ..questions import SIGNIFICANT, WHOLE, Association, Design, is_curved
from ..results import Model, total_variation
from .association_methods import methods_paragraph
from .colours import colour
from .findings import (
    agreements,
    findings,
    heading,
    variation_explained,
    where_compared,
    without_findings,
)
from .lettering import in_a_sentence
from .levels import KINDS, standings
from .page import rounded, write_page, write_tsv
from .roles import MOST_GROUPS
from .sample_data import describe_column
from .subcommunities import identities

# A fit and a prediction of the same samples are closer than this.
_SAME_MODEL = 0.1
# With fewer degrees of freedom, an interval rests on very few subjects.
_FEW = 4


def _about_model(abundance: pd.DataFrame, model: Model) -> list[Notice]:
    strangers = set(abundance) - set(model.subcommunity_ids)
    # A table from which some subcommunities were filtered out no longer adds up to 1.
    if (abundance.sum(axis=1) > 0.99).all():
        strangers |= set(model.subcommunity_ids) - set(abundance)
    if strangers:
        raise InputError(
            "Give the model that this abundance table came from, or none: only one of the two has "
            f"{some_of(sorted(strangers))}."
        )
    shared = abundance.index.intersection(list(model.sample_ids))
    fitted = model.abundance.loc[shared, abundance.columns]
    if (
        not len(shared)
        or total_variation(fitted.to_numpy(), abundance.loc[shared].to_numpy()) < _SAME_MODEL
    ):
        return []
    message = (
        "Check that this is the model behind the abundance table, or the names here are wrong: it "
        "has other abundances for samples with the same IDs."
    )
    return [Notice("other-model", message)]


def identities_of(
    ids: list[str], model: Model | None, taxonomy: pd.Series | None
) -> list[dict[str, Any]]:
    if model is None:
        return [
            {
                "id": it,
                "name": it,
                "title": it,
                "called": in_a_sentence(it),
                "colour": colour(at),
                "isTaxon": False,
                "kind": None,
            }
            for at, it in enumerate(ids)
        ]
    known = identities(model, taxa_of(model, taxonomy), model.average_shares())
    known = [{**each, **own} for each, own in zip(known, standings(model.replication, len(known)))]
    return [known[model.subcommunity_ids.index(name)] for name in ids]


def columns_for_figures(design: Design) -> dict[str, Any]:
    used, subject = design.covariates, design.question.subject
    columns = [*used.columns, *([Column(subject, GROUPS, used.subject)] if subject else [])]
    return {"columns": [*map(describe_column, columns)], "guesses": {"subject": subject}}


def _curves(found: Association) -> list[dict[str, Any]]:
    return [
        {
            "along": each.along.name,
            "by": each.by and each.by.name,
            "level": each.level,
            "x": rounded(each.places),
            "mean": rounded(each.mean.T / 100),
            "lower": rounded(each.lower.T / 100),
            "upper": rounded(each.upper.T / 100),
        }
        for each in found.courses
    ]


def _within(found: Association) -> list[dict[str, Any]]:
    return [
        {
            "term": each.term.name,
            "title": heading(each.term),
            "column": each.column.name,
            "levels": list(each.effects),
            "effect": rounded([fit.effect[0] for fit in each.effects.values()]),
            "margin": rounded([fit.margin[0] for fit in each.effects.values()]),
        }
        for each in found.within
        if not is_curved(each.term)
    ]


def cautions(found: Association, notices: Sequence[Notice]) -> dict[str, Any]:
    """Give what both pages of tests warn of."""
    design, used = found.design, found.design.covariates
    return {
        "notices": notices,
        "shaky": [heading(term) for term in design.terms if found.freedom(term) < _FEW],
        "unit": design.unit,
        "notes": [column.note for column in used.columns + used.adjusters if column.note],
        "agreements": agreements(found),
    }


def write_association(
    folder: Path, found: Association, model: Model | None, taxonomy: pd.Series | None
) -> None:
    about_model = [] if model is None else _about_model(found.abundance, model)
    if model is None and taxonomy is not None:
        about_model = [Notice("no-model", "Give the model too: a taxonomy alone names nothing.")]
    warn_of(about_model)
    subcommunities = identities_of(list(found.abundance.columns), model, taxonomy)
    design, used = found.design, found.design.covariates
    data = {
        "subcommunities": subcommunities,
        "samples": list(found.abundance.index),
        "abundance": rounded(found.abundance.T),
        "metadata": columns_for_figures(design),
        "terms": [
            {"name": it.name, "title": heading(it)} for it in design.terms if not is_curved(it)
        ],
        "effects": found.table.astype(object).where(found.table.notna(), None).to_dict("records"),
        "significant": SIGNIFICANT,
        "interactions": [[column.name for column in pair] for pair in used.interactions],
        "curves": _curves(found),
        "within": _within(found),
        "palette": [colour(number) for number in range(MOST_GROUPS)],
    }
    write_tsv(folder / "associations.tsv", found.table)
    write_page(
        folder,
        "association",
        ["samples.js", "association.js", "courses.js", "curves.js", "within.js"],
        data,
        found=found,
        design=design,
        figures={name: bool(data[name]) for name in ("terms", "curves", "within")},
        findings=findings(found),
        silent=without_findings(found),
        explained=variation_explained(found),
        by_id={each["id"]: each for each in subcommunities},
        kinds=KINDS,
        has_kinds=any(each["kind"] for each in subcommunities),
        spans=where_compared(design),
        whole=WHOLE,
        significant=SIGNIFICANT,
        cautions=cautions(found, [*found.notices, *about_model]),
        methods=methods_paragraph(design),
    )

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
_FEW_DEGREES = 4
# A table from which some subcommunities were filtered out no longer adds up to this.
_UNFILTERED_TOTAL = 0.99


def _about_model(abundance: pd.DataFrame, model: Model) -> list[Notice]:
    """Refuse a model with other subcommunities, and doubt one with other abundances."""
    strangers = set(abundance) - set(model.subcommunity_ids)
    if (abundance.sum(axis=1) > _UNFILTERED_TOTAL).all():
        strangers |= set(model.subcommunity_ids) - set(abundance)
    if strangers:
        raise InputError(
            "Give the model that this abundance table came from, or none: only one of the two has "
            f"{some_of(sorted(strangers))}."
        )
    shared = abundance.index.intersection(list(model.sample_ids))
    if not len(shared):
        return []
    fitted = model.abundance.loc[shared, abundance.columns]
    if total_variation(fitted.to_numpy(), abundance.loc[shared].to_numpy()) < _SAME_MODEL:
        return []
    message = (
        "Check that this is the model behind the abundance table, or the names here are wrong: it "
        "has other abundances for samples with the same IDs."
    )
    return [Notice("other-model", message)]


def about_names(
    abundance: pd.DataFrame, model: Model | None, taxonomy: pd.Series | None
) -> list[Notice]:
    if model is not None:
        return _about_model(abundance, model)
    if taxonomy is not None:
        return [Notice("no-model", "Give the model too: a taxonomy alone names nothing.")]
    return []


def identities_of(
    ids: list[str], model: Model | None, taxonomy: pd.Series | None
) -> list[dict[str, Any]]:
    """Give these subcommunities' names, colours and kinds. With no model, an ID is the name."""
    if model is None:
        return [
            {
                "id": name,
                "name": name,
                "title": name,
                "called": in_a_sentence(name),
                "colour": colour(row),
                "isTaxon": False,
                "kind": None,
            }
            for row, name in enumerate(ids)
        ]
    cards = identities(model, taxa_of(model, taxonomy), model.average_shares())
    for card, standing in zip(cards, standings(model.replication, len(cards))):
        card.update(standing)
    return [cards[model.subcommunity_ids.index(name)] for name in ids]


def _columns_for_figures(design: Design) -> dict[str, Any]:
    columns = list(design.covariates.columns)
    subject = design.question.subject
    if subject:
        columns.append(Column(subject, GROUPS, design.covariates.subject))
    return {
        "columns": [describe_column(column) for column in columns],
        "guesses": {"subject": subject},
    }


def _curves(association: Association) -> list[dict[str, Any]]:
    return [
        {
            "along": course.along.name,
            "by": None if course.by is None else course.by.name,
            "level": course.level,
            "x": rounded(course.places),
            "mean": rounded(course.mean.T / 100),
            "lower": rounded(course.lower.T / 100),
            "upper": rounded(course.upper.T / 100),
        }
        for course in association.courses
    ]


def _within(association: Association) -> list[dict[str, Any]]:
    return [
        {
            "term": within.term.name,
            "title": heading(within.term),
            "column": within.column.name,
            "levels": list(within.effects),
            "effect": rounded([fit.effect[0] for fit in within.effects.values()]),
            "margin": rounded([fit.margin[0] for fit in within.effects.values()]),
        }
        for within in association.within
        if not is_curved(within.term)
    ]


def cautions(association: Association, notices: Sequence[Notice]) -> dict[str, Any]:
    """Give what both pages of tests warn of."""
    design = association.design
    columns = design.covariates.columns + design.covariates.adjusters
    return {
        "notices": notices,
        "shaky": [
            heading(term) for term in design.terms if association.freedom(term) < _FEW_DEGREES
        ],
        "unit": design.unit,
        "notes": [column.note for column in columns if column.note],
        "agreements": agreements(association),
    }


def _figure_data(association: Association, cards: list[dict[str, Any]]) -> dict[str, Any]:
    design = association.design
    table = association.table
    return {
        "subcommunities": cards,
        "samples": list(association.abundance.index),
        "abundance": rounded(association.abundance.T),
        "metadata": _columns_for_figures(design),
        "terms": [
            {"name": term.name, "title": heading(term)}
            for term in design.terms
            if not is_curved(term)
        ],
        "effects": table.astype(object).where(table.notna(), None).to_dict("records"),
        "significant": SIGNIFICANT,
        "interactions": [
            [column.name for column in pair] for pair in design.covariates.interactions
        ],
        "curves": _curves(association),
        "within": _within(association),
        "palette": [colour(number) for number in range(MOST_GROUPS)],
    }


def write_association(
    folder: Path, association: Association, model: Model | None, taxonomy: pd.Series | None
) -> None:
    about_model = about_names(association.abundance, model, taxonomy)
    warn_of(about_model)
    design = association.design
    cards = identities_of(list(association.abundance.columns), model, taxonomy)
    data = _figure_data(association, cards)
    write_tsv(folder / "associations.tsv", association.table)
    write_page(
        folder,
        "association",
        ["samples.js", "association.js", "courses.js", "curves.js", "within.js"],
        data,
        table=association.table,
        design=design,
        figures={name: bool(data[name]) for name in ("terms", "curves", "within")},
        findings=findings(association),
        silent=without_findings(association),
        explained=variation_explained(association),
        by_id={card["id"]: card for card in cards},
        kinds=KINDS,
        has_kinds=any(card["kind"] for card in cards),
        spans=where_compared(design),
        whole=WHOLE,
        significant=SIGNIFICANT,
        cautions=cautions(association, [*association.notices, *about_model]),
        methods=methods_paragraph(design),
    )

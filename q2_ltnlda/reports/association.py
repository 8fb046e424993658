"""The report on which subcommunities go with the metadata."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import pandas as pd

from ..sampler.association.effects import SIGNIFICANT, WHOLE, Association
from ..sampler.inputs.metadata import GROUPS, Column
from ..sampler.problems import InputError, Notice, some_of, warn_of
from ..sampler.results.labels import total_variation
from ..sampler.results.model import Model
from ..sampler.taxonomy.names import taxa_of
from .colours import colour
from .findings import (
    findings,
    heading,
    methods_paragraph,
    where_main_effects_hold,
    without_findings,
)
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


def _identities(
    ids: list[str], model: Model | None, taxonomy: pd.Series | None
) -> list[dict[str, Any]]:
    if model is None:
        return [
            {"id": it, "name": it, "title": it, "colour": colour(at), "kind": None}
            for at, it in enumerate(ids)
        ]
    known = identities(model, taxa_of(model, taxonomy), model.average_shares())
    known = [{**each, **own} for each, own in zip(known, standings(model.replication, len(known)))]
    return [known[model.subcommunity_ids.index(name)] for name in ids]


def write_association(
    folder: Path, found: Association, model: Model | None, taxonomy: pd.Series | None
) -> None:
    about_model = [] if model is None else _about_model(found.abundance, model)
    if model is None and taxonomy is not None:
        about_model = [Notice("no-model", "Give the model too: a taxonomy alone names nothing.")]
    warn_of(about_model)
    subcommunities = _identities(list(found.abundance.columns), model, taxonomy)
    by_id, used = {each["id"]: each for each in subcommunities}, found.covariates
    columns = [
        *used.columns,
        *([Column(found.subject, GROUPS, used.subject)] if found.subject else []),
    ]
    data = {
        "subcommunities": subcommunities,
        "samples": list(found.abundance.index),
        "abundance": rounded(found.abundance.T),
        "metadata": {
            "columns": [*map(describe_column, columns)],
            "guesses": {"subject": found.subject},
        },
        "terms": [{"name": term.name, "title": heading(term)} for term in found.terms],
        "effects": found.table.astype(object).where(found.table.notna(), None).to_dict("records"),
        "significant": SIGNIFICANT,
        "interactions": [[column.name for column in pair] for pair in used.interactions],
        "palette": [colour(number) for number in range(MOST_GROUPS)],
    }
    write_tsv(folder / "associations.tsv", found.table)
    write_page(
        folder,
        "association",
        ["samples.js", "association.js", "courses.js"],
        data,
        found=found,
        subjects=used.subject.nunique(),
        findings=findings(found, {name: each["title"] for name, each in by_id.items()}),
        silent=without_findings(found),
        by_id=by_id,
        kinds=KINDS,
        has_kinds=any(each["kind"] for each in subcommunities),
        main_effects=where_main_effects_hold(found),
        whole=WHOLE,
        significant=SIGNIFICANT,
        notices=[*found.notices, *about_model],
        shaky=[term.name for term, freedom in zip(found.terms, found.freedom) if freedom < _FEW],
        notes=[column.note for column in used.columns if column.note],
        methods=methods_paragraph(found),
    )

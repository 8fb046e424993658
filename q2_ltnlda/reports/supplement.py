"""The summary's tables for a paper's supplement, and for R."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ..data import are_taxa, taxonomy_of
from ..results import Model
from .page import write_tsv

_UNNAMED = "Unassigned"


def _compositions(model: Model, taxonomy: pd.Series | None) -> dict[str, pd.DataFrame]:
    """Give a table by feature and, if another study could not use those IDs, one by lineage."""
    by_feature = model.composition.T.loc[lambda shares: shares.any(axis=1)]
    tables = {"compositions.tsv": by_feature.rename_axis("feature-id")}
    lineages = taxonomy_of(model, taxonomy)
    if lineages is not None and not are_taxa(model.feature_ids):
        lineage = by_feature.index.map(lineages.rename(index=str).to_dict()).fillna(_UNNAMED)
        tables["compositions-by-taxon.tsv"] = by_feature.groupby(lineage).sum().rename_axis("taxon")
    return tables


def _shares(model: Model, cards: list[dict[str, Any]]) -> pd.DataFrame:
    """Give a row for each sample and subcommunity."""
    estimate = model.abundance_estimate
    samples = len(model.sample_ids)
    of_subcommunities = {
        heading: np.tile(np.array([card[key] for card in cards], dtype=object), samples)
        for heading, key in (("subcommunity", "id"), ("name", "name"), ("kind", "kind"))
    }
    numbers = {"share": estimate.mean, "lower": estimate.lower, "upper": estimate.upper}
    return pd.DataFrame(
        {
            "sample-id": np.repeat(np.array(model.sample_ids, dtype=object), len(cards)),
            **of_subcommunities,
            **{name: values.astype(float).ravel().round(6) for name, values in numbers.items()},
        }
    )


def write_supplement(
    folder: Path, model: Model, taxonomy: pd.Series | None, cards: list[dict[str, Any]]
) -> list[str]:
    """Write the tables, and give their names."""
    compositions = _compositions(model, taxonomy)
    for name, table in compositions.items():
        write_tsv(folder / name, table.astype(float).round(9).reset_index())
    write_tsv(folder / "shares.tsv", _shares(model, cards))
    return [*compositions, "shares.tsv"]

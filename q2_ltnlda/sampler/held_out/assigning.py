"""Divide each sample's reads among a model's subcommunities."""

from __future__ import annotations

from collections.abc import Callable
from itertools import compress

import numpy as np
import pandas as pd

from ..inputs.held_out import over_features
from ..inputs.table import CountTable
from ..inputs.weighing import apportion, reads_by_sample
from ..problems import InputError
from ..results.model import Model
from ..taxonomy.names import subcommunity_names
from ..taxonomy.taxa import Taxa

UNASSIGNED = "unassigned"


def _is_fitted(table: CountTable, model: Model) -> np.ndarray:
    """Mark the samples that the model was fitted to. Another study may use the same IDs."""
    fitted = pd.Series(model.sample_reads, list(model.sample_ids)).reindex(list(table.sample_ids))
    return np.asarray(fitted == reads_by_sample(over_features(table, model.feature_ids)))


def divide_reads(
    table: CountTable, model: Model, predict: Callable[[CountTable, Model], pd.DataFrame]
) -> pd.DataFrame:
    """A sample of which the model can say nothing keeps its reads as ``UNASSIGNED``."""
    is_fitted, ids = _is_fitted(table, model), list(table.sample_ids)
    parts = [model.abundance.loc[list(compress(ids, is_fitted))]]
    if new := list(compress(ids, ~is_fitted & (table.sample_reads > 0))):
        try:
            parts.append(predict(table.with_samples(new), model))
        except InputError:
            # These few samples have no known feature, but the table is the right one.
            if not is_fitted.any():
                raise
    shares = pd.concat(parts).reindex(ids)
    shares[UNASSIGNED] = shares.isna().all(axis=1).astype(float)
    counts = apportion(table.sample_reads, shares.fillna(0.0).to_numpy())
    frame = pd.DataFrame(counts, ids, shares.columns)
    return frame if frame[UNASSIGNED].any() else frame.drop(columns=UNASSIGNED)


def labels_of(model: Model, taxonomy: pd.Series | None, feature_ids: list[str]) -> pd.Series:
    names = subcommunity_names(Taxa(model.feature_ids, taxonomy), model.average_shares())
    # In a taxonomy a semicolon would start another rank.
    labels = {
        name: f"{name}: {' '.join(text.replace(';', ',').split())}"
        for name, text in zip(model.subcommunity_ids, names)
    }
    listed = [labels.get(name, "Unassigned") for name in feature_ids]
    return pd.Series(listed, pd.Index(feature_ids, name="Feature ID"), name="Taxon")

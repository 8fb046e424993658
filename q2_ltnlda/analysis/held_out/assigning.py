"""Divide each sample's reads among a model's subcommunities."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
import pandas as pd

from ...data import (
    CountTable,
    apportion,
    reads_by_sample,
    sample_digests,
    subcommunity_names,
    taxa_of,
)
from ...results import SAME_OVERALL, Model
from .preparing import NothingKnown, over_features

UNASSIGNED = "unassigned"
Predict = Callable[[CountTable, Model], pd.DataFrame]


def _same_as_fitted(
    table: CountTable, values: np.ndarray, model: Model, fitted_values: np.ndarray
) -> pd.Index:
    """Give the samples that have the same value in the table as in the model."""
    fitted = dict(zip(model.sample_ids, fitted_values.tolist()))
    pairs = zip(table.sample_ids, values.tolist())
    return pd.Index([sample for sample, value in pairs if fitted.get(sample) == value])


def abundance_of(table: CountTable, model: Model, predict: Predict) -> pd.DataFrame:
    """A sample is the fitted one only if its counts are: another study may use the same IDs."""
    known = over_features(table, model.feature_ids)
    same_total = _same_as_fitted(table, reads_by_sample(known), model, model.sample_reads)
    if model.sample_digests is None:
        fitted_ids = same_total[:0]
    else:
        fitted_ids = _same_as_fitted(table, sample_digests(known), model, model.sample_digests)
    parts = [model.abundance.loc[fitted_ids]]
    new_ids = pd.Index(table.sample_ids)[table.sample_reads > 0].difference(fitted_ids)
    if len(new_ids):
        try:
            parts.append(predict(table.with_samples(list(new_ids)), model))
        except NothingKnown:
            # These few samples have no known feature, but the table is the right one.
            if not len(fitted_ids):
                raise
    abundance = pd.concat(parts)
    # An older model has no digests. The same ID, total and abundances stand in for one.
    if model.sample_digests is None:
        stored = model.abundance.loc[same_total]
        is_same = (abundance.loc[same_total] - stored).abs().sum(axis=1) / 2 < SAME_OVERALL
        abundance.loc[same_total[is_same]] = stored[is_same]
    return abundance


def divide_reads(table: CountTable, model: Model, predict: Predict) -> pd.DataFrame:
    """A sample of which the model can say nothing keeps its reads as ``UNASSIGNED``."""
    ids = list(table.sample_ids)
    shares = abundance_of(table, model, predict).reindex(ids)
    # A published subcommunity may have any name.
    rest = f"{UNASSIGNED} reads" if UNASSIGNED in shares else UNASSIGNED
    shares[rest] = shares.isna().all(axis=1).astype(float)
    counts = apportion(table.sample_reads, shares.fillna(0.0).to_numpy())
    frame = pd.DataFrame(counts, ids, shares.columns)
    return frame if frame[rest].any() else frame.drop(columns=rest)


def subcommunity_labels(
    model: Model, taxonomy: pd.Series | None, feature_ids: list[str]
) -> pd.Series:
    """Give these subcommunities their names, as a taxonomy of one rank."""
    names = subcommunity_names(taxa_of(model, taxonomy), model.average_shares())
    labels = {}
    for subcommunity, name in zip(model.subcommunity_ids, names):
        label = subcommunity if model.names else f"{subcommunity}: {name}"
        # In a taxonomy a semicolon would start another rank.
        labels[subcommunity] = " ".join(label.replace(";", ",").split())
    listed = [labels.get(name, "Unassigned") for name in feature_ids]
    return pd.Series(listed, pd.Index(feature_ids, name="Feature ID"), name="Taxon")

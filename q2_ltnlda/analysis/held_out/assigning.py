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


def _same_as_fitted(table: CountTable, model: Model, name: str, values: np.ndarray) -> pd.Index:
    fitted = dict(zip(model.sample_ids, getattr(model, name).tolist()))
    return pd.Index(
        [it for it, own in zip(table.sample_ids, values.tolist()) if fitted.get(it) == own]
    )


def abundance_of(table: CountTable, model: Model, predict: Predict) -> pd.DataFrame:
    """A sample is the fitted one only if its counts are: another study may use the same IDs."""
    known = over_features(table, model.feature_ids)
    alike = _same_as_fitted(table, model, "sample_reads", reads_by_sample(known))
    fitted = alike[:0]
    if model.sample_digests is not None:
        fitted = _same_as_fitted(table, model, "sample_digests", sample_digests(known))
    parts = [model.abundance.loc[fitted]]
    new = pd.Index(table.sample_ids)[table.sample_reads > 0].difference(fitted)
    try:
        parts += [predict(table.with_samples(list(new)), model)] if len(new) else []
    except NothingKnown:
        # These few samples have no known feature, but the table is the right one.
        if not len(fitted):
            raise
    found = pd.concat(parts)
    # An older model has no digests. The same ID, total and abundances stand in for one.
    if model.sample_digests is None:
        stored = model.abundance.loc[alike]
        is_same = (found.loc[alike] - stored).abs().sum(axis=1) / 2 < SAME_OVERALL
        found.loc[alike[is_same]] = stored[is_same]
    return found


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


def labels_of(model: Model, taxonomy: pd.Series | None, feature_ids: list[str]) -> pd.Series:
    names = subcommunity_names(taxa_of(model, taxonomy), model.average_shares())
    # In a taxonomy a semicolon would start another rank.
    labels = {
        name: " ".join((name if model.names else f"{name}: {text}").replace(";", ",").split())
        for name, text in zip(model.subcommunity_ids, names)
    }
    listed = [labels.get(name, "Unassigned") for name in feature_ids]
    return pd.Series(listed, pd.Index(feature_ids, name="Feature ID"), name="Taxon")

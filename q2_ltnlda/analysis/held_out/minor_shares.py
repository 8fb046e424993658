"""Add up the members of a model's minor subcommunities, in any table."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd

from ...core import InputPolicy, Notice
from ...data import (
    COARSER,
    RELATIVES,
    CountTable,
    as_shares,
    counts_or_parts,
    drop_empty_samples,
    read_table,
    without_unclassified,
)
from ...results import OTHER, Model
from .match_notices import about_dividing
from .preparing import over_features, require_known_feature
from .translating import translate


def _about_none(model: Model) -> list[Notice]:
    if model.minor_sets is None:
        why = "Run analyze again: this model was not searched for minor subcommunities."
    elif model.minor_sets.is_too_small:
        why = "The model's study was too small to be searched for minor subcommunities."
    else:
        why = "The model has no minor subcommunities: none was confirmed in its study."
    return [Notice("no-minor-subcommunities", f"{why} All of each sample is in {OTHER!r}.")]


def _in_models_features(table: CountTable, model: Model) -> tuple[CountTable, list[Notice]]:
    """A relative of a member is no member, so only a taxon's other names are matched."""
    table, _ = without_unclassified(table, model.taxonomy, model.settings.policy)
    translation = translate(table, model, refused=(RELATIVES, COARSER))
    if translation is None:
        return table, []
    return translation.table, about_dividing(translation)


def minor_shares(table: Any, model: Model) -> tuple[pd.DataFrame, list[Notice]]:
    """Give each sample's share in each minor subcommunity, and in none."""
    given, about_reading = read_table(table)
    counts, about_values = counts_or_parts(given, InputPolicy())
    counts, about_taxa = _in_models_features(counts, model)
    counts, about_samples = drop_empty_samples(counts)
    require_known_feature(counts, model)
    about_values = [notice for notice in about_values if notice.code != "proportions"]
    notices = about_reading + about_values + about_taxa + about_samples

    shares = pd.DataFrame(index=list(counts.sample_ids))
    as_parts = CountTable(as_shares(counts.counts), counts.sample_ids, counts.feature_ids)
    for name, features in model.minor.groupby("subcommunity", sort=False)["feature"]:
        shares[name] = np.asarray(over_features(as_parts, tuple(features)).sum(axis=1)).ravel()
    if shares.columns.empty:
        notices += _about_none(model)
    shares[OTHER] = (1 - shares.sum(axis=1)).clip(lower=0)
    return shares, notices

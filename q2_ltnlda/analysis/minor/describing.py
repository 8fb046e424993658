"""A model's minor subcommunities: their names, their shares in samples, and signs of a kit."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy import sparse

from ...core import InputPolicy, Notice, add_up
from ...data import (
    COARSER,
    RELATIVES,
    CountTable,
    Taxa,
    as_shares,
    counts_or_parts,
    drop_empty_samples,
    read_table,
    taxonomy_of,
    without_unclassified,
)
from ...results import OTHER, Model
from ..held_out.match_notices import about_dividing
from ..held_out.preparing import over_features, require_known_feature
from ..held_out.translating import translate


class MinorSet(NamedTuple):
    """One minor subcommunity. Its members are in order, from the firmest."""

    id: str
    names: list[str]  # of the members
    features: list[np.ndarray]  # of each member, as places in the model

    @property
    def number(self) -> int:
        return int(self.id.rpartition("-")[2])


def _name_of_member(features: np.ndarray, taxa: Taxa) -> str:
    """A member goes by its genus only if it is all of that genus."""
    if taxa.genera is not None and taxa.has_name[features[0]]:
        genus_of_feature = np.array(taxa.genera.labels)[taxa.genera.group_of]
        genus = genus_of_feature[features[0]]
        if np.array_equal(np.flatnonzero(genus_of_feature == genus), np.sort(features)):
            return str(genus)
    return taxa.labels[features[0]] + (" and relatives" if len(features) > 1 else "")


def minor_sets_of(model: Model, taxonomy: pd.Series | None) -> list[MinorSet]:
    sets = model.minor_sets
    if sets is None or not sets.ids:
        return []
    taxa = Taxa(model.feature_ids, taxonomy_of(model, taxonomy))
    described = []
    for number, name in enumerate(sets.ids):
        members = np.flatnonzero(sets.member_of == number)
        features = [sets.feature[sets.taxon == member] for member in members]
        names = [_name_of_member(of_member, taxa) for of_member in features]
        described.append(MinorSet(id=name, names=names, features=features))
    return described


def member_shares(model: Model) -> sparse.csc_matrix:
    """Give the fitted samples' shares of every minor subcommunity's members, in their order."""
    sets = model.minor_sets
    assert sets is not None and model.counts is not None
    member = np.full(len(model.feature_ids), -1)
    member[sets.feature] = sets.taxon
    shares = model.counts.shares(np.arange(len(model.sample_ids)), len(model.feature_ids))
    return add_up(shares, member).tocsc()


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

"""A model's minor subcommunities: their members' names, and their shares in its samples."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import sparse

from ...core import add_up
from ...data import Taxa, taxonomy_of
from ...results import Model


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

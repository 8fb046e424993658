"""What each subcommunity is made of, at each rank."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from ..data import Grouping, distinctiveness, elsewhere
from ..results import Members, Model, is_certain
from .page import rounded

_TAXA_SHOWN = 25
_PRESENT = 0.05  # from this abundance, a sample says something of a subcommunity's members
_LEAST_SAMPLES = 5  # so that a rare subcommunity has a spread too
_MOST_SAMPLES = 300  # enough for quantiles
_QUANTILES = (0.05, 0.25, 0.5, 0.75, 0.95)


class Versions(NamedTuple):
    """A subcommunity's composition in the samples that say most about it."""

    shares: np.ndarray  # samples, features
    abundance: np.ndarray  # samples


def _telling_samples(abundance: np.ndarray) -> np.ndarray:
    """Where a subcommunity is absent, its composition is only the typical one."""
    ranked = np.argsort(-abundance, kind="stable")
    ranked = ranked[: max((abundance >= _PRESENT).sum(), _LEAST_SAMPLES)]
    return ranked[:: math.ceil(len(ranked) / _MOST_SAMPLES)]


def versions_of_each(model: Model) -> Iterator[Versions]:
    """Go through the subcommunities. A sample that tells of several is divided only once."""
    abundance = model.abundance_estimate.mean
    telling = [_telling_samples(column) for column in abundance.T]
    needed = np.unique(np.concatenate(telling))
    divided = None if model.counts is None else model.divided_reads(needed)
    for row, samples in enumerate(telling):
        if divided is None:
            shares = model.shares_in_samples(row, samples)
        else:
            shares = divided.members(row)[np.searchsorted(needed, samples)].toarray()
        yield Versions(shares, abundance[samples, row])


class AtRank(NamedTuple):
    """Every subcommunity's average composition, added up at one rank."""

    grouping: Grouping
    shares: np.ndarray
    members: Members | None


def at_rank(model: Model, average: np.ndarray, grouping: Grouping) -> AtRank:
    return AtRank(grouping, grouping.total(average), model.members_by(grouping.total))


def _intervals(members: Members | None, row: int, shown: np.ndarray) -> dict[str, Any] | None:
    if members is None:
        return None
    share = members.share[row, shown]
    lower = members.lower[row, shown]
    upper = members.upper[row, shown]
    return {
        "lower": rounded(lower),
        "upper": rounded(upper),
        "certain": is_certain(share, lower).tolist(),
    }


def top_taxa(model: Model, row: int, rank: AtRank, versions: Versions | None) -> dict[str, Any]:
    """Describe the taxa that lead by share or by distinctiveness; give both orders."""
    grouping = rank.grouping
    share = rank.shares[row]
    in_others = elsewhere(rank.shares, row)
    by_share = np.argsort(-share, kind="stable")[:_TAXA_SHOWN]
    by_distinctiveness = np.lexsort((-share, -distinctiveness(rank.shares, row)))[:_TAXA_SHOWN]
    shown = np.union1d(by_share, by_distinctiveness)
    centroid = model.centroid_estimate
    of_centroid = np.array([centroid.mean[row], centroid.lower[row], centroid.upper[row]])
    typical, lower, upper = grouping.total(of_centroid)[:, shown]
    spread = None
    if versions is not None and model.has_random_effects:
        spread = rounded(np.quantile(grouping.total(versions.shares)[:, shown], _QUANTILES, axis=0))
    return {
        "labels": [grouping.labels[taxon] for taxon in shown],
        "keys": [grouping.keys[taxon] for taxon in shown],
        "share": rounded(share[shown]),
        "members": _intervals(rank.members, row, shown),
        "typical": rounded(typical),
        "showsCentroid": versions is not None and model.counts is None,
        "lower": rounded(lower),
        "upper": rounded(np.minimum(upper, 1)),
        "elsewhere": rounded(in_others[shown]),
        "spread": spread,
        "samples": 0 if versions is None else len(versions.abundance),
        "orders": [
            np.searchsorted(shown, order).tolist() for order in (by_share, by_distinctiveness)
        ],
    }

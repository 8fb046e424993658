"""What each subcommunity is made of, at each rank."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from ..data import Grouping, distinctiveness, elsewhere
from ..results import Members, Model, is_certain
from .page import rounded

TOP = 25
PRESENT = 0.05
_LEAST_SAMPLES, _MOST_SAMPLES = 5, 300
_QUANTILES = (0.05, 0.25, 0.5, 0.75, 0.95)


class Versions(NamedTuple):
    """A subcommunity's composition in the samples that say most about it."""

    shares: np.ndarray  # samples, features
    abundance: np.ndarray  # samples


def versions_of(model: Model, row: int) -> Versions:
    # Where a subcommunity is absent, its composition is only the typical one.
    abundance = model.abundance_estimate.mean[:, row]
    ranked = np.argsort(-abundance, kind="stable")
    ranked = ranked[: max((abundance >= PRESENT).sum(), _LEAST_SAMPLES)]
    samples = ranked[:: -(-len(ranked) // _MOST_SAMPLES)]
    return Versions(model.members_in_samples(row, samples), abundance[samples])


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
    share, lower, upper = (each[row, shown] for each in members)
    return {
        "lower": rounded(lower),
        "upper": rounded(upper),
        "certain": is_certain(share, lower).tolist(),
    }


def top_taxa(model: Model, row: int, rank: AtRank, versions: Versions | None) -> dict[str, Any]:
    """Describe the taxa that lead by share or by distinctiveness; give both orders."""
    centroid, (grouping, means, members) = model.centroid_estimate, rank
    share = means[row]
    others = elsewhere(means, row)
    orders = [
        np.lexsort((-share, -measure))[:TOP] for measure in (share, distinctiveness(means, row))
    ]
    shown = np.union1d(*orders)
    of_centroid = np.array([centroid.mean[row], centroid.lower[row], centroid.upper[row]])
    typical, lower, upper = grouping.total(of_centroid)[:, shown]
    spread = None
    if versions is not None and model.has_random_effects:
        spread = rounded(np.quantile(grouping.total(versions.shares)[:, shown], _QUANTILES, axis=0))
    return {
        "labels": [grouping.labels[at] for at in shown],
        "keys": [grouping.keys[at] for at in shown],
        "share": rounded(share[shown]),
        "members": _intervals(members, row, shown),
        "typical": rounded(typical),
        "showsCentroid": versions is not None and model.counts is None,
        "lower": rounded(lower),
        "upper": rounded(np.minimum(upper, 1)),
        "elsewhere": rounded(others[shown]),
        "spread": spread,
        "samples": 0 if versions is None else len(versions.abundance),
        "orders": [np.searchsorted(shown, order).tolist() for order in orders],
    }

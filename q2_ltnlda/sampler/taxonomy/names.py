"""Name each subcommunity after what sets it apart."""

from __future__ import annotations

from collections import Counter

import numpy as np
import pandas as pd

from ..results.model import Model
from .taxa import Taxa

_LONGEST_PAIR = 44
# A second taxon joins the name if it is this nearly as distinctive as the first.
_NEARLY = 0.5
# A single feature stands in for its taxon if it is this much more distinctive than any taxon.
_FAR_MORE = 1.5


def taxa_of(model: Model, taxonomy: pd.Series | None) -> Taxa:
    """Where relatives were found to replace each other, they go by the name of their clade."""
    taxa = Taxa(model.feature_ids, taxonomy)
    if model.division is not None:
        size = model.usual_abundance @ model.average_shares()
        taxa.names = taxa.clade_names(model.clades.to_numpy(), size, model.division.are_genera)
    return taxa


def elsewhere(shares: np.ndarray, row: int) -> np.ndarray:
    """Give each taxon's highest share in another subcommunity."""
    return np.asarray(np.delete(shares, row, axis=0).max(axis=0, initial=0))


def distinctiveness(shares: np.ndarray, row: int) -> np.ndarray:
    """Weigh the log ratio by the share, which keeps rare, uncertain taxa from leading."""
    # Below the floor, a taxon is as good as absent.
    return np.asarray(shares[row] * np.log((shares[row] + 1e-3) / (elsewhere(shares, row) + 1e-3)))


def _candidates(taxa: Taxa, shares: np.ndarray, row: int) -> tuple[list[str], int]:
    """Give a subcommunity's most distinctive taxa, and how many of them its name needs."""
    named = taxa.by_name()
    labels, measure = named.labels, distinctiveness(named.total(shares), row)
    of_features = distinctiveness(shares, row)
    if of_features.max() > _FAR_MORE * max(measure.max(), 0):
        labels, measure = taxa.labels, of_features
    order = np.argsort(-measure, kind="stable")[:3]
    best = [labels[at] for at in order]
    has_peer = len(best) > 1 and measure[order[1]] >= _NEARLY * measure[order[0]] > 0
    return best, 1 + (has_peer and len(best[0] + best[1]) <= _LONGEST_PAIR)


def subcommunity_names(taxa: Taxa, shares: np.ndarray) -> list[str]:
    """Give short names that all differ, from the subcommunities' shares of the features."""
    candidates = [_candidates(taxa, shares, row) for row in range(len(shares))]
    names = [" + ".join(best[:count]) for best, count in candidates]
    for count in (2, 3):
        times = Counter(names)
        longer = (" + ".join(best[:count]) for best, _ in candidates)
        names = [more if times[name] > 1 else name for name, more in zip(names, longer)]
    times = Counter(names)
    return [f"{name} #{at}" if times[name] > 1 else name for at, name in enumerate(names, 1)]

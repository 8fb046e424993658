"""Notice, unasked, subcommunities that look like the laboratory's work."""

from __future__ import annotations

import numpy as np
import pandas as pd
from scipy import special

from ...core import Notice
from ...data import as_groups, is_named_like_batches, taxa_of
from ...results import Batches, Model, between_batches

# In rank correlation with the depth. Contaminants have about -0.9, and no subcommunity of the
# studies that we tried has under -0.5.
_FOLLOWS_DEPTH = -0.6
# Depths that differ less than this, from the shallowest tenth to the deepest, were made equal.
_LEAST_RANGE_OF_DEPTH = 1.5
# In a small study, the correlation must also be one that chance gives this seldom.
_BY_CHANCE = 0.001
_TAXA_NAMED = 5


def correlation_with_depth(model: Model, shares: np.ndarray) -> np.ndarray:
    """Give each column's rank correlation with the depth, within any batches.

    It is 0 where the depths say nothing, or where chance could have made it that negative.
    """
    shallow, deep = np.quantile(model.sample_reads, [0.1, 0.9])
    if not model.has_depth or deep < _LEAST_RANGE_OF_DEPTH * shallow:
        return np.zeros(shares.shape[1])
    depth_and_shares = pd.DataFrame(np.c_[model.sample_reads, shares])
    batch = np.zeros(len(shares)) if model.batches is None else model.batches.number
    ranks = depth_and_shares.groupby(batch).rank(pct=True)
    centred = ranks - ranks.groupby(batch).transform("mean")
    correlation = np.asarray(centred.corr().fillna(0))[0, 1:]
    by_chance = special.ndtri(_BY_CHANCE) / np.sqrt(len(shares))
    return np.where(correlation <= by_chance, correlation, 0)


def about_contaminants(model: Model, taxonomy: pd.Series | None = None) -> list[Notice]:
    """A kit adds about as much DNA to every sample, so it is a larger share of the shallow ones."""
    correlation = correlation_with_depth(model, model.abundance_estimate.mean)
    notices = []
    for row in np.flatnonzero(correlation <= _FOLLOWS_DEPTH):
        name = model.subcommunity_ids[row]
        taxa = taxa_of(model, taxonomy).by_name()
        shares = taxa.total(model.average_shares())[row]
        leading = [taxa.labels[taxon] for taxon in np.argsort(-shares, kind="stable")[:_TAXA_NAMED]]
        message = (
            f"Check {name} for contaminants, with decontam in q2-quality-control. The fewer reads "
            f"a sample has, the more of it there is (rank correlation {correlation[row]:.2f}), as "
            f"with DNA from a kit. Its main taxa are {', '.join(leading)}. It can also be real, "
            "if it lives where there are few microbes."
        )
        notices.append(Notice("follows-depth", message, (name,)))
    return notices


def _is_allowed_for(number: np.ndarray, given: Batches) -> bool:
    """Batches allow for any column that is the same throughout each."""
    is_known = (given.number >= 0) & (number >= 0)
    values_in_batch = pd.Series(number[is_known]).groupby(given.number[is_known]).nunique()
    return bool((values_in_batch <= 1).all())


def about_unnamed_batches(
    abundance: pd.DataFrame, metadata: pd.DataFrame, given: Batches | None
) -> list[Notice]:
    """Name each column that is called as batches are, and explains much of a subcommunity."""
    notices = []
    for name in filter(is_named_like_batches, metadata.columns):
        number = pd.factorize(as_groups(metadata[name].reindex(abundance.index)).values)[0]
        between = between_batches(abundance.to_numpy(), number)
        share = between.share * between.follows_batch
        if not share.any() or (given and _is_allowed_for(number, given)):
            continue
        if given:
            remedy = (
                f"If {name!r} names batches too, join it with {given.column!r} in one column, and "
                "give that as --m-batches-column."
            )
        else:
            remedy = (
                f"If {name!r} names batches, run again with it as --m-batches-file and "
                "--m-batches-column."
            )
        message = (
            f"{remedy} It explains {share.max():.0%} of the variation in "
            f"{abundance.columns[share.argmax()]}, and microbes that share only a run or a kit "
            "can look like a group."
        )
        notices.append(Notice("unnamed-batches", message, (str(name),)))
    return notices

"""The one rule by which subcommunities are merged."""

import numpy as np

MERGE_RULE = "ward"


def _cosines(columns: np.ndarray) -> np.ndarray:
    unit = columns / (np.linalg.norm(columns, axis=0) + 1e-30)
    return np.asarray(unit.T @ unit)


def pairs_by_cost(
    abundance: np.ndarray, composition: np.ndarray, for_levels: bool = False
) -> np.ndarray:
    """List the pairs of columns from the cheapest to merge: small, alike ones of the same samples.

    The cost is Ward's factor of their sizes, times how unlike their compositions are, times how
    unlike their abundances are. A search compares roots, which lose least likelihood. Levels rank
    the abundances, to see which share a habitat, and square the product, so that size counts less.
    """
    size = abundance.sum(axis=0, dtype=float) + 1e-30
    profile = np.sqrt(abundance)
    if for_levels:
        profile = abundance.argsort(axis=0, kind="stable").argsort(axis=0) - (len(profile) - 1) / 2
    unlike = (1 - _cosines(np.sqrt(composition, dtype=float))) * (1 - _cosines(profile))
    cost = unlike ** (1 + for_levels) / np.add.outer(1 / size, 1 / size)
    pairs = np.triu_indices(len(size), 1)
    return np.transpose(pairs)[np.argsort(cost[pairs], kind="stable")]


def merged(
    abundance: np.ndarray, composition: np.ndarray, pair: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Put the pair's sum in the last column."""
    size = abundance[:, pair].sum(axis=0) + 1e-30
    sums = abundance[:, pair].sum(axis=1), composition[:, pair] @ (size / size.sum())
    return (
        np.column_stack([np.delete(abundance, pair, axis=1), sums[0]]),
        np.column_stack([np.delete(composition, pair, axis=1), sums[1]]),
    )


def find_mergers(abundance: np.ndarray, composition: np.ndarray) -> np.ndarray:
    """Give ``Nesting.mergers``. Both tables have a column for each subcommunity."""
    k = abundance.shape[1]
    branches, mergers = np.arange(k), np.empty((k - 1, 2), dtype=np.int64)
    for number in range(k - 1):
        pair = pairs_by_cost(abundance, composition, for_levels=True)[0]
        abundance, composition = merged(abundance, composition, pair)
        mergers[number], branches = branches[pair], np.append(np.delete(branches, pair), k + number)
    return mergers

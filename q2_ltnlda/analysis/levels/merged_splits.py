"""The parameters on the tree of subcommunities that are sums of others."""

from __future__ import annotations

import math

import numpy as np

from ...core import BinaryTree, branch_totals
from ...results import OPTIONAL_PARAMETERS, Model, TreeParameters

# Bounds the dense table of samples by nodes.
_CELLS_AT_ONCE = 4_000_000
# A branch with no reads still has a logarithm, and can be divided by.
_TINY_SHARE = 1e-300
# In a sample that has none of the members, they are mixed equally.
_TINY_ABUNDANCE = 1e-30


def _log_odds(tree: BinaryTree, shares: np.ndarray) -> np.ndarray:
    """Give the log-odds of going left at each inner node."""
    totals = np.log(branch_totals(tree, shares) + _TINY_SHARE)
    return np.asarray(totals[..., tree.left] - totals[..., tree.right])


def _touched_log_odds(
    model: Model, tree: BinaryTree, fitted: TreeParameters, members: np.ndarray
) -> np.ndarray:
    """Mix the members by each sample's own abundances; give the log-odds at the touched nodes."""
    if len(members) == 1:
        return np.asarray(fitted.touched_log_odds[members[0]])
    samples = len(model.sample_ids)
    samples_at_once = max(_CELLS_AT_ONCE // tree.n_nodes, 1)
    by_block = []
    for block in np.array_split(np.arange(samples), math.ceil(samples / samples_at_once)):
        abundance = model.abundance_estimate.mean[block] + _TINY_ABUNDANCE
        mixed = sum(
            abundance[:, [member]] * model.shares_in_samples(member, block) for member in members
        )
        starts = fitted.touched_start[block[0] : block[-1] + 2]
        rows = np.repeat(np.arange(len(block)), np.diff(starts))
        nodes = fitted.touched_node[starts[0] : starts[-1]]
        by_block.append(_log_odds(tree, np.asarray(mixed))[rows, nodes])
    return np.concatenate(by_block)


def merged_tree_parameters(
    model: Model, weights: np.ndarray, centroid: np.ndarray
) -> TreeParameters | None:
    """Each row of ``weights`` gives the members' shares of one merged subcommunity."""
    tree = model.tree
    fitted = model.tree_parameters
    if tree is None or fitted is None:
        return None
    member_lists = [np.flatnonzero(row) for row in weights]
    is_unmerged = np.array([[len(members) == 1] for members in member_lists])
    # A member speaks for a node by the reads that it sends there.
    reach = branch_totals(tree, model.centroid_estimate.mean)[:, : tree.n_nodes] + _TINY_SHARE
    untouched = _log_odds(tree, weights @ tree.composition(fitted.untouched_log_odds))
    touched = [_touched_log_odds(model, tree, fitted, members) for members in member_lists]
    optional = {
        name: np.tensordot(weights, getattr(fitted, name), axes=1)
        for name in OPTIONAL_PARAMETERS
        if getattr(fitted, name) is not None
    }
    return TreeParameters(
        mean_log_odds=np.where(
            is_unmerged, weights @ fitted.mean_log_odds, _log_odds(tree, centroid)
        ),
        node_variance=weights @ (reach * fitted.node_variance) / (weights @ reach),
        informing_samples=weights @ (reach * fitted.informing_samples) / (weights @ reach),
        touched_start=fitted.touched_start,
        touched_node=fitted.touched_node,
        touched_log_odds=np.array(touched, dtype=fitted.touched_log_odds.dtype),
        untouched_log_odds=untouched,
        **optional,
    )

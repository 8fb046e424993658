"""The parameters on the tree of subcommunities that are sums of others."""

from __future__ import annotations

import numpy as np

from ...core import BinaryTree, branch_totals
from ...results import OPTIONAL_PARAMETERS, Model, TreeParameters

_CELLS_AT_ONCE = 4_000_000


def _log_odds(tree: BinaryTree, shares: np.ndarray) -> np.ndarray:
    totals = np.log(branch_totals(tree, shares) + 1e-300)
    return np.asarray(totals[..., tree.left] - totals[..., tree.right])


def _in_samples(
    model: Model, tree: BinaryTree, fitted: TreeParameters, own: np.ndarray
) -> np.ndarray:
    """Mix the members by each sample's own abundances; give the log-odds at the touched nodes."""
    samples, found = np.arange(len(model.sample_ids)), []
    for batch in np.array_split(
        samples, -(-len(samples) // max(_CELLS_AT_ONCE // tree.n_nodes, 1))
    ):
        held = model.abundance_estimate.mean[batch] + 1e-30
        mixed = np.asarray(sum(held[:, [at]] * model.shares_in_samples(at, batch) for at in own))
        starts = fitted.touched_start[batch[0] : batch[-1] + 2]
        rows = np.repeat(np.arange(len(batch)), np.diff(starts))
        found.append(_log_odds(tree, mixed)[rows, fitted.touched_node[starts[0] : starts[-1]]])
    return np.concatenate(found)


def merged_tree_parameters(
    model: Model, weights: np.ndarray, centroid: np.ndarray
) -> TreeParameters | None:
    """Each row of ``weights`` gives the members' shares of one merged subcommunity."""
    tree, fitted = model.tree, model.tree_parameters
    if tree is None or fitted is None:
        return None
    members = [np.flatnonzero(row) for row in weights]
    is_whole = np.array([[len(own) == 1] for own in members])
    # A member speaks for a node by the reads that it sends there.
    reach = branch_totals(tree, model.centroid_estimate.mean)[:, : tree.n_nodes] + 1e-300
    untouched = _log_odds(tree, weights @ tree.composition(fitted.untouched_log_odds))
    touched = [
        fitted.touched_log_odds[own[0]] if len(own) == 1 else _in_samples(model, tree, fitted, own)
        for own in members
    ]
    optional = {name: getattr(fitted, name) for name in OPTIONAL_PARAMETERS}
    return TreeParameters(
        mean_log_odds=np.where(is_whole, weights @ fitted.mean_log_odds, _log_odds(tree, centroid)),
        node_variance=weights @ (reach * fitted.node_variance) / (weights @ reach),
        informing_samples=weights @ (reach * fitted.informing_samples) / (weights @ reach),
        touched_start=fitted.touched_start,
        touched_node=fitted.touched_node,
        touched_log_odds=np.array(touched, dtype=fitted.touched_log_odds.dtype),
        untouched_log_odds=untouched,
        **{name: np.tensordot(weights, it, 1) for name, it in optional.items() if it is not None},
    )

"""Let each genus decide whether its members count apart, and each clade within one that does."""

import numpy as np
from scipy import sparse

from ...core import BinaryTree, add_up, branch_totals, clades_below
from ...data import Study, as_shares, mean_shares
from ...results import Division
from .company import company_of, variation
from .genera import find_genera, is_dominant

# Relatives count apart where the other genera predict this share of their balance in other
# subjects. Gut Bacteroides species have under 0.05, and oral Veillonella over 0.4. With less, gut
# genera are split that cost more subcommunities than they predict.
_KEEPS_COMPANY = 0.25
# They must also reach this part of what is predicted of whole genera. Where that is nearly all, as
# in the paper's simulation, relatives that vary freely would pass the first test.
_PART_OF_GENERA = 0.4
# Genera are left out of the predictors in this many turns, so that none predicts itself.
_TURNS = 8
# The leading genera predict, and the fullest balances are tested. Rarer ones have too few reads.
_MOST_GENERA, _MOST_BALANCES = 64, 400


def _sides(tree: BinaryTree, shares: sparse.csr_matrix, nodes: np.ndarray) -> np.ndarray:
    """Give the samples' shares to the left of these nodes, and to the right."""
    first = tree.first_leaf[nodes]
    ends = np.array([first, tree.first_right_leaf[nodes], first + tree.clade_size[nodes]])
    stretch = np.searchsorted(np.unique(ends), np.arange(len(tree.leaves)), side="right")
    running = np.pad(add_up(shares, stretch).toarray().cumsum(axis=1), ((0, 0), (1, 0)))
    return np.diff(running.T[np.append(stretch, stretch[-1] + 1)[ends]], axis=0).swapaxes(1, 2)


def _turnover(shares: sparse.csr_matrix, clade: np.ndarray) -> np.ndarray:
    """Give the share of each clade that a typical sample gives to other members than usual."""
    cells, size = shares.tocoo(), mean_shares(shares)
    of_clade, by_clade = clade[cells.col], np.bincount(clade, size) + 1e-30
    totals = np.asarray(add_up(shares, clade)[cells.row, of_clade]).ravel()
    excess = (cells.data - totals * size[cells.col] / by_clade[of_clade]).clip(0)
    return np.asarray(np.bincount(of_clade, excess, len(by_clade)) / shares.shape[0] / by_clade)


def learn_division(study: Study, subject: np.ndarray) -> tuple[np.ndarray, Division]:
    """Mark the upper tree's nodes, and give the evidence."""
    tree, genera, shares = study.tree, find_genera(study), as_shares(study.counts)
    assert tree is not None
    by_genus = add_up(shares, genera.number)[:, :_MOST_GENERA].toarray()
    size, genus = branch_totals(tree, mean_shares(shares)), genera.number[tree.first_leaf]
    filled = np.minimum(size[tree.left], size[tree.right]) * genera.is_within
    nodes = np.argsort(-filled, kind="stable")[: min(_MOST_BALANCES, np.count_nonzero(filled))]
    left, right = _sides(tree, shares, nodes)
    # By node: the variation that is predicted, all of it, and whether both sides are dominant.
    found, of_genera = np.zeros((tree.n_nodes, 3)), np.zeros(2)
    found[nodes, 2] = is_dominant(left, subject) & is_dominant(right, subject)
    for turn in range(_TURNS):
        is_hidden = np.arange(by_genus.shape[1]) % _TURNS == turn
        company, hidden = company_of(by_genus[:, ~is_hidden]), by_genus[:, is_hidden].clip(0, 1)
        of_genera += np.sum(variation(company, hidden, 1 - hidden, subject), axis=1)
        now = genus[nodes] % _TURNS == turn
        found[nodes[now], :2] = np.transpose(
            variation(company, left[:, now], right[:, now], subject)
        )
    for node in range(tree.n_nodes - 1, 0, -1):
        found[tree.parent[node]] += found[node]
    predictability, has_dominant = found[:, 0] / (found[:, 1] + 1e-30), found[:, 2] > 0
    needed = max(_KEEPS_COMPANY, _PART_OF_GENERA * of_genera[0] / (of_genera[1] + 1e-30))
    is_upper = ~genera.is_within | ((predictability > needed) | has_dominant)[tree.whole_node]
    for node in range(1, tree.n_nodes):
        is_upper[node] &= is_upper[tree.parent[node]]
    is_top = genera.is_within & ~genera.is_within[tree.parent[: tree.n_nodes]]
    tops = np.flatnonzero(is_top & (found[:, 1] > 0))
    clade = clades_below(tree, ~genera.is_within)
    turnover = _turnover(shares, clade)[clade[tree.first_leaf[tops]]]
    evidence = predictability[tops], has_dominant[tops], turnover
    return is_upper, Division(tops, *evidence, float(needed), genera.are_named)

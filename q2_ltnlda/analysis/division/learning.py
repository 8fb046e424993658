"""Let each genus decide whether its members count apart, and each clade within one that does."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from ...core import BinaryTree, add_up, branch_totals, clades_below
from ...data import Study, as_shares, mean_shares
from ...results import Division
from .company import company_of, variation
from .genera import Genera, find_genera, is_dominant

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
_MOST_GENERA = 64
_MOST_BALANCES = 400
# Keeps a clade that is empty, or never varies, from dividing by zero.
_TINY = 1e-30


class _Evidence(NamedTuple):
    """By inner node, over all the tested balances in its clade."""

    predicted: np.ndarray  # the variation that the other genera predict
    total: np.ndarray  # all of the variation
    has_dominant: np.ndarray  # whether both sides of a balance are dominant
    predictability_of_genera: float  # of whole genera, for comparison


def _fullest_balances(tree: BinaryTree, shares: sparse.csr_matrix, genera: Genera) -> np.ndarray:
    """Choose the nodes within genera whose smaller side is largest."""
    size = branch_totals(tree, mean_shares(shares))
    smaller_side = np.minimum(size[tree.left], size[tree.right]) * genera.is_within
    count = min(_MOST_BALANCES, np.count_nonzero(smaller_side))
    return np.argsort(-smaller_side, kind="stable")[:count]


def _sides(tree: BinaryTree, shares: sparse.csr_matrix, nodes: np.ndarray) -> np.ndarray:
    """Give the samples' shares to the left of these nodes, and to the right."""
    first = tree.first_leaf[nodes]
    ends = np.array([first, tree.first_right_leaf[nodes], first + tree.clade_size[nodes]])
    # The leaves between two ends are added up first, so that the dense table is narrow.
    stretch = np.searchsorted(np.unique(ends), np.arange(len(tree.leaves)), side="right")
    running = np.pad(add_up(shares, stretch).toarray().cumsum(axis=1), ((0, 0), (1, 0)))
    stretch_at_ends = np.append(stretch, stretch[-1] + 1)[ends]
    return np.diff(running.T[stretch_at_ends], axis=0).swapaxes(1, 2)


def _summed_over_clades(tree: BinaryTree, by_node: np.ndarray) -> np.ndarray:
    """Add to each inner node's value those of all the nodes below it."""
    sums = by_node.copy()
    for node in range(tree.n_nodes - 1, 0, -1):
        sums[tree.parent[node]] += sums[node]
    return sums


def _gather_evidence(
    tree: BinaryTree, shares: sparse.csr_matrix, genera: Genera, subject: np.ndarray
) -> _Evidence:
    """Hide the genera in turns, and predict them and their balances from the others."""
    by_genus = add_up(shares, genera.number)[:, :_MOST_GENERA].toarray()
    nodes = _fullest_balances(tree, shares, genera)
    genus_of_balance = genera.number[tree.first_leaf[nodes]]
    left, right = _sides(tree, shares, nodes)
    dominant_balances = np.zeros(tree.n_nodes)
    dominant_balances[nodes] = is_dominant(left, subject) & is_dominant(right, subject)

    predicted = np.zeros(tree.n_nodes)
    total = np.zeros(tree.n_nodes)
    predicted_of_genera = 0.0
    total_of_genera = 0.0
    for turn in range(_TURNS):
        is_hidden = np.arange(by_genus.shape[1]) % _TURNS == turn
        company = company_of(by_genus[:, ~is_hidden])
        hidden = by_genus[:, is_hidden].clip(0, 1)
        of_genera = variation(company, hidden, 1 - hidden, subject)
        predicted_of_genera += of_genera.predicted.sum()
        total_of_genera += of_genera.total.sum()

        is_tested = genus_of_balance % _TURNS == turn
        of_balances = variation(company, left[:, is_tested], right[:, is_tested], subject)
        predicted[nodes[is_tested]] = of_balances.predicted
        total[nodes[is_tested]] = of_balances.total
    return _Evidence(
        predicted=_summed_over_clades(tree, predicted),
        total=_summed_over_clades(tree, total),
        has_dominant=_summed_over_clades(tree, dominant_balances) > 0,
        predictability_of_genera=predicted_of_genera / (total_of_genera + _TINY),
    )


def _turnover(shares: sparse.csr_matrix, clade: np.ndarray) -> np.ndarray:
    """Give the share of each clade that a typical sample gives to other members than usual."""
    cells = shares.tocoo()
    clade_of_cell = clade[cells.col]
    feature_size = mean_shares(shares)
    clade_size = np.bincount(clade, weights=feature_size) + _TINY
    clade_in_sample = np.asarray(add_up(shares, clade)[cells.row, clade_of_cell]).ravel()
    usual = clade_in_sample * feature_size[cells.col] / clade_size[clade_of_cell]
    excess = (cells.data - usual).clip(0)
    excess_by_clade = np.bincount(clade_of_cell, weights=excess, minlength=len(clade_size))
    return np.asarray(excess_by_clade / shares.shape[0] / clade_size)


def learn_division(study: Study, subject: np.ndarray) -> tuple[np.ndarray, Division]:
    """Mark the upper tree's nodes, and give the evidence."""
    tree = study.tree
    assert tree is not None
    genera = find_genera(study)
    shares = as_shares(study.counts)
    evidence = _gather_evidence(tree, shares, genera, subject)

    predictability = evidence.predicted / (evidence.total + _TINY)
    needed = max(_KEEPS_COMPANY, _PART_OF_GENERA * evidence.predictability_of_genera)
    counts_apart = (predictability > needed) | evidence.has_dominant
    is_upper = ~genera.is_within | counts_apart[tree.whole_node]
    for node in range(1, tree.n_nodes):
        is_upper[node] &= is_upper[tree.parent[node]]

    is_top_of_genus = genera.is_within & ~genera.is_within[tree.parent[: tree.n_nodes]]
    tops = np.flatnonzero(is_top_of_genus & (evidence.total > 0))
    clade = clades_below(tree, ~genera.is_within)
    division = Division(
        node=tops,
        predictability=predictability[tops],
        has_dominant=evidence.has_dominant[tops],
        turnover=_turnover(shares, clade)[clade[tree.first_leaf[tops]]],
        needed=float(needed),
        are_genera=genera.are_named,
    )
    return is_upper, division

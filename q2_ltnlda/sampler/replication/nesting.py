"""Find how subcommunities nest: join, again and again, the two that are likest forms of one.

A merger's cost is how far it moves the fit, times the pair's ``unlikeness``.
"""

from __future__ import annotations

from itertools import combinations
from typing import NamedTuple

import numpy as np

from ..tree import BinaryTree, branch_totals
from .kinship import LEAST_SHARE, unlikeness

_MOST_NODES, _MOST_SAMPLES = 200, 600


class _Branch(NamedTuple):
    members: tuple[int, ...]
    size: float
    abundance: np.ndarray  # samples
    shares: np.ndarray  # features
    sides: np.ndarray  # 2, splits: its shares to the left and the right


def _splits(
    shares: np.ndarray, abundance: np.ndarray, tree: BinaryTree | None
) -> tuple[np.ndarray, np.ndarray]:
    """Give the shares at the best filled splits, shaped (k, 2, splits), and each split's weight.

    Without a tree, a split is a feature against all the others.
    """
    if tree is None:
        sides, weight = np.stack([shares, 1 - shares], axis=1), np.ones(shares.shape[1])
    else:
        children = np.array([tree.left, tree.right])
        sides = branch_totals(tree, shares)[:, children]
        weight = np.log1p(branch_totals(tree, np.ones(len(tree.leaves)))[children].min(axis=0))
    sides = sides.clip(0)
    filled = np.min(sum(np.sqrt(np.tensordot(sample, sides, 1)) for sample in abundance), axis=0)
    kept = np.argsort(-filled, kind="stable")[:_MOST_NODES]
    return sides[..., kept].astype(np.float32), weight[kept]


def _joined(one: _Branch, other: _Branch) -> _Branch:
    size = one.size + other.size
    shares = one.size / size * one.shares + other.size / size * other.shares
    sides = one.size / size * one.sides + other.size / size * other.sides
    members, abundance = one.members + other.members, one.abundance + other.abundance
    return _Branch(members, size, abundance, shares, sides)


def _part_of_samples(branch: _Branch) -> np.ndarray:
    return np.asarray(np.multiply.outer(branch.abundance, branch.sides))


def _change(one: _Branch, other: _Branch, fitted: np.ndarray, weight: np.ndarray) -> float:
    """Measure how far a merger moves the fitted samples' log-odds at the tree's splits."""
    shift = _part_of_samples(_joined(one, other)) - _part_of_samples(one) - _part_of_samples(other)
    left, right = np.log1p(shift / fitted).swapaxes(0, 1)
    return float((((left - right) ** 2).sum(axis=0) * weight).sum())


def _unlikeness(one: _Branch, other: _Branch, abundance: np.ndarray) -> float:
    shares = np.array([one.shares, other.shares])
    of_pair = np.array([one.abundance, other.abundance], dtype=float)
    return unlikeness(shares, of_pair, np.delete(abundance, one.members + other.members, axis=1))


def find_mergers(abundance: np.ndarray, shares: np.ndarray, tree: BinaryTree | None) -> np.ndarray:
    """Give ``Nesting.mergers``, from the abundances and the average compositions."""
    sizes = (abundance.mean(axis=0) + 1e-30).tolist()
    abundance = abundance[:: -(-len(abundance) // _MOST_SAMPLES)]
    sides, weight = _splits(shares, abundance, tree)
    finest = zip(sizes, abundance.T.astype(np.float32), shares, sides)
    level = {number: _Branch((number,), *own) for number, own in enumerate(finest)}
    costs: dict[tuple[int, int], float] = {}
    mergers = []
    for made in range(len(level), 2 * len(level) - 1):
        fitted = np.asarray(sum(map(_part_of_samples, level.values())) + np.float32(LEAST_SHARE))
        pairs = list(combinations(level, 2))
        for one, other in set(pairs) - costs.keys():
            both = level[one], level[other]
            costs[one, other] = _change(*both, fitted, weight) * _unlikeness(*both, abundance)
        mergers.append(min(pairs, key=costs.__getitem__))
        level[made] = _joined(*map(level.pop, mergers[-1]))
    return np.array(mergers, dtype=np.int64).reshape(-1, 2)

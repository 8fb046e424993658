"""Move the features that a tree puts inside another genus's clade to just beside it.

A lower clade's members stand in for each other, so it must not hold two genera. Cutting the clade
around each stray would leave a common genus in hundreds of pieces.
"""

from __future__ import annotations

from typing import NamedTuple, Union

import numpy as np

from ...core import BinaryTree
from ...data import Study, mean_shares
from .genera import main_genera


class _Fork(NamedTuple):
    """Forks with the same ``origin`` are parts of one polytomy."""

    left: _Branch
    right: _Branch
    origin: int


# A leaf is its place in the old tree, and None is a branch of which nothing is left.
_Branch = Union[_Fork, int, None]
_NEW_FORK = -1


class _Parted(NamedTuple):
    """A branch within a genus's clade, as what stays there and what is moved out."""

    staying: _Branch
    moving: _Branch
    has_main_genus: bool


def _joined(left: _Branch, right: _Branch, origin: int) -> _Branch:
    if left is None or right is None:
        return right if left is None else left
    return _Fork(left, right, origin)


def _regrafted(
    tree: BinaryTree, is_within: np.ndarray, is_main: np.ndarray, is_stray: np.ndarray
) -> _Branch:
    """``is_within`` marks the inner nodes in a genus's clade. The other two mark leaves."""
    parts = {
        tree.n_nodes + leaf: _Parted(None, leaf, False) if stray else _Parted(leaf, None, main)
        for leaf, (main, stray) in enumerate(zip(is_main, is_stray))
    }
    for node in reversed(range(tree.n_nodes)):
        left, right = parts.pop(tree.left[node]), parts.pop(tree.right[node])
        origin, has_main = int(tree.whole_node[node]), left.has_main_genus or right.has_main_genus
        staying = _joined(left.staying, right.staying, origin)
        moving = _joined(left.moving, right.moving, origin)
        is_top = node == 0 or not is_within[tree.parent[node]]
        if moving is not None and is_top:
            staying, moving = _Fork(staying, moving, _NEW_FORK), None
        elif moving is not None and not has_main and tree.whole_node[node] == node:
            # Features with no genus go with the strays that are their nearest relatives.
            sides = (_joined(side.staying, side.moving, origin) for side in (left, right))
            staying, moving = None, _Fork(next(sides), next(sides), origin)
        parts[node] = _Parted(staying, moving, has_main)
    return parts[0].staying


def _as_arrays(root: _Branch, leaves: tuple[str, ...]) -> BinaryTree:
    n_nodes, order = len(leaves) - 1, list[str]()
    children, is_added = np.zeros((2, n_nodes), dtype=np.int64), list[bool]()
    waiting: list[tuple[_Branch, int, int, int | None]] = [(root, 0, 0, None)]
    while waiting:
        branch, side, parent, origin_of_parent = waiting.pop()
        if isinstance(branch, _Fork):
            number = len(is_added)
            is_added.append(_NEW_FORK != branch.origin == origin_of_parent)
            waiting += [
                (branch.right, 1, number, branch.origin),
                (branch.left, 0, number, branch.origin),
            ]
        else:
            assert branch is not None
            number = n_nodes + len(order)
            order.append(leaves[branch])
        children[side, parent] = number
    return BinaryTree(tuple(order), children[0], children[1], np.array(is_added))


def without_strays(study: Study) -> tuple[BinaryTree, int]:
    """Give the study's tree, and how many features of a named genus were moved in it."""
    tree, genus, has_genus = study.tree, study.genus, study.has_genus
    assert tree is not None
    if genus is None or has_genus is None:
        return tree, 0
    main = main_genera(tree, genus, mean_shares(study.counts))
    main_of_leaf = main[tree.parent[tree.n_nodes :]]
    is_main = genus == main_of_leaf
    is_stray = (main_of_leaf >= 0) & has_genus & ~is_main
    if not is_stray.any():
        return tree, 0
    return _as_arrays(_regrafted(tree, main >= 0, is_main, is_stray), tree.leaves), int(
        is_stray.sum()
    )

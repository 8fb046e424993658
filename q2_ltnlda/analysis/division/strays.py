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
# The origin of a fork that joins strays to the clade that they left.
_NEW_FORK = -1
_LEFT, _RIGHT = 0, 1


class _Parted(NamedTuple):
    """A branch within a genus's clade, as what stays there and what is moved out."""

    staying: _Branch
    moving: _Branch
    has_main_genus: bool


class _Waiting(NamedTuple):
    """A branch that is yet to be numbered, and where it hangs."""

    branch: _Branch
    side: int
    parent: int
    origin_of_parent: int | None


def _joined(left: _Branch, right: _Branch, origin: int) -> _Branch:
    """Make a fork, unless one side is empty."""
    if left is None:
        return right
    if right is None:
        return left
    return _Fork(left, right, origin)


def _regrafted(
    tree: BinaryTree, is_within: np.ndarray, is_main: np.ndarray, is_stray: np.ndarray
) -> _Branch:
    """``is_within`` marks the inner nodes in a genus's clade. The other two mark leaves."""
    parts = {}
    for leaf in range(len(tree.leaves)):
        if is_stray[leaf]:
            parted = _Parted(staying=None, moving=leaf, has_main_genus=False)
        else:
            parted = _Parted(staying=leaf, moving=None, has_main_genus=is_main[leaf])
        parts[tree.n_nodes + leaf] = parted
    for node in reversed(range(tree.n_nodes)):
        left = parts.pop(tree.left[node])
        right = parts.pop(tree.right[node])
        origin = int(tree.whole_node[node])
        has_main = left.has_main_genus or right.has_main_genus
        staying = _joined(left.staying, right.staying, origin)
        moving = _joined(left.moving, right.moving, origin)
        is_top = node == 0 or not is_within[tree.parent[node]]
        if moving is not None and is_top:
            staying = _Fork(staying, moving, _NEW_FORK)
            moving = None
        elif moving is not None and not has_main and tree.whole_node[node] == node:
            # Features with no genus go with the strays that are their nearest relatives.
            all_of_left = _joined(left.staying, left.moving, origin)
            all_of_right = _joined(right.staying, right.moving, origin)
            staying = None
            moving = _Fork(all_of_left, all_of_right, origin)
        parts[node] = _Parted(staying, moving, has_main)
    return parts[0].staying


def _as_arrays(root: _Branch, leaves: tuple[str, ...]) -> BinaryTree:
    """Number the forks in preorder, and the leaves from left to right."""
    n_nodes = len(leaves) - 1
    children = np.zeros((2, n_nodes), dtype=np.int64)
    new_leaves: list[str] = []
    is_added: list[bool] = []  # by fork: whether it only resolves a polytomy
    # The root's entry in the children is overwritten by that of its left child.
    waiting = [_Waiting(root, _LEFT, parent=0, origin_of_parent=None)]
    while waiting:
        branch, side, parent, origin_of_parent = waiting.pop()
        if isinstance(branch, _Fork):
            number = len(is_added)
            is_added.append(branch.origin != _NEW_FORK and branch.origin == origin_of_parent)
            waiting.append(_Waiting(branch.right, _RIGHT, number, branch.origin))
            waiting.append(_Waiting(branch.left, _LEFT, number, branch.origin))
        else:
            assert branch is not None
            number = n_nodes + len(new_leaves)
            new_leaves.append(leaves[branch])
        children[side, parent] = number
    return BinaryTree(tuple(new_leaves), children[_LEFT], children[_RIGHT], np.array(is_added))


def without_strays(study: Study) -> tuple[BinaryTree, int]:
    """Give the study's tree, and how many features of a named genus were moved in it."""
    tree = study.tree
    assert tree is not None
    if study.genus is None or study.has_genus is None:
        return tree, 0
    main_of_node = main_genera(tree, study.genus, mean_shares(study.counts))
    main_of_leaf = main_of_node[tree.parent[tree.n_nodes :]]
    is_main = study.genus == main_of_leaf
    is_stray = (main_of_leaf >= 0) & study.has_genus & ~is_main
    if not is_stray.any():
        return tree, 0
    root = _regrafted(tree, is_within=main_of_node >= 0, is_main=is_main, is_stray=is_stray)
    return _as_arrays(root, tree.leaves), int(is_stray.sum())

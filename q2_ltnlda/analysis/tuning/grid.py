"""Which values of K and C to try, and which samples go in which fold."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd

from ...core import BinaryTree, InputError, Purpose, generator
from ...data import subject_numbers

# No cohort that we know of supports as many subcommunities. Very many habitats get more.
MOST_K = 16
DEFAULT_K_VALUES = tuple(range(2, 9))
DEFAULT_FOLDS = 4
DEFAULT_PARTITIONS = 4
# The shares of the inner nodes that the default values of C put in the lower tree.
_LOWER_SHARES = (0.3, 0.5, 0.6, 0.7, 0.8, 0.9, 0.97)
_LEAST_UPPER_NODES = 4


def default_c_values(tree: BinaryTree) -> tuple[int, ...]:
    """Give the paper's rule its values of C."""
    sizes = np.sort(tree.clade_size[tree.whole_node])
    values = {int(sizes[int(share * len(sizes))]) + 1 for share in _LOWER_SHARES}
    enough = min(_LEAST_UPPER_NODES, len(sizes) // 2)
    return (1, *sorted(c for c in values if tree.is_upper(c).sum() >= max(enough, 1)))


def equivalent_c(tree: BinaryTree, c_values: Iterable[int]) -> dict[int, int]:
    """Map each C to the smallest one listed that divides the tree in the same way."""
    smallest_c: dict[bytes, int] = {}
    return {c: smallest_c.setdefault(tree.is_upper(c).tobytes(), c) for c in sorted(c_values)}


def _require_enough_for_folds(units: int, folds: int, are_groups: bool) -> None:
    if are_groups and units == 1:
        raise InputError(
            "Leave the groups out, or use more groups: all the samples are of one subject, so none "
            "could be held out. Without groups, the result holds for that subject alone."
        )
    if units < folds:
        noun = "group" if are_groups else "sample"
        remedy = f"Pass --p-folds {units}, or use" if units > 1 else "Use"
        raise InputError(
            f"{remedy} more {noun}s: {folds} folds need a {noun} each, and there "
            f"{'is' if units == 1 else 'are'} only {units}."
        )


def assign_folds(
    sample_ids: Sequence[str], folds: int, groups: pd.Series | None, seed: int
) -> np.ndarray:
    """Give each sample a fold from 1, keeping groups whole and folds about equal."""
    group_of_sample = subject_numbers(sample_ids, groups)
    group_sizes = np.bincount(group_of_sample)
    _require_enough_for_folds(len(group_sizes), folds, are_groups=groups is not None)
    shuffled = generator(seed, Purpose.FOLDS).permutation(len(group_sizes))
    largest_first = shuffled[np.argsort(-group_sizes[shuffled], kind="stable")]
    fold_of_group = np.zeros(len(group_sizes), dtype=int)
    fold_sizes = np.zeros(folds, dtype=int)
    for group in largest_first:
        smallest_fold = fold_sizes.argmin()
        fold_of_group[group] = smallest_fold
        fold_sizes[smallest_fold] += group_sizes[group]
    return fold_of_group[group_of_sample] + 1

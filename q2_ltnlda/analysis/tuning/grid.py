"""Which values of K and C to try, and which samples go in which fold."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd

from ...core import BinaryTree, InputError, Purpose, generator
from ...data import subject_numbers

# No cohort that we know of supports as many subcommunities.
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
    first: dict[bytes, int] = {}
    return {c: first.setdefault(tree.is_upper(c).tobytes(), c) for c in sorted(c_values)}


def assign_folds(
    sample_ids: Sequence[str], folds: int, groups: pd.Series | None, seed: int
) -> np.ndarray:
    """Give each sample a fold from 1, keeping groups whole and folds about equal."""
    group = subject_numbers(sample_ids, groups)
    size = np.bincount(group)
    if groups is not None and len(size) == 1:
        raise InputError(
            "Leave the groups out, or use more groups: all the samples are of one subject, so none "
            "could be held out. Without groups, the result holds for that subject alone."
        )
    if len(size) < folds:
        what = "sample" if groups is None else "group"
        remedy = f"Pass --p-folds {len(size)}, or use" if len(size) > 1 else "Use"
        raise InputError(
            f"{remedy} more {what}s: {folds} folds need a {what} each, and there "
            f"{'is' if len(size) == 1 else 'are'} only {len(size)}."
        )
    shuffled = generator(seed, Purpose.FOLDS).permutation(len(size))
    fold_of, filled = np.zeros(len(size), dtype=int), np.zeros(folds, dtype=int)
    for each in shuffled[np.argsort(-size[shuffled], kind="stable")]:
        fold_of[each] = filled.argmin()
        filled[fold_of[each]] += size[each]
    return fold_of[group] + 1

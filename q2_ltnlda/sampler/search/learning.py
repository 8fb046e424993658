"""Pick the samples of a large study from which its subcommunities are learnt."""

from __future__ import annotations

import numpy as np
from scipy import sparse

from ..settings import DEFAULT_C, MOST_LEARNING_SAMPLES
from ..tree import BinaryTree
from .clades import leading_clades
from .quick import descend

_MOST_CANDIDATES, _KINDS_OF_SAMPLE = 20_000, 32
# A kind of sample is picked as if it were this common, so that each half of a split has enough.
_COMMON, _MOST_FAVOUR = 0.04, 4


def learning_rows(
    counts: sparse.csr_matrix, tree: BinaryTree | None, rng: np.random.Generator
) -> np.ndarray:
    """Draw rows of a table in content order, favouring those that a rare subcommunity leads."""
    clades = leading_clades(counts[:_MOST_CANDIDATES], tree, DEFAULT_C).counts
    leader = next(descend(clades, _KINDS_OF_SAMPLE, _KINDS_OF_SAMPLE, rng)).abundance.argmax(axis=1)
    favour = np.clip(_COMMON * len(leader) / np.bincount(leader)[leader], 1, _MOST_FAVOUR)
    return np.sort(np.argsort(rng.exponential(1 / favour))[:MOST_LEARNING_SAMPLES])

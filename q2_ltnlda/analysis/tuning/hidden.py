"""Score a fit by how well it predicts genera that are hidden from it, in other subjects."""

import math
from collections.abc import Callable

import numpy as np

from ...data import as_shares
from ...sampler import Clades, abundances_under
from ..replication.cohesion import standardised_ranks
from .grid import MOST_K

# Genera are hidden in this many turns, so that nearly all of a sample is left to predict from.
_TURNS = 8
# The leading clades that are predicted. Rarer ones are absent from most samples. A higher ceiling
# on K has more in proportion.
_MOST_PREDICTED = 64
# Bound the cost of a score. Samples with many clades say more each.
_MOST_SAMPLES = 250
_MOST_CELLS = 25_000
# A sample may have no reads in the visible clades.
_TINY_SHARE = 1e-9


def _turns_of_clades(clades: Clades, genus: np.ndarray) -> np.ndarray:
    """Give the turn in which each clade is hidden, numbered from 0 without gaps."""
    turn = np.zeros(clades.counts.shape[1], dtype=int)
    is_in_clade = clades.column >= 0
    turn[clades.column[is_in_clade]] = genus[is_in_clade] % _TURNS
    return np.unique(turn, return_inverse=True)[1]


def hidden_scorer(
    clades: Clades, genus: np.ndarray, rows: np.ndarray, most_k: int
) -> Callable[[np.ndarray], float]:
    """Give the function that scores a composition on these samples, from 0 for chance to 1.

    The genera are hidden in turns. A sample's abundances come from the rest, and predict each
    hidden clade relative to that rest. The score is the mean of r·|r| over the leading clades,
    weighted by the root of their shares, where r is the rank correlation with what was seen.
    """
    turn = _turns_of_clades(clades, genus)
    turns = np.unique(turn)
    is_visible = (turn != turns[:, None]).astype(np.float32)  # turns, clades
    shares = as_shares(clades.unrounded)
    size = np.bincount(shares.indices, weights=shares.data, minlength=len(turn))
    leading = np.argsort(-size, kind="stable")[: _MOST_PREDICTED * math.ceil(most_k / MOST_K)]
    weight = np.sqrt(size[leading])

    cells_in_sample = clades.counts.nnz / clades.counts.shape[0]
    scored = min(len(rows), _MOST_SAMPLES, math.ceil(_MOST_CELLS / cells_in_sample))
    rows = rows[np.linspace(0, len(rows) - 1, scored).astype(int)]
    counts = clades.counts[rows]
    seen = shares[rows]
    visible_share = (seen @ is_visible.T)[:, turn[leading]]
    observed_ranks = standardised_ranks(seen[:, leading].toarray() / (visible_share + _TINY_SHARE))

    def score(composition: np.ndarray) -> float:
        if composition.shape[1] == 1 or len(turns) == 1:
            return 0.0
        scaled = composition / (is_visible @ composition)[:, None]  # turns, clades, k
        abundance = abundances_under(scaled, is_visible, counts)[turn[leading]]
        predicted = np.einsum("csk,ck->sc", abundance, scaled[turn[leading], leading])
        correlation = (standardised_ranks(predicted) * observed_ranks).mean(axis=0)
        return float(correlation * np.abs(correlation) @ weight / weight.sum())

    return score

"""Score a fit by how well it predicts genera that are hidden from it, in other subjects."""

from collections.abc import Callable

import numpy as np

from ...data import as_shares
from ...sampler import Clades, abundances_under
from ..replication.cohesion import standardised_ranks

# Genera are hidden in this many turns, so that nearly all of a sample is left to predict from.
_TURNS = 8
# The leading clades that are predicted. Rarer ones are absent from most samples.
_MOST_PREDICTED = 64
_MOST_SAMPLES = 250


def hidden_scorer(
    clades: Clades, genus: np.ndarray, rows: np.ndarray
) -> Callable[[np.ndarray], float]:
    """Give the function that scores a composition on these samples, from 0 for chance to 1.

    The genera are hidden in turns. A sample's abundances come from the rest, and predict each
    hidden clade relative to that rest. The score is the mean of r·|r| over the leading clades,
    weighted by the root of their shares, where r is the rank correlation with what was seen.
    """
    turn = np.zeros(clades.counts.shape[1], dtype=int)
    turn[clades.column[clades.column >= 0]] = genus[clades.column >= 0] % _TURNS
    turns, turn = np.unique(turn, return_inverse=True)
    is_visible = (turn != np.arange(len(turns))[:, None]).astype(np.float32)
    rows, shares = rows[:_MOST_SAMPLES], as_shares(clades.unrounded)
    size = np.bincount(shares.indices, shares.data, len(turn))
    leading = np.argsort(-size, kind="stable")[:_MOST_PREDICTED]
    seen, counts = shares[rows], clades.counts[rows]
    observed = seen[:, leading].toarray() / ((seen @ is_visible.T)[:, turn[leading]] + 1e-9)
    observed, weight = standardised_ranks(observed), np.sqrt(size[leading])

    def score(composition: np.ndarray) -> float:
        if composition.shape[1] == 1 or len(turns) == 1:
            return 0.0
        scaled = composition / (is_visible @ composition)[:, None]
        abundance = abundances_under(scaled, is_visible, counts)[turn[leading]]
        predicted = np.einsum("csk,ck->sc", abundance, scaled[turn[leading], leading])
        r = (standardised_ranks(predicted) * observed).mean(axis=0)
        return float(r * np.abs(r) @ weight / weight.sum())

    return score

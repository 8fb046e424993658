"""Score a fit by how well it predicts genera that are hidden from it, in other subjects."""

from collections.abc import Callable

import numpy as np

from ..inputs.weighing import as_shares
from ..replication.cohesion import standardised_ranks
from ..search.clades import Clades
from ..search.quick import abundance_under
from ..thresholds import MOST_PREDICTED, TURNS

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
    turn[clades.column[clades.column >= 0]] = genus[clades.column >= 0] % TURNS
    turns = [turn == each for each in np.unique(turn)]
    rows, shares = rows[:_MOST_SAMPLES], as_shares(clades.unrounded)
    size = np.asarray(shares.mean(axis=0)).ravel()
    leading = np.argsort(-size, kind="stable")[:MOST_PREDICTED]
    seen, visible = shares[rows].toarray(), [clades.counts[rows][:, ~each] for each in turns]
    rest = np.column_stack([seen[:, ~each].sum(axis=1) for each in turns])
    observed = seen[:, leading] / (rest[:, np.searchsorted(np.unique(turn), turn[leading])] + 1e-9)
    observed, weight = standardised_ranks(observed), np.sqrt(size[leading])

    def score(composition: np.ndarray) -> float:
        if composition.shape[1] == 1 or len(turns) == 1:
            return 0.0
        predicted = np.empty_like(seen)
        for is_hidden, counts in zip(turns, visible):
            scaled = composition / composition[~is_hidden].sum(axis=0)
            abundance = abundance_under(scaled[~is_hidden], counts)
            predicted[:, is_hidden] = abundance @ scaled[is_hidden].T
        r = (standardised_ranks(predicted[:, leading]) * observed).mean(axis=0)
        return float(np.average(r * np.abs(r), weights=weight))

    return score

"""Keep one taxon that blooms from making all others seem to fall.

A bloom lowers every other share, and swells its subcommunity. So the other taxa are tested again,
as shares of the rest, and beside the abundances that the rest gives.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import pandas as pd

from ..association.design import Design
from ..association.effects import SIGNIFICANT, family_of_rows
from ..association.regression import beyond
from .candidates import Candidates
from .ranks import tests_of_ranks

# A finding that moves less of a sample, as a standard deviation, hardly dilutes the others.
_LEAST_MOVED = 0.005
# A taxon that moves this much may be no finding only because its subcommunity took it in.
_MUCH_MOVED = 0.05
# A bloom may leave nothing of a sample to divide by.
_LEAST_REST = 1e-12


def _moved_by_family(design: Design, taxa: Candidates) -> dict[str, np.ndarray]:
    """Give how much of a sample each taxon moves with each tested column."""
    unexplained = beyond(design.matrix, taxa.shares)
    return {
        family: (beyond(design.without_family(terms[-1]), taxa.shares) - unexplained).std(axis=0)
        for family, terms in design.families.items()
    }


def blooming_features(design: Design, taxa: Candidates, tests: pd.DataFrame) -> np.ndarray:
    """Mark the features of the taxon that moves the most reads, for each tested column."""
    family_of_row = family_of_rows(tests, design)
    is_blooming = np.zeros(taxa.features, bool)
    for family, moved in _moved_by_family(design, taxa).items():
        q_by_term = tests.loc[family_of_row == family, "q"].to_numpy().reshape(-1, len(taxa.ids))
        moved[(q_by_term.min(axis=0) > SIGNIFICANT) & (moved < _MUCH_MOVED)] = 0
        if moved.max() >= _LEAST_MOVED:
            is_blooming[taxa.holds[moved.argmax()].indices] = True
    return is_blooming


def without_features(taxa: Candidates, is_left_out: np.ndarray) -> Candidates:
    """Give each taxon's share of what these features leave of a sample."""
    left_out = taxa.feature_shares * is_left_out
    rest = (1 - left_out.sum(axis=1, keepdims=True)).clip(_LEAST_REST)
    holds_left_out = taxa.holds @ is_left_out > 0
    # A taxon that holds one of them is left as it was, since it is not tested again.
    return replace(taxa, shares=np.where(holds_left_out, taxa.shares, taxa.shares / rest))


def p_in_rest(design: Design, matrix: np.ndarray, rest: Candidates) -> np.ndarray:
    """Test each term and taxon again. ``matrix`` has the abundances that the rest gives.

    A taxon that still moves much, as the other side of a swap does, would be taken in by those
    abundances. It only has to move with the column.
    """
    p = tests_of_ranks(design, matrix, rest)["p"].to_numpy()
    moves_much = np.max([*_moved_by_family(design, rest).values()], axis=0) >= _MUCH_MOVED
    if not moves_much.any():
        return np.asarray(p)
    plain_p = tests_of_ranks(design, design.matrix, rest)["p"].to_numpy()
    return np.where(np.tile(moves_much, len(design.terms)), plain_p, p)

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

# A finding that moves less of a sample, as a standard deviation, hardly dilutes the others.
_LEAST_MOVED = 0.005
# A taxon that moves this much may be no finding only because its subcommunity took it in.
_MUCH_MOVED = 0.05
# A bloom may leave nothing of a sample to divide by.
_LEAST_REST = 1e-12


def blooming_features(design: Design, taxa: Candidates, tests: pd.DataFrame) -> np.ndarray:
    """Mark the features of the taxon that moves the most reads, for each tested column."""
    family_of_row = family_of_rows(tests, design)
    unexplained = beyond(design.matrix, taxa.shares)
    is_blooming = np.zeros(taxa.features, bool)
    for family, terms in design.families.items():
        q_by_term = tests.loc[family_of_row == family, "q"].to_numpy().reshape(-1, len(taxa.ids))
        other_columns = design.without_family(terms[-1])
        moved = (beyond(other_columns, taxa.shares) - unexplained).std(axis=0)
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

"""Keep one taxon that blooms from making all others seem to fall.

A bloom lowers every other share, and swells its subcommunity. So the other taxa are tested again,
as shares of the rest, and beside the abundances that the rest gives.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import pandas as pd

from ..association.design import Design
from ..association.effects import SIGNIFICANT
from ..association.regression import beyond
from ..association.terms import family_of
from .candidates import Candidates

# A finding that moves less of a sample, as a standard deviation, hardly dilutes the others.
_LEAST_MOVED = 0.005
# A taxon that moves this much may be no finding only because its subcommunity took it in.
_MUCH_MOVED = 0.05
_STEPS, _TINY = 30, 1e-12


def blooming_features(design: Design, taxa: Candidates, tests: pd.DataFrame) -> np.ndarray:
    """Mark the features of the taxon that moves the most reads, for each tested column."""
    family = tests["term"].map({term.name: family_of(term) for term in design.terms})
    unexplained, is_blooming = beyond(design.matrix, taxa.shares), np.zeros(taxa.features, bool)
    for term in {family_of(term): term for term in design.terms}.values():
        rates = tests.loc[family == family_of(term), "q"].to_numpy().reshape(-1, len(taxa.ids))
        others = design.without([column.name for column in term.columns])
        moved = (beyond(others, taxa.shares) - unexplained).std(axis=0)
        moved[(rates.min(axis=0) > SIGNIFICANT) & (moved < _MUCH_MOVED)] = 0
        if moved.max() >= _LEAST_MOVED:
            is_blooming[taxa.holds[moved.argmax()].indices] = True
    return is_blooming


def without_features(taxa: Candidates, is_left_out: np.ndarray) -> Candidates:
    """Give each taxon's share of what these features leave of a sample."""
    left_out = taxa.shares[:, : taxa.features] * is_left_out
    rest = (1 - left_out.sum(axis=1, keepdims=True)).clip(_TINY)
    is_changed = taxa.holds @ is_left_out > 0
    # A taxon that holds one of them is left as it was, since it is not tested again.
    return replace(taxa, shares=np.where(is_changed, taxa.shares, taxa.shares / rest))


def abundance_of_rest(
    taxa: Candidates, is_left_out: np.ndarray, abundance: np.ndarray, composition: np.ndarray
) -> np.ndarray:
    shares = taxa.shares[:, : taxa.features][:, ~is_left_out]
    members = composition[:, ~is_left_out] + _TINY
    members /= members.sum(axis=1, keepdims=True)
    for _ in range(_STEPS):
        abundance = abundance * (shares / (abundance @ members) @ members.T) + _TINY
    return np.asarray(abundance / abundance.sum(axis=1, keepdims=True))

"""Divide each taxon's share among the subcommunities that could have brought it.

This EM is not the sampler's quick fit. It has no priors and works in double precision, so that
the parts add up to the table's shares.
"""

from __future__ import annotations

import numpy as np
import pandas as pd

from ...results import Model
from .candidates import Candidates

# Both updates start from the model's fit, so they have not far to go.
_STEPS = 30
# Keeps a share above 0, where it could not be divided by and EM could never move it.
_TINY = 1e-12
# Every subcommunity starts with this much of each taxon's mean share, so that it can take it up.
_SEED_OF_MEAN_SHARE = 0.01


def _observed_over_expected(
    shares: np.ndarray, abundance: np.ndarray, composition: np.ndarray, floor: float
) -> np.ndarray:
    """The E-step: a subcommunity's part of a share is this times its abundance and composition."""
    return np.asarray(shares / (abundance @ composition + floor))


def members_in(shares: np.ndarray, abundance: np.ndarray, composition: np.ndarray) -> np.ndarray:
    """Give each subcommunity's composition in these samples: one step of EM from the usual one."""
    ratios = _observed_over_expected(shares, abundance, composition, floor=_TINY)
    brought = composition * (abundance.T @ ratios)
    return np.asarray(brought / (abundance.sum(axis=0)[:, None] + _TINY))


def _abundance_in(shares: np.ndarray, abundance: np.ndarray, composition: np.ndarray) -> np.ndarray:
    """Give the part of each sample that each subcommunity brought: one step of EM."""
    # No expected share is 0 here, since the compositions are kept above it.
    ratios = _observed_over_expected(shares, abundance, composition, floor=0.0)
    brought = abundance * (ratios @ composition.T)
    return np.asarray(brought + _TINY)


def usual_members(taxa: Candidates, abundance: np.ndarray, model: Model) -> np.ndarray:
    """Give the compositions that suit these samples best, starting from the model's.

    So a taxon that the model lacks, or has under another name, gets a subcommunity too.
    """
    known = pd.DataFrame(model.average_shares(), columns=list(model.feature_ids))
    shares = taxa.feature_shares
    composition = known.reindex(columns=taxa.ids[: taxa.features]).fillna(0).to_numpy()
    composition = composition + _SEED_OF_MEAN_SHARE * shares.mean(axis=0)
    for _ in range(_STEPS):
        composition = members_in(shares, abundance, composition)
    return composition


def abundance_of_rest(
    taxa: Candidates, is_left_out: np.ndarray, abundance: np.ndarray, composition: np.ndarray
) -> np.ndarray:
    """Give the abundances that suit the other features best, starting from those of all."""
    shares = taxa.feature_shares[:, ~is_left_out]
    members = composition[:, ~is_left_out] + _TINY
    members /= members.sum(axis=1, keepdims=True)
    for _ in range(_STEPS):
        abundance = _abundance_in(shares, abundance, members)
    return np.asarray(abundance / abundance.sum(axis=1, keepdims=True))


def homes(taxa: Candidates, abundance: np.ndarray, composition: np.ndarray) -> np.ndarray:
    """Number the subcommunity that brings most of each taxon."""
    brought = taxa.holds @ (composition * abundance.mean(axis=0)[:, None]).T
    # A genus may be common enough to test though none of its features is.
    alongside = taxa.shares.T @ abundance
    return np.asarray(np.where(brought.any(axis=1)[:, None], brought, alongside).argmax(axis=1))

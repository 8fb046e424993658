"""Divide each taxon's share among the subcommunities that could have brought it."""

from __future__ import annotations

import numpy as np
import pandas as pd

from ...results import Model
from .candidates import Candidates

_STEPS = 30
_TINY = 1e-12


def _ratios(shares: np.ndarray, abundance: np.ndarray, composition: np.ndarray) -> np.ndarray:
    return np.asarray(shares / (abundance @ composition + _TINY))


def members_in(shares: np.ndarray, abundance: np.ndarray, composition: np.ndarray) -> np.ndarray:
    """Give each subcommunity's composition in these samples: one step of EM from the usual one."""
    brought = composition * (abundance.T @ _ratios(shares, abundance, composition))
    return np.asarray(brought / (abundance.sum(axis=0)[:, None] + _TINY))


def usual_members(found: Candidates, abundance: np.ndarray, model: Model) -> np.ndarray:
    """Give the compositions that suit these samples best, starting from the model's.

    So a taxon that the model lacks, or has under another name, gets a subcommunity too.
    """
    known = pd.DataFrame(model.average_shares(), columns=list(model.feature_ids))
    shares = found.shares[:, : found.features]
    composition = known.reindex(columns=found.ids[: found.features]).fillna(0).to_numpy()
    composition = composition + 0.01 * shares.mean(axis=0)
    for _ in range(_STEPS):
        composition = members_in(shares, abundance, composition)
    return composition


def homes(found: Candidates, abundance: np.ndarray, composition: np.ndarray) -> np.ndarray:
    """Number the subcommunity that brings most of each taxon."""
    brought = found.holds @ (composition * abundance.mean(axis=0)[:, None]).T
    # A genus may be common enough to test though none of its features is.
    alongside = found.shares.T @ abundance
    return np.asarray(np.where(brought.any(axis=1)[:, None], brought, alongside).argmax(axis=1))

"""Divide a table's reads among a model's subcommunities, in the table's own features."""

from __future__ import annotations

import numpy as np
import pandas as pd

from ...data import CountTable, as_shares, mean_shares
from ...results import DividedReads, Model
from ...sampler import QuickFit, climbed, lightened

# Every subcommunity starts with this much of each feature's mean share, so that it can take it up.
_SEED_OF_MEAN_SHARE = 1e-3
_STEPS = 15
# In reads. Next to none, so that a subcommunity is given no member that it lacks.
_PRIOR_READS = 0.01


class Divider:
    """``abundance`` has the table's rows. Any feature that the model lacks gets a place too."""

    def __init__(self, table: CountTable, abundance: pd.DataFrame, model: Model) -> None:
        self.shares = as_shares(table.counts)
        self.abundance = abundance.to_numpy()
        self._row_of = pd.Index(table.sample_ids)
        known = pd.DataFrame(model.average_shares(), columns=list(model.feature_ids))
        usual = known.reindex(columns=list(table.feature_ids))
        composition = usual.fillna(0).to_numpy() + _SEED_OF_MEAN_SHARE * mean_shares(table.counts)
        if usual.isna().any(axis=None):
            start = QuickFit(self.abundance, composition.T)
            fit = climbed(lightened(table.counts), start, _STEPS, None, _PRIOR_READS)
            composition = fit.composition.T.astype(float)
        self._composition = composition

    def rows(self, sample_ids: pd.Index) -> np.ndarray:
        return np.asarray(self._row_of.get_indexer(sample_ids))

    def divide(self, rows: np.ndarray) -> DividedReads:
        return DividedReads(self.shares[rows], self.abundance[rows], self._composition)

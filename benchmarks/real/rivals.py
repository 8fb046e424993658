"""scikit-learn's NMF with the Kullback-Leibler loss, on genera or on all features."""

from __future__ import annotations

import warnings

import numpy as np
import pandas as pd
from scipy import sparse, stats
from sklearn.decomposition import NMF, non_negative_factorization
from sklearn.exceptions import ConvergenceWarning

from q2_ltnlda.analysis.replication.agreement import agreement
from q2_ltnlda.analysis.replication.halves import split_subjects
from q2_ltnlda.analysis.replication.kinds import COHERES, REPLICATES
from q2_ltnlda.results.components import GROUP, LOCAL, SINGLE
from q2_ltnlda.results.labels import match_abundances

_STARTS, _SPLITS = 3, 3
_SETTINGS = {"beta_loss": "kullback-leibler", "solver": "mu", "max_iter": 300}


def genus_of(features: pd.Index, taxonomy: pd.Series) -> pd.Series:
    """Give the first six ranks, as ``taxa collapse`` does."""
    lineage = taxonomy.reindex(features).fillna("Unassigned")
    return lineage.map(lambda text: ";".join(text.split(";")[:6]))


def genera(table: pd.DataFrame, taxonomy: pd.Series) -> pd.DataFrame:
    return table.T.groupby(genus_of(table.columns, taxonomy)).sum().T


def _shares(values: np.ndarray) -> sparse.csr_matrix:
    return sparse.csr_matrix(values / (values.sum(axis=1, keepdims=True) + 1e-300))


def _abundance(composition: np.ndarray, values: np.ndarray) -> np.ndarray:
    fixed = {"H": composition, "n_components": len(composition), "update_H": False}
    weights = non_negative_factorization(_shares(values), **fixed, **_SETTINGS)[0]
    weights = weights * composition.sum(axis=1) + 1e-12
    return weights / weights.sum(axis=1, keepdims=True)


class FittedNMF:
    """The best of a few starts. Call it for a table's abundances."""

    def __init__(self, table: pd.DataFrame, k: int) -> None:
        warnings.simplefilter("ignore", ConvergenceWarning)
        shares, fits = _shares(table.to_numpy(float)), []
        for seed in range(_STARTS):
            init = "random" if seed or k > min(table.shape) else "nndsvda"
            fits.append(NMF(k, init=init, random_state=seed, **_SETTINGS).fit(shares))
        self.composition = min(fits, key=lambda fit: fit.reconstruction_err_).components_
        self.leaders = table.columns[self.composition.argmax(axis=1)]

    def __call__(self, table: pd.DataFrame) -> np.ndarray:
        return _abundance(self.composition, table.to_numpy(float))

    def cohesion(self, row: int, leader: str, held_out: pd.DataFrame) -> float:
        is_rest = held_out.columns != leader
        estimate = _abundance(self.composition[:, is_rest], held_out.to_numpy(float)[:, is_rest])
        share = held_out[leader] / held_out.sum(axis=1)
        varies = share.nunique() > 1 and np.ptp(estimate[:, row]) > 0
        return stats.spearmanr(estimate[:, row], share)[0] if varies else 0.0


def standing(fit: FittedNMF, table: pd.DataFrame, subject: np.ndarray) -> pd.DataFrame:
    """Rate an NMF on genera as we rate ourselves, by NMFs of halves of the subjects."""
    whole, rng, rated, cohesion = fit(table), np.random.default_rng(1), [], []
    for _ in range(_SPLITS):
        halves, found = split_subjects(subject, rng), []
        for own, other in (halves, halves[::-1]):
            half = FittedNMF(table.iloc[own], whole.shape[1])
            order = match_abundances(whole, abundance := half(table))
            found.append(abundance[:, order])
            pairs = zip(order, fit.leaders)
            cohesion.append([half.cohesion(*pair, table.iloc[other]) for pair in pairs])
        both = agreement(*found), agreement(whole, sum(found) / 2)
        rated.append(np.minimum(*(each.by_subcommunity for each in both)))
    rated, cohesion = np.mean(rated, axis=0), np.mean(cohesion, axis=0)
    kind = np.where(rated < REPLICATES, LOCAL, np.where(cohesion < COHERES, SINGLE, GROUP))
    return pd.DataFrame({"replication": rated, "cohesion": cohesion, "kind": kind})

"""scikit-learn's NMF with the Kullback-Leibler loss, on genera or on all features."""

import warnings
from collections.abc import Callable

import numpy as np
import pandas as pd
from scipy import sparse
from sklearn.decomposition import NMF
from sklearn.exceptions import ConvergenceWarning

_STARTS = 3


def genera(table: pd.DataFrame, taxonomy: pd.Series) -> pd.DataFrame:
    """Add up the features that share their first six ranks, as ``taxa collapse`` does."""
    lineage = taxonomy.reindex(table.columns).fillna("Unassigned")
    return table.T.groupby(lineage.map(lambda text: ";".join(text.split(";")[:6]))).sum().T


def _shares(table: pd.DataFrame) -> sparse.csr_matrix:
    return sparse.csr_matrix(table.div(table.sum(axis=1), axis=0).to_numpy())


def fit_nmf(table: pd.DataFrame, k: int) -> Callable[[pd.DataFrame], np.ndarray]:
    """Keep the best of a few starts; return the function that gives a table's abundances."""
    warnings.simplefilter("ignore", ConvergenceWarning)
    settings = {"beta_loss": "kullback-leibler", "solver": "mu", "max_iter": 300}
    fits = [
        NMF(k, init="random" if seed else "nndsvda", random_state=seed, **settings).fit(
            _shares(table)
        )
        for seed in range(_STARTS)
    ]
    best = min(fits, key=lambda fit: fit.reconstruction_err_)

    def abundance(samples: pd.DataFrame) -> np.ndarray:
        weights = best.transform(_shares(samples)) * best.components_.sum(axis=1) + 1e-12
        return weights / weights.sum(axis=1, keepdims=True)

    return abundance

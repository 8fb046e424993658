"""Hidden genera: does a model know which microbes go together, in subjects that it never saw?

This shares no code with the rule that chooses K, and serves any method.
"""

import numpy as np
import pandas as pd
from scipy import stats

_GENERA, _SCORED, _TURNS, _STEPS = 100, 48, 8, 100


def _abundance(composition: np.ndarray, shares: np.ndarray) -> np.ndarray:
    abundance = np.full((len(shares), len(composition)), 1 / len(composition))
    for _ in range(_STEPS):
        abundance *= shares / (abundance @ composition) @ composition.T
        abundance += 1e-30
    return abundance


def hidden_genera(composition: pd.DataFrame, fitted: pd.DataFrame, others: pd.DataFrame) -> float:
    """Give the weighted mean of r·|r|. All three tables have genera as columns."""
    size = fitted.div(fitted.sum(axis=1), axis=0).mean().nlargest(_GENERA)
    members = composition.reindex(columns=size.index, fill_value=0).to_numpy() + 1e-9
    counts, turn = others[size.index].to_numpy(float), np.arange(len(size)) % _TURNS
    predicted, observed = np.zeros((2, *counts.shape))
    for is_hidden in turn == np.arange(_TURNS)[:, None]:
        shares = counts / (counts[:, ~is_hidden].sum(axis=1, keepdims=True) + 1e-12)
        scaled = members / members[:, ~is_hidden].sum(axis=1, keepdims=True)
        abundance = _abundance(scaled[:, ~is_hidden], shares[:, ~is_hidden])
        predicted[:, is_hidden] = abundance @ scaled[:, is_hidden]
        observed[:, is_hidden] = shares[:, is_hidden]
    pairs = list(zip(predicted.T, observed.T))[:_SCORED]
    r = np.array([stats.spearmanr(*it)[0] if np.ptp(it, axis=1).all() else 0 for it in pairs])
    return float(np.average(r * np.abs(r), weights=np.sqrt(size[:_SCORED])))

"""Sort samples into strata of like communities, within which batches can be compared.

A stratum is cut along the axis on which samples differ most within their batches. A bias moves a
batch in some other direction, so it seldom decides a sample's side.
"""

import numpy as np
import pandas as pd
from scipy import linalg, sparse

_MOST_STRATA, _LEAST_TO_CUT, _MOST_FEATURES = 16, 24, 200
# Shares under this count for little, because the depth decides whether they are seen.
_TRACE = 1e-3


def _within(values: np.ndarray, batch: np.ndarray) -> np.ndarray:
    return np.asarray(values - pd.DataFrame(values).groupby(batch).transform("mean").to_numpy())


def _upper_side(scores: np.ndarray) -> np.ndarray:
    """Cut where the two sides' means explain most."""
    order, below = np.argsort(scores, kind="stable"), np.arange(1, len(scores))
    sums = (scores[order] - scores.mean()).cumsum()[:-1]
    return np.asarray(scores > scores[order[(sums**2 / (below * below[::-1])).argmax()]])


def find_strata(shares: sparse.csr_matrix, batch: np.ndarray, kept: np.ndarray) -> np.ndarray:
    """Number the strata. No stratum holds two values of ``kept``."""
    size = np.asarray(shares.sqrt().sum(axis=0)).ravel()
    leading = np.argsort(-size, kind="stable")[:_MOST_FEATURES]
    logs = np.log1p(shares[:, leading].toarray() / _TRACE)

    def axis_of(rows: np.ndarray) -> tuple[float, np.ndarray, np.ndarray]:
        within, last = _within(logs[rows], batch[rows]), logs.shape[1] - 1
        spread, axis = linalg.eigh(within.T @ within, subset_by_index=(last, last))
        return spread[0] * (len(rows) >= _LEAST_TO_CUT), axis[:, 0], rows

    strata = [axis_of(np.flatnonzero(kept == value)) for value in np.unique(kept)]
    for _ in range(_MOST_STRATA - 1):
        strata.sort(key=lambda each: each[0])
        spread, axis, rows = strata[-1]
        if spread < _TRACE:
            break
        is_upper = _upper_side(logs[rows] @ axis)
        strata[-1:] = axis_of(rows[is_upper]), axis_of(rows[~is_upper])
    stratum = np.empty(len(batch), dtype=int)
    for number, (*_, rows) in enumerate(strata):
        stratum[rows] = number
    return stratum

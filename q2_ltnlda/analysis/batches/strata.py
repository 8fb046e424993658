"""Sort samples into strata of like communities, within which batches can be compared.

A stratum is cut along the axis on which samples differ most within their batches. A bias moves a
batch in some other direction, so it seldom decides a sample's side.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import linalg, sparse

_MOST_STRATA = 16
_LEAST_SAMPLES_TO_CUT = 24
_MOST_FEATURES = 200
# With less spread, a stratum's samples are all alike.
_LEAST_SPREAD_TO_CUT = 1e-3
# Shares under this count for little, because the depth decides whether they are seen.
_TRACE = 1e-3


class _Stratum(NamedTuple):
    """``spread`` is the sum of squares along ``axis``, or 0 if the rows are too few to cut."""

    rows: np.ndarray
    axis: np.ndarray
    spread: float


def _centred_in_batches(values: np.ndarray, batch: np.ndarray) -> np.ndarray:
    return np.asarray(values - pd.DataFrame(values).groupby(batch).transform("mean").to_numpy())


def _stratum_of(rows: np.ndarray, log_shares: np.ndarray, batch: np.ndarray) -> _Stratum:
    centred = _centred_in_batches(log_shares[rows], batch[rows])
    largest = log_shares.shape[1] - 1
    spreads, axes = linalg.eigh(centred.T @ centred, subset_by_index=(largest, largest))
    can_be_cut = len(rows) >= _LEAST_SAMPLES_TO_CUT
    return _Stratum(rows, axis=axes[:, 0], spread=spreads[0] if can_be_cut else 0.0)


def _upper_side(scores: np.ndarray) -> np.ndarray:
    """Cut where the two sides' means explain most."""
    order = np.argsort(scores, kind="stable")
    samples_below = np.arange(1, len(scores))
    samples_above = samples_below[::-1]
    sums_below = (scores[order] - scores.mean()).cumsum()[:-1]
    explained = sums_below**2 / (samples_below * samples_above)
    return np.asarray(scores > scores[order[explained.argmax()]])


def find_strata(shares: sparse.csr_matrix, batch: np.ndarray, kept: np.ndarray) -> np.ndarray:
    """Number the strata. No stratum holds two values of ``kept``."""
    size = np.asarray(shares.sqrt().sum(axis=0)).ravel()
    leading = np.argsort(-size, kind="stable")[:_MOST_FEATURES]
    log_shares = np.log1p(shares[:, leading].toarray() / _TRACE)
    strata = [
        _stratum_of(np.flatnonzero(kept == value), log_shares, batch) for value in np.unique(kept)
    ]
    for _ in range(_MOST_STRATA - 1):
        strata.sort(key=lambda stratum: stratum.spread)
        if strata[-1].spread < _LEAST_SPREAD_TO_CUT:
            break
        widest = strata.pop()
        is_upper = _upper_side(log_shares[widest.rows] @ widest.axis)
        strata.append(_stratum_of(widest.rows[is_upper], log_shares, batch))
        strata.append(_stratum_of(widest.rows[~is_upper], log_shares, batch))
    numbers = np.empty(len(batch), dtype=int)
    for number, stratum in enumerate(strata):
        numbers[stratum.rows] = number
    return numbers

"""ComBat on log shares (Johnson, Li and Rabinovic, 2007), with its parametric priors."""

from __future__ import annotations

import numpy as np
import pandas as pd

_PSEUDO_SHARE, _STEPS = 1e-4, 50


def _location_and_scale(standard: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    count, mean, variance = len(standard), standard.mean(axis=0), standard.var(axis=0, ddof=1)
    shape = 2 + variance.mean() ** 2 / variance.var(ddof=1)
    rate, spread, scale = variance.mean() * (shape - 1), count * mean.var(ddof=1), variance
    for _ in range(_STEPS):
        location = (spread * mean + scale * mean.mean()) / (spread + scale)
        scale = (rate + ((standard - location) ** 2).sum(axis=0) / 2) / (count / 2 + shape - 1)
    return location, np.sqrt(scale)


class ComBat:
    """Call it on any samples of the batches that it was fitted to. All tables hold shares."""

    def __init__(self, shares: np.ndarray, batch: np.ndarray, kept: np.ndarray) -> None:
        logs, self._values = np.log(shares + _PSEUDO_SHARE), np.unique(kept)[1:]
        of_batch = pd.get_dummies(batch).to_numpy(float)
        design = np.hstack([of_batch, kept[:, None] == self._values])
        slopes = np.linalg.lstsq(design, logs, rcond=None)[0]
        self._mean = of_batch.mean(axis=0) @ slopes[: of_batch.shape[1]]
        self._of_kept = slopes[of_batch.shape[1] :]
        self._deviation = (logs - design @ slopes).std(axis=0) + 1e-6
        standard = (logs - self._expected(kept)) / self._deviation
        by_batch = (_location_and_scale(standard[batch == each]) for each in np.unique(batch))
        self._location, self._scale = map(np.array, zip(*by_batch))

    def _expected(self, kept: np.ndarray) -> np.ndarray:
        return self._mean + (kept[:, None] == self._values) @ self._of_kept

    def __call__(self, shares: np.ndarray, batch: np.ndarray, kept: np.ndarray) -> np.ndarray:
        expected = self._expected(kept)
        left = np.log(shares + _PSEUDO_SHARE) - expected - self._location[batch] * self._deviation
        found = (np.exp(expected + left / self._scale[batch]) - _PSEUDO_SHARE).clip(0)
        return found / found.sum(axis=1, keepdims=True)

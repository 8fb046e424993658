"""Rank-normalised split R-hat and bulk effective sample size (Vehtari et al., 2021).

ArviZ has both, but installing it would upgrade numpy in users' environments.
"""

import numpy as np
from scipy import fft, special, stats

from ...results import Estimate

_LEAST_DRAWS = 4
_NUMBERS_AT_ONCE = 500_000


def _split(draws: np.ndarray) -> np.ndarray:
    half = draws.shape[-1] // 2
    return np.concatenate([draws[..., :half], draws[..., -half:]], axis=-2)


def _normal_scores(draws: np.ndarray) -> np.ndarray:
    flat = draws.reshape(len(draws), -1)
    size = flat.shape[1]
    scores = special.ndtri((np.arange(2 * size + 1) / 2 - 3 / 8) / (size + 1 / 4))
    order = np.argsort(flat, axis=1)
    twice_rank = np.empty(flat.shape, dtype=int)
    np.put_along_axis(twice_rank, order, np.arange(2, 2 * size + 1, 2)[None], axis=1)
    tied = (np.diff(np.take_along_axis(flat, order, axis=1), axis=1) == 0).any(axis=1)
    if tied.any():
        twice_rank[tied] = 2 * stats.rankdata(flat[tied], axis=1)
    return np.asarray(scores[twice_rank]).reshape(draws.shape)


def _rhat(scores: np.ndarray) -> np.ndarray:
    length = scores.shape[-1]
    within = scores.var(axis=-1, ddof=1).mean(axis=-1)
    between = scores.mean(axis=-1).var(axis=-1, ddof=1)
    return np.sqrt(between / within + (length - 1) / length)


def _ess(scores: np.ndarray) -> np.ndarray:
    _, chains, length = scores.shape
    means = scores.mean(axis=-1, keepdims=True)
    padded = fft.next_fast_len(2 * length, real=True)
    power = (np.abs(fft.rfft(scores - means, padded)) ** 2).mean(axis=1)
    covariance = fft.irfft(power, padded)[:, :length] / length
    within = covariance[:, :1] * length / (length - 1)
    correlation = 1 - (within - covariance) / (covariance[:, :1] + means.var(axis=1, ddof=1))
    correlation[:, 0] = 1
    # Geyer's rule: add sums of neighbouring lags while they stay positive and falling.
    lags = max((length - 1) // 2, 1) * 2
    even, sums = correlation[:, :lags:2], correlation[:, :lags:2] + correlation[:, 1:lags:2]
    counted = np.logical_and.accumulate(sums > 0, axis=1)
    counted[:, -1] = False
    last = counted.sum(axis=1, keepdims=True)
    last_even, last_sum = (np.take_along_axis(each, last, axis=1)[:, 0] for each in (even, sums))
    time = 2 * (np.minimum.accumulate(sums, axis=1) * counted).sum(axis=1) - 1
    time += np.where((last_even > 0) | (last_sum >= 0), last_even, 0)
    return chains * length / np.maximum(time, 1 / np.log10(chains * length))


def _describe(draws: np.ndarray) -> np.ndarray:
    """Give the fields of ``Estimate`` for draws shaped (quantities, chains, draws)."""
    flat = draws.reshape(len(draws), -1)
    rhat, ess = np.full((2, len(draws)), np.nan)
    varies = flat.max(axis=1) > flat.min(axis=1)
    if draws.shape[-1] >= _LEAST_DRAWS and varies.any():
        halves = _split(draws[varies])
        bulk = _normal_scores(halves)
        tail = _normal_scores(np.abs(halves - np.median(halves, axis=(1, 2), keepdims=True)))
        with np.errstate(divide="ignore", invalid="ignore"):
            rhat[varies], ess[varies] = np.fmax(_rhat(bulk), _rhat(tail)), _ess(bulk)
    return np.array([flat.mean(axis=1), *np.quantile(flat, [0.025, 0.975], axis=1), rhat, ess])


def estimate(draws: np.ndarray) -> Estimate:
    """Summarise draws shaped (chains, draws, ...)."""
    by_quantity = np.moveaxis(draws.reshape(*draws.shape[:2], -1), -1, 0)
    step = max(_NUMBERS_AT_ONCE // by_quantity[0].size, 1)
    parts = [
        _describe(np.ascontiguousarray(by_quantity[start : start + step], dtype=float))
        for start in range(0, len(by_quantity), step)
    ]
    return Estimate(*np.concatenate(parts, axis=1).reshape(-1, *draws.shape[2:]))

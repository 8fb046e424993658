"""Rank-normalised split R-hat and bulk effective sample size (Vehtari et al., 2021).

ArviZ has both, but installing it would upgrade numpy in users' environments.
"""

import numpy as np
from scipy import fft, special, stats

from ...results import Estimate

INTERVAL_QUANTILES = (0.025, 0.975)
# Each half of a chain needs two draws for a variance.
_LEAST_DRAWS = 4
# Bounds the memory of the sorts and transforms.
_NUMBERS_AT_ONCE = 500_000


def _split(draws: np.ndarray) -> np.ndarray:
    """Make two chains of each: its first half and its last."""
    half = draws.shape[-1] // 2
    return np.concatenate([draws[..., :half], draws[..., -half:]], axis=-2)


def _normal_scores(draws: np.ndarray) -> np.ndarray:
    """Replace each draw by the normal quantile of its rank among those of its quantity."""
    flat = draws.reshape(len(draws), -1)
    size = flat.shape[1]
    # Ties have half ranks, so the table of scores is indexed by twice the rank.
    scores = special.ndtri((np.arange(2 * size + 1) / 2 - 3 / 8) / (size + 1 / 4))
    order = np.argsort(flat, axis=1)
    twice_rank = np.empty(flat.shape, dtype=int)
    np.put_along_axis(twice_rank, order, np.arange(2, 2 * size + 1, 2)[None], axis=1)
    has_ties = (np.diff(np.take_along_axis(flat, order, axis=1), axis=1) == 0).any(axis=1)
    if has_ties.any():
        twice_rank[has_ties] = 2 * stats.rankdata(flat[has_ties], axis=1)
    return np.asarray(scores[twice_rank]).reshape(draws.shape)


def _rhat(scores: np.ndarray) -> np.ndarray:
    length = scores.shape[-1]
    within = scores.var(axis=-1, ddof=1).mean(axis=-1)
    between = scores.mean(axis=-1).var(axis=-1, ddof=1)
    return np.sqrt(between / within + (length - 1) / length)


def _autocorrelation(scores: np.ndarray) -> np.ndarray:
    """Give quantities by lags, over all the chains."""
    length = scores.shape[-1]
    means = scores.mean(axis=-1, keepdims=True)
    padded = fft.next_fast_len(2 * length, real=True)
    power = (np.abs(fft.rfft(scores - means, padded)) ** 2).mean(axis=1)
    covariance = fft.irfft(power, padded)[:, :length] / length
    within = covariance[:, :1] * length / (length - 1)
    correlation = 1 - (within - covariance) / (covariance[:, :1] + means.var(axis=1, ddof=1))
    correlation[:, 0] = 1
    return correlation


def _autocorrelation_time(correlation: np.ndarray) -> np.ndarray:
    """Geyer's rule: add sums of neighbouring lags while they stay positive and falling."""
    lags = max((correlation.shape[1] - 1) // 2, 1) * 2
    even = correlation[:, :lags:2]
    sums = even + correlation[:, 1:lags:2]
    is_counted = np.logical_and.accumulate(sums > 0, axis=1)
    is_counted[:, -1] = False
    last = is_counted.sum(axis=1, keepdims=True)
    last_even = np.take_along_axis(even, last, axis=1)[:, 0]
    last_sum = np.take_along_axis(sums, last, axis=1)[:, 0]
    time = 2 * (np.minimum.accumulate(sums, axis=1) * is_counted).sum(axis=1) - 1
    time += np.where((last_even > 0) | (last_sum >= 0), last_even, 0)
    return np.asarray(time)


def _ess(scores: np.ndarray) -> np.ndarray:
    _, chains, length = scores.shape
    time = _autocorrelation_time(_autocorrelation(scores))
    return chains * length / np.maximum(time, 1 / np.log10(chains * length))


def _estimate_block(draws: np.ndarray) -> Estimate:
    """Summarise draws shaped (quantities, chains, draws)."""
    flat = draws.reshape(len(draws), -1)
    rhat = np.full(len(draws), np.nan)
    ess = np.full(len(draws), np.nan)
    varies = flat.max(axis=1) > flat.min(axis=1)
    if draws.shape[-1] >= _LEAST_DRAWS and varies.any():
        halves = _split(draws[varies])
        bulk = _normal_scores(halves)
        tail = _normal_scores(np.abs(halves - np.median(halves, axis=(1, 2), keepdims=True)))
        with np.errstate(divide="ignore", invalid="ignore"):
            rhat[varies] = np.fmax(_rhat(bulk), _rhat(tail))
            ess[varies] = _ess(bulk)
    lower, upper = np.quantile(flat, INTERVAL_QUANTILES, axis=1)
    return Estimate(mean=flat.mean(axis=1), lower=lower, upper=upper, rhat=rhat, ess=ess)


def estimate(draws: np.ndarray) -> Estimate:
    """Summarise draws shaped (chains, draws, ...), in blocks that bound the memory."""
    by_quantity = np.moveaxis(draws.reshape(*draws.shape[:2], -1), -1, 0)
    step = max(_NUMBERS_AT_ONCE // by_quantity[0].size, 1)
    blocks = [
        _estimate_block(np.ascontiguousarray(by_quantity[start : start + step], dtype=float))
        for start in range(0, len(by_quantity), step)
    ]

    def joined(field: str) -> np.ndarray:
        return np.concatenate([getattr(block, field) for block in blocks]).reshape(draws.shape[2:])

    return Estimate(
        mean=joined("mean"),
        lower=joined("lower"),
        upper=joined("upper"),
        rhat=joined("rhat"),
        ess=joined("ess"),
    )

"""95% intervals of shares, from their errors as angles.

The angle of a share is the arcsine of its root. On that scale an error is about as large at any
share, and the noise of n reads has the variance 1 / 4n.
"""

from typing import NamedTuple, Optional

import numpy as np

# Each variance comes from this many draws of the error, and this is Student's quantile for them.
ERROR_DRAWS = 24
_DEVIATIONS = 2.064
# A member is certain if its interval keeps this much of its share, which is half of its root.
_CERTAIN = 0.25
# One standard deviation is the error that this share of the samples stay within. It is more than a
# normal error's 68%, because real ones have heavier tails, and was set on real mixtures.
_WITHIN_ONE_DEVIATION = 0.75


def angle(share: np.ndarray) -> np.ndarray:
    return np.asarray(np.arcsin(np.sqrt(share.clip(0, 1))))


def reads_worth(reads: np.ndarray, effective_reads: Optional[float]) -> np.ndarray:
    return np.asarray(np.minimum(reads, effective_reads or np.inf))


def noise_of_reads(reads: np.ndarray, effective_reads: Optional[float]) -> np.ndarray:
    """Give a column with each sample's variance, from the reads that it is worth."""
    return np.asarray(1 / (4 * reads_worth(reads, effective_reads)[:, None]))


def typical_variance(variance: np.ndarray, abundance: np.ndarray) -> np.ndarray:
    """Give each column's variance, from its samples' own, weighted by their shares of it.

    A sample's own rests on few clades, and a mean would follow the few largest.
    """
    order, columns = np.argsort(variance, axis=0), np.arange(variance.shape[1])
    running = np.take_along_axis(abundance, order, 0).cumsum(axis=0)
    place = (running < _WITHIN_ONE_DEVIATION * running[-1]).sum(axis=0)
    return np.asarray(variance[order[place, columns], columns])


def bounds(share: np.ndarray, variance: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Give the ends of the intervals, from the variances of the angles.

    Examples
    --------
    >>> [end.round(2).tolist() for end in bounds(np.array([0.0, 0.5]), np.array([1 / 400]))]
    [[0.0, 0.4], [0.01, 0.6]]
    """
    middle, margin = angle(share), _DEVIATIONS * np.sqrt(variance)
    lower, upper = (np.sin((middle + each).clip(0, np.pi / 2)) ** 2 for each in (-margin, margin))
    return np.minimum(lower, share), np.maximum(upper, share)


def variance_of(share: np.ndarray, lower: np.ndarray, upper: np.ndarray) -> np.ndarray:
    """Undo ``bounds``, by the longer side, since the other may have been cut at 0 or 1."""
    middle = angle(share)
    return np.asarray((np.maximum(middle - angle(lower), angle(upper) - middle) / _DEVIATIONS) ** 2)


class Members(NamedTuple):
    """Shares of average compositions, as subcommunities by features or taxa."""

    share: np.ndarray
    lower: np.ndarray
    upper: np.ndarray


def is_certain(share: np.ndarray, lower: np.ndarray) -> np.ndarray:
    return np.asarray(lower > _CERTAIN * share)


def member_variance(share: np.ndarray, draws: np.ndarray, reads: np.ndarray) -> np.ndarray:
    """``draws`` are as in ``Model.member_draws``, and ``reads`` are each subcommunity's."""
    middle = angle(share)
    totals = np.maximum(draws.sum(axis=-1, keepdims=True), 1e-30)
    squares = sum((angle(draw / total) - middle) ** 2 for draw, total in zip(draws, totals))
    return np.asarray(squares / len(draws) + 1 / (4 * reads[:, None] + 1))

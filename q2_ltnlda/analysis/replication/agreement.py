"""How far two descriptions of the same samples agree, beyond what chance would give."""

from typing import NamedTuple

import numpy as np

# Abundances that never vary do not differ by chance either, which would divide by zero.
_LEAST_BY_CHANCE = 1e-6


def _summed_differences(ordered: np.ndarray) -> np.ndarray:
    """Give each sorted row's sum of absolute differences over all pairs of its values."""
    # A value is added for each one below it, and taken away for each above.
    count = ordered.shape[1]
    times_added = np.arange(1 - count, count, 2)
    return np.asarray((times_added * ordered).sum(axis=1))


def _apart_by_chance(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """Give each column's mean absolute difference over all pairs of a row of each table."""
    one = np.sort(first.T)
    other = np.sort(second.T)
    # A stable sort only has to merge the two.
    both = np.sort(np.hstack([one, other]), kind="stable")
    between = _summed_differences(both) - _summed_differences(one) - _summed_differences(other)
    return np.asarray(between / len(first) ** 2)


class Agreement(NamedTuple):
    """1 is full agreement. 0 is that of unrelated samples, or of abundances that never vary."""

    by_subcommunity: np.ndarray
    overall: float
    distance: float  # total variation, not corrected for chance


def agreement(first: np.ndarray, second: np.ndarray) -> Agreement:
    """Compare abundance tables that are lined up.

    Examples
    --------
    >>> shares = np.array([[0.25, 0.75], [0.75, 0.25]])
    >>> agreement(shares, shares).overall, agreement(shares, np.full((2, 2), 0.5)).overall
    (1.0, 0.0)
    """
    apart = np.abs(first - second).mean(axis=0)
    by_chance = _apart_by_chance(first, second)
    gain = by_chance - apart
    most_gain = np.maximum(by_chance, _LEAST_BY_CHANCE)
    return Agreement(
        by_subcommunity=gain / most_gain,
        overall=float(gain.sum() / most_gain.sum()),
        distance=float(apart.sum() / 2),
    )


class Replication(NamedTuple):
    by_subcommunity: np.ndarray
    between_halves: Agreement


def replication(whole: np.ndarray, first: np.ndarray, second: np.ndarray) -> Replication:
    """Rate each column: two halves must agree, and what they agree on must be the whole's."""
    between = agreement(first, second)
    with_whole = agreement(whole, (first + second) / 2)
    return Replication(np.minimum(between.by_subcommunity, with_whole.by_subcommunity), between)

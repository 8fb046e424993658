"""How far two descriptions of the same samples agree, beyond what chance would give."""

from typing import NamedTuple

import numpy as np


def _apart_by_chance(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """Give each column's mean absolute difference over all pairs of a row of each table."""

    def within(values: np.ndarray) -> np.ndarray:
        return np.asarray((np.arange(1 - len(values), len(values), 2) * np.sort(values.T)).sum(1))

    between = within(np.vstack([first, second])) - within(first) - within(second)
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
    apart, by_chance = np.abs(first - second).mean(axis=0), _apart_by_chance(first, second)
    gain, by_chance = by_chance - apart, np.maximum(by_chance, 1e-6)
    return Agreement(gain / by_chance, float(gain.sum() / by_chance.sum()), float(apart.sum() / 2))

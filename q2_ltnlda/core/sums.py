"""Sums by group: of rows, of columns, and of squares."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import DTypeLike
from scipy import sparse, special


def indicator(
    group: np.ndarray, groups: int | None = None, dtype: DTypeLike = float
) -> sparse.csr_matrix:
    """Give a row for each group, with 1 for each of its members. A member of group -1 is in none.

    Examples
    --------
    >>> indicator(np.array([1, -1, 0, 1])) @ np.array([10, 20, 30, 40])
    array([30., 50.])
    """
    members = np.flatnonzero(group >= 0)
    shape = group.max(initial=-1) + 1 if groups is None else groups, len(group)
    return sparse.csr_matrix((np.ones(len(members), dtype), (group[members], members)), shape)


def add_up(
    table: sparse.csr_matrix, column: np.ndarray, width: int | None = None
) -> sparse.csr_matrix:
    """Add each column to the one that ``column`` gives it, and drop it if that is -1."""
    return (table @ indicator(column, width, table.dtype).T.tocsr()).sorted_indices()


class Variation(NamedTuple):
    """Sums of squares between groups and within them, and their degrees of freedom."""

    between: np.ndarray
    within: np.ndarray
    freedom_between: float
    freedom_within: float

    def pooled(self, outcomes: float = 1) -> Variation:
        """Add up the columns, which are worth this many independent outcomes."""
        freedom = outcomes * self.freedom_between, outcomes * self.freedom_within
        return Variation(self.between.sum(), self.within.sum(), *freedom)

    @property
    def share(self) -> np.ndarray:
        """The share of the variance that lies between groups, less what chance would give."""
        total = (self.between + self.within) / (self.freedom_between + self.freedom_within)
        return np.asarray(1 - (self.within / self.freedom_within + 1e-15) / (total + 1e-15))

    @property
    def p_value(self) -> np.ndarray:
        """That of the F-test."""
        ratio = (self.between / self.freedom_between) / (self.within / self.freedom_within + 1e-15)
        return np.asarray(special.fdtrc(self.freedom_between, self.freedom_within, ratio))


def variation_between(values: np.ndarray, group: np.ndarray, fitted: int = 1) -> Variation | None:
    """Divide each column's variation. None if too few rows or groups are left for a test.

    Rows of group -1 are left out. ``fitted`` counts the groups' means that are fitted already.
    """
    values = values[group >= 0]
    names, group = np.unique(group[group >= 0], return_inverse=True)
    if not fitted < len(names) < len(group):
        return None
    means = (indicator(group) @ values / np.bincount(group)[:, None])[group]
    return Variation(
        between=((means - values.mean(axis=0)) ** 2).sum(axis=0),
        within=((values - means) ** 2).sum(axis=0),
        freedom_between=len(names) - fitted,
        freedom_within=len(group) - len(names),
    )

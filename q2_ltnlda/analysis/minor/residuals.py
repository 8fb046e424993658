"""What is left of the taxa's ranks in some subjects, once the known causes are taken out."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import special

from ...core import indicator

# At most this share of the samples is spent on the subcommunities' abundances.
_MOST_SPENT = 0.25
# A direction with less of the largest singular value is rounding error.
_LEAST_DIRECTION = 1e-4
# Of ranks with a variance of 1. With less left, a taxon is as good as constant here.
_LEAST_SPREAD = 0.05
_TINY = 1e-12


class Causes(NamedTuple):
    """By sample. ``general`` is always taken out, and ``abundance`` as far as the samples allow."""

    general: np.ndarray
    abundance: np.ndarray


def scaled_ranks(shares: np.ndarray) -> np.ndarray:
    """Give each column's ranks a mean of 0 and a variance of 1, by sorting: there may be many."""
    ranks = pd.DataFrame(shares).rank().to_numpy(np.float32)
    return np.asarray((ranks - ranks.mean(axis=0)) / (ranks.std(axis=0) + _TINY))


def known_causes(
    ranks: np.ndarray, reads: np.ndarray, abundance: np.ndarray, batch: np.ndarray
) -> Causes:
    """A deep sample shows more of every rare taxon, and a bloom leaves less of each."""
    log_depth = np.log(reads) - np.log(reads).mean()
    level_of_rare = ranks.mean(axis=1)
    batches = indicator(batch + 1).T.toarray()
    general = np.column_stack([batches, log_depth, log_depth**2, level_of_rare, level_of_rare**2])
    return Causes(general, np.hstack([np.sqrt(abundance), abundance]))


def _directions(columns: np.ndarray) -> np.ndarray:
    """Give an orthonormal basis, from the direction in which the columns vary most."""
    basis, size, _ = np.linalg.svd(columns, full_matrices=False)
    return np.asarray(basis[:, size > _LEAST_DIRECTION * max(size[0], 1)])


class Residuals:
    """Those of some rows, found without any other row. Each subject has the same weight."""

    def __init__(
        self, ranks: np.ndarray, causes: Causes, subject: np.ndarray, rows: np.ndarray
    ) -> None:
        _, self._subject, samples_of_subject = np.unique(
            subject[rows], return_inverse=True, return_counts=True
        )
        self._subjects = len(samples_of_subject)
        root_weight = 1 / np.sqrt(self._subjects * samples_of_subject[self._subject, None])
        general = _directions(causes.general[rows] * root_weight)
        abundance = causes.abundance[rows] * root_weight
        abundance -= general @ (general.T @ abundance)
        spent = _directions(abundance)[:, : int(_MOST_SPENT * len(rows))]
        basis = np.hstack([general, spent]).astype(np.float32)
        left = ranks[rows] * root_weight.astype(np.float32)
        left -= basis @ (basis.T @ left)
        spread = np.linalg.norm(left, axis=0)
        self._scores = left * ((spread > _LEAST_SPREAD) / (spread + _TINY))
        self.samples_left = max(len(rows) - basis.shape[1], 1)
        self.correlation = self._scores.T @ self._scores

    def with_fellows(self, members: np.ndarray) -> np.ndarray:
        """Give each member's mean correlation with the others."""
        among = self.correlation[np.ix_(members, members)]
        return np.asarray((among.sum(axis=1) - among.diagonal()) / (len(members) - 1))

    def p_value(self, members: np.ndarray) -> float:
        """Test that the members go together, by a t-test of each subject's sum of products.

        So a set that only one or two subjects carry cannot pass, however many samples they have.
        """
        scores = self._scores[:, members]
        products = scores.sum(axis=1) ** 2 - (scores**2).sum(axis=1)
        by_subject = np.bincount(self._subject, weights=products)
        # What was taken out leaves fewer independent samples.
        independent = self._subjects * self.samples_left / len(scores)
        if independent < 2:
            return 1.0
        t = by_subject.mean() / (by_subject.std(ddof=1) + _TINY) * np.sqrt(independent)
        return float(special.stdtr(independent - 1, -t))

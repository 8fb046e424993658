"""Refit the mixture of clades, with the weights of subjects or of clades nudged.

A refit's change over the size of the nudge is a draw of the sandwich estimate's error. Weights as
wide as a bootstrap's would often remove a subcommunity's leading clade, which overstates it.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from ..inputs.weighing import of_cells, reads_by_sample
from ..search.clades import Clades, add_up, lightened
from ..search.quick import QuickFit, climbed

NUDGE = 0.3
_LEARNING_STEPS, _DESCRIBING_STEPS, _MEMBER_STEPS = 60, 20, 15
# In reads. Next to none, so that what the model's prior adds to a member counts as error.
_MEMBER_PRIOR = 1.0


class Weights(NamedTuple):
    by_sample: np.ndarray
    by_clade: np.ndarray


def nudged(count: int, rng: np.random.Generator) -> np.ndarray:
    return 1 + NUDGE * rng.choice([-1.0, 1.0], count)


def _scaled(counts: sparse.csr_matrix, by_cell: np.ndarray) -> sparse.csr_matrix:
    cells = (counts.data * by_cell).astype(np.float32)
    return sparse.csr_matrix((cells, counts.indices, counts.indptr), counts.shape)


class Refit(NamedTuple):
    """Compositions of the weighted clades, and the factor by which each subcommunity grew."""

    composition: np.ndarray
    by_clade: np.ndarray
    growth: np.ndarray

    def start(self, abundance: np.ndarray) -> QuickFit:
        grown = abundance * self.growth + 1e-6
        return QuickFit(grown / grown.sum(axis=1, keepdims=True), self.composition)

    def describe(self, counts: sparse.csr_matrix, abundance: np.ndarray) -> np.ndarray:
        """Give these samples' abundances, starting from the model's."""
        weighted = _scaled(counts, self.by_clade[counts.indices])
        fit = climbed(weighted, self.start(abundance), _DESCRIBING_STEPS, composition_prior=None)
        # Sharing out the unweighted reads leaves error only in clades that are in dispute.
        return climbed(counts, fit, 1, composition_prior=None).abundance.astype(float)

    def dispute(
        self, counts: sparse.csr_matrix, abundance: np.ndarray, members: np.ndarray
    ) -> np.ndarray:
        """Give each branch's variance if every clade of a sample came from one subcommunity.

        Which one is drawn in proportion to their claims on it. More subjects do not lessen this.
        """
        claims = of_cells(counts, abundance) * self.composition[counts.indices] + 1e-30
        chance = (claims / claims.sum(axis=1, keepdims=True) @ members.T).clip(0, 1)
        shares = counts.data / of_cells(counts, reads_by_sample(counts))
        by_sample = (shares**2, np.arange(counts.nnz), counts.indptr)
        summing = sparse.csr_matrix(by_sample, (counts.shape[0], counts.nnz))
        return np.asarray(summing @ (chance * (1 - chance)))


class Refitter:
    """Refits the samples that a model learnt from. ``shares`` are its average compositions."""

    def __init__(
        self, weighted: sparse.csr_matrix, clades: Clades, abundance: np.ndarray, shares: np.ndarray
    ) -> None:
        self._by_feature, self._by_clade = lightened(weighted), clades.counts
        self._abundance, self._shares = abundance, shares.T + 1e-9
        composition = add_up(sparse.csr_matrix(shares), clades.column).toarray().T + 1e-6
        self._composition = composition / composition.sum(axis=0)

    def refit(self, weights: Weights) -> Refit:
        counts, composition = self._by_clade, self._composition * weights.by_clade[:, None]
        growth = composition.sum(axis=0)
        first = Refit(composition / growth, weights.by_clade, growth)
        by_cell = weights.by_clade[counts.indices] * of_cells(counts, weights.by_sample)
        start = first.start(self._abundance)
        fit = climbed(_scaled(counts, by_cell), start, _LEARNING_STEPS)
        return first._replace(composition=fit.composition)

    def members(self, refit: Refit, weights: Weights) -> np.ndarray:
        """Give each feature's share of the average sample, through each subcommunity."""
        abundance, counts = refit.describe(self._by_clade, self._abundance), self._by_feature
        weighted = _scaled(counts, of_cells(counts, weights.by_sample))
        fit = climbed(
            weighted, QuickFit(abundance, self._shares), _MEMBER_STEPS, None, _MEMBER_PRIOR
        )
        size = np.average(abundance, axis=0, weights=weights.by_sample)
        return np.asarray((fit.composition * size).T, dtype=np.float32)

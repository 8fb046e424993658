"""Refit a model as a plain mixture of clades: as it is, nudged, and at each of its levels.

A refit's change over the size of the nudge is a draw of the sandwich estimate's error. Weights as
wide as a bootstrap's would often remove a subcommunity's leading clade, which overstates it.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from ...core import add_up
from ...data import of_cells, with_fewer_cells
from ...sampler import Clades, QuickFit, climbed, lightened

# A nudge raises or lowers a weight of 1 by this much.
NUDGE = 0.5
# Steps of a climb: of both factors, of the abundances alone, and of the members alone.
_LEARNING_STEPS = 60
_APPLYING_STEPS = 20
_MEMBER_STEPS = 15
# Added to the shares that a climb starts from, so that none is 0.
_LEAST_START = 1e-6
_LEAST_START_OF_MEMBER = 1e-9
# In reads. Next to none, so that what the model's prior adds to a member counts as error.
_MEMBER_PRIOR = 1.0


class Refit(NamedTuple):
    abundance: np.ndarray  # samples, k
    members: np.ndarray  # k, features: shares of the average sample


def nudged(count: int, rng: np.random.Generator) -> np.ndarray:
    """Draw weights that are each a nudge above or below 1."""
    return 1 + NUDGE * rng.choice([-1.0, 1.0], count)


def _scaled(counts: sparse.csr_matrix, by_cell: np.ndarray) -> sparse.csr_matrix:
    cells = (counts.data * by_cell).astype(np.float32)
    return sparse.csr_matrix((cells, counts.indices, counts.indptr), counts.shape)


class Refitter:
    """Refits the samples that a model learnt from. ``shares`` are its average compositions."""

    def __init__(
        self, weighted: sparse.csr_matrix, clades: Clades, abundance: np.ndarray, shares: np.ndarray
    ) -> None:
        self._by_feature = lightened(with_fewer_cells(weighted))
        self._by_clade = clades.counts
        self._shares = shares.T + _LEAST_START_OF_MEMBER
        composition = add_up(sparse.csr_matrix(shares), clades.column).toarray().T + _LEAST_START
        self._model = QuickFit(abundance + _LEAST_START, composition / composition.sum(axis=0))
        self._plain = climbed(self._by_clade, self._model, _LEARNING_STEPS)

    def as_it_is(self) -> Refit:
        return self._with_members(self._plain, np.ones(len(self._plain.abundance)))

    def with_sample_weights(self, weight: np.ndarray) -> Refit:
        counts = _scaled(self._by_clade, of_cells(self._by_clade, weight))
        return self._with_members(climbed(counts, self._model, _LEARNING_STEPS), weight)

    def with_clade_weights(self, weight: np.ndarray) -> Refit:
        """The compositions stay: people differ in their clades, but not all in the same way."""
        composition = self._plain.composition * weight[:, None]
        growth = composition.sum(axis=0)
        grown = self._plain.abundance * growth
        start = QuickFit(grown / grown.sum(axis=1, keepdims=True), composition / growth)
        counts = _scaled(self._by_clade, weight[self._by_clade.indices])
        fit = climbed(counts, start, _APPLYING_STEPS, composition_prior=None)
        return self._with_members(fit, np.ones(len(grown)))

    def at_level(self, members: np.ndarray) -> np.ndarray:
        """Give the abundances if each of these branches is refitted as a single subcommunity."""
        abundance, composition = self._model
        size = members * abundance.sum(axis=0)
        start = QuickFit(abundance @ members.T, composition @ (size.T / size.sum(axis=1)))
        return climbed(self._by_clade, start, _LEARNING_STEPS).abundance

    def _with_members(self, fit: QuickFit, weight: np.ndarray) -> Refit:
        """Add the features' shares to a fit of clades, with this ``weight`` for each sample."""
        # Sharing out the unweighted reads leaves error only in clades that subcommunities share.
        abundance = climbed(self._by_clade, fit, steps=1, composition_prior=None).abundance
        counts = _scaled(self._by_feature, of_cells(self._by_feature, weight))
        start = QuickFit(abundance, self._shares)
        shares = climbed(
            counts, start, _MEMBER_STEPS, abundance_prior=None, composition_prior=_MEMBER_PRIOR
        ).composition
        size = np.average(abundance, axis=0, weights=weight)
        return Refit(abundance, (shares * size).T.astype(np.float32))

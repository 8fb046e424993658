"""The perplexity of a quick fit, over every feature, so that values of C can be compared."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from scipy import sparse

from ...core import add_up
from ...data import reads_by_sample, weigh
from ...sampler import QuickFit, abundance_under, in_clades, log_likelihood

# Within a clade, the fitted samples' shares count as this many of a sample's own reads. That is
# about as loose as the lower tree's default variance.
_PRIOR_READS = 4.0
# A feature that the fitted samples lack must still have some chance.
_TRACE = 1e-6


class QuickScorer:
    """A fit gives each leading clade its share. A sample's own reads give all that is finer."""

    def __init__(
        self,
        counts: sparse.csr_matrix,
        scored: sparse.csr_matrix,
        column: np.ndarray,
        effective_reads: float | None,
    ) -> None:
        self._counts = counts
        self._scored = scored
        self._column = column
        self._effective_reads = effective_reads

    def fold(self, fitted: np.ndarray, held_out: np.ndarray) -> Callable[[np.ndarray], float]:
        """Give the function that scores a composition, fitted to some rows, on the others."""
        scored = self._scored[held_out].astype(float)
        seen = weigh(self._counts[held_out] - self._scored[held_out], self._effective_reads)
        usual = np.asarray(weigh(self._counts[fitted], 1).sum(axis=0)).ravel() + _TRACE
        by_own_reads = self._log_likelihood_within(scored, seen, usual)
        seen_by_clade = in_clades(seen, self._column)
        scored_by_clade = add_up(scored, self._column)

        def perplexity(composition: np.ndarray) -> float:
            fit = QuickFit(abundance_under(composition, seen_by_clade), composition)
            total = log_likelihood(fit, scored_by_clade) + by_own_reads
            return float(np.exp(-total / max(scored.sum(), 1)))

        return perplexity

    def _log_likelihood_within(
        self, scored: sparse.csr_matrix, seen: sparse.csr_matrix, usual: np.ndarray
    ) -> float:
        """Score which feature of its clade a read is, and whether that clade is a leading one."""
        cells = scored.tocoo()
        if not cells.nnz:
            return 0.0
        # Clade 0 holds the rare features, which are in no leading clade.
        clade = self._column + 1
        clade_of_cell = clade[cells.col]
        seen_by_clade = add_up(seen, clade)

        feature_reads = np.asarray(seen[cells.row, cells.col]).ravel()
        clade_reads = np.asarray(seen_by_clade[cells.row, clade_of_cell]).ravel()
        prior_reads = _PRIOR_READS * usual[cells.col] / np.bincount(clade, usual)[clade_of_cell]
        chance_in_clade = (feature_reads + prior_reads) / (clade_reads + _PRIOR_READS)

        prior_rare_reads = _PRIOR_READS * usual[clade == 0].sum() / usual.sum()
        rare_reads = reads_by_sample(seen_by_clade[:, :1]) + prior_rare_reads
        chance_of_rare = (rare_reads / (reads_by_sample(seen) + _PRIOR_READS))[cells.row]

        chance = chance_in_clade * np.where(clade_of_cell == 0, chance_of_rare, 1 - chance_of_rare)
        return float((cells.data * np.log(chance)).sum())

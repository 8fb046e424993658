"""Sample new samples' abundances and log-odds, with a model's shared parameters fixed."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from ...core import Schedule
from ...sampler import Execution, Sampler, climb
from ..fitting.learnt import Learnt

_CLIMBING_STEPS = 100


def without_scored(
    counts: sparse.csr_matrix, scored: sparse.csr_matrix
) -> tuple[sparse.csr_matrix, np.ndarray]:
    """Give the reads that are not ``scored``, and those that are by cell.

    A cell that is left with no reads stays in the table, which tells a sampler nothing.
    """
    reads = np.asarray(scored[counts.nonzero()]).ravel()
    seen = sparse.csr_matrix((counts.data - reads, counts.indices, counts.indptr), counts.shape)
    return seen, reads


@dataclass(frozen=True, eq=False)
class Completion:
    """One chain over new samples. Its tables have the model's features as columns."""

    learnt: Learnt
    schedule: Schedule
    rng: np.random.Generator
    execution: Execution

    def abundance(self, counts: sparse.csr_matrix) -> np.ndarray:
        total = sum(sampler.abundance for sampler in self._draws(counts))
        return np.asarray(total) / self.schedule.draws

    def draws(self, counts: sparse.csr_matrix) -> np.ndarray:
        return np.array([sampler.abundance for sampler in self._draws(counts)])

    def log_likelihood(self, counts: sparse.csr_matrix, scored: sparse.csr_matrix) -> np.ndarray:
        """Fit the reads that are not ``scored``; give each sample's mean score on the rest."""
        seen, scored_reads = without_scored(counts, scored)
        total = np.zeros(counts.shape[0])
        for sampler in self._draws(seen):
            total += sampler.layout.sum_by_sample(scored_reads * sampler.cell_log_probability())
        return total / self.schedule.draws

    def _draws(self, counts: sparse.csr_matrix) -> Iterator[Sampler]:
        sampler = self.learnt.sampler(counts, self.rng, self.execution)
        climb(sampler, _CLIMBING_STEPS)
        sampler.burn_in(self.schedule.warm_up, self.schedule.interval)
        for _ in range(self.schedule.draws):
            sampler.advance(self.schedule.interval)
            yield sampler

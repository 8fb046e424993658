"""Sample new samples' abundances and log-odds, with a model's shared parameters fixed."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from ..heterogeneity import DIAGONAL
from ..inputs.weighing import weigh
from ..kernels.layout import lay_out
from ..models.base import Execution, Means, Sampler
from ..models.choice import new_sampler
from ..results.model import SHARED_PARAMETERS, Model
from ..search.climbing import climb
from ..settings import Priors, Schedule
from ..tree import BinaryTree

_CLIMBING_STEPS = 100


@dataclass(frozen=True, eq=False)
class Learnt:
    """What a fit knows that applies to any sample."""

    tree: BinaryTree | None
    k: int
    c: int | None
    priors: Priors
    shared: Means
    heterogeneity: str = DIAGONAL
    effective_reads: float | None = None

    @classmethod
    def of(cls, model: Model) -> Learnt:
        """A coarser level is applied through its parts."""
        settings, parts = model.settings, model.parts
        centroid = model.centroid_estimate.mean if parts is None else parts.centroid
        shared = {"location": centroid.T}
        if model.tree is not None:
            fitted = parts or model.tree_parameters
            named = {name: getattr(fitted, name) for name in SHARED_PARAMETERS}
            shared = {name: value.T for name, value in named.items() if value is not None}
            shared["location"] = shared.pop("mean_log_odds")
        own = settings.heterogeneity, settings.effective_reads
        return cls(model.tree, len(centroid), settings.c, settings.priors, shared, *own)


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

    def log_likelihood(self, counts: sparse.csr_matrix, scored: sparse.csr_matrix) -> np.ndarray:
        """Fit the reads that are not ``scored``; give each sample's mean score on the rest."""
        seen, scored_reads = without_scored(counts, scored)
        total = np.zeros(counts.shape[0])
        for sampler in self._draws(seen):
            total += sampler.layout.sum_by_sample(scored_reads * sampler.cell_log_probability())
        return total / self.schedule.draws

    def _draws(self, counts: sparse.csr_matrix) -> Iterator[Sampler]:
        learnt = self.learnt
        layout = lay_out(weigh(counts, learnt.effective_reads, learnt.heterogeneity), learnt.tree)
        sampler = new_sampler(
            layout,
            learnt.k,
            learnt.c,
            learnt.priors,
            self.rng,
            self.execution,
            learnt.heterogeneity,
        )
        sampler.fix(learnt.shared)
        climb(sampler, _CLIMBING_STEPS)
        sampler.burn_in(self.schedule.warm_up, self.schedule.interval)
        for _ in range(self.schedule.draws):
            sampler.advance(self.schedule.interval)
            yield sampler

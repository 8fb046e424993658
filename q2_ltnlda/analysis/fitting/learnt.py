"""What a fit knows that applies to any sample."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from ...core import DIAGONAL, WITH_THRESHOLD, BinaryTree, Priors, add_up
from ...results import SHARED_PARAMETERS, Model
from ...sampler import Execution, Means, Sampler, clade_of_features, new_sampler
from .weighted_layout import weighted_layout

# No clade is impossible, even in single precision.
_LEAST_SHARE = 1e-12


@dataclass(frozen=True, eq=False)
class Learnt:
    """``shared`` holds the parameters that all samples share, with subcommunities last."""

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
        settings = model.settings
        parts = model.parts
        centroid = model.centroid_estimate.mean if parts is None else parts.centroid
        if model.tree is None:
            shared = {"location": centroid.T}
        else:
            fitted = model.tree_parameters if parts is None else parts
            named = {name: getattr(fitted, name) for name in SHARED_PARAMETERS}
            shared = {name: value.T for name, value in named.items() if value is not None}
            shared["location"] = shared.pop("mean_log_odds")
        return cls(
            tree=model.tree,
            k=len(centroid),
            c=settings.c,
            priors=settings.priors,
            shared=shared,
            heterogeneity=settings.heterogeneity,
            effective_reads=settings.effective_reads,
        )

    def by_clade(self) -> tuple[np.ndarray, np.ndarray]:
        """Give each feature's clade, within which it may vary, and the centroids as clades by k."""
        location = self.shared["location"].T
        centroid = location if self.tree is None else self.tree.composition(location)
        c = self.c if self.heterogeneity in WITH_THRESHOLD else None
        clade = clade_of_features(centroid.shape[1], self.tree, c)
        composition = add_up(sparse.csr_matrix(centroid), clade).toarray().T + _LEAST_SHARE
        return clade, composition.astype(np.float32)

    def sampler(
        self, counts: sparse.csr_matrix, rng: np.random.Generator, execution: Execution
    ) -> Sampler:
        """Make a sampler of these samples alone, with the shared parameters fixed."""
        layout = weighted_layout(counts, self.tree, self.effective_reads, self.heterogeneity)
        sampler = new_sampler(
            layout, self.k, self.c, self.priors, rng, execution, self.heterogeneity
        )
        sampler.fix(self.shared)
        return sampler

"""Plain LDA: a subcommunity has one composition in every sample."""

import numpy as np

from ...core import Priors
from ..kernels.layout import Layout
from ..kernels.motion import Pace
from ..kernels.sweep import Step
from . import evidence
from .base import Execution, Means, Sampler

# The compositions' Dirichlet prior, which the paper leaves open: uniform.
CONCENTRATION = 1.0


class LDASampler(Sampler):
    def __init__(
        self,
        layout: Layout,
        k: int,
        priors: Priors,
        rng: np.random.Generator,
        execution: Execution = Execution(),
    ) -> None:
        super().__init__(layout, k, priors, rng, execution)
        self.set_shares(np.ones((layout.counts.shape[1], k)))
        self._set_up()

    @property
    def location(self) -> np.ndarray:
        return self._shares_by_feature

    def shared(self) -> Means:
        return {"location": self.location}

    def fix(self, shared: Means) -> None:
        self.set_shares(shared["location"])
        self.is_fixed = True

    def set_shares(self, weights: np.ndarray) -> None:
        self._shares_by_feature = weights / weights.sum(axis=0)
        log_share = np.log(np.maximum(self._shares_by_feature, 1e-30)).astype(np.float32)
        feature = self.layout.cells.feature
        self.mixture.log_share[: len(feature), : self.k] = log_share.take(feature, axis=0)

    def sweep(self, count: int = 1) -> None:
        """Draw the compositions from Dirichlet(concentration + reads by feature)."""
        for _ in range(count):
            self.run((Step.ALLOCATE_READS, Step.DRAW_ABUNDANCE))
            if not self.is_fixed:
                self.set_shares(self.rng.standard_gamma(self.reads_and_prior()))

    def step_uphill(self, count: int, pace: Pace, move_abundance: bool = True) -> None:
        steps = (Step.EXPECT_READS, Step.MOVE_ABUNDANCE)[: 1 + move_abundance]
        for _ in range(count):
            self.run(steps, pace=pace, progress=0)
            if not self.is_fixed:
                self._move_shares(pace)

    def prior_cost(self) -> float:
        return float(-2 * CONCENTRATION * np.log(self.location).sum())

    def appraise(self) -> float:
        fit, abundance = self.log_likelihood(), self.abundance
        reads = self.mixture.sample_reads[: len(abundance), : self.k, None] * np.eye(self.k)
        by_feature = self.reads_and_prior() - CONCENTRATION
        occam = evidence.of_abundance(abundance, reads, self.priors.alpha)
        return fit + occam + evidence.of_shares(self.location, by_feature, CONCENTRATION)

    def shake(self, size: float) -> None:
        self.set_shares(self.location * self.rng.lognormal(0, size, self.location.shape))

    def on(self, layout: Layout) -> Sampler:
        return type(self)(layout, self.k, self.priors, self.rng, self.execution)

    def reset(self) -> None:
        super().reset()
        self.set_shares(np.ones_like(self.location))

    def _move_shares(self, pace: Pace) -> None:
        self.set_shares(self.reads_and_prior())

    def _state(self) -> list[np.ndarray]:
        return [*super()._state(), self._shares_by_feature]

    def reads_and_prior(self) -> np.ndarray:
        reads = self.layout.sum_by_feature(self.mixture.cell_reads)
        return reads[:, : self.k].astype(float) + CONCENTRATION

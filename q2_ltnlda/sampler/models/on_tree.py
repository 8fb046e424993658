"""What the models on a tree share: log-odds by pair, and the search for a mode.

The search and the evidence take the log-odds to be independent and normal. That is
exact for two of the models, and stands in for the other two.
"""

import numpy as np

from ...core import Priors
from ..kernels.lanes import zeros
from ..kernels.layout import Layout, TreeLayout
from ..kernels.logistic_normal import new_effects
from ..kernels.momentum import sum_squares
from ..kernels.motion import Pace
from ..kernels.sweep import Step, run_steps
from ..kernels.tallies import add_branch_shares, add_informing_samples
from ..kernels.tasks import Work
from ..kernels.tree_passes import new_scratch
from . import evidence
from .base import Execution, Means, Sampler

UPHILL = (
    Step.EXPECT_READS,
    Step.MOVE_ABUNDANCE,
    Step.EXPECT_WEIGHTS,
    Step.POOL_SAMPLES,
    Step.MOVE_MEANS,
    Step.MOVE_LOG_ODDS,
)
_LEARNING = {
    Step.POOL_SAMPLES,
    Step.WEIGH_PROPOSALS,
    *(step for step in Step if step.acts_on_nodes),
}


class TreeSampler(Sampler):
    """A model adds ``sweep``, and any parameters of its own to ``shared`` and ``fix``."""

    layout: TreeLayout
    kernel_name = "run_steps"

    def __init__(
        self,
        layout: TreeLayout,
        k: int,
        c: int,
        priors: Priors,
        rng: np.random.Generator,
        execution: Execution = Execution(),
    ) -> None:
        super().__init__(layout, k, priors, rng, execution)
        self.c = c
        self.effects = new_effects(layout.pairs, k, *self._variance_prior(), priors.mean_variance)
        self.scratch = new_scratch(layout.pairs, k)
        self.motion = self.motion._replace(
            mean=zeros(*self.effects.mean.shape),
            log_odds=zeros(*self.effects.log_odds.shape),
            target_mean=zeros(*self.effects.mean.shape),
        )
        self._set_up()

    @property
    def location(self) -> np.ndarray:
        return self.effects.mean[: self.layout.tree.n_nodes, : self.k]

    @property
    def node_variance(self) -> np.ndarray:
        return self.effects.variance[: self.layout.tree.n_nodes, : self.k]

    def shared(self) -> Means:
        return {"location": self.location, "node_variance": self.node_variance}

    def fix(self, shared: Means) -> None:
        self.location[:], self.node_variance[:] = shared["location"], shared["node_variance"]
        self._centre_log_odds()
        self.is_fixed = True

    def step_uphill(self, count: int, pace: Pace, move_abundance: bool = True) -> None:
        steps = self._in_use(UPHILL)
        if not move_abundance:
            steps.remove(Step.MOVE_ABUNDANCE)
        self.run(steps, count, pace, progress=0)

    def appraise(self) -> float:
        alpha = self.priors.alpha
        occam, better = evidence.of_effects(
            self.layout, self.effects, self.abundance, alpha, self.report
        )
        self.node_variance[:] = better
        return self.log_likelihood() + occam

    def refit_variances(self) -> None:
        """Each pair counts by how far its reads, as they are allocated, fix its log-odds."""
        effects, variance = self.effects, self.node_variance
        if self.is_fixed or not variance.any():
            return
        signal = effects.weight * effects.variance[:, : self.k].take(self.layout.pairs.node, axis=0)
        informing = self.layout.sum_by_node(signal / (1 + signal))
        deviation = self.sum_squares(effects.mean, effects.log_odds)[0]
        shape = effects.variance_shape[: len(variance), : self.k]
        variance[:] = (2 * effects.variance_scale + deviation) / (2 * shape + informing)

    def sum_squares(self, mean: np.ndarray, log_odds: np.ndarray) -> np.ndarray:
        """Give Σ (ψ - μ)² and Σ weight ψ² by node, for a state or for its velocity."""
        sum_squares(self.layout.pairs, self.effects, mean, log_odds)
        by_block = self.effects.sums[:, :, : len(self.location), : self.k]
        return np.asarray(by_block.sum(axis=1, dtype=float))

    def normal_cost(self, mean: np.ndarray, deviation: np.ndarray) -> float:
        """Give the quadratic form of the normal priors, from μ and Σ (ψ - μ)²."""
        # With no variance, the log-odds move as their mean does, and add no cost of their own.
        variance = np.where(self.node_variance > 0, self.node_variance, np.inf)
        of_means = (mean[: len(deviation), : self.k].astype(float) ** 2).sum()
        return float((deviation / variance).sum() + self.effects.mean_precision * of_means)

    def prior_cost(self) -> float:
        mean = self.effects.mean
        return self.normal_cost(mean, self.sum_squares(mean, self.effects.log_odds)[0])

    def shake(self, size: float) -> None:
        self.location[:] += self.rng.normal(0, size, self.location.shape)
        self._centre_log_odds()
        self.step_uphill(10, Pace(), move_abundance=False)

    def on(self, layout: Layout) -> Sampler:
        assert isinstance(layout, TreeLayout)
        return type(self)(layout, self.k, self.c, self.priors, self.rng, self.execution)

    def reset(self) -> None:
        super().reset()
        effects = self.effects
        effects.mean[:] = effects.log_odds[:] = self.mixture.log_share[:] = 0
        effects.variance[:] = effects.variance_scale / effects.variance_shape

    def add_details(self, sums: Means) -> None:
        pairs, effects = self.layout.pairs, self.effects
        if "branch_shares" not in sums:
            sums["branch_shares"] = zeros(2, *effects.log_odds.shape)
        add_branch_shares(pairs, effects.log_odds, self.scratch, sums["branch_shares"])
        informing = zeros(*effects.mean.shape)
        add_informing_samples(pairs, self.mixture, effects, self.scratch, informing)
        sums["informing"] = sums.get("informing", 0) + informing[: len(self.location), : self.k]

    def _variance_prior(self) -> tuple[np.ndarray, float]:
        """Give the inverse-gamma shape of each node's variance, and their scale."""
        priors, is_upper = self.priors, self.layout.tree.is_upper(self.c)
        return np.where(is_upper, priors.upper_shape, priors.lower_shape), priors.variance_scale

    def _centre_log_odds(self) -> None:
        self.motion.target_mean[:] = self.effects.mean
        self.effects.weight[:] = self.effects.pull[:] = 0
        self.run((Step.MOVE_LOG_ODDS,), progress=0)

    def _state(self) -> list[np.ndarray]:
        return [*super()._state(), self.effects.mean, self.effects.variance, self.effects.log_odds]

    def _in_use(self, steps: tuple[Step, ...]) -> list[Step]:
        return [step for step in steps if not (self.is_fixed and step in _LEARNING)]

    def _call(self, work: Work, pace: Pace) -> None:
        shared = (self.cells, self.mixture, self.motion)
        run_steps(work, pace, *shared, self.layout.pairs, self.effects, self.scratch)

"""LTN-LDA: each sample's log-odds vary independently around the subcommunity's."""

import numpy as np

from ..exact_polya_gamma import draw_exactly
from ..kernels.lanes import zeros
from ..kernels.logistic_normal import new_effects
from ..kernels.motion import Pace
from ..kernels.sweep import Step, Work, run_steps
from ..kernels.tallies import add_branch_shares, add_informing_samples
from ..kernels.tree_passes import new_scratch
from ..layout import Layout, TreeLayout
from ..settings import Priors
from . import evidence
from .base import Execution, Means, Sampler
from .ridge import RidgeMove

SWEEP = (
    Step.ALLOCATE_READS,
    Step.DRAW_ABUNDANCE,
    Step.DRAW_WEIGHTS,
    Step.DRAW_VARIANCES,
    Step.POOL_SAMPLES,
    Step.DRAW_MEANS,
    Step.DRAW_LOG_ODDS,
)
UPHILL = (
    Step.EXPECT_READS,
    Step.MOVE_ABUNDANCE,
    Step.EXPECT_WEIGHTS,
    Step.POOL_SAMPLES,
    Step.MOVE_MEANS,
    Step.MOVE_LOG_ODDS,
)
_LEARNING = {Step.DRAW_VARIANCES, Step.POOL_SAMPLES, Step.DRAW_MEANS, Step.MOVE_MEANS}


class DiagonalSampler(Sampler):
    layout: TreeLayout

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
        shape = np.where(layout.tree.is_upper(c), priors.upper_shape, priors.lower_shape)
        self.effects = new_effects(
            layout.pairs, k, shape, priors.variance_scale, priors.mean_variance
        )
        self.scratch = new_scratch(layout.pairs, k)
        self.motion = self.motion._replace(
            mean=zeros(*self.effects.mean.shape),
            log_odds=zeros(*self.effects.log_odds.shape),
            target_mean=zeros(*self.effects.mean.shape),
        )
        self.c, self.ridge = c, RidgeMove(self)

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

    def sweep(self, count: int = 1) -> None:
        steps = self._in_use(SWEEP)
        if self.execution.pg_method != "exact":
            self.run(steps, count)
            return
        at, effects = steps.index(Step.DRAW_WEIGHTS), self.effects
        for _ in range(count):
            self.run((*steps[:at], Step.LEAVE_READS), progress=0)
            effects.weight[:] = draw_exactly(
                effects.weight, effects.log_odds, self.rng, self.report
            )
            self.run(steps[at + 1 :])

    def warm_up(self, sweeps: int, interval: int) -> None:
        self.ridge.warm_up(sweeps, interval)

    def advance(self, sweeps: int) -> None:
        self.ridge.advance(sweeps)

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

    def shake(self, size: float) -> None:
        self.location[:] += self.rng.normal(0, size, self.location.shape)
        self._centre_log_odds()
        self.step_uphill(10, Pace(), move_abundance=False)

    def on(self, layout: Layout) -> Sampler:
        assert isinstance(layout, TreeLayout)
        return DiagonalSampler(layout, self.k, self.c, self.priors, self.rng, self.execution)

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

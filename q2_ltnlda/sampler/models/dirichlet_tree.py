"""DTM-LDA (the paper's S1): each sample's splits are beta variables around the subcommunity's."""

import numpy as np
from scipy.special import expit, polygamma

from ...core import LOG_DISPERSION_RANGE, TYPICAL_BETA_VARIANCE, split_concentration
from ..kernels.beta_splits import PROPOSAL_ROWS, Splits, run_split_steps
from ..kernels.lanes import zeros
from ..kernels.motion import Pace
from ..kernels.sweep import Step
from ..kernels.tasks import Work
from .base import Means
from .on_tree import TreeSampler

SWEEP = (
    Step.ALLOCATE_READS,
    Step.DRAW_ABUNDANCE,
    Step.PROPOSE,
    Step.WEIGH_PROPOSALS,
    Step.JUDGE_PROPOSALS,
    Step.DRAW_SPLITS,
)
# A rare branch's log-odds have a long tail, which would leave the normal stand-in no grip.
_MOST_STAND_IN_VARIANCE = 4.0


class DirichletTreeSampler(TreeSampler):
    kernel_name = "run_split_steps"

    @property
    def log_dispersion(self) -> np.ndarray:
        return self.splits.log_dispersion[: len(self.location), : self.k]

    def shared(self) -> Means:
        mean, dispersion = self.location.astype(float), np.exp(self.log_dispersion)
        left, right = (polygamma(1, dispersion * expit(side * mean)) for side in (1, -1))
        own = {"node_variance": left + right, "log_dispersion": self.log_dispersion}
        return {**super().shared(), **own}

    def fix(self, shared: Means) -> None:
        variance = np.minimum(shared["node_variance"], _MOST_STAND_IN_VARIANCE)
        super().fix({**shared, "node_variance": variance})
        self.log_dispersion[:] = shared["log_dispersion"]

    def sweep(self, count: int = 1) -> None:
        self.run(self._in_use(SWEEP), count)

    def burn_in(self, sweeps: int, interval: int) -> None:
        if not self.is_fixed:
            # Start with the spread that the search found.
            share = expit(self.location.astype(float))
            spread = np.log(np.maximum(share * (1 - share) * self.node_variance, 1e-30))
            self.log_dispersion[:] = np.clip(-spread, *LOG_DISPERSION_RANGE)
        super().burn_in(sweeps, interval)

    def _set_up(self) -> None:
        by_node, (blocks, size) = self.effects.mean.shape, self.scratch.first.shape
        self.splits = Splits(
            split_concentration(self.priors.mean_variance),
            *LOG_DISPERSION_RANGE,
            log_dispersion=zeros(*by_node),
            proposal=zeros(PROPOSAL_ROWS, *by_node),
            by_pair=zeros(blocks, 2, size),
        )
        self.splits.log_dispersion[:] = np.mean(LOG_DISPERSION_RANGE)

    def _variance_prior(self) -> tuple[np.ndarray, float]:
        return np.ones(self.layout.tree.n_nodes), TYPICAL_BETA_VARIANCE

    def _call(self, work: Work, pace: Pace) -> None:
        if work.steps[0] not in SWEEP:
            super()._call(work, pace)
            return
        on_tree = (self.layout.pairs, self.effects, self.scratch)
        run_split_steps(work, self.cells, self.mixture, *on_tree, self.splits)

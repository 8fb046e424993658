"""LTN-LDA: each sample's log-odds vary independently around the subcommunity's."""

from ..kernels.sweep import Step
from .exact_polya_gamma import draw_exactly
from .on_tree import TreeSampler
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


def sweep_independent_nodes(sampler: TreeSampler, steps: list[Step], count: int) -> None:
    """Run the steps of ``SWEEP`` that are in use, with either kind of Pólya-Gamma draw."""
    if sampler.execution.pg_method != "exact":
        sampler.run(steps, count)
        return
    at, effects = steps.index(Step.DRAW_WEIGHTS), sampler.effects
    for _ in range(count):
        sampler.run((*steps[:at], Step.LEAVE_READS), progress=0)
        effects.weight[:] = draw_exactly(
            effects.weight, effects.log_odds, sampler.rng, sampler.report
        )
        sampler.run(steps[at + 1 :])


class DiagonalSampler(TreeSampler):
    def sweep(self, count: int = 1) -> None:
        sweep_independent_nodes(self, self._in_use(SWEEP), count)

    def burn_in(self, sweeps: int, interval: int) -> None:
        self.ridge.burn_in(sweeps, interval)

    def advance(self, sweeps: int) -> None:
        self.ridge.advance(sweeps)

    def _set_up(self) -> None:
        self.ridge = RidgeMove(self)

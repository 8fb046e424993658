"""The state of one LTN-LDA chain, and the sweeps that change it."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from itertools import groupby

import numpy as np

from .exact_polya_gamma import draw_exactly
from .kernels.allocation import new_mixture
from .kernels.logistic_normal import new_effects
from .kernels.sweep import Step, run_steps
from .kernels.tree_passes import new_scratch
from .layout import Layout
from .settings import Priors
from .workers import Report, ignore_progress

SWEEP = (
    Step.ALLOCATE_READS,
    Step.DRAW_ABUNDANCE,
    Step.DRAW_WEIGHTS,
    Step.DRAW_VARIANCES,
    Step.POOL_SAMPLES,
    Step.DRAW_MEANS,
    Step.DRAW_LOG_ODDS,
)
_FIT_COMPOSITIONS = (
    Step.EXPECT_READS,
    Step.EXPECT_WEIGHTS,
    Step.POOL_SAMPLES,
    Step.EXPECT_MEANS,
    Step.EXPECT_LOG_ODDS,
)
_START_STEPS = 40
# About 50 ms of work, so that a chain answers Ctrl-C promptly.
_UPDATES_PER_CALL = 1_000_000


class Gibbs:
    """A blocked Gibbs sampler. Between sweeps, its state is a draw of φ, ψ, μ and τ."""

    def __init__(
        self,
        layout: Layout,
        k: int,
        c: int,
        priors: Priors,
        rng: np.random.Generator,
        *,
        pg_method: str = "fast",
        n_threads: int = 1,
        report: Report = ignore_progress,
    ) -> None:
        self.layout, self.k, self.rng, self.report = layout, k, rng, report
        shape = np.where(layout.tree.is_upper(c), priors.upper_shape, priors.lower_shape)
        self.mixture = new_mixture(layout.cells, k, priors.alpha)
        self.effects = new_effects(
            layout.pairs, k, shape, priors.variance_scale, priors.mean_variance
        )
        self.scratch = new_scratch(layout.pairs, k)
        self._is_exact = pg_method == "exact"
        self._key, self._clock = int(rng.integers(2**63)), 0
        threads = min(n_threads, layout.n_blocks)
        self._shares = [layout.n_blocks * thread // threads for thread in range(threads + 1)]
        self._helpers = ThreadPoolExecutor(threads - 1) if threads > 1 else None

    @property
    def abundance(self) -> np.ndarray:
        return np.exp(self._log_abundance() - self._log_total()[:, None])

    @abundance.setter
    def abundance(self, value: np.ndarray) -> None:
        self.mixture.log_abundance[: len(value), : self.k] = np.log(np.maximum(value, 1e-30))

    @property
    def mean_log_odds(self) -> np.ndarray:
        """A view of μ, by node and subcommunity."""
        return self.effects.mean[: self.layout.tree.n_nodes, : self.k]

    @property
    def node_variance(self) -> np.ndarray:
        """A view of τ, by node and subcommunity."""
        return self.effects.variance[: self.layout.tree.n_nodes, : self.k]

    def start_at(self, abundance: np.ndarray) -> None:
        """Take these abundances, and the compositions that fit them best."""
        self.abundance = abundance
        self.run(_FIT_COMPOSITIONS, _START_STEPS, progress=0)

    def sweep(self, count: int = 1) -> None:
        if not self._is_exact:
            self.run(SWEEP, count)
            return
        at, effects = SWEEP.index(Step.DRAW_WEIGHTS), self.effects
        for _ in range(count):
            self.run((*SWEEP[:at], Step.LEAVE_READS), progress=0)
            effects.weight[:] = draw_exactly(
                effects.weight, effects.log_odds, self.rng, self.report
            )
            self.run(SWEEP[at + 1 :])

    def cell_log_probability(self) -> np.ndarray:
        """Give the log-probability of one read in each cell. This discards the allocation."""
        self.run((Step.EXPECT_READS,), progress=0)
        return self.mixture.cell_log_probability - self._log_total()[self.layout.cells.sample]

    def run(self, steps: Sequence[Step], repeats: int = 1, progress: float = 1) -> None:
        """Repeat the steps, and report each repeat as ``progress`` sweeps."""
        batch = max(_UPDATES_PER_CALL // self.effects.log_odds.size, 1)
        for done in range(0, repeats, batch):
            count = min(batch, repeats - done)
            if self._helpers:
                for _ in range(count):
                    self._run_on_threads(self._helpers, steps)
            else:
                self._call(steps, count, 0, self.layout.n_blocks)
                self._clock += count * len(steps)
            self.report(count * progress)

    def _run_on_threads(self, helpers: ThreadPoolExecutor, steps: Sequence[Step]) -> None:
        for on_nodes, group in groupby(steps, key=lambda step: step >= Step.DRAW_VARIANCES):
            part = list(group)
            others = [] if on_nodes else zip(self._shares[1:], self._shares[2:])
            pending = [helpers.submit(self._call, part, 1, *blocks) for blocks in others]
            self._call(part, 1, 0, self._shares[1])
            for future in pending:
                future.result()
            self._clock += len(part)

    def _call(self, steps: Sequence[Step], repeats: int, first_block: int, last_block: int) -> None:
        state = (self.layout.cells, self.layout.pairs, self.mixture, self.effects, self.scratch)
        codes = np.array(steps, dtype=np.int64)
        run_steps(*state, codes, repeats, self._key, self._clock, first_block, last_block)

    def _log_abundance(self) -> np.ndarray:
        return self.mixture.log_abundance[: self.layout.n_samples, : self.k].astype(float)

    def _log_total(self) -> np.ndarray:
        return np.logaddexp.reduce(self._log_abundance(), axis=1)

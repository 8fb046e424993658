"""What all models share: the allocation of reads, the abundances, and running steps."""

from __future__ import annotations

import time
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass

import numpy as np

from ...core import PG_METHODS, Priors, Report, ignore_progress
from ..kernels.allocation import new_mixture
from ..kernels.lanes import zeros
from ..kernels.layout import Layout
from ..kernels.motion import Motion, Pace
from ..kernels.sweep import Step, run_mixture_steps
from ..kernels.tasks import Work, is_all_taken, new_counters

# Means over a chain's draws, by name. Subcommunities are on the last axis.
Means = dict[str, np.ndarray]

# About 0.2 s of work, so that a chain answers Ctrl-C promptly.
_UPDATES_PER_CALL = 30_000_000
# A tiny table's sweep costs more than its updates do.
_LEAST_UPDATES = 2000


@dataclass(frozen=True)
class Execution:
    """How a sampler does its work."""

    pg_method: str = PG_METHODS[0]
    n_threads: int = 1
    report: Report = ignore_progress


class Sampler(ABC):
    """The state of one chain. Between sweeps it is a draw from the posterior."""

    # The last kernel that the model needs compiled.
    kernel_name = "run_mixture_steps"

    def __init__(
        self, layout: Layout, k: int, priors: Priors, rng: np.random.Generator, execution: Execution
    ) -> None:
        self.layout, self.k, self.priors, self.rng = layout, k, priors, rng
        self.execution, self.report, self.cells = execution, execution.report, layout.cells
        self.mixture = new_mixture(layout.cells, k, priors.alpha)
        by_sample = self.mixture.log_abundance.shape
        self.motion = Motion(zeros(*by_sample), zeros(*by_sample), *[zeros(0, 0)] * 3)
        self.is_fixed = False
        self._key, self._clock = int(rng.integers(2**63)), 0
        self._n_helpers = min(execution.n_threads, layout.n_blocks) - 1
        self._helpers = ThreadPoolExecutor(max(self._n_helpers, 1))

    @property
    @abstractmethod
    def location(self) -> np.ndarray:
        """What gives the centroids: μ by node or, without a tree, shares by feature."""

    @abstractmethod
    def shared(self) -> Means:
        """Give the parameters that samples share: the ``location``, and any others."""

    @abstractmethod
    def fix(self, shared: Means) -> None:
        """Hold the shared parameters at these values from now on."""

    @abstractmethod
    def sweep(self, count: int = 1) -> None:
        """Draw the allocation, the abundances and the compositions, ``count`` times."""

    @abstractmethod
    def step_uphill(self, count: int, pace: Pace, move_abundance: bool = True) -> None:
        """Take deterministic steps towards a mode of the posterior."""

    @abstractmethod
    def appraise(self) -> float:
        """Approximate the log evidence of the mode reached, and refit what steps uphill leave."""

    @abstractmethod
    def prior_cost(self) -> float:
        """Give -2 log of the compositions' prior density, up to a constant, at the present τ."""

    @abstractmethod
    def shake(self, size: float) -> None:
        """Disturb the compositions by about ``size`` on the log scale."""

    @abstractmethod
    def on(self, layout: Layout) -> Sampler:
        """Make a sampler like this one for other features of the same samples."""

    def burn_in(self, sweeps: int, interval: int) -> None:
        """Burn in, and prepare for ``advance(interval)``."""
        self.sweep(sweeps)

    def advance(self, sweeps: int) -> None:
        """Go from one kept draw to the next."""
        self.sweep(sweeps)

    @contextmanager
    def thinned(self, share: float) -> Iterator[None]:
        """Let steps uphill see only this share of each cell's reads."""
        self.cells = self.cells._replace(slot_reads=self.cells.slot_reads * np.float32(share))
        try:
            yield
        finally:
            self.cells = self.layout.cells

    @contextmanager
    def excursion(self) -> Iterator[None]:
        """Undo the steps uphill that are taken inside, so that later draws are as without them."""
        state, clock = self.snapshot(), self._clock
        yield
        self.restore(state)
        self._clock = clock

    def reset(self) -> None:
        """Forget the compositions and any velocity."""
        self._stand_still()

    def refit_variances(self) -> None:  # noqa: B027
        """Refit what steps uphill leave, more roughly than ``appraise`` does."""

    def add_details(self, sums: Means) -> None:  # noqa: B027
        """Add to the sums anything else that the stored model reports."""

    def snapshot(self) -> list[np.ndarray]:
        return [array.copy() for array in self._state()]

    def restore(self, snapshot: list[np.ndarray]) -> None:
        for array, saved in zip(self._state(), snapshot):
            array[:] = saved
        self._stand_still()

    @property
    def log_abundance(self) -> np.ndarray:
        return np.asarray(self._log_weight() - self._log_total()[:, None])

    @property
    def abundance(self) -> np.ndarray:
        return np.exp(self.log_abundance)

    @abundance.setter
    def abundance(self, value: np.ndarray) -> None:
        self.mixture.log_abundance[: len(value), : self.k] = np.log(np.maximum(value, 1e-30))

    def cell_log_probability(self) -> np.ndarray:
        """Give the log-probability of one read in each cell. This discards the allocation."""
        self.run((Step.EXPECT_READS,), progress=0)
        return self.mixture.cell_log_probability - self._log_total()[self.layout.cells.sample]

    def log_likelihood(self) -> float:
        return float((self.layout.counts.data * self.cell_log_probability()).sum())

    def log_posterior(self) -> float:
        of_abundance = self.priors.alpha * float(self.log_abundance.sum())
        return self.log_likelihood() + of_abundance - self.prior_cost() / 2

    def run(
        self, steps: Sequence[Step], repeats: int = 1, pace: Pace = Pace(), progress: float = 1
    ) -> None:
        """Repeat the steps, and report each repeat as ``progress`` sweeps."""
        batch = max(_UPDATES_PER_CALL // max(self.layout.size * self.k, _LEAST_UPDATES), 1)
        for done in range(0, repeats, batch):
            count = min(batch, repeats - done)
            work = self._work(steps, count)
            helping = [self._helpers.submit(self._join, work, pace) for _ in range(self._n_helpers)]
            self._join(work, pace)
            for helper in helping:
                helper.result()
            self._clock += work.ticks
            self.report(count * progress)

    def _join(self, work: Work, pace: Pace) -> None:
        self._call(work, pace)
        while not is_all_taken(work):
            time.sleep(0.0002)
            self._call(work, pace)

    def _set_up(self) -> None:  # noqa: B027
        """Make the state that is the model's own."""

    def _stand_still(self) -> None:
        self.motion.abundance[:] = self.motion.mean[:] = self.motion.log_odds[:] = 0

    def _state(self) -> list[np.ndarray]:
        return [self.mixture.log_abundance, self.mixture.log_share]

    def _work(self, steps: Sequence[Step], repeats: int) -> Work:
        codes, on_nodes = np.array(steps, np.int64), np.array([s.acts_on_nodes for s in steps])
        ticks, blocks = repeats * len(steps), self.layout.n_blocks
        return Work(codes, on_nodes, ticks, blocks, self._key, self._clock, new_counters())

    def _call(self, work: Work, pace: Pace) -> None:
        run_mixture_steps(work, pace, self.cells, self.mixture, self.motion)

    def _log_weight(self) -> np.ndarray:
        return self.mixture.log_abundance[: self.layout.n_samples, : self.k].astype(float)

    def _log_total(self) -> np.ndarray:
        return np.logaddexp.reduce(self._log_weight(), axis=1)

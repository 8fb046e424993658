"""Start a fit's chains, and run them side by side."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from ..kernels.layout import Layout
from ..machine.jobs import Report, Result, run_jobs
from ..machine.progress import part
from ..models.base import Execution, Sampler
from ..models.choice import new_sampler
from ..results.fit_settings import FitSettings
from ..search.climbing import start_at
from ..search.modes import find_start, sweeps_to_start
from ..seeds import Purpose, generator
from .chain import Chain, ChainRunner
from .stopping import run_until_converged


def sampler_for(
    layout: Layout, settings: FitSettings, k: int, execution: Execution, purpose: Purpose, at: int
) -> Sampler:
    rng = generator(settings.random_seed, purpose, at)
    own = settings.c, settings.priors
    return new_sampler(layout, k, *own, rng, execution, settings.heterogeneity)


@dataclass(frozen=True, eq=False)
class Ensemble:
    """``start`` holds the abundances at which every chain starts, in place of a search."""

    layout: Layout
    settings: FitSettings
    k: int
    start: np.ndarray | None
    n_threads: int
    progress: bool

    def run(self, most_draws: int) -> list[Chain]:
        """Take the schedule's draws, and then more until the chains converge."""
        schedule, mode = self.settings.schedule, None
        if self.shares_start:
            with part(self._searching / (self._searching + schedule.chains * schedule.sweeps)):
                title = "Searching" if self.progress else None
                (mode,) = run_jobs([self._search], 1, self._searching, title)
        sweeps = schedule.sweeps + (0 if self.shares_start else self._searching)
        begin = partial(self._begin, mode)
        # Chains that need not wait for each other need not all be in memory.
        if most_draws == schedule.draws:
            return self._each(
                lambda at, report: begin(at, report).finish(report), sweeps, "Fitting"
            )
        runners = self._each(begin, sweeps, "Fitting")
        title = "Sampling until converged" if self.progress else None
        run_until_converged(runners, self.layout, self.settings, most_draws, self.n_threads, title)
        return run_jobs([runner.finish for runner in runners], self.n_threads)

    @property
    def shares_start(self) -> bool:
        """Weighted reads leave many modes nearly level, which differ in the weakest subcommunities.

        Chains with searches of their own would each keep another, and could not be pooled.
        """
        return self.layout.is_weighted and self.start is None and self.settings.schedule.starts > 1

    @property
    def _searching(self) -> int:
        return sweeps_to_start(self.layout, self.settings.schedule.starts) * (self.start is None)

    def _each(self, job: Callable[[int, Report], Result], sweeps: int, title: str) -> list[Result]:
        jobs = [partial(job, number) for number in range(self.settings.schedule.chains)]
        total = len(jobs) * sweeps
        with part(total / (total + self._searching * self.shares_start)):
            return run_jobs(jobs, self.n_threads, total, title * self.progress)

    def _sampler(self, purpose: Purpose, number: int, threads: int, report: Report) -> Sampler:
        execution = Execution(self.settings.pg_method, threads, report)
        return sampler_for(self.layout, self.settings, self.k, execution, purpose, number)

    def _search(self, report: Report) -> list[np.ndarray]:
        sampler = self._sampler(Purpose.SEARCH, 0, self.n_threads, report)
        find_start(sampler, self.settings.schedule.starts)
        return sampler.snapshot()

    def _begin(self, mode: list[np.ndarray] | None, number: int, report: Report) -> ChainRunner:
        schedule = self.settings.schedule
        threads = max(self.n_threads // schedule.chains, 1)
        sampler = self._sampler(Purpose.CHAIN, number, threads, report)
        if mode is not None:
            sampler.restore(mode)
        elif self.start is None:
            find_start(sampler, schedule.starts)
        else:
            start_at(sampler, self.start, steps=40)
        runner = ChainRunner(sampler, schedule)
        runner.draw_until(schedule.draws, report)
        return runner

"""Start a fit's chains, and run them side by side."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from ...core import Purpose, Report, Result, generator, run_jobs
from ...results import FitSettings
from ...sampler import (
    SWEEPS_PER_START,
    Execution,
    Layout,
    Sampler,
    find_start,
    new_sampler,
    start_at,
)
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
        schedule = self.settings.schedule
        sweeps = schedule.sweeps + schedule.starts * SWEEPS_PER_START * (self.start is None)
        # Chains that need not wait for each other need not all be in memory.
        if most_draws == schedule.draws:
            return self._each(lambda at, report: self._begin(at, report).finish(report), sweeps)
        runners = self._each(self._begin, sweeps)
        title = "Sampling until converged" if self.progress else None
        run_until_converged(runners, self.layout, self.settings, most_draws, self.n_threads, title)
        return run_jobs([runner.finish for runner in runners], self.n_threads)

    def _each(self, job: Callable[[int, Report], Result], sweeps: int) -> list[Result]:
        jobs = [partial(job, number) for number in range(self.settings.schedule.chains)]
        return run_jobs(jobs, self.n_threads, len(jobs) * sweeps, "Fitting" * self.progress)

    def _begin(self, number: int, report: Report) -> ChainRunner:
        settings, schedule = self.settings, self.settings.schedule
        execution = Execution(settings.pg_method, max(self.n_threads // schedule.chains, 1), report)
        sampler = sampler_for(self.layout, settings, self.k, execution, Purpose.CHAIN, number)
        if self.start is None:
            find_start(sampler, schedule.starts)
        else:
            start_at(sampler, self.start, steps=40)
        runner = ChainRunner(sampler, schedule)
        runner.draw_until(schedule.draws, report)
        return runner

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

# Steps that fit compositions to given abundances, before those may move.
STEPS_AT_GIVEN_START = 40


def sampler_for(
    layout: Layout,
    settings: FitSettings,
    k: int,
    execution: Execution,
    purpose: Purpose,
    number: int,
) -> Sampler:
    """Make a sampler with the random stream of this ``purpose`` and ``number``."""
    return new_sampler(
        layout,
        k=k,
        c=settings.c,
        priors=settings.priors,
        rng=generator(settings.random_seed, purpose, number),
        execution=execution,
        heterogeneity=settings.heterogeneity,
    )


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
        # Chains that need not wait for each other need not all be in memory.
        if most_draws == schedule.draws:
            return self._for_each_chain(self._begin_and_finish)
        runners = self._for_each_chain(self._begin)
        title = "Sampling until converged" if self.progress else None
        run_until_converged(runners, self.layout, self.settings, most_draws, self.n_threads, title)
        return run_jobs([runner.finish for runner in runners], self.n_threads)

    def _for_each_chain(self, job: Callable[[int, Report], Result]) -> list[Result]:
        schedule = self.settings.schedule
        sweeps = schedule.sweeps
        if self.start is None:
            sweeps += schedule.starts * SWEEPS_PER_START
        jobs = [partial(job, number) for number in range(schedule.chains)]
        title = "Fitting" if self.progress else None
        return run_jobs(jobs, self.n_threads, len(jobs) * sweeps, title)

    def _begin_and_finish(self, number: int, report: Report) -> Chain:
        return self._begin(number, report).finish(report)

    def _begin(self, number: int, report: Report) -> ChainRunner:
        """Start a chain, and take the schedule's draws."""
        settings = self.settings
        schedule = settings.schedule
        threads_per_chain = max(self.n_threads // schedule.chains, 1)
        execution = Execution(settings.pg_method, threads_per_chain, report)
        sampler = sampler_for(self.layout, settings, self.k, execution, Purpose.CHAIN, number)
        if self.start is None:
            find_start(sampler, schedule.starts)
        else:
            start_at(sampler, self.start, steps=STEPS_AT_GIVEN_START)
        runner = ChainRunner(sampler, schedule)
        runner.draw_until(schedule.draws, report)
        return runner

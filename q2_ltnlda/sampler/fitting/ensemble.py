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
from ..results.model import FitSettings
from ..search.climbing import start_at
from ..search.modes import find_start, sweeps_to_start
from ..seeds import Purpose, generator
from .chain import Chain, ChainRunner
from .starting import Summit, best_alike, find_summit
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
        schedule, summits = self.settings.schedule, []
        if self.layout.is_weighted and self.start is None and schedule.starts > 1:
            summits = best_alike(self._each(self._search, self._searching, "Searching"))
        sweeps = schedule.sweeps + (0 if summits else self._searching)
        begin = partial(self._begin, summits)
        # Chains that need not wait for each other need not all be in memory.
        if most_draws == schedule.draws:
            return self._each(
                lambda at, report: begin(at, report).finish(report), sweeps, "Fitting"
            )
        runners = self._each(begin, sweeps, "Fitting")
        title = "Sampling until converged" if self.progress else None
        run_until_converged(runners, self.layout, schedule, most_draws, self.n_threads, title)
        return run_jobs([runner.finish for runner in runners], self.n_threads)

    @property
    def _searching(self) -> int:
        return sweeps_to_start(self.layout, self.settings.schedule.starts) * (self.start is None)

    def _each(self, job: Callable[[int, Report], Result], sweeps: int, title: str) -> list[Result]:
        schedule = self.settings.schedule
        jobs = [partial(job, number) for number in range(schedule.chains)]
        with part(sweeps / (self._searching + schedule.sweeps)):
            return run_jobs(jobs, self.n_threads, len(jobs) * sweeps, title * self.progress)

    def _sampler(self, purpose: Purpose, number: int, report: Report) -> Sampler:
        threads = max(self.n_threads // self.settings.schedule.chains, 1)
        execution = Execution(self.settings.pg_method, threads, report)
        return sampler_for(self.layout, self.settings, self.k, execution, purpose, number)

    def _search(self, number: int, report: Report) -> Summit:
        sampler = self._sampler(Purpose.SEARCH, number, report)
        return find_summit(sampler, self.settings.schedule.starts)

    def _begin(self, summits: list[Summit], number: int, report: Report) -> ChainRunner:
        sampler, schedule = self._sampler(Purpose.CHAIN, number, report), self.settings.schedule
        if summits:
            sampler.restore(summits[number].state)
        elif self.start is None:
            find_start(sampler, schedule.starts)
        else:
            start_at(sampler, self.start, steps=40)
        runner = ChainRunner(sampler, schedule)
        runner.draw_until(schedule.draws, report)
        return runner

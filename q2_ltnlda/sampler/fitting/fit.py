"""Fit a checked study."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from ..inputs.study import Study
from ..inputs.subjects import Subjects
from ..inputs.weighing import weigh
from ..kernels.layout import Layout, lay_out
from ..machine.jobs import Report, run_jobs
from ..models.base import Execution, Sampler
from ..models.choice import new_sampler
from ..problems import warn_of
from ..results import verdicts
from ..results.labels import Solution
from ..results.model import FitSettings, Model, Reduction
from ..search.climbing import start_at
from ..search.modes import SWEEPS_PER_START, find_start
from ..search.reduction import reduce_k, redundant_pairs, starts_per_k
from ..seeds import Purpose, generator
from . import cautions
from .chain import Chain, run_chain
from .first_compile import compile_kernels
from .footprint import require_room
from .pooling import pool
from .rating import with_replication


@dataclass(frozen=True, eq=False)
class _Fit:
    layout: Layout
    settings: FitSettings
    n_threads: int
    progress: bool

    def reduce_k(self) -> tuple[Reduction, ...]:
        k, starts = self.settings.k, self.settings.schedule.starts

        def job(report: Report) -> tuple[Reduction, ...]:
            execution = Execution(n_threads=self.n_threads, report=report)
            return reduce_k(lambda k: self._sampler(k, execution, Purpose.REDUCTION, k), k, starts)

        most = k * starts_per_k(starts) * SWEEPS_PER_START
        return run_jobs([job], 1, most, "Reducing K" if self.progress else None)[0]

    def run_chains(self, k: int, start: np.ndarray | None) -> list[Chain]:
        schedule = self.settings.schedule
        threads = max(self.n_threads // schedule.chains, 1)

        def job(number: int, report: Report) -> Chain:
            execution = Execution(self.settings.pg_method, threads, report)
            sampler = self._sampler(k, execution, Purpose.CHAIN, number)
            if start is None:
                find_start(sampler, schedule.starts)
            else:
                start_at(sampler, start, steps=40)
            return run_chain(sampler, schedule)

        searching = schedule.starts * SWEEPS_PER_START if start is None else 0
        return run_jobs(
            [partial(job, number) for number in range(schedule.chains)],
            self.n_threads,
            total=schedule.chains * (searching + schedule.sweeps),
            title="Fitting" if self.progress else None,
        )

    def redundant_pairs(self, model: Model, sample_ids: tuple[str, ...]) -> list[tuple[int, int]]:
        k, settings = len(model.subcommunity_ids), self.settings
        if k == 1 or settings.reduce_k or settings.schedule.starts == 1:
            return []
        abundance = model.abundance.loc[list(sample_ids)].to_numpy()
        solution = Solution(abundance, model.centroid_estimate.mean)

        def job(report: Report) -> list[tuple[int, int]]:
            execution = Execution(n_threads=self.n_threads, report=report)
            smaller = self._sampler(k - 1, execution, Purpose.REDUCTION, k - 1)
            return redundant_pairs(smaller, solution, model.chains.score.max())

        return run_jobs([job], 1)[0]

    def _sampler(self, k: int, execution: Execution, purpose: Purpose, number: int) -> Sampler:
        settings = self.settings
        rng = generator(settings.random_seed, purpose, number)
        return new_sampler(
            self.layout, k, settings.c, settings.priors, rng, execution, settings.heterogeneity
        )


def fit_study(
    study: Study,
    settings: FitSettings,
    n_threads: int,
    progress: bool,
    start: np.ndarray | None,
    subjects: Subjects | None,
) -> Model:
    warn_of(study.notices)
    compile_kernels(study.tree is not None, progress, settings.heterogeneity)
    remedy = "Lower k, draws, chains or n_threads, filter out rare features"
    require_room(study.counts, study.tree, settings.k, settings.schedule, n_threads, remedy)
    layout = lay_out(
        weigh(study.counts, settings.effective_reads, settings.heterogeneity), study.tree
    )
    settings = replace(settings, schedule=settings.schedule.for_size(layout.size * settings.k))
    before = tuple(cautions.about_settings(study, settings))
    warn_of(before)

    fit = _Fit(layout, settings, n_threads, progress)
    path = fit.reduce_k() if settings.reduce_k else ()
    k = min((step.k for step in path if step.kept), default=settings.k)
    model = replace(pool(fit.run_chains(k, start), study, layout, settings), reduction_path=path)
    if subjects is not None:
        model = with_replication(model, study, subjects, n_threads, progress)
    redundant = fit.redundant_pairs(model, study.sample_ids)
    after = (*model.notices, *verdicts.about_result(model, redundant))
    warn_of(after)
    return replace(model, notices=study.notices + before + after)

"""Fit a checked study."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...core import RESAMPLED, Purpose, Report, part, run_jobs, warn_of
from ...data import Study, read_subjects
from ...results import (
    MODE,
    SAMPLED,
    Batches,
    FitSettings,
    Model,
    Reduction,
    SampleCounts,
    Solution,
    verdicts,
)
from ...sampler import (
    SWEEPS_PER_START,
    Execution,
    Layout,
    Sampler,
    reduce_k,
    redundant_pairs,
    starts_per_k,
)
from ..batches.suspicion import about_contaminants
from ..intervals.resampling import with_resampled_intervals
from ..replication.standing import with_standing
from . import cautions
from .at_mode import climb_to_mode, fit_mode
from .ensemble import Ensemble, sampler_for
from .explaining import with_explained, with_typical_line
from .first_compile import compile_kernels
from .footprint import require_memory_for
from .pooling import pool
from .stopping import most_draws
from .weighted_layout import weighted_layout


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
            return reduce_k(lambda k: self._sampler(k, execution), k, starts)

        most = k * starts_per_k(starts) * SWEEPS_PER_START
        return run_jobs([job], 1, most, "Reducing K" if self.progress else None)[0]

    def redundant_pairs(self, model: Model, sample_ids: tuple[str, ...]) -> list[tuple[int, int]]:
        k, settings = len(model.subcommunity_ids), self.settings
        has_evidence = settings.estimation != MODE and settings.schedule.starts > 1
        if k == 1 or settings.reduce_k or not has_evidence:
            return []
        abundance = model.abundance.loc[list(sample_ids)].to_numpy()
        solution = Solution(abundance, model.centroid_estimate.mean)

        def job(report: Report) -> list[tuple[int, int]]:
            execution = Execution(n_threads=self.n_threads, report=report)
            smaller = self._sampler(k - 1, execution)
            return redundant_pairs(smaller, solution, model.chains.score.max())

        return run_jobs([job], 1)[0]

    def _sampler(self, k: int, execution: Execution) -> Sampler:
        return sampler_for(self.layout, self.settings, k, execution, Purpose.REDUCTION, k)


class Job(NamedTuple):
    """``learning`` holds the samples that are fitted, and ``start`` any abundances for them.

    ``in_content_order`` holds the same samples. ``batches`` are those of the table's order.
    """

    study: Study
    learning: Study
    in_content_order: Study
    settings: FitSettings
    start: np.ndarray | None
    is_checked: bool
    groups: pd.Series | None
    batches: Batches | None
    taxonomy: pd.Series | None


def _sample(job: Job, fit: _Fit, k: int) -> Model:
    layout, settings = fit.layout, fit.settings
    updates, is_open_ended = layout.size * settings.k, job.settings.schedule.is_open_ended
    limit = most_draws(settings.schedule, updates, job.study.is_overweighted)
    start, running = job.start, (fit.n_threads, fit.progress)
    # Weighted reads leave many modes nearly level. Chains with searches of their own would each
    # keep another, and could not be pooled.
    if start is None and layout.is_weighted and settings.schedule.starts > 1:
        with part(0):
            start = climb_to_mode(layout, settings, k, None, *running)[0].abundance[0]
    ensemble = Ensemble(layout, settings, k, start, *running)
    chains = ensemble.run(limit if is_open_ended else settings.schedule.draws)
    schedule = replace(settings.schedule, draws=len(chains[0].abundance))
    model = pool(chains, job.learning, layout, replace(settings, schedule=schedule), fit.n_threads)
    return replace(model, chains=replace(model.chains, shared_start=start is not None))


def _with_inputs(model: Model, job: Job) -> Model:
    """Add what later pages and tests need of the table and its metadata."""
    if job.taxonomy is not None:
        texts = job.taxonomy.reindex(list(model.table_feature_ids))
        lineages = tuple(text if isinstance(text, str) else "" for text in texts)
        model = replace(model, lineages=lineages if any(lineages) else ())
    if job.groups is not None:
        model = replace(model, subjects=read_subjects(model.sample_ids, job.groups))
    if model.settings.intervals == RESAMPLED and model.has_random_effects:
        model = replace(model, counts=SampleCounts.of(job.study.in_table_order().counts))
    return replace(model, batches=job.batches, corrected_for=job.study.corrected_for)


def _shares_of_time(job: Job) -> list[float]:
    """Guess those of reducing K, fitting, resampling and checking, for the progress bar."""
    settings, times = job.settings, len(job.study.sample_ids) / len(job.learning.sample_ids)
    fitting = 30.0 if settings.estimation == SAMPLED else 1.6 + times / 6
    resampling = 0.4 * (settings.intervals == RESAMPLED)
    costs = np.array([20.0 * settings.reduce_k, fitting, resampling, 0.5 * job.is_checked])
    return list(0.97 * costs / costs.sum())


def fit_study(job: Job, n_threads: int, progress: bool) -> Model:
    study, learning, settings = job.study, job.learning, job.settings
    warn_of(study.notices)
    compile_kernels(study.tree is not None, progress, settings.heterogeneity)
    require_memory_for(study, learning, settings, n_threads)
    own = settings.effective_reads, settings.heterogeneity
    layout = weighted_layout(learning.counts, learning.tree, *own)
    if settings.estimation == SAMPLED:
        schedule = settings.schedule.for_size(layout.size * settings.k, layout.is_weighted)
        settings = replace(settings, schedule=schedule)
    before = tuple(cautions.about_settings(study, settings, job.is_checked))
    warn_of(before)

    fit, running = _Fit(layout, settings, n_threads, progress), (n_threads, progress)
    reducing, fitting, resampling, checking = _shares_of_time(job)
    with part():
        with part(reducing):
            path = fit.reduce_k() if settings.reduce_k else ()
        k = min((step.k for step in path if step.kept), default=settings.k)
        with part(fitting):
            if settings.estimation == SAMPLED:
                model = _sample(job, fit, k)
            else:
                model = fit_mode(study, learning, layout, settings, k, job.start, *running)
        model = _with_inputs(replace(model, reduction_path=path), job)
        model = with_explained(model, study, n_threads)
        ordered = job.in_content_order
        if settings.intervals == RESAMPLED:
            with part(resampling):
                model = with_resampled_intervals(model, ordered, job.groups, *running)
        if job.is_checked:
            with part(checking):
                model = with_standing(model, ordered, job.groups, *running)
        if model.replication is not None:
            model = with_typical_line(model, ordered, job.groups, n_threads)
        redundant = fit.redundant_pairs(model, learning.sample_ids)
    after = (*model.notices, *verdicts.about_result(model, redundant))
    after += tuple(about_contaminants(model))
    warn_of(after)
    return replace(model, notices=study.notices + before + after)

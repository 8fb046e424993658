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
from ..minor.finding import with_minor_sets
from ..replication.standing import with_standing
from . import cautions
from .at_mode import climb_to_mode, fit_mode
from .ensemble import Ensemble, sampler_for
from .explaining import with_explained, with_typical_line
from .first_compile import compile_kernels
from .footprint import require_memory_for
from .pooling import pool
from .stopping import most_draws
from .weighted_layout import layout_to_learn_from, weighted_layout

# The rest of the progress bar is left for the short steps that have no part of their own.
_PLANNED_SHARE = 0.97


@dataclass(frozen=True, eq=False)
class _Fit:
    """The learning samples as laid out, and the settings with a schedule for their size."""

    layout: Layout
    settings: FitSettings
    n_threads: int
    progress: bool

    def reduce_k(self) -> tuple[Reduction, ...]:
        most_k = self.settings.k
        starts = self.settings.schedule.starts

        def job(report: Report) -> tuple[Reduction, ...]:
            execution = Execution(n_threads=self.n_threads, report=report)
            return reduce_k(lambda k: self._sampler(k, execution), most_k, starts)

        most_sweeps = most_k * starts_per_k(starts) * SWEEPS_PER_START
        title = "Reducing K" if self.progress else None
        return run_jobs([job], n_threads=1, total=most_sweeps, title=title)[0]

    def redundant_pairs(self, model: Model, sample_ids: tuple[str, ...]) -> list[tuple[int, int]]:
        """Find pairs of subcommunities that the evidence would rather have as one."""
        settings = self.settings
        k = len(model.subcommunity_ids)
        has_evidence = settings.estimation != MODE and settings.schedule.starts > 1
        if k == 1 or settings.reduce_k or not has_evidence:
            return []
        abundance = model.abundance.loc[list(sample_ids)].to_numpy()
        solution = Solution(abundance, model.centroid_estimate.mean)

        def job(report: Report) -> list[tuple[int, int]]:
            execution = Execution(n_threads=self.n_threads, report=report)
            smaller = self._sampler(k - 1, execution)
            return redundant_pairs(smaller, solution, model.chains.score.max())

        return run_jobs([job], n_threads=1)[0]

    def _sampler(self, k: int, execution: Execution) -> Sampler:
        return sampler_for(self.layout, self.settings, k, execution, Purpose.REDUCTION, number=k)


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


def _prepare_fit(job: Job, n_threads: int, progress: bool) -> _Fit:
    settings = job.settings
    counts = job.learning.counts
    tree = job.learning.tree
    if settings.estimation == SAMPLED:
        layout = weighted_layout(counts, tree, settings.effective_reads, settings.heterogeneity)
        schedule = settings.schedule.for_size(layout.size * settings.k, layout.is_weighted)
        settings = replace(settings, schedule=schedule)
    else:
        layout = layout_to_learn_from(counts, tree, settings.effective_reads)
    return _Fit(layout, settings, n_threads, progress)


def _sample(job: Job, fit: _Fit, k: int) -> Model:
    """Run the chains, and pool them."""
    layout = fit.layout
    settings = fit.settings
    start = job.start
    # Weighted reads leave many modes nearly level. Chains with searches of their own would each
    # keep another, and could not be pooled.
    if start is None and layout.is_weighted and settings.schedule.starts > 1:
        start = _abundance_at_mode(fit, k)
    draw_limit = settings.schedule.draws
    if job.settings.schedule.is_open_ended:
        updates_per_sweep = layout.size * settings.k
        draw_limit = most_draws(settings.schedule, updates_per_sweep, job.study.is_overweighted)
    chains = Ensemble(layout, settings, k, start, fit.n_threads, fit.progress).run(draw_limit)
    schedule = replace(settings.schedule, draws=len(chains[0].abundance))
    model = pool(chains, job.learning, layout, replace(settings, schedule=schedule), fit.n_threads)
    return replace(model, chains=replace(model.chains, shared_start=start is not None))


def _abundance_at_mode(fit: _Fit, k: int) -> np.ndarray:
    with part(0):
        chain, _ = climb_to_mode(
            fit.layout, fit.settings, k, start=None, n_threads=fit.n_threads, progress=fit.progress
        )
    return np.asarray(chain.abundance[0])


def _fit_at_k(job: Job, fit: _Fit, k: int) -> Model:
    if fit.settings.estimation == SAMPLED:
        return _sample(job, fit, k)
    return fit_mode(
        job.study, job.learning, fit.layout, fit.settings, k, job.start, fit.n_threads, fit.progress
    )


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


class _SharesOfTime(NamedTuple):
    reducing: float
    fitting: float
    resampling: float
    checking: float


def _shares_of_time(job: Job) -> _SharesOfTime:
    """Guess each step's part of the progress bar, from rough relative costs."""
    settings = job.settings
    size_ratio = len(job.study.sample_ids) / len(job.learning.sample_ids)
    costs = _SharesOfTime(
        reducing=20.0 if settings.reduce_k else 0.0,
        fitting=30.0 if settings.estimation == SAMPLED else 1.6 + size_ratio / 6,
        resampling=0.4 if settings.intervals == RESAMPLED else 0.0,
        checking=0.5 if job.is_checked else 0.0,
    )
    return _SharesOfTime._make(_PLANNED_SHARE * cost / sum(costs) for cost in costs)


def fit_study(job: Job, n_threads: int, progress: bool) -> Model:
    """Fit the model, add its intervals and checks, and warn of what it should not be used for."""
    study = job.study
    warn_of(study.notices)
    compile_kernels(study.tree is not None, progress, job.settings.heterogeneity)
    require_memory_for(study, job.learning, job.settings, n_threads)
    fit = _prepare_fit(job, n_threads, progress)
    settings = fit.settings
    settings_notices = tuple(cautions.about_settings(study, settings, job.is_checked))
    warn_of(settings_notices)

    time_for = _shares_of_time(job)
    with part():
        with part(time_for.reducing):
            path = fit.reduce_k() if settings.reduce_k else ()
        k = min((step.k for step in path if step.kept), default=settings.k)
        with part(time_for.fitting):
            model = _fit_at_k(job, fit, k)
        model = _with_inputs(replace(model, reduction_path=path), job)
        model = with_explained(model, study, n_threads)
        ordered = job.in_content_order
        if settings.intervals == RESAMPLED:
            with part(time_for.resampling):
                model = with_resampled_intervals(model, ordered, job.groups, n_threads, progress)
        if job.is_checked:
            with part(time_for.checking):
                model = with_standing(model, ordered, job.groups, n_threads, progress)
        if model.replication is not None:
            model = with_typical_line(model, ordered, job.groups, n_threads)
        if job.is_checked and model.counts is not None:
            model = with_minor_sets(model, ordered, job.groups, n_threads)
        redundant = fit.redundant_pairs(model, job.learning.sample_ids)

    result_notices = (
        *model.notices,
        *verdicts.about_result(model, redundant),
        *about_contaminants(model),
    )
    warn_of(result_notices)
    return replace(model, notices=study.notices + settings_notices + result_notices)

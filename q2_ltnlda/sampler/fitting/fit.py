"""Fit a checked study."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ..inputs.study import Study
from ..inputs.weighing import weigh
from ..kernels.layout import Layout, lay_out
from ..machine.jobs import Report, run_jobs
from ..machine.progress import part
from ..models.base import Execution, Sampler
from ..problems import warn_of
from ..replication.standing import with_standing
from ..results import verdicts
from ..results.labels import Solution
from ..results.model import FitSettings, Model, Reduction
from ..search.modes import SWEEPS_PER_START
from ..search.reduction import reduce_k, redundant_pairs, starts_per_k
from ..seeds import Purpose
from . import cautions
from .ensemble import Ensemble, sampler_for
from .first_compile import compile_kernels
from .footprint import require_room
from .pooling import pool
from .stopping import most_draws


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
        if k == 1 or settings.reduce_k or settings.schedule.starts == 1:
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


def fit_study(
    study: Study,
    settings: FitSettings,
    n_threads: int,
    progress: bool,
    start: np.ndarray | None,
    is_checked: bool,
    groups: pd.Series | None,
) -> Model:
    warn_of(study.notices)
    compile_kernels(study.tree is not None, progress, settings.heterogeneity)
    remedy = "Lower k, draws, chains or n_threads, filter out rare features"
    require_room(study.counts, study.tree, settings.k, settings.schedule, n_threads, remedy)
    layout = lay_out(
        weigh(study.counts, settings.effective_reads, settings.heterogeneity), study.tree
    )
    is_open_ended, updates = settings.schedule.is_open_ended, layout.size * settings.k
    schedule = settings.schedule.for_size(updates, layout.is_weighted)
    settings = replace(settings, schedule=schedule)
    limit = most_draws(schedule, updates, verdicts.is_overweighted(study.notices))
    before = tuple(cautions.about_settings(study, settings, is_checked))
    warn_of(before)

    fit = _Fit(layout, settings, n_threads, progress)
    # Shares of the time, for the progress bar.
    reducing, checking = 0.4 * settings.reduce_k, 0.03 * is_checked
    with part():
        with part(reducing):
            path = fit.reduce_k() if settings.reduce_k else ()
        k = min((step.k for step in path if step.kept), default=settings.k)
        with part(0.95 - reducing - checking):
            ensemble = Ensemble(layout, settings, k, start, n_threads, progress)
            chains = ensemble.run(limit if is_open_ended else schedule.draws)
        settings = replace(settings, schedule=replace(schedule, draws=len(chains[0].abundance)))
        model = pool(chains, study, layout, settings, n_threads)
        record = replace(model.chains, shared_start=ensemble.shares_start or start is not None)
        model = replace(model, chains=record, reduction_path=path)
        del chains
        if is_checked:
            with part(checking):
                model = with_standing(model, study, groups, n_threads, progress)
        redundant = fit.redundant_pairs(model, study.sample_ids)
    known = replace(model, notices=study.notices)
    after = (*model.notices, *verdicts.about_result(known, redundant))
    warn_of(after)
    return replace(model, notices=study.notices + before + after)

"""Fit a study by the posterior's mode, which is all that resampled intervals need."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...core import Purpose, Report, part, run_jobs
from ...data import Study
from ...results import Climb, FitSettings, Model
from ...sampler import (
    SWEEPS_PER_QUICK_START,
    Execution,
    Layout,
    settle,
    start_at,
    start_at_quick_fit,
)
from .chain import Chain, chain_of_mode
from .describing import describe, with_samples
from .ensemble import sampler_for
from .learnt import Learnt
from .pooling import pool

_USUAL_STEPS = 60


def climb_to_mode(
    layout: Layout,
    settings: FitSettings,
    k: int,
    start: np.ndarray | None,
    n_threads: int,
    progress: bool,
) -> tuple[Chain, Climb]:
    title = "Fitting" if progress else None
    sampler = sampler_for(layout, settings, k, Execution(n_threads=n_threads), Purpose.SEARCH, 0)

    def search(report: Report) -> None:
        sampler.report = report
        if start is None:
            start_at_quick_fit(sampler, settings.schedule.starts)
        else:
            start_at(sampler, start, steps=40)

    def climb(report: Report) -> tuple[Chain, Climb]:
        sampler.report = report
        ascent = settle(sampler)
        return chain_of_mode(sampler), ascent

    with part(0.5):
        run_jobs([search], 1, settings.schedule.starts * SWEEPS_PER_QUICK_START, title)
    with part(0.5):
        return run_jobs([climb], 1, _USUAL_STEPS, title)[0]


def fit_mode(
    study: Study,
    learning: Study,
    layout: Layout,
    settings: FitSettings,
    k: int,
    start: np.ndarray | None,
    n_threads: int,
    progress: bool,
) -> Model:
    """``layout`` and ``start`` are those of the samples of ``learning``."""
    times = len(study.sample_ids) / len(learning.sample_ids)
    describing = 0 if times == 1 else times / (times + 10)
    with part(1 - describing):
        chain, climb = climb_to_mode(layout, settings, k, start, n_threads, progress)
    if times == 1:
        return replace(pool([chain], learning, layout, settings, n_threads), climb=climb)
    own = settings.c, settings.priors, chain.means, settings.heterogeneity, settings.effective_reads
    study = study.in_table_order()
    with part(describing):
        found = describe(Learnt(study.tree, k, *own), study, n_threads, progress)
    size = found.abundance.mean(axis=0)
    model = replace(pool([chain], learning, layout, settings, n_threads, size), climb=climb)
    found.relabel(np.argsort(-size, kind="stable"))
    return with_samples(model, study, found)

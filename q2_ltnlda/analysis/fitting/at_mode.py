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
from .ensemble import STEPS_AT_GIVEN_START, sampler_for
from .learnt import Learnt
from .pooling import pool

# For the progress bar: the usual length of a climb, and how many cells are described in the time
# that it takes to learn from one.
_USUAL_STEPS = 60
_DESCRIBED_PER_LEARNT = 10


def climb_to_mode(
    layout: Layout,
    settings: FitSettings,
    k: int,
    start: np.ndarray | None,
    n_threads: int,
    progress: bool,
) -> tuple[Chain, Climb]:
    """Climb from the abundances in ``start`` or, with none, from the best quick fit."""
    title = "Fitting" if progress else None
    execution = Execution(n_threads=n_threads)
    sampler = sampler_for(layout, settings, k, execution, Purpose.SEARCH, number=0)

    def search(report: Report) -> None:
        sampler.report = report
        if start is None:
            start_at_quick_fit(sampler, settings.schedule.starts)
        else:
            start_at(sampler, start, steps=STEPS_AT_GIVEN_START)

    def climb(report: Report) -> tuple[Chain, Climb]:
        sampler.report = report
        ascent = settle(sampler)
        return chain_of_mode(sampler), ascent

    sweeps = settings.schedule.starts * SWEEPS_PER_QUICK_START
    with part(0.5):
        run_jobs([search], n_threads=1, total=sweeps, title=title)
    with part(0.5):
        return run_jobs([climb], n_threads=1, total=_USUAL_STEPS, title=title)[0]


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
    """Learn from the samples of ``learning``, and describe all those of ``study``.

    ``layout`` and ``start`` are those of ``learning``. The layout may lack its traces.
    """
    size_ratio = study.counts.nnz / layout.counts.nnz
    learns_from_all = size_ratio == 1
    describing_share = 0 if learns_from_all else size_ratio / (size_ratio + _DESCRIBED_PER_LEARNT)
    with part(1 - describing_share):
        chain, climb = climb_to_mode(layout, settings, k, start, n_threads, progress)
    if learns_from_all:
        model = pool([chain], learning, layout, settings, n_threads)
        return replace(model, climb=climb)

    study = study.in_table_order()
    learnt = Learnt(
        tree=study.tree,
        k=k,
        c=settings.c,
        priors=settings.priors,
        shared=chain.means,
        heterogeneity=settings.heterogeneity,
        effective_reads=settings.effective_reads,
    )
    with part(describing_share):
        description = describe(learnt, study, n_threads, progress)
    size = description.abundance.mean(axis=0)
    model = pool([chain], learning, layout, settings, n_threads, size)
    description.relabel(np.argsort(-size, kind="stable"))
    return with_samples(replace(model, climb=climb), study, description)

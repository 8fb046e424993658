"""Fit a checked study."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

import numpy as np

from . import cautions
from .cells import lay_out_cells
from .chain import Chain, run_chain
from .gibbs import Gibbs
from .layout import Layout
from .memory import bytes_to_fit, require_memory
from .model import FitSettings, Model
from .pairs import count_pairs
from .pooling import pool
from .problems import warn_of
from .seeds import generator
from .study import Study
from .warm_up import compile_kernels
from .workers import Report, run_jobs


def _require_room(study: Study, settings: FitSettings, n_threads: int) -> None:
    pairs = count_pairs(lay_out_cells(study.counts), study.tree)
    require_memory(
        bytes_to_fit(
            study.counts.shape, study.counts.nnz, pairs, settings.k, settings.schedule, n_threads
        ),
        "Lower k, draws, chains or n_threads, filter out rare features",
    )


def fit_study(
    study: Study, settings: FitSettings, n_threads: int, progress: bool, start: np.ndarray | None
) -> Model:
    notices = (*study.notices, *cautions.about_settings(study, settings))
    warn_of(notices)
    compile_kernels(announce=progress)
    _require_room(study, settings, n_threads)
    layout, schedule, k = Layout.of(study.counts, study.tree), settings.schedule, settings.k

    def one_chain(number: int, report: Report) -> Chain:
        rng = generator(settings.random_seed, number)
        gibbs = Gibbs(
            layout,
            k,
            settings.c,
            settings.priors,
            rng,
            pg_method=settings.pg_method,
            n_threads=max(n_threads // schedule.chains, 1),
            report=report,
        )
        gibbs.start_at(rng.dirichlet(np.ones(k), layout.n_samples) if start is None else start)
        return run_chain(gibbs, schedule)

    chains = run_jobs(
        [partial(one_chain, number) for number in range(schedule.chains)],
        n_threads,
        total=schedule.chains * schedule.sweeps,
        title="Fitting" if progress else None,
    )
    model = pool(chains, study, layout, settings)
    verdicts = tuple(cautions.about_result(model))
    warn_of(verdicts)
    return replace(model, notices=notices + verdicts)

"""Fit every K and C to all folds but one, and score the rest."""

from __future__ import annotations

import hashlib
from collections.abc import Sequence
from functools import partial
from itertools import product
from typing import NamedTuple

import numpy as np

from ..fitting.chain import mean_shared
from ..fitting.first_compile import compile_kernels
from ..fitting.footprint import require_room
from ..held_out.completion import Completion, Learnt
from ..held_out.halves import scored_half
from ..inputs.study import Study
from ..inputs.table import CountTable
from ..kernels.layout import lay_out
from ..machine.jobs import Report, run_jobs
from ..models.base import Execution
from ..models.choice import new_sampler
from ..results.held_out import TrialScore, TuningPartition, TuningSettings
from ..search.modes import SWEEPS_PER_START, find_start
from ..seeds import Purpose, generator
from ..settings import Schedule
from .grid import equivalent_c


class Trial(NamedTuple):
    """One fit. ``c`` is None for LDA."""

    k: int
    c: int | None
    fold: int


class CrossValidation:
    """A trial's score depends on the seed and the trial, not on what else is tried."""

    def __init__(self, study: Study, fold_of: np.ndarray, settings: TuningSettings) -> None:
        assert study.tree is not None
        self.study, self.fold_of, self.settings = study, fold_of, settings
        self._fitted_c = equivalent_c(study.tree, settings.c_values)
        table = CountTable(study.counts, study.sample_ids, study.feature_ids)
        self._scored = scored_half(table, settings.random_seed).counts

    @property
    def trials(self) -> list[Trial]:
        """The distinct fits, slowest first."""
        c_values = [*sorted(set(self._fitted_c.values())), None]
        folds = range(1, self.settings.folds + 1)
        grid = product(c_values, sorted(self.settings.k_values, reverse=True), folds)
        return [Trial(k, c, fold) for c, k, fold in grid]

    def score_partition(
        self, partition: int, num_partitions: int, n_threads: int, progress: bool
    ) -> TuningPartition:
        trials = self.trials[partition - 1 :: num_partitions]
        scores = self._run(trials, n_threads, progress) if trials else []
        return TuningPartition(
            partition=partition,
            num_partitions=num_partitions,
            scores=tuple(TrialScore(*trial, score) for trial, score in zip(trials, scores)),
            settings=self.settings,
            fitted_c=tuple(self._fitted_c.values()),
            input_digest=self._digest(),
            notices=self.study.notices,
        )

    def _digest(self) -> str:
        counts, tree = self.study.counts, self.study.tree
        assert tree is not None
        arrays = (counts.data, counts.indices, counts.indptr, tree.left, self.fold_of)
        return hashlib.sha256(np.concatenate(arrays).astype("<i8").tobytes()).hexdigest()

    def _run(self, trials: Sequence[Trial], n_threads: int, progress: bool) -> list[float]:
        study, schedule = self.study, self.settings.schedule
        for with_tree in (True, False):
            compile_kernels(with_tree, announce=progress)
        side_by_side = Schedule(0, 1, 1, min(n_threads, len(trials)))
        k, remedy = (
            max(self.settings.k_values),
            "Lower n_threads or k_values, filter out rare features",
        )
        require_room(study.counts, study.tree, k, side_by_side, n_threads, remedy)
        return run_jobs(
            [partial(self._perplexity, trial) for trial in trials],
            n_threads,
            total=(2 * schedule.sweeps + schedule.starts * SWEEPS_PER_START)
            * sum(map(_cost, trials)),
            title="Cross-validating" if progress else None,
        )

    def _perplexity(self, trial: Trial, report: Report) -> float:
        settings, counts, held_out = self.settings, self.study.counts, self.fold_of == trial.fold
        tree = None if trial.c is None else self.study.tree
        execution = Execution(report=lambda sweeps: report(sweeps * _cost(trial)))
        # The same draws at every C sharpen the comparison between them.
        rng = generator(settings.random_seed, Purpose.TRIAL, trial.k, trial.fold)
        layout = lay_out(counts[~held_out], tree)
        sampler = new_sampler(layout, trial.k, trial.c, settings.priors, rng, execution)
        find_start(sampler, settings.schedule.starts)
        shared = mean_shared(sampler, settings.schedule)
        learnt = Learnt(tree, trial.k, trial.c, settings.priors, shared)
        scored = self._scored[held_out]
        completion = Completion(learnt, settings.schedule, rng, execution)
        score = completion.log_likelihood(counts[held_out], scored)
        return float(np.exp(-score.sum() / scored.sum()))


def _cost(trial: Trial) -> float:
    """Weigh a trial's sweeps for the progress bar."""
    return trial.k * (0.5 if trial.c is None else 1.0)

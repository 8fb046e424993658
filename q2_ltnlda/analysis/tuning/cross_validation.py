"""Fit every K and C to all folds but one, and score the rest."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from ...core import Purpose, Report, generator, run_jobs
from ...results import TrialScore
from ...sampler import SWEEPS_PER_START, Execution, find_start, new_sampler
from ..fitting.chain import mean_shared
from ..fitting.weighted_layout import weighted_layout
from ..held_out.completion import Completion, Learnt
from .trials import Outcome, Trials


class Trial(NamedTuple):
    """One fit. ``c`` is None for LDA."""

    k: int
    c: int | None
    fold: int


class CrossValidation(Trials):
    """The paper's way to choose. ``unit`` gives each sample's fold."""

    def trials(self) -> list[Trial]:
        """List the distinct fits, slowest first."""
        c_values = [*sorted(set(self.fitted_c.values())), None]
        k_values = self.settings.k_values[::-1]
        folds = range(1, self.settings.folds + 1)
        return [Trial(k, c, fold) for c in c_values for k in k_values for fold in folds]

    def run(self, trials: Sequence[Trial], n_threads: int, progress: bool) -> Outcome:
        schedule = self.settings.schedule
        # One chain fits, and another scores.
        sweeps = 2 * schedule.sweeps + schedule.starts * SWEEPS_PER_START
        perplexities = run_jobs(
            [partial(self._perplexity, trial) for trial in trials],
            n_threads,
            total=sweeps * sum(map(_cost, trials)),
            title="Choosing K and C" if progress else None,
        )
        scores = tuple(
            TrialScore(k=trial.k, c=trial.c, fold=trial.fold, perplexity=perplexity)
            for trial, perplexity in zip(trials, perplexities)
        )
        return Outcome(scores)

    def _perplexity(self, trial: Trial, report: Report) -> float:
        settings = self.settings
        counts = self.study.counts
        is_held_out = self.unit == trial.fold
        tree = None if trial.c is None else self.study.tree
        execution = Execution(report=lambda sweeps: report(sweeps * _cost(trial)))
        # The same draws at every C sharpen the comparison between them.
        rng = generator(settings.random_seed, Purpose.TRIAL, trial.k, trial.fold)
        layout = weighted_layout(counts[~is_held_out], tree, settings.effective_reads)
        sampler = new_sampler(layout, trial.k, trial.c, settings.priors, rng, execution)
        find_start(sampler, settings.schedule.starts)
        learnt = Learnt(
            tree=tree,
            k=trial.k,
            c=trial.c,
            priors=settings.priors,
            shared=mean_shared(sampler, settings.schedule),
            effective_reads=settings.effective_reads,
        )
        scored = self.scored[is_held_out]
        completion = Completion(learnt, settings.schedule, rng, execution)
        log_likelihood = completion.log_likelihood(counts[is_held_out], scored)
        return float(np.exp(-log_likelihood.sum() / scored.sum()))


def _cost(trial: Trial) -> float:
    """Weigh a trial's sweeps for the progress bar."""
    return trial.k * (0.5 if trial.c is None else 1.0)

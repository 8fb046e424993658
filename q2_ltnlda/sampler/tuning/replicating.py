"""Measure how well each K and C replicates, spending little on those that clearly do not."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property, partial
from typing import NamedTuple, Optional

import numpy as np

from ..fitting.replication import SPLITS, Half, Replication
from ..held_out.completion import without_scored
from ..machine.jobs import Report, run_jobs
from ..results.agreement import Agreement, agreement
from ..results.tuning import TrialReplication, TrialScore
from .trials import Outcome, Trials

Point = tuple[int, Optional[int]]
# After so many splits, a point goes on only if its weakest subcommunity averages this much.
_HURDLES = {2: 0.25, 4: 0.35, SPLITS: -np.inf}


class _SplitResult(NamedTuple):
    agreement: Agreement
    perplexities: list[float]


class ReplicationGrid(Trials):
    """Each half of a split is also a fold, which the model of the other half scores."""

    def trials(self) -> list[Point]:
        return self.points

    def run(self, trials: Sequence[Point], n_threads: int, progress: bool) -> Outcome:
        found: dict[Point, list[_SplitResult]] = {point: [] for point in trials}
        hopeful, done, replication = list(trials), 0, self._replication
        for splits, hurdle in _HURDLES.items():
            splits = max(splits, -(-self.settings.folds // 2))
            tasks = [(point, number) for point in hopeful for number in range(done, splits)]
            jobs = [partial(self._try, replication, *task) for task in tasks]
            results = run_jobs(jobs, n_threads, len(jobs), "Replicating" if progress else None)
            for (point, _), result in zip(tasks, results):
                found[point].append(result)
            hopeful = [at for at in hopeful if at[1] and np.mean(_weakest(found[at])) >= hurdle]
            done = splits
        return Outcome(
            tuple(score for point in trials for score in _scores(point, found[point])),
            tuple(_record(point, found[point]) for point in trials),
        )

    @cached_property
    def _replication(self) -> Replication:
        used = self.settings
        return Replication(
            self.study, self.division, used.effective_reads, used.priors, used.schedule.starts
        )

    def _try(self, fits: Replication, point: Point, number: int, report: Report) -> _SplitResult:
        split = fits.fit(*point, number, report)
        folds = [split.halves, split.halves[::-1]][: max(self.settings.folds - 2 * number, 0)]
        perplexities = [self._perplexity(fits, point[1], *fold) for fold in folds]
        report(1)
        return _SplitResult(agreement(*split.abundances), perplexities)

    def _perplexity(self, fits: Replication, c: int | None, fitted: Half, held_out: Half) -> float:
        scored = self.scored[held_out.rows][:, fits.features]
        seen, reads = without_scored(fits.counts[held_out.rows], scored)
        applied = fits.apply(fitted.model, fits.lay_out(seen, c is None))
        return float(np.exp(-(reads * applied.cell_log_probability()).sum() / max(reads.sum(), 1)))


def _weakest(results: list[_SplitResult]) -> tuple[float, ...]:
    return tuple(float(each.agreement.by_subcommunity.min()) for each in results)


def _scores(point: Point, results: list[_SplitResult]) -> list[TrialScore]:
    by_fold = [value for each in results for value in each.perplexities]
    return [TrialScore(*point, fold, value) for fold, value in enumerate(by_fold, 1)]


def _record(point: Point, results: list[_SplitResult]) -> TrialReplication:
    overall = tuple(each.agreement.overall for each in results)
    distance = tuple(each.agreement.distance for each in results)
    return TrialReplication(*point, _weakest(results), overall, distance)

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
_HURDLES = {2: 0.25, 4: 0.4, 7: 0.45}
# Nor does it need more than a few splits if it reaches this in all of them.
_CLEAR_SPLITS, _CLEARLY_REPLICATES = 4, 0.8


class _SplitResult(NamedTuple):
    agreement: Agreement
    perplexities: list[float]


class ReplicationGrid(Trials):
    """Each half of a split is also a fold, which the model of the other half scores."""

    def trials(self) -> list[Point]:
        return self.points

    def run(self, trials: Sequence[Point], n_threads: int, progress: bool) -> Outcome:
        jobs = [partial(self._measure, self._replication, point) for point in trials]
        title = "Choosing K and C" if progress else None
        found = dict(zip(trials, run_jobs(jobs, n_threads, sum(map(_cost, trials)), title)))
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

    def _measure(self, fits: Replication, point: Point, report: Report) -> list[_SplitResult]:
        results: list[_SplitResult] = []
        # The first splits are certain, so they count for more of the progress.
        left = _cost(point)
        while len(results) < max(SPLITS, self.settings.folds / 2):
            results.append(self._try(fits, point, len(results), report))
            report(left / 5)
            left *= 4 / 5
            if 2 * len(results) >= self.settings.folds and _is_settled(point, _weakest(results)):
                break
        report(left)
        return results

    def _try(self, fits: Replication, point: Point, number: int, report: Report) -> _SplitResult:
        split = fits.fit(*point, number, report)
        folds = [split.halves, split.halves[::-1]][: max(self.settings.folds - 2 * number, 0)]
        perplexities = [self._perplexity(fits, point[1], *fold) for fold in folds]
        return _SplitResult(agreement(*split.abundances), perplexities)

    def _perplexity(self, fits: Replication, c: int | None, fitted: Half, held_out: Half) -> float:
        scored = self.scored[held_out.rows][:, fits.features]
        seen, reads = without_scored(fits.counts[held_out.rows], scored)
        applied = fits.apply(fitted.model, fits.lay_out(seen, c is None))
        return float(np.exp(-(reads * applied.cell_log_probability()).sum() / max(reads.sum(), 1)))


def _cost(point: Point) -> float:
    return 1.0 if point[1] else 0.1


def _is_settled(point: Point, weakest: tuple[float, ...]) -> bool:
    if point[1] is None:  # plain LDA is only there for comparison
        return len(weakest) >= min(_HURDLES)
    is_clear = len(weakest) >= _CLEAR_SPLITS and min(weakest) >= _CLEARLY_REPLICATES
    return is_clear or bool(np.mean(weakest) < _HURDLES.get(len(weakest), -np.inf))


def _weakest(results: list[_SplitResult]) -> tuple[float, ...]:
    return tuple(float(each.agreement.by_subcommunity.min()) for each in results)


def _scores(point: Point, results: list[_SplitResult]) -> list[TrialScore]:
    by_fold = [value for each in results for value in each.perplexities]
    return [TrialScore(*point, fold, value) for fold, value in enumerate(by_fold, 1)]


def _record(point: Point, results: list[_SplitResult]) -> TrialReplication:
    overall = tuple(each.agreement.overall for each in results)
    distance = tuple(each.agreement.distance for each in results)
    return TrialReplication(*point, _weakest(results), overall, distance)

"""Rate every K by halves of the subjects: one generous fit of each half, merged down."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from itertools import chain, islice
from typing import NamedTuple

import numpy as np

from ...core import LEARNT_C, Purpose, Report, run_jobs
from ...data import as_shares, weigh
from ...results import TrialReplication, TrialScore
from ...sampler import abundance_under, composition_under, leading_clades
from ..division.genera import find_genera, is_dominant
from ..replication.agreement import Agreement, agreement
from ..replication.halves import Half, Halves, count_splits
from ..replication.kinds import REPLICATES
from .hidden import hidden_scorer
from .quick_perplexity import QuickScorer
from .trials import Outcome, Trials


class _Rated(NamedTuple):
    """One split at one K."""

    agreement: Agreement
    predicted: float
    dominant: float
    perplexities: list[float]


class _Rater:
    """Rates the splits at one C. Every C predicts the learnt clades, so that scores compare."""

    def __init__(self, grid: HalvesGrid, c: int) -> None:
        study, used = grid.study, grid.settings
        weighing = used.effective_reads, used.random_seed
        self._settings, self._is_learnt = used, c == LEARNT_C
        self._halves = Halves(study, grid.unit, c, *weighing, Purpose.SPLITS)
        column = self._halves.clades.column
        self._perplexity = QuickScorer(study.counts, grid.scored, column, used.effective_reads)
        self._learnt = (
            self._halves.clades
            if self._is_learnt
            else leading_clades(weigh(study.counts, used.effective_reads), study.tree, LEARNT_C)
        )
        self._genus = find_genera(study).number
        self._is_dominant = is_dominant(as_shares(self._learnt.unrounded).toarray(), grid.unit)

    def _in_learnt_clades(self, half: Half) -> np.ndarray:
        if self._is_learnt:
            return half.composition
        abundance = abundance_under(half.composition, self._halves.clades.counts[half.rows])
        return composition_under(abundance, self._learnt.counts[half.rows])

    def rate_split(self, number: int, report: Report) -> dict[int, _Rated]:
        used, found = self._settings, {}
        splits = self._halves.fit(number, max(used.k_values), min(used.k_values))
        finest = next(splits)
        scorers = [hidden_scorer(self._learnt, self._genus, it) for _, it, _ in finest.held_out()]
        # Each half of the first splits is also a fold.
        are_folds = islice(finest.held_out(), max(used.folds - 2 * number, 0))
        folds = [self._perplexity.fold(half.rows, rows) for half, rows, _ in are_folds]
        for split in chain([finest], splits):
            if (k := split.first.abundance.shape[1]) in used.k_values:
                split = split.lined_up(split.first.abundance)
                compositions = [self._in_learnt_clades(half) for half in split]
                leaders = (np.unique(each.argmax(axis=0)) for each in compositions)
                found[k] = _Rated(
                    agreement(split.first.abundance, split.second.abundance),
                    sum(score(each) for score, each in zip(scorers, compositions)) / 2,
                    sum(int(self._is_dominant[each].sum()) for each in leaders) / 2,
                    [fold(half.composition) for fold, half in zip(folds, split)],
                )
                report(1)
        return found


class HalvesGrid(Trials):
    def trials(self) -> list[int]:
        """A quick fit at C = 1 is also plain LDA's."""
        return sorted({1, *self.fitted_c.values()})

    def run(self, trials: Sequence[int], n_threads: int, progress: bool) -> Outcome:
        used, candidates = self.settings, set(self.fitted_c.values())
        for_folds = -(-used.folds // 2)
        # Plain LDA is only compared with, so it gets no more splits than the folds need.
        splits = {c: max(count_splits(self.study) * (c in candidates), for_folds) for c in trials}
        raters = {c: _Rater(self, c) for c in trials}
        jobs = [partial(raters[c].rate_split, at) for c in trials for at in range(splits[c])]
        title = "Choosing K" if progress else None
        found = iter(run_jobs(jobs, n_threads, len(jobs) * len(used.k_values), title))
        scores: list[TrialScore] = []
        records = []
        for c in trials:
            by_split = list(islice(found, splits[c]))
            for name in [c] * (c in candidates) + [None] * (c == 1):
                for k in used.k_values:
                    by_fold = (value for each in by_split for value in each[k].perplexities)
                    scores += (TrialScore(k, name, *each) for each in enumerate(by_fold, 1))
                    records.append(_record(k, name, [each[k] for each in by_split]))
        return Outcome(tuple(scores), tuple(records))


def _record(k: int, c: int | None, rated: list[_Rated]) -> TrialReplication:
    by_split = np.array([each.agreement.by_subcommunity for each in rated], dtype=float)
    return TrialReplication(
        k,
        c,
        weakest=tuple(by_split.min(axis=1).tolist()),
        overall=tuple(each.agreement.overall for each in rated),
        distance=tuple(each.agreement.distance for each in rated),
        mean=tuple(by_split.mean(axis=1).tolist()),
        replicating=tuple((by_split >= REPLICATES).sum(axis=1).tolist()),
        explained=tuple(each.predicted for each in rated),
        dominant=tuple(each.dominant for each in rated),
    )

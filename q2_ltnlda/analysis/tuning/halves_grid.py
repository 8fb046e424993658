"""Rate every K by halves of the subjects: one generous fit of each half, merged down."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from functools import partial
from itertools import chain, islice
from typing import NamedTuple

import numpy as np

from ...core import LEARNT_C, Purpose, Report, run_jobs
from ...data import as_shares, weigh
from ...results import TrialReplication, TrialScore
from ...sampler import abundance_under, composition_under, leading_clades
from ..division.genera import find_genera, is_dominant
from ..replication.agreement import Replication, replication
from ..replication.halves import Half, Halves, Split
from ..replication.kinds import REPLICATES
from .hidden import hidden_scorer
from .quick_perplexity import QuickScorer
from .trials import Outcome, Trials

# Scores one half's composition on the other half's samples.
_Scorer = Callable[[np.ndarray], float]


class _Rating(NamedTuple):
    """One split at one K. ``predicted`` and ``dominant`` are means over its two halves."""

    replication: Replication  # as for the kinds
    predicted: float
    dominant: float
    perplexities: list[float]


class _Rater:
    """Rates the splits at one C. Every C predicts the learnt clades, so that scores compare."""

    def __init__(self, grid: HalvesGrid, c: int) -> None:
        study = grid.study
        limit = grid.settings.effective_reads
        self._settings = grid.settings
        self._is_learnt = c == LEARNT_C
        self._halves = Halves(
            study,
            subject=grid.unit,
            c=c,
            effective_reads=limit,
            seed=grid.settings.random_seed,
            purpose=Purpose.SPLITS,
        )
        self.usual_splits = self._halves.splits
        self._perplexity = QuickScorer(study.counts, grid.scored, self._halves.clades.column, limit)
        if self._is_learnt:
            self._learnt_clades = self._halves.clades
        else:
            self._learnt_clades = leading_clades(weigh(study.counts, limit), study.tree, LEARNT_C)
        k_values = grid.settings.k_values
        self._whole = self._halves.fit_whole(max(k_values), min(k_values))
        self._genus = find_genera(study).number
        shares = as_shares(self._learnt_clades.unrounded).toarray()
        self._is_dominant = is_dominant(shares, grid.unit)

    def rate_split(self, number: int, report: Report) -> dict[int, _Rating]:
        """Fit the split of this number, and rate it at each K."""
        k_values = self._settings.k_values
        splits = self._halves.fit(number, max(k_values), min(k_values))
        finest = next(splits)
        prediction_scorers = [
            hidden_scorer(self._learnt_clades, self._genus, held_out_rows, max(k_values))
            for _, held_out_rows, _ in finest.held_out()
        ]
        # Each half of the first splits is also a fold.
        folds_left = max(self._settings.folds - 2 * number, 0)
        fold_scorers = [
            self._perplexity.fold(half.rows, held_out_rows)
            for half, held_out_rows, _ in islice(finest.held_out(), folds_left)
        ]
        ratings = {}
        for split in chain([finest], splits):
            k = split.first.abundance.shape[1]
            if k in k_values:
                ratings[k] = self._rate(split, prediction_scorers, fold_scorers)
                report(1)
        return ratings

    def _rate(
        self, split: Split, prediction_scorers: list[_Scorer], fold_scorers: list[_Scorer]
    ) -> _Rating:
        whole = self._whole[split.first.abundance.shape[1]][split.rows]
        split = split.lined_up(whole)
        compositions = [self._in_learnt_clades(half) for half in split]
        predictions = [
            score(composition) for score, composition in zip(prediction_scorers, compositions)
        ]
        return _Rating(
            replication=replication(whole, split.first.abundance, split.second.abundance),
            predicted=sum(predictions) / 2,
            dominant=sum(map(self._count_dominant_leaders, compositions)) / 2,
            perplexities=[score(half.composition) for score, half in zip(fold_scorers, split)],
        )

    def _in_learnt_clades(self, half: Half) -> np.ndarray:
        if self._is_learnt:
            return half.composition
        abundance = abundance_under(half.composition, self._halves.clades.counts[half.rows])
        return composition_under(abundance, self._learnt_clades.counts[half.rows])

    def _count_dominant_leaders(self, composition: np.ndarray) -> int:
        """Count the clades that both dominate samples and lead a subcommunity."""
        leaders = np.unique(composition.argmax(axis=0))
        return int(self._is_dominant[leaders].sum())


class HalvesGrid(Trials):
    """The choice by prediction. A trial is one C, and ``unit`` gives each sample's subject."""

    def trials(self) -> list[int]:
        """A quick fit at C = 1 is also plain LDA's."""
        return sorted({1, *self.fitted_c.values()})

    def run(self, trials: Sequence[int], n_threads: int, progress: bool) -> Outcome:
        k_values = self.settings.k_values
        raters = {c: _Rater(self, c) for c in trials}
        splits = {c: self._count_splits(c, raters[c].usual_splits) for c in trials}
        jobs = [
            partial(raters[c].rate_split, number) for c in trials for number in range(splits[c])
        ]
        title = "Choosing K" if progress else None
        results = iter(run_jobs(jobs, n_threads, total=len(jobs) * len(k_values), title=title))
        scores: list[TrialScore] = []
        records = []
        for c in trials:
            by_split = list(islice(results, splits[c]))
            for label in self._labels(c):
                for k in k_values:
                    ratings = [by_k[k] for by_k in by_split]
                    scores += _fold_scores(k, label, ratings)
                    records.append(_record(k, label, ratings))
        return Outcome(tuple(scores), tuple(records))

    def _count_splits(self, c: int, usual: int) -> int:
        """Plain LDA is only compared with, so it gets no more splits than the folds need."""
        for_folds = math.ceil(self.settings.folds / 2)
        if c in self.fitted_c.values():
            return max(usual, for_folds)
        return for_folds

    def _labels(self, c: int) -> list[int | None]:
        """Give the values of C under which a trial is recorded. None is plain LDA."""
        labels: list[int | None] = []
        if c in self.fitted_c.values():
            labels.append(c)
        if c == 1:
            labels.append(None)
        return labels


def _fold_scores(k: int, c: int | None, ratings: list[_Rating]) -> list[TrialScore]:
    perplexities = chain.from_iterable(rating.perplexities for rating in ratings)
    return [TrialScore(k, c, fold, perplexity) for fold, perplexity in enumerate(perplexities, 1)]


def _record(k: int, c: int | None, ratings: list[_Rating]) -> TrialReplication:
    by_split = np.array([rating.replication.by_subcommunity for rating in ratings], dtype=float)
    agreements = [rating.replication.between_halves for rating in ratings]
    return TrialReplication(
        k,
        c,
        weakest=tuple(by_split.min(axis=1).tolist()),
        overall=tuple(agreement.overall for agreement in agreements),
        distance=tuple(agreement.distance for agreement in agreements),
        mean=tuple(by_split.mean(axis=1).tolist()),
        replicating=tuple((by_split >= REPLICATES).sum(axis=1).tolist()),
        explained=tuple(rating.predicted for rating in ratings),
        dominant=tuple(rating.dominant for rating in ratings),
    )

"""Rate every K and C by the halves of the subjects: one generous fit of each half, at each C."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import chain, islice
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.spatial.distance import pdist

from ..machine.jobs import Report, run_jobs
from ..replication.agreement import Agreement, agreement
from ..replication.halves import Halves, Split, count_splits
from ..replication.thresholds import REPLICATES, SWALLOWED
from ..results.tuning import TrialReplication, TrialScore
from ..search.quick import QuickFit, log_likelihood
from ..seeds import Purpose
from ..tree import clade_numbers
from .quick_perplexity import QuickScorer
from .trials import Outcome, Trials


class _Rated(NamedTuple):
    """One split at one K."""

    agreement: Agreement
    explained: float
    swallowed_at: float  # the smallest C that swallows two of its subcommunities, or infinity
    perplexities: list[float]


def _between_samples(counts: sparse.csr_matrix) -> tuple[float, float]:
    """Give the log-likelihood of one composition for all the samples, and of one for each."""
    total, by_sample, by_clade = (
        np.asarray(counts.sum(axis=axis, dtype=float)).ravel() for axis in (None, 1, 0)
    )
    in_cells, in_samples, in_clades, in_all = (
        float((each * np.log(each + 1e-30)).sum(dtype=float))
        for each in (counts.data.astype(float), by_sample, by_clade, total)
    )
    return in_clades - in_all, in_cells - in_samples


class _Rater:
    """Rates the splits at one C."""

    def __init__(self, grid: ReplicationGrid, c: int) -> None:
        self.grid, study, used = grid, grid.study, grid.settings
        weighing = used.effective_reads, used.random_seed
        self.halves = Halves(study, grid.division, c, *weighing, Purpose.SPLITS)
        column = self.halves.clades.column
        self.scorer = QuickScorer(study.counts, grid.scored, column, used.effective_reads)
        # The first feature of each column tells which larger clade the column falls into.
        first = np.unique(column, return_index=True)[1][-(column.max() + 1) :]
        assert study.tree is not None
        self.larger = {
            each: clade_numbers(study.tree, each)[first] for each in used.c_values if each > c
        }

    def rate_split(self, number: int, report: Report) -> dict[int, _Rated]:
        used, found = self.grid.settings, {}
        splits = self.halves.fit(number, max(used.k_values), min(used.k_values))
        finest = next(splits)
        held_out = [self.halves.clades.counts[rows] for _, rows, _ in finest.held_out()]
        least, most = np.sum([_between_samples(each) for each in held_out], axis=0)
        # Each half of the first splits is also a fold.
        are_folds = islice(finest.held_out(), max(used.folds - 2 * number, 0))
        folds = [self.scorer.fold(half.rows, rows) for half, rows, _ in are_folds]
        for split in chain([finest], splits):
            split = split.lined_up(split.first.abundance)
            rated = agreement(split.first.abundance, split.second.abundance)
            fitted = sum(
                log_likelihood(QuickFit(abundance, half.composition), others)
                for (half, _, abundance), others in zip(split.held_out(), held_out)
            )
            found[len(rated.by_subcommunity)] = _Rated(
                rated,
                float((fitted - least) / max(most - least, 1e-6)),
                self._swallowed_at(split, rated.by_subcommunity >= REPLICATES),
                [fold(half.composition) for fold, half in zip(folds, split)],
            )
            report(1)
        return found

    def _swallowed_at(self, split: Split, replicates: np.ndarray) -> float:
        shares = (split.first.composition + split.second.composition).T[replicates] / 2
        where = (split.first.abundance + split.second.abundance).T[replicates]
        in_samples = pdist(where / where.sum(axis=1, keepdims=True), "cityblock") / 2
        in_members = pdist(shares, "cityblock") / 2
        for c, clade in self.larger.items():
            by_clade = np.add.reduceat(shares, np.unique(clade, return_index=True)[1], axis=1)
            lost = in_members - pdist(by_clade, "cityblock") / 2
            if (lost * in_samples > SWALLOWED).any():
                return c
        return np.inf


class ReplicationGrid(Trials):
    def trials(self) -> list[int]:
        """A quick fit at C = 1 is also plain LDA's."""
        return sorted({1, *self.fitted_c.values()})

    def run(self, trials: Sequence[int], n_threads: int, progress: bool) -> Outcome:
        used = self.settings
        splits = max(count_splits(self.study), -(-used.folds // 2))
        raters = [_Rater(self, c) for c in trials]
        jobs = [partial(each.rate_split, number) for each in raters for number in range(splits)]
        total = len(jobs) * (max(used.k_values) - min(used.k_values) + 1)
        found = run_jobs(jobs, n_threads, total, "Choosing K and C" if progress else None)
        scores: list[TrialScore] = []
        records = []
        for place, c in enumerate(trials):
            for name in [c] * (c in self.fitted_c.values()) + [None] * (c == 1):
                for k in used.k_values:
                    rated = [each[k] for each in found[place * splits :][:splits]]
                    scores += _scores(k, name, rated)
                    records.append(_record(k, name, rated))
        return Outcome(tuple(scores), tuple(records))


def _scores(k: int, c: int | None, rated: list[_Rated]) -> Iterator[TrialScore]:
    by_fold = (value for each in rated for value in each.perplexities)
    return (TrialScore(k, c, fold, value) for fold, value in enumerate(by_fold, 1))


def _record(k: int, c: int | None, rated: list[_Rated]) -> TrialReplication:
    by_split = np.array([each.agreement.by_subcommunity for each in rated], dtype=float)
    in_most_splits = sorted(each.swallowed_at for each in rated)[len(rated) // 2]
    return TrialReplication(
        k,
        c,
        weakest=tuple(by_split.min(axis=1).tolist()),
        overall=tuple(each.agreement.overall for each in rated),
        distance=tuple(each.agreement.distance for each in rated),
        mean=tuple(by_split.mean(axis=1).tolist()),
        replicating=tuple((by_split >= REPLICATES).sum(axis=1).tolist()),
        explained=tuple(each.explained for each in rated),
        swallowed_at=int(in_most_splits) if np.isfinite(in_most_splits) else None,
    )

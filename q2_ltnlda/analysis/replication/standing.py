"""Judge each subcommunity of a finished fit, at every level, on splits that chose nothing."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.spatial.distance import cdist

from ...core import Notice, Purpose, Report, part, run_jobs
from ...data import LEAST_SUBJECTS_TO_HALVE, Study, about_repeated_measures, counted, read_subjects
from ...results import Model, ReplicationRecord, levels_of, members_of
from .agreement import agreement
from .cohesion import Cohesion, cohesion, concordance, divide, leading_taxa
from .halves import Half, Halves, are_enough_to_halve
from .kinds import kind_of


class _SplitResult(NamedTuple):
    """By branch: each subcommunity, and then each merger."""

    agreement: np.ndarray
    apart: np.ndarray  # the mean difference between the halves' abundances
    concordance: np.ndarray  # branches, samples


class Judge:
    """Rates branches, whose ``members`` are subcommunities of the given abundances and shares.

    Cohesion is measured within each ``batch``. A sample of batch -1 has no part in it.
    """

    def __init__(
        self,
        study: Study,
        halves: Halves,
        abundance: np.ndarray,
        shares: np.ndarray,
        members: np.ndarray,
        batch: np.ndarray,
    ) -> None:
        self._halves, self._abundance, self._members = halves, abundance, members
        self._batch = batch
        taxa = leading_taxa(study, members * abundance.sum(axis=0) @ shares)
        self._divided = [divide(halves.clades, taxon) for taxon in taxa]

    def rate_split(self, number: int, report: Report) -> _SplitResult:
        k = self._abundance.shape[1]
        split = next(self._halves.fit(number, k, k))
        whole = self._abundance[split.rows]
        split, sums = split.lined_up(whole), []
        products = np.full((len(self._members), len(self._abundance)), np.nan, dtype=np.float32)
        for half, rows, _ in split.held_out():
            counterparts = self._counterparts(whole, half)
            sums.append(half.abundance @ counterparts.T)
            for row, own, divided in zip(products, counterparts, self._divided):
                row[rows] = concordance(half, own, divided, rows, self._batch)
        report(1)
        # The halves must agree with each other, and what they agree on must be this branch.
        between = agreement(*sums)
        with_whole = agreement(whole @ self._members.T, np.mean(sums, axis=0))
        rated = np.minimum(between.by_subcommunity, with_whole.by_subcommunity)
        return _SplitResult(rated, np.abs(sums[0] - sums[1]).mean(axis=0), products)

    def _counterparts(self, whole: np.ndarray, half: Half) -> np.ndarray:
        """A subcommunity has its one match. A merger has all that are most like its members."""
        k, unlike = whole.shape[1], cdist(whole.T, half.abundance.T, "correlation")
        likest = np.nan_to_num(unlike, nan=2).argmin(axis=0)
        return np.vstack([self._members[:k], self._members[k:, likest]])

    def judge(
        self, subject: np.ndarray, n_threads: int, title: str | None
    ) -> tuple[np.ndarray, np.ndarray, list[Cohesion]]:
        """Give the agreement and the distance, as splits by branches, and each one's cohesion."""
        splits = self._halves.splits
        jobs = [partial(self.rate_split, number) for number in range(splits)]
        rated, apart, products = map(np.array, zip(*run_jobs(jobs, n_threads, splits, title)))
        # A batch in which a branch hardly varies says little of what moves with it.
        by_batch = pd.DataFrame(self._abundance @ self._members.T).groupby(self._batch)
        weights = by_batch.transform("std").fillna(0).to_numpy().T + 1e-9
        by_branch = zip(products.swapaxes(0, 1), weights)
        return rated, apart, [cohesion(each, subject, weight) for each, weight in by_branch]


def with_standing(
    model: Model, study: Study, groups: pd.Series | None, n_threads: int, progress: bool
) -> Model:
    """Add the records of standing, or a notice of why there can be none.

    The study is in content order.
    """
    settings, k = model.settings, len(model.subcommunity_ids)
    subjects = read_subjects(study.sample_ids, groups)
    if subjects.size < LEAST_SUBJECTS_TO_HALVE:
        message = (
            f"Use at least {LEAST_SUBJECTS_TO_HALVE} subjects to have replication checked: the "
            f"study has {counted(subjects.size, 'subject')}."
        )
        return replace(model, notices=(Notice("too-few-subjects", message),))
    if model.nesting is None:  # one subcommunity has nothing to replicate
        return model
    weighing = settings.effective_reads, settings.random_seed
    rows, mergers = pd.Index(model.sample_ids).get_indexer(study.sample_ids), model.nesting.mergers
    batch = np.zeros(len(rows), int) if model.batches is None else model.batches.number[rows]
    by_batch = are_enough_to_halve(batch)
    judged = model.abundance_estimate.mean[rows], model.average_shares(), members_of(mergers), batch
    title = "Checking replication" if progress else None

    def judge(kept_apart: np.ndarray | None) -> tuple[np.ndarray, np.ndarray, list[Cohesion]]:
        halves = Halves(
            study, subjects.number, settings.threshold, *weighing, Purpose.CHECKING, kept_apart
        )
        with part(1 / (1 + by_batch)):
            return Judge(study, halves, *judged).judge(subjects.number, n_threads, title)

    rated, apart, found = judge(None)
    if by_batch:  # cohesion stays that of halves which both know every batch
        rated, apart, _ = judge(batch)
    values = np.array([each.value for each in found])
    kinds = tuple(kind_of(rating, *cohesion) for rating, cohesion in zip(rated.mean(axis=0), found))
    distance = np.column_stack([apart[:, level].sum(axis=1) / 2 for level in levels_of(mergers)])

    def record(branches: slice, distance: np.ndarray) -> ReplicationRecord:
        own = subjects.size, subjects.column, values[branches], kinds[branches]
        return ReplicationRecord(rated[:, branches], distance, *own, by_batch)

    return replace(
        model,
        replication=record(np.s_[:k], distance[:, 0]),
        nesting=replace(model.nesting, replication=record(np.s_[k:], distance[:, 1:])),
        notices=tuple(about_repeated_measures(study.counts) if groups is None else ()),
    )

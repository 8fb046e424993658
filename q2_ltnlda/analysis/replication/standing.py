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
from .agreement import replication
from .cohesion import Cohesion, cohesion, concordance, divide, leading_taxa
from .halves import Half, Halves, are_enough_to_halve
from .kinds import kind_of

# A branch that never varies still gives every sample some weight.
_LEAST_WEIGHT = 1e-9
# The largest correlation distance, for an abundance that never varies and so has none.
_MOST_UNLIKE = 2


class _SplitResult(NamedTuple):
    """By branch: each subcommunity, and then each merger."""

    agreement: np.ndarray
    apart: np.ndarray  # the mean difference between the halves' abundances
    concordance: np.ndarray  # branches, samples


class Judgement(NamedTuple):
    agreement: np.ndarray  # splits, branches
    apart: np.ndarray  # splits, branches
    cohesions: list[Cohesion]  # branches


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
        self._halves = halves
        self._abundance = abundance
        self._members = members
        self._batch = batch
        taxa = leading_taxa(study, members * abundance.sum(axis=0) @ shares)
        self._divided = [divide(halves.clades, taxon) for taxon in taxa]

    def rate_split(self, number: int, report: Report) -> _SplitResult:
        """Fit the halves of one split, and rate every branch on them."""
        samples, k = self._abundance.shape
        split = next(self._halves.fit(number, most_k=k, least_k=k))
        whole = self._abundance[split.rows]
        split = split.lined_up(whole)
        by_half = []
        concordances = np.full((len(self._members), samples), np.nan, dtype=np.float32)
        for half, rows, _ in split.held_out():
            counterparts = self._counterparts(whole, half)
            by_half.append(half.abundance @ counterparts.T)
            for branch, (members, divided) in enumerate(zip(counterparts, self._divided)):
                concordances[branch, rows] = concordance(half, members, divided, rows, self._batch)
        report(1)
        first, second = by_half
        return _SplitResult(
            agreement=replication(whole @ self._members.T, first, second).by_subcommunity,
            apart=np.abs(first - second).mean(axis=0),
            concordance=concordances,
        )

    def _counterparts(self, whole: np.ndarray, half: Half) -> np.ndarray:
        """A subcommunity has its one match. A merger has all that are most like its members."""
        k = whole.shape[1]
        unlikeness = cdist(whole.T, half.abundance.T, "correlation")
        likest = np.nan_to_num(unlikeness, nan=_MOST_UNLIKE).argmin(axis=0)
        return np.vstack([self._members[:k], self._members[k:, likest]])

    def judge(self, subject: np.ndarray, n_threads: int, title: str | None) -> Judgement:
        """Rate every branch on all the splits."""
        jobs = [partial(self.rate_split, number) for number in range(self._halves.splits)]
        results = run_jobs(jobs, n_threads, len(jobs), title)
        concordances = np.array([result.concordance for result in results])
        # A batch in which a branch hardly varies says little of what moves with it.
        by_batch = pd.DataFrame(self._abundance @ self._members.T).groupby(self._batch)
        weights = by_batch.transform("std").fillna(0).to_numpy().T + _LEAST_WEIGHT
        return Judgement(
            agreement=np.array([result.agreement for result in results]),
            apart=np.array([result.apart for result in results]),
            cohesions=[
                cohesion(concordances[:, branch], subject, weight)
                for branch, weight in enumerate(weights)
            ],
        )


def _judge_model(
    model: Model,
    study: Study,
    subject: np.ndarray,
    members: np.ndarray,
    n_threads: int,
    title: str | None,
) -> tuple[Judgement, bool]:
    """Judge the branches, and tell whether their agreement is that between batches."""
    settings = model.settings
    rows = pd.Index(model.sample_ids).get_indexer(study.sample_ids)
    batch = np.zeros(len(rows), int) if model.batches is None else model.batches.number[rows]
    between_batches = are_enough_to_halve(batch)
    abundance = model.abundance_estimate.mean[rows]
    shares = model.average_shares()

    def judge(kept_apart: np.ndarray | None) -> Judgement:
        halves = Halves(
            study,
            subject,
            c=settings.threshold,
            effective_reads=settings.effective_reads,
            seed=settings.random_seed,
            purpose=Purpose.CHECKING,
            batch=kept_apart,
        )
        with part(0.5 if between_batches else 1.0):
            return Judge(study, halves, abundance, shares, members, batch).judge(
                subject, n_threads, title
            )

    judgement = judge(kept_apart=None)
    if between_batches:  # cohesion stays that of halves which both know every batch
        judgement = judge(kept_apart=batch)._replace(cohesions=judgement.cohesions)
    return judgement, between_batches


def with_standing(
    model: Model, study: Study, groups: pd.Series | None, n_threads: int, progress: bool
) -> Model:
    """Add the records of standing, or a notice of why there can be none.

    The study is in content order.
    """
    subjects = read_subjects(study.sample_ids, groups)
    if subjects.size < LEAST_SUBJECTS_TO_HALVE:
        message = (
            f"Use at least {LEAST_SUBJECTS_TO_HALVE} subjects to have replication checked: the "
            f"study has {counted(subjects.size, 'subject')}."
        )
        return replace(model, notices=(Notice("too-few-subjects", message),))
    if model.nesting is None:  # one subcommunity has nothing to replicate
        return model
    k = len(model.subcommunity_ids)
    mergers = model.nesting.mergers
    title = "Checking replication" if progress else None
    judgement, between_batches = _judge_model(
        model, study, subjects.number, members_of(mergers), n_threads, title
    )
    cohesion_values = np.array([branch.value for branch in judgement.cohesions])
    kinds = tuple(
        kind_of(rating, branch.value, branch.standard_error)
        for rating, branch in zip(judgement.agreement.mean(axis=0), judgement.cohesions)
    )
    distance = np.column_stack(
        [judgement.apart[:, level].sum(axis=1) / 2 for level in levels_of(mergers)]
    )

    def record(branches: slice, distance: np.ndarray) -> ReplicationRecord:
        return ReplicationRecord(
            agreement=judgement.agreement[:, branches],
            distance=distance,
            subjects=subjects.size,
            groups=subjects.column,
            cohesion=cohesion_values[branches],
            kinds=kinds[branches],
            between_batches=between_batches,
        )

    return replace(
        model,
        replication=record(np.s_[:k], distance[:, 0]),
        nesting=replace(model.nesting, replication=record(np.s_[k:], distance[:, 1:])),
        notices=tuple(about_repeated_measures(study.counts) if groups is None else ()),
    )

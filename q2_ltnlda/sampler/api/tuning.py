"""Choose K and C."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import pandas as pd

from ..inputs.ranges import require_in_range, require_runnable
from ..inputs.subjects import about_repeated_measures, read_subjects
from ..machine.cores import count_threads
from ..problems import InputError, warn_of
from ..results.tuning import Tuning, TuningPartition, TuningSettings
from ..seeds import Seed, settle_seed
from ..settings import (
    ALL,
    AUTO,
    CRITERIA,
    POSTERIOR,
    REPLICATION,
    RESAMPLED,
    TUNING,
    GivenPriors,
    InputPolicy,
    Schedule,
    require_choice,
    require_effective_reads,
    settle_priors,
)
from ..tuning.collating import collate
from ..tuning.criteria import settle_criterion
from ..tuning.grid import DEFAULT_FOLDS, assign_folds, default_c_values, default_k_values
from .preparing import prepare


def _distinct(name: str, values: Iterable[int]) -> tuple[int, ...]:
    listed = list(values)
    if not listed:
        raise InputError(f"Give {name} at least one value, or leave it out.")
    for value in listed:
        require_in_range(name[0], value, f"each of {name}")
    return tuple(sorted(set(map(int, listed))))


def choose_k_c(
    table: Any,
    phylogeny: Any,
    k_values: Iterable[int] | None = None,
    c_values: Iterable[int] | None = None,
    *,
    folds: int = DEFAULT_FOLDS,
    groups: pd.Series | None = None,
    priors: GivenPriors = None,
    schedule: Schedule = TUNING,
    policy: InputPolicy = InputPolicy(),
    random_seed: Seed = None,
    n_threads: int | str = 1,
    progress: bool = False,
    effective_reads: float | str = AUTO,
    criterion: str = AUTO,
) -> Tuning:
    """Try LTN-LDA over a grid of K and C, beside plain LDA, and recommend one pair.

    Parameters
    ----------
    table, phylogeny, priors, policy, random_seed, n_threads, progress, effective_reads
        As for ``fit_ltnlda``.
    k_values, c_values : iterable of int, optional
        The grid. By default K runs from 2 to 16 for replication, and to 8 for perplexity.
        C follows the tree's clade sizes.
    folds : int
    groups : Series, optional
        The subject of each sample ID. A subject stays within one half, or one fold.
    schedule : Schedule
        For each fit, and for scoring it. Each is one chain, whatever ``chains`` is.
        Replication samples nothing, and does not use it.
    criterion : {'auto', 'replication', 'perplexity'}
        'replication' takes the finest K and C that two halves of the subjects support, and
        'perplexity' is the paper's rule. 'auto' takes the first if the study is large enough.

    Examples
    --------
    >>> from q2_ltnlda.sampler import simulate
    >>> study = simulate(k=2, samples=20, reads=1000, random_seed=1)
    >>> choose_k_c(study.table, study.tree, [1, 2, 3], [5], random_seed=1).recommendation.k
    2
    """
    whole = score_partition(
        table,
        phylogeny,
        1,
        1,
        k_values,
        c_values,
        folds=folds,
        groups=groups,
        priors=priors,
        schedule=schedule,
        policy=policy,
        random_seed=random_seed,
        n_threads=n_threads,
        progress=progress,
        effective_reads=effective_reads,
        criterion=criterion,
    )
    return collate([whole])


def score_partition(
    table: Any,
    phylogeny: Any,
    partition: int,
    num_partitions: int,
    k_values: Iterable[int] | None = None,
    c_values: Iterable[int] | None = None,
    *,
    folds: int = DEFAULT_FOLDS,
    groups: pd.Series | None = None,
    priors: GivenPriors = None,
    schedule: Schedule = TUNING,
    policy: InputPolicy = InputPolicy(),
    random_seed: Seed = None,
    n_threads: int | str = 1,
    progress: bool = False,
    effective_reads: float | str = AUTO,
    criterion: str = AUTO,
) -> TuningPartition:
    """Do one share, counted from 1, of the fits of ``choose_k_c``, for ``collate`` to join."""
    if not 1 <= partition <= num_partitions:
        raise InputError(
            f"Set partition to a number from 1 to {num_partitions}; it is {partition}."
        )
    if phylogeny is None:
        raise InputError("Give a phylogeny, or make one with tree_from_taxonomy: C needs clades.")
    require_in_range("folds", folds)
    require_runnable(settle_priors(priors, None), schedule)
    require_effective_reads(effective_reads)
    require_choice("criterion", criterion, CRITERIA)
    threads, seed = count_threads(n_threads), settle_seed(random_seed)
    prepared = prepare(table, phylogeny, policy)
    study = prepared.in_content_order
    subjects = read_subjects(study.sample_ids, groups)
    criterion, criterion_reason = settle_criterion(criterion, subjects.number)
    if replicating := criterion == REPLICATION:
        study = prepared.learning
        subjects = read_subjects(study.sample_ids, groups)
    limit, notices = prepared.limit(effective_reads, None)
    study = study.with_notices(notices)
    assert study.tree is not None
    settings = TuningSettings(
        k_values=_distinct(
            "k_values",
            default_k_values(criterion, len(study.feature_ids)) if k_values is None else k_values,
        ),
        c_values=_distinct(
            "c_values", default_c_values(study.tree, criterion) if c_values is None else c_values
        ),
        folds=int(folds),
        groups=subjects.column,
        priors=settle_priors(priors, limit),
        schedule=replace(schedule, burn_in=schedule.warm_up, thin=schedule.interval, chains=1),
        policy=policy,
        random_seed=seed,
        effective_reads=limit,
        criterion=criterion,
        criterion_reason=criterion_reason,
        intervals=POSTERIOR if effective_reads == ALL else RESAMPLED,
    )
    division = (
        subjects.number if replicating else assign_folds(study.sample_ids, folds, groups, seed)
    )
    if partition == 1:
        if replicating and groups is None:
            study = study.with_notices(about_repeated_measures(study.counts))
        warn_of(study.notices)

    from ..tuning.cross_validation import CrossValidation
    from ..tuning.replicating import ReplicationGrid

    trials = (ReplicationGrid if replicating else CrossValidation)(study, division, settings)
    return trials.score_partition(partition, num_partitions, threads, progress)

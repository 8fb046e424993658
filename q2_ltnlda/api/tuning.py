"""Choose K and C."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import pandas as pd

from ..analysis import (
    DEFAULT_FOLDS,
    DEFAULT_K_VALUES,
    MOST_K,
    assign_folds,
    collate,
    default_c_values,
)
from ..core import (
    ABUNDANCE_PRIOR,
    ALL,
    AUTO,
    CRITERIA,
    LEARNT_C,
    PERPLEXITY,
    POSTERIOR,
    PREDICTION,
    RESAMPLED,
    TUNING,
    GivenPriors,
    InputError,
    InputPolicy,
    Schedule,
    Seed,
    count_threads,
    require_choice,
    require_effective_reads,
    settle_priors,
    settle_seed,
    warn_of,
)
from ..data import (
    about_halving,
    read_subjects,
    require_in_range,
    require_runnable,
    settle_c,
    units_to_divide,
)
from ..results import Tuning, TuningPartition, TuningSettings
from .preparing import prepare


def _distinct(name: str, values: Iterable[int]) -> tuple[int, ...]:
    listed = list(values)
    if not listed:
        raise InputError(f"Give {name} at least one value, or leave it out.")
    if name == "c_values":
        listed = [settle_c(value, f"each of {name}") for value in listed]
    else:
        for value in listed:
            require_in_range("k", value, f"each of {name}")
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
    taxonomy: pd.Series | None = None,
) -> Tuning:
    """Recommend K, C and the limit on the reads, for ``fit_ltnlda``.

    Parameters
    ----------
    table, phylogeny, priors, policy, random_seed, n_threads, progress, effective_reads, taxonomy
        As for ``fit_ltnlda``.
    k_values, c_values : iterable of int, optional
        The grid. By default K runs from 2 to 16, and C is 0: each clade decides for itself. For
        perplexity, K runs to 8, and C follows the tree's clade sizes.
    folds : int
    groups : Series, optional
        The subject of each sample ID. A subject stays within one half, or one fold.
    schedule : Schedule
        For each fit, and for scoring it. Each is one chain, whatever ``chains`` is.
        Prediction samples nothing, and does not use it.
    criterion : {'prediction', 'perplexity'}
        'prediction' takes the fewest subcommunities that predict other subjects about as well as
        any number; 'auto' and 'replication' mean the same. 'perplexity' is the paper's rule.

    Examples
    --------
    >>> from q2_ltnlda import simulate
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
        taxonomy=taxonomy,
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
    taxonomy: pd.Series | None = None,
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
    by_halves = criterion != PERPLEXITY
    k_values = None if k_values is None else _distinct("k_values", k_values)
    c_values = None if c_values is None else _distinct("c_values", c_values)
    if not by_halves and LEARNT_C in (c_values or ()):
        raise InputError("Leave 0 out of c_values, or leave criterion out: perplexity needs a C.")
    divides = by_halves and LEARNT_C in (c_values or (LEARNT_C,))
    prepared = prepare(table, phylogeny, policy, taxonomy).informed(taxonomy, groups, divides)
    study = prepared.learning if by_halves else prepared.in_content_order
    subjects = (units_to_divide if by_halves else read_subjects)(study.sample_ids, groups)
    is_learnt = by_halves and not c_values
    limit, notices = prepared.limit(effective_reads, LEARNT_C if is_learnt else None)
    assert study.tree is not None
    if by_halves:
        unit, c_values = subjects.number, c_values or (LEARNT_C,)
        clades = max(int(study.tree.is_upper(c).sum()) + 1 for c in c_values)
        k_values = k_values or tuple(range(2, max(min(MOST_K, clades), 2) + 1))
        notices += about_halving(study.counts, groups, subjects) if partition == 1 else []
    else:
        unit, clades = assign_folds(study.sample_ids, folds, groups, seed), None
        k_values, c_values = k_values or DEFAULT_K_VALUES, c_values or default_c_values(study.tree)
    used_priors = settle_priors(priors, limit, is_mode=by_halves and effective_reads != ALL)
    if by_halves:
        used_priors = replace(used_priors, alpha=ABUNDANCE_PRIOR)
    settings = TuningSettings(
        k_values=tuple(k_values),
        c_values=tuple(c_values),
        folds=int(folds),
        groups=subjects.column,
        priors=used_priors,
        schedule=replace(schedule, burn_in=schedule.warm_up, thin=schedule.interval, chains=1),
        policy=policy,
        random_seed=seed,
        effective_reads=limit,
        criterion=PREDICTION if by_halves else PERPLEXITY,
        intervals=POSTERIOR if effective_reads == ALL else RESAMPLED,
        samples=len(unit) if by_halves else None,
        clades=clades,
    )
    study = study.with_notices(notices)
    if partition == 1:
        warn_of(study.notices)

    from ..analysis import CrossValidation, HalvesGrid

    trials = (HalvesGrid if by_halves else CrossValidation)(study, unit, settings)
    return trials.score_partition(partition, num_partitions, threads, progress)

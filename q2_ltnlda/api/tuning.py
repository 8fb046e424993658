"""Choose K and C."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..analysis import (
    DEFAULT_FOLDS,
    DEFAULT_K_VALUES,
    LEAST_REPLICATION,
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
    REPLICATION,
    RESAMPLED,
    TUNING,
    GivenPriors,
    InputError,
    InputPolicy,
    Notice,
    Priors,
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
    Study,
    about_halving,
    read_subjects,
    require_in_range,
    require_runnable,
    settle_c,
    units_to_divide,
)
from ..results import Tuning, TuningPartition, TuningSettings
from .preparing import Prepared, prepare


class _Design(NamedTuple):
    """What the criterion decides. ``unit`` gives each sample's subject, or its fold."""

    study: Study
    unit: np.ndarray
    groups_column: str | None
    k_values: tuple[int, ...]
    c_values: tuple[int, ...]
    limit: float | None
    priors: Priors
    notices: list[Notice]
    clades: int | None = None


def _distinct(name: str, values: Iterable[int]) -> tuple[int, ...]:
    """Check the values of ``k_values`` or ``c_values``, and sort them."""
    listed = list(values)
    if not listed:
        raise InputError(f"Give {name} at least one value, or leave it out.")
    if name == "c_values":
        listed = [settle_c(value, f"each of {name}") for value in listed]
    else:
        for value in listed:
            require_in_range("k", value, f"each of {name}")
    return tuple(sorted(set(map(int, listed))))


def _design_for_prediction(
    prepared: Prepared,
    k_values: tuple[int, ...] | None,
    c_values: tuple[int, ...] | None,
    *,
    groups: pd.Series | None,
    priors: GivenPriors,
    effective_reads: float | str,
    is_first_partition: bool,
) -> _Design:
    study = prepared.learning
    subjects = units_to_divide(study.sample_ids, groups)
    limit, notices = prepared.limit(effective_reads, None if c_values else LEARNT_C)
    assert study.tree is not None
    c_values = c_values or (LEARNT_C,)
    clades = max(int(study.tree.is_upper(c).sum()) + 1 for c in c_values)
    if k_values is None:
        most_k = prepared.most_k(tuple(subjects.number), min(c_values), limit, clades)
        k_values = tuple(range(2, most_k + 1))
    if is_first_partition:
        notices += about_halving(study.counts, groups, subjects)
    used_priors = settle_priors(priors, limit, is_mode=effective_reads != ALL)
    return _Design(
        study=study,
        unit=subjects.number,
        groups_column=subjects.column,
        k_values=k_values,
        c_values=c_values,
        limit=limit,
        priors=replace(used_priors, alpha=ABUNDANCE_PRIOR),
        notices=notices,
        clades=clades,
    )


def _design_for_perplexity(
    prepared: Prepared,
    k_values: tuple[int, ...] | None,
    c_values: tuple[int, ...] | None,
    *,
    groups: pd.Series | None,
    priors: GivenPriors,
    effective_reads: float | str,
    folds: int,
    seed: int,
) -> _Design:
    study = prepared.in_content_order
    subjects = read_subjects(study.sample_ids, groups)
    limit, notices = prepared.limit(effective_reads, None)
    assert study.tree is not None
    return _Design(
        study=study,
        unit=assign_folds(study.sample_ids, folds, groups, seed),
        groups_column=subjects.column,
        k_values=k_values or DEFAULT_K_VALUES,
        c_values=c_values or default_c_values(study.tree),
        limit=limit,
        priors=settle_priors(priors, limit, is_mode=False),
        notices=notices,
    )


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
        The grid. By default K runs from 2 to 16, or further for very many habitats, and C is 0:
        each clade decides for itself. For perplexity, K runs to 8, and C follows the clade sizes.
    folds : int
    groups : Series, optional
        The subject of each sample ID. A subject stays within one half, or one fold.
    schedule : Schedule
        For each fit, and for scoring it. Each is one chain, whatever ``chains`` is.
        Prediction samples nothing, and does not use it.
    criterion : {'auto', 'prediction', 'perplexity'}
        'prediction' takes the fewest subcommunities that predict other subjects about as well as
        any number. 'auto', or 'replication', lowers that until they replicate. 'perplexity' is the
        paper's rule.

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
        partition=1,
        num_partitions=1,
        k_values=k_values,
        c_values=c_values,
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
    threads = count_threads(n_threads)
    seed = settle_seed(random_seed)
    by_halves = criterion != PERPLEXITY
    k_values = None if k_values is None else _distinct("k_values", k_values)
    c_values = None if c_values is None else _distinct("c_values", c_values)
    if not by_halves and LEARNT_C in (c_values or ()):
        raise InputError("Leave 0 out of c_values, or leave criterion out: perplexity needs a C.")

    divides = by_halves and (c_values is None or LEARNT_C in c_values)
    prepared = prepare(table, phylogeny, policy, taxonomy).informed(taxonomy, groups, divides)
    if by_halves:
        design = _design_for_prediction(
            prepared,
            k_values,
            c_values,
            groups=groups,
            priors=priors,
            effective_reads=effective_reads,
            is_first_partition=partition == 1,
        )
    else:
        design = _design_for_perplexity(
            prepared,
            k_values,
            c_values,
            groups=groups,
            priors=priors,
            effective_reads=effective_reads,
            folds=folds,
            seed=seed,
        )
    settings = TuningSettings(
        k_values=design.k_values,
        c_values=design.c_values,
        folds=int(folds),
        groups=design.groups_column,
        priors=design.priors,
        schedule=replace(schedule, burn_in=schedule.warm_up, thin=schedule.interval, chains=1),
        policy=policy,
        random_seed=seed,
        effective_reads=design.limit,
        criterion=PREDICTION if by_halves else PERPLEXITY,
        intervals=POSTERIOR if effective_reads == ALL else RESAMPLED,
        samples=len(design.unit) if by_halves else None,
        clades=design.clades,
        least_replication=LEAST_REPLICATION if criterion in (AUTO, REPLICATION) else None,
    )
    study = design.study.with_notices(design.notices)
    if partition == 1:
        warn_of(study.notices)

    from ..analysis import CrossValidation, HalvesGrid

    kind_of_trials = HalvesGrid if by_halves else CrossValidation
    trials = kind_of_trials(study, design.unit, settings)
    return trials.score_partition(partition, num_partitions, threads, progress)

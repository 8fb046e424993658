"""Choose K and C."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import pandas as pd

from ..inputs import prepare_study
from ..machine.cores import count_threads
from ..problems import InputError, warn_of
from ..results.held_out import Tuning, TuningPartition, TuningSettings
from ..seeds import Seed, settle_seed
from ..settings import TUNING, InputPolicy, Priors, Schedule, require_whole
from ..tuning.collating import collate
from ..tuning.grid import DEFAULT_FOLDS, DEFAULT_K_VALUES, assign_folds, default_c_values


def _distinct(name: str, values: Iterable[int]) -> tuple[int, ...]:
    listed = list(values)
    if not listed:
        raise InputError(f"Give {name} at least one value, or leave it out.")
    for value in listed:
        require_whole(f"each of {name}", value, 1)
    return tuple(sorted(set(map(int, listed))))


def choose_k_c(
    table: Any,
    phylogeny: Any,
    k_values: Iterable[int] | None = None,
    c_values: Iterable[int] | None = None,
    *,
    folds: int = DEFAULT_FOLDS,
    groups: pd.Series | None = None,
    priors: Priors = Priors(),
    schedule: Schedule = TUNING,
    policy: InputPolicy = InputPolicy(),
    random_seed: Seed = None,
    n_threads: int | str = 1,
    progress: bool = False,
) -> Tuning:
    """Cross-validate LTN-LDA over K and C, beside plain LDA, and recommend one pair.

    Parameters
    ----------
    table, phylogeny, priors, policy, random_seed, n_threads, progress
        As for ``fit_ltnlda``.
    k_values, c_values : iterable of int, optional
        The grid. By default K runs from 2 to 8, and C follows the tree's clade sizes.
    folds : int
    groups : Series, optional
        A label for each sample ID. Samples with the same label stay within one fold.
    schedule : Schedule
        For each fit, and for scoring it. Each is one chain, whatever ``chains`` is.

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
    priors: Priors = Priors(),
    schedule: Schedule = TUNING,
    policy: InputPolicy = InputPolicy(),
    random_seed: Seed = None,
    n_threads: int | str = 1,
    progress: bool = False,
) -> TuningPartition:
    """Do one share, counted from 1, of the fits of ``choose_k_c``, for ``collate`` to join."""
    if not 1 <= partition <= num_partitions:
        raise InputError(
            f"Set partition to a number from 1 to {num_partitions}; it is {partition}."
        )
    if phylogeny is None:
        raise InputError("Give a phylogeny: C is a threshold on its clades.")
    require_whole("folds", folds, 2)
    threads, seed = count_threads(n_threads), settle_seed(random_seed)
    study = prepare_study(table, phylogeny, policy)
    assert study.tree is not None
    settings = TuningSettings(
        k_values=_distinct("k_values", DEFAULT_K_VALUES if k_values is None else k_values),
        c_values=_distinct(
            "c_values", default_c_values(study.tree) if c_values is None else c_values
        ),
        folds=int(folds),
        groups=None if groups is None else str(groups.name or "groups"),
        priors=priors,
        schedule=replace(schedule, burn_in=schedule.warm_up, thin=schedule.interval, chains=1),
        policy=policy,
        random_seed=seed,
    )
    fold_of = assign_folds(study.sample_ids, folds, groups, seed)
    if partition == 1:
        warn_of(study.notices)

    from ..tuning.cross_validation import CrossValidation

    validation = CrossValidation(study, fold_of, settings)
    return validation.score_partition(partition, num_partitions, threads, progress)

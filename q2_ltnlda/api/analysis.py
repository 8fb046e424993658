"""The whole analysis in one call: choose K, fit, and check what was found."""

from __future__ import annotations

import zlib
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..analysis import DEFAULT_FOLDS, how_chosen
from ..core import (
    AUTO,
    PERPLEXITY,
    TUNING,
    GivenPriors,
    InputPolicy,
    Schedule,
    Seed,
    part,
    settle_seed,
    warn_of,
    whole_analysis,
)
from ..data import CountTable, labels_of, read_table
from ..results import Model, Tuning
from .fit import fit_ltnlda
from .tuning import choose_k_c


class FitOptions(NamedTuple):
    """What the choice of K hands on to the fit, under the names of ``fit_ltnlda``'s parameters."""

    k: int
    c: int
    effective_reads: float | str
    how_chosen: str
    check_replication: bool = True


def options_of_fit(tuning: Tuning, effective_reads: float | str) -> FitOptions:
    choice = tuning.recommendation
    return FitOptions(
        k=choice.k,
        c=choice.c,
        effective_reads=choice.effective_reads or effective_reads,
        how_chosen=how_chosen(tuning),
    )


def seed_from(table: CountTable) -> int:
    """Give the same seed when a run is resumed, or its samples are renamed or reordered."""
    return zlib.crc32(np.sort(table.counts.data).astype("<f8").tobytes()) % 2**31


def share_of_choosing(criterion: str, table: CountTable) -> float:
    """Guess the share of the time that the choice of K takes, for the progress bar."""
    if criterion == PERPLEXITY:
        return 0.7
    return 0.4 / (1 + len(table.sample_ids) / 20_000)


def require_batches(table: CountTable, batches: pd.Series | None) -> None:
    """Refuse a wrong column now, and not after the choice of K."""
    if batches is not None:
        labels_of(table.sample_ids, batches, "batches")


def analyze(
    table: Any,
    phylogeny: Any,
    taxonomy: pd.Series | None = None,
    *,
    groups: pd.Series | None = None,
    batches: pd.Series | None = None,
    random_seed: Seed = None,
    k_values: Sequence[int] | None = None,
    c_values: Sequence[int] | None = None,
    folds: int = DEFAULT_FOLDS,
    effective_reads: float | str = AUTO,
    criterion: str = AUTO,
    priors: GivenPriors = None,
    schedule: Schedule | None = None,
    policy: InputPolicy = InputPolicy(),
    n_threads: int | str = 1,
    progress: bool = False,
) -> Model:
    """Choose the number of subcommunities, fit them, and check each in halves of the subjects.

    Parameters
    ----------
    table : DataFrame or biom.Table
        Read counts or proportions. A DataFrame has samples as rows.
    phylogeny : skbio.TreeNode, path or str
        A tree with the features among its tips; or its Newick file or text.
    taxonomy : Series, optional
        The lineage of each feature ID. IDs that are lineages need none.
    groups, batches : Series, optional
        The subject of each sample ID, and its run, kit or cohort.
    random_seed : int or Generator, optional
        If left out, it is taken from the table's counts, so that the result repeats.
    k_values, c_values, folds, criterion
        As for ``choose_k_c``.
    effective_reads, priors, policy, n_threads, progress
        As for ``fit_ltnlda``, but ``effective_reads`` is 'auto'.
    schedule : Schedule, optional
        For both steps. By default each has its own.

    Returns
    -------
    Model
        The one that the action ``analyze`` gives.

    Examples
    --------
    >>> from q2_ltnlda import simulate
    >>> study = simulate(k=3, samples=40, random_seed=1)
    >>> analyze(study.table, study.tree, k_values=[2, 3]).abundance.shape
    (40, 3)
    """
    counts, notices = read_table(table)
    warn_of(notices)
    require_batches(counts, batches)
    in_both: dict[str, Any] = {
        "taxonomy": taxonomy,
        "groups": groups,
        "priors": priors,
        "policy": policy,
        "random_seed": seed_from(counts) if random_seed is None else settle_seed(random_seed),
        "n_threads": n_threads,
        "progress": progress,
    }
    choosing = share_of_choosing(criterion, counts)
    with whole_analysis():
        with part(choosing):
            tuning = choose_k_c(
                counts,
                phylogeny,
                k_values,
                c_values,
                folds=folds,
                effective_reads=effective_reads,
                criterion=criterion,
                schedule=schedule or TUNING,
                **in_both,
            )
        with part(1 - choosing):
            return fit_ltnlda(
                counts,
                phylogeny,
                batches=batches,
                schedule=schedule or Schedule(),
                **options_of_fit(tuning, effective_reads)._asdict(),
                **in_both,
            )

"""Fit a model to a table."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ..core import (
    ALL,
    BLOCK,
    DEFAULT_C,
    DIAGONAL,
    LEARNT_C,
    NEED_WHOLE_READS,
    NONE,
    PG_METHODS,
    POSTERIOR,
    RESAMPLED,
    GivenPriors,
    InputError,
    InputPolicy,
    Schedule,
    Seed,
    count_threads,
    require_choice,
    require_effective_reads,
    require_small_block,
    settle_priors,
    settle_seed,
)
from ..data import (
    Study,
    about_unknown_subjects,
    read_batches,
    require_in_range,
    require_runnable,
    settle_c,
)
from ..results import MODE, SAMPLED, FitSettings, Model
from .preparing import Prepared, prepare
from .taxonomy import read_lineages


def _starting_abundance(start: pd.DataFrame, study: Study, k: int) -> np.ndarray:
    shares = start.rename(index=str).reindex(list(study.sample_ids)).to_numpy(dtype=float)
    if shares.shape[1] != k or not (shares >= 0).all() or not (shares.sum(axis=1) > 0).all():
        raise InputError(
            f"Give start a row for every sample of the table, with {k} shares of at least 0."
        )
    return np.asarray(shares / shares.sum(axis=1, keepdims=True))


def _estimation(settings: FitSettings) -> str:
    """Resampled intervals need no draws, so there are chains only for those who ask."""
    schedule = settings.schedule
    is_default = schedule.is_open_ended and schedule.chains == Schedule.chains
    can_climb = settings.intervals == RESAMPLED and settings.heterogeneity not in NEED_WHOLE_READS
    return MODE if is_default and can_climb else SAMPLED


def _settled(
    settings: FitSettings, effective_reads: float | str, limit: float | None, priors: GivenPriors
) -> FitSettings:
    """Fill in what follows from the limit on the reads: the intervals, estimation and priors."""
    intervals = POSTERIOR if effective_reads == ALL else RESAMPLED
    settings = replace(settings, effective_reads=limit, intervals=intervals)
    estimation = _estimation(settings)
    used_priors = settle_priors(priors, limit, is_mode=estimation == MODE)
    return replace(settings, estimation=estimation, priors=used_priors)


def _fit(
    prepared: Prepared,
    settings: FitSettings,
    *,
    effective_reads: float | str,
    priors: GivenPriors,
    check_replication: bool,
    groups: pd.Series | None,
    batches: pd.Series | None,
    n_threads: int,
    progress: bool,
    start: pd.DataFrame | None = None,
    taxonomy: pd.Series | None = None,
) -> Model:
    """Do the steps that LTN-LDA and plain LDA share, once the settings are checked."""
    limit, notices = prepared.limit(effective_reads, settings.threshold)
    settings = _settled(settings, effective_reads, limit, priors)
    is_mode = settings.estimation == MODE
    in_content_order = prepared.learning if is_mode else prepared.in_content_order
    # Which of many nearly level modes a quick fit finds must not depend on the samples' names.
    study = prepared.in_content_order if is_mode or limit is not None else prepared.study
    if effective_reads == ALL:
        study = prepared.judged(study, settings.threshold)
    ids_in_table_order = [study.sample_ids[row] for row in study.rows_in_table_order()]
    numbered_batches, about_batches = read_batches(
        ids_in_table_order, batches, "fitted, but in no batch"
    )
    # This also refuses bad groups now, and not after the fit.
    notices += about_unknown_subjects(study.sample_ids, groups)
    study = study.with_notices(notices + about_batches)
    learning = in_content_order if is_mode else study
    start_shares = None if start is None else _starting_abundance(start, learning, settings.k)

    from ..analysis import Job, fit_study

    job = Job(
        study=study,
        learning=learning,
        in_content_order=in_content_order,
        settings=settings,
        start=start_shares,
        is_checked=check_replication or groups is not None or batches is not None,
        groups=groups,
        batches=numbered_batches,
        taxonomy=taxonomy,
    )
    return fit_study(job, n_threads, progress)


def fit_ltnlda(
    table: Any,
    phylogeny: Any,
    k: int,
    c: int | str = DEFAULT_C,
    *,
    priors: GivenPriors = None,
    schedule: Schedule = Schedule(),
    policy: InputPolicy = InputPolicy(),
    reduce_k: bool = False,
    heterogeneity: str = DIAGONAL,
    pg_method: str = "fast",
    start: pd.DataFrame | None = None,
    random_seed: Seed = None,
    n_threads: int | str = 1,
    progress: bool = False,
    effective_reads: float | str = ALL,
    check_replication: bool = False,
    groups: pd.Series | None = None,
    taxonomy: pd.Series | None = None,
    how_chosen: str | None = None,
    batches: pd.Series | None = None,
) -> Model:
    """Find subcommunities with LTN-LDA [1]_.

    Parameters
    ----------
    table : DataFrame or biom.Table
        Read counts, fractions or percentages. A DataFrame has samples as rows.
    phylogeny : skbio.TreeNode, path or str
        A tree with the features among its tips; or its Newick file or text.
    k : int
        The number of subcommunities.
    c : int or 'auto'
        Within clades of fewer than ``c`` features, a composition varies between samples. With
        'auto' or 0, each genus or small clade is tested, and varies if its members stand in for
        each other.
    priors : Priors or dict, optional
        By default the paper's. With a limit on the reads, ``mean_variance`` is 4 and ``alpha``
        0.5, or 0.15 for a mode. A dict changes only the priors that it names.
    schedule : Schedule
    policy : InputPolicy
    reduce_k : bool
        Treat ``k`` as an upper bound, and drop the subcommunities that are not needed.
    heterogeneity : {'diagonal', 'none', 'block', 'dirichlet-tree'}
        How compositions vary between samples. The others are the paper's S8, S2 and S1:
        keep the default unless you are comparing models.
    pg_method : {'fast', 'exact'}
        How Pólya-Gamma variables are drawn. The time of 'exact' grows with the reads.
    start : DataFrame, optional
        Abundances, samples by ``k``, at which every chain starts.
    random_seed : int or Generator, optional
        If left out, one is drawn and stored in the model's settings.
    n_threads : int or 'auto'
        The result is the same for any number.
    progress : bool
        Show a progress bar on standard error.
    effective_reads : float, 'auto' or 'all'
        The most reads' worth of evidence that one sample gives. 'all' is the paper's posterior.
        'auto' sets a limit from how badly the model fits the table, and none where it fits.
        With 'auto' or a number, the intervals are resampled: they include how far people depart
        from the model.
    check_replication : bool
        Also fit halves of the subjects, and store each subcommunity's ``standing``.
    groups : Series, optional
        The subject of each sample ID, for that check. Giving it turns the check on.
    taxonomy : Series, optional
        The lineage of each feature ID, which gives the genera for ``c='auto'`` and for that check.
        IDs that are lineages need none.
    how_chosen : str, optional
        A sentence on how ``k`` was chosen, which the summary puts into its methods paragraph.
    batches : Series, optional
        The run, kit, laboratory or cohort of each sample ID. Giving it turns the check on. A
        subcommunity is then a group only if its members move together within batches.

    Returns
    -------
    Model

    Raises
    ------
    InputError
        For input or settings that cannot be used.

    Warns
    -----
    LTNLDAWarning
        For each of the model's ``notices``.

    References
    ----------
    .. [1] LeBlanc and Ma (2023), Biometrics 79(3), doi:10.1111/biom.13772.

    Examples
    --------
    >>> from q2_ltnlda import simulate
    >>> study = simulate(k=2, samples=20, reads=1000, random_seed=1)
    >>> quick = Schedule(draws=50, thin=10, starts=4)
    >>> model = fit_ltnlda(study.table, study.tree, k=2, schedule=quick, random_seed=1)
    >>> model.abundance.shape
    (20, 2)
    """
    if phylogeny is None:
        raise InputError("Give a phylogeny, or make one with tree_from_taxonomy, or use fit_lda.")
    require_in_range("k", k)
    require_effective_reads(effective_reads)
    c = settle_c(c)
    given_priors = settle_priors(priors, None)
    require_runnable(given_priors, schedule)
    if reduce_k and start is not None:
        raise InputError("Leave out start or reduce_k: a start fixes the number of subcommunities.")
    require_choice("pg_method", pg_method, PG_METHODS)
    threads = count_threads(n_threads)
    seed = settle_seed(random_seed)
    settings = FitSettings(
        k=int(k),
        c=int(c),
        priors=given_priors,
        schedule=schedule,
        policy=policy,
        pg_method=pg_method,
        random_seed=seed,
        reduce_k=bool(reduce_k),
        heterogeneity=heterogeneity,
    )
    prepared = prepare(table, phylogeny, policy, taxonomy)
    prepared = prepared.informed(taxonomy, groups, divides=c == LEARNT_C)
    if heterogeneity == BLOCK:
        assert prepared.study.tree is not None
        require_small_block(prepared.study.tree, c)
    model = _fit(
        prepared,
        settings,
        effective_reads=effective_reads,
        priors=priors,
        check_replication=check_replication,
        groups=groups,
        batches=batches,
        n_threads=threads,
        progress=progress,
        start=start,
        taxonomy=read_lineages(taxonomy),
    )
    return replace(model, how_chosen=str(how_chosen or ""))


def fit_lda(
    table: Any,
    k: int,
    *,
    alpha: float | None = None,
    schedule: Schedule = Schedule(),
    policy: InputPolicy = InputPolicy(),
    reduce_k: bool = False,
    random_seed: Seed = None,
    n_threads: int | str = 1,
    progress: bool = False,
    effective_reads: float | str = ALL,
    check_replication: bool = False,
    groups: pd.Series | None = None,
    batches: pd.Series | None = None,
) -> Model:
    """Fit plain LDA, the baseline in which compositions do not vary between samples.

    The parameters and result are those of ``fit_ltnlda``, with no tree.

    Examples
    --------
    >>> from q2_ltnlda import simulate
    >>> study = simulate(k=2, samples=20, reads=1000, random_seed=1)
    >>> fit_lda(study.table, k=2, schedule=Schedule(100, 50, 2, 1, 1), random_seed=1).tree is None
    True
    """
    require_in_range("k", k)
    priors = {"alpha": alpha}
    given_priors = settle_priors(priors, None)
    require_runnable(given_priors, schedule)
    require_effective_reads(effective_reads)
    threads = count_threads(n_threads)
    seed = settle_seed(random_seed)
    settings = FitSettings(
        k=int(k),
        c=None,
        priors=given_priors,
        schedule=schedule,
        policy=policy,
        pg_method=PG_METHODS[0],
        random_seed=seed,
        reduce_k=bool(reduce_k),
        heterogeneity=NONE,
    )
    prepared = prepare(table, phylogeny=None, policy=policy)
    prepared = prepared.informed(taxonomy=None, groups=None, divides=False)
    return _fit(
        prepared,
        settings,
        effective_reads=effective_reads,
        priors=priors,
        check_replication=check_replication,
        groups=groups,
        batches=batches,
        n_threads=threads,
        progress=progress,
    )

"""Apply a model to samples that it was not fitted to."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import pandas as pd

from ..core import APPLYING, InputPolicy, Schedule, Seed, count_threads, settle_seed
from ..data import read_table, require_runnable, whole_counts
from ..results import Model, Perplexity

if TYPE_CHECKING:
    from ..analysis import Application


def _application(
    table: Any,
    model: Model,
    schedule: Schedule,
    policy: InputPolicy,
    random_seed: Seed,
    n_threads: int | str,
    progress: bool,
    is_scored: bool = False,
) -> Application:
    threads = count_threads(n_threads)
    seed = settle_seed(random_seed)
    require_runnable(schedule=schedule)

    from ..analysis import Application, prepare_held_out

    held_out = prepare_held_out(table, model, policy, is_scored=is_scored)
    return Application(
        model=model,
        held_out=held_out,
        schedule=schedule,
        seed=seed,
        n_threads=threads,
        progress=progress,
    )


def perplexity(
    table: Any,
    model: Model,
    *,
    schedule: Schedule = APPLYING,
    policy: InputPolicy = InputPolicy(),
    random_seed: Seed = None,
    n_threads: int | str = 1,
    progress: bool = False,
) -> Perplexity:
    """Score a model by completing held-out samples, as in the paper's section S6.

    Each sample's reads are split at random into halves. Its abundances and
    log-odds are sampled from one half, and the other half is scored. Give
    models the same ``random_seed`` to score them on the same reads.

    Parameters
    ----------
    table : DataFrame or biom.Table
        Read counts. Features that the model has not seen are dropped.
    model : Model
    schedule : Schedule
        Its ``burn_in``, ``draws`` and ``thin`` are used.
    policy, random_seed, n_threads, progress
        As for ``fit_ltnlda``.

    Examples
    --------
    >>> from q2_ltnlda import fit_ltnlda, simulate
    >>> study = simulate(k=2, samples=20, reads=1000, random_seed=1)
    >>> model = fit_ltnlda(study.table[:18], study.tree, 2, schedule=Schedule(100, 50, 2, 1, 1))
    >>> perplexity(study.table[18:], model).overall < 49
    True
    """
    model.require_samples("perplexity")
    application = _application(
        table, model, schedule, policy, random_seed, n_threads, progress, is_scored=True
    )
    return application.score()


def predict(
    table: Any,
    model: Model,
    *,
    schedule: Schedule = APPLYING,
    policy: InputPolicy = InputPolicy(),
    random_seed: Seed = None,
    n_threads: int | str = 1,
    progress: bool = False,
) -> pd.DataFrame:
    """Estimate the abundances of a model's subcommunities in new samples.

    The parameters are those of ``perplexity``, and the table may also hold proportions. Where both
    tables' IDs name taxa, they are matched across databases, and a taxon that the model has not
    seen is counted with its nearest known relatives. A model of ASVs that was given a taxonomy
    takes a table of lineages too.

    Returns
    -------
    DataFrame
        Samples by subcommunities, which keep the model's IDs. For taxa, ``attrs`` has each
        sample's ``'share-matched-across-databases'`` and ``'share-counted-with-relatives'``, and
        ``'matches'``: how, and to which of the model's IDs, each ID that differs was matched.
    """
    application = _application(table, model, schedule, policy, random_seed, n_threads, progress)
    return application.predict()


def predict_intervals(
    table: Any,
    model: Model,
    *,
    schedule: Schedule = APPLYING,
    policy: InputPolicy = InputPolicy(),
    random_seed: Seed = None,
    n_threads: int | str = 1,
    progress: bool = False,
) -> pd.DataFrame:
    """Give ``predict``'s abundances with 95% intervals, of the same kind as the model's own.

    They hold for samples like the model's: heed a warning that some are atypical. The parameters
    are those of ``predict``.

    Returns
    -------
    DataFrame
        A row for each sample and subcommunity, with the columns ``share``, ``lower`` and ``upper``.

    Examples
    --------
    >>> from q2_ltnlda import fit_ltnlda, simulate
    >>> study = simulate(k=2, samples=20, reads=1000, random_seed=1)
    >>> model = fit_ltnlda(study.table[:17], study.tree, 2, effective_reads="auto", random_seed=1)
    >>> predict_intervals(study.table[17:], model)["lower"].unstack().shape
    (3, 2)
    """
    model.require_samples("predict_intervals")
    application = _application(table, model, schedule, policy, random_seed, n_threads, progress)
    return application.predict_intervals()


def predict_as_fitted(table: Any, model: Model) -> pd.DataFrame:
    """Predict for an action that has no seed or threads of its own."""
    threads = min(count_threads("auto"), 2)
    return predict(table, model, random_seed=model.settings.random_seed, n_threads=threads)


def assign_reads(
    table: Any, model: Model, taxonomy: pd.Series | None = None
) -> tuple[pd.DataFrame, pd.Series]:
    """Divide each sample's reads among a model's subcommunities, keeping its total.

    The counts are estimated abundances times depth, for plots. They are not observations: do not
    test them for differential abundance or measure diversity on them. Use ``associate``.

    Parameters
    ----------
    table : DataFrame or biom.Table
        Read counts. Samples that the model was not fitted to are predicted, with its seed.
    model : Model
    taxonomy : Series, optional
        Lineages by feature ID, for the names.

    Returns
    -------
    counts : DataFrame
        Samples by subcommunities.
    labels : Series
        Each subcommunity's ID and name, as a taxonomy of one rank.

    Examples
    --------
    >>> from q2_ltnlda import fit_lda, simulate
    >>> table = simulate(k=2, samples=20, reads=1000, random_seed=1).table
    >>> counts, labels = assign_reads(table, fit_lda(table, 2, schedule=Schedule(9, 9, 1, 1, 1)))
    >>> set(counts.sum(axis=1).tolist())
    {1000}
    """
    from ..analysis import divide_reads, subcommunity_labels

    given, _ = read_table(table)
    given, _ = whole_counts(given, None)
    counts = divide_reads(given, model, predict_as_fitted)
    return counts, subcommunity_labels(model, taxonomy, list(counts.columns))

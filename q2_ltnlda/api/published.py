"""Apply published subcommunities, and flag the samples that a model does not describe."""

from __future__ import annotations

from typing import Any

import pandas as pd

from ..core import InputPolicy, Notice, count_threads, some_of, warn_of
from ..data import RELATIVES, are_proportions, counts_or_parts, read_table
from ..results import Model, SampleFit


def model_from_compositions(compositions: Any, phylogeny: Any = None) -> Model:
    """Make a model of subcommunities that were published as a table.

    Parameters
    ----------
    compositions : DataFrame or biom.Table
        Subcommunities by features, as counts, shares, percentages or weights. Each row is scaled
        to 1, and keeps its name.
    phylogeny : skbio.TreeNode, path or str, optional
        With it, relatives in clades of fewer than five features can stand in for each other.

    Returns
    -------
    Model
        It has no samples. ``predict``, ``assign_reads`` and ``sample_fit`` take it.

    Examples
    --------
    >>> genera = ["Bacteroides", "Dorea", "Prevotella"]
    >>> table = pd.DataFrame([[9, 1, 0], [0, 2, 6]], ["B", "P"], genera)
    >>> model_from_compositions(table).composition.loc["P"].tolist()
    [0.0, 0.25, 0.75]
    """
    from ..analysis import published_model

    model = published_model(compositions, phylogeny)
    warn_of(model.notices)
    return model


def judged(table: Any, model: Model, n_threads: int | str) -> SampleFit:
    """Do the work of ``sample_fit``, and give the result as it is stored."""
    from ..analysis import about_matches, about_reasons, judge_samples, translate

    given, notices = read_table(table)
    # Estimated counts need no leave to be rounded: nothing here turns on part of a read.
    has_proportions = given.counts.nnz > 0 and are_proportions(given, InputPolicy())
    policy = InputPolicy(fractional_counts="error" if has_proportions else "round")
    counts, _ = counts_or_parts(given, policy)
    fit = judge_samples(counts, model, count_threads(n_threads), says_why=True)
    if (translation := translate(counts, model, refused=[RELATIVES])) is not None:
        notices += about_matches(translation)
    notices += about_reasons(fit)
    if not fit.by_sample["explained"].any():
        message = (
            "Check the feature IDs: the model has seen none of them. The table has "
            f"{some_of(given.feature_ids)}; the model has {some_of(model.feature_ids)}."
        )
        notices.append(Notice("unseen-features", message))
    if not fit.is_from_study:
        notices.append(Notice("default-line", fit.about_line))
    warn_of(notices)
    return fit


def sample_fit(table: Any, model: Model, *, n_threads: int | str = 1) -> pd.DataFrame:
    """Say how well a model describes each sample.

    Parameters
    ----------
    table : DataFrame or biom.Table
        Read counts or proportions. Taxa are matched as in ``predict``.
    model : Model
    n_threads : int or 'auto'

    Returns
    -------
    DataFrame
        A row for each sample. ``explained`` is its share that the subcommunities account for,
        ``unseen`` its share in features that the model has never seen, and ``verdict`` is
        'typical' or 'atypical'. ``attrs['line']`` is the least that a typical sample has explained.
        ``attrs['reasons']`` says, for each atypical one, what the model lacks or expects less of.

    Examples
    --------
    >>> genera = ["Bacteroides", "Prevotella", "Neisseria"]
    >>> model = model_from_compositions(pd.DataFrame([[9, 1], [1, 9]], ["B", "P"], genera[:2]))
    >>> table = pd.DataFrame([[500, 500, 0], [0, 200, 800]], ["gut", "mouth"], genera)
    >>> sample_fit(table, model).round(2).loc["mouth"].tolist()
    [0.2, 0.8, 'atypical']
    """
    return judged(table, model, n_threads).as_frame()

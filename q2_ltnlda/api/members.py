"""Test which microbes fill a subcommunity, and in whom."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import pandas as pd

from ..core import warn_of
from ..questions import ask
from ..results import Model
from .held_out import predict_as_fitted


def associate_members(
    table: Any,
    model: Model,
    metadata: pd.DataFrame,
    covariates: Sequence[str],
    subject: str | None = None,
    reference_levels: Sequence[str] | None = None,
    adjust_for: Sequence[str] | None = None,
    curves: Sequence[str] | None = None,
    taxonomy: pd.Series | None = None,
) -> pd.DataFrame:
    """Find the taxa that go with a covariate, beyond what the subcommunities' abundances explain.

    Parameters
    ----------
    table : DataFrame or biom.Table
        Counts or proportions. Samples that the model was not fitted to are predicted.
    model : Model
        Fitted or published.
    metadata, covariates, subject, reference_levels, adjust_for, curves
        As for ``associate``.
    taxonomy : Series, optional
        Lineages by feature ID, in place of the model's. Genera are tested too or, with no
        lineages, the model's clades.

    Returns
    -------
    DataFrame
        With the columns of ``associate``, and ``feature``: a feature's ID, a genus followed by
        '(all)', a clade, or a minor subcommunity's ID. ``subcommunity`` is the one that brings
        most of it. An effect is in percentiles
        of the samples, ranked by that taxon's share. ``p`` also counts a test of its
        share among its relatives, so it can be small where the interval holds 0.
        ``attrs['replacements']`` lists
        each term, rising feature and falling relative that make one finding.
        ``attrs['from-members']`` has the share of each column's effect that is members changing.

    Examples
    --------
    >>> from q2_ltnlda import model_from_compositions
    >>> shares = pd.DataFrame([[0.4, 0.4, 0.2], [0.1, 0.1, 0.8]], ["one", "two"], ["a", "b", "c"])
    >>> counts = [[30 + 20 * (at % 2), 50 - 20 * (at % 2), 20 + at] for at in range(20)]
    >>> table = pd.DataFrame(counts, columns=["a", "b", "c"]).rename(index=str)
    >>> metadata = pd.DataFrame({"diet": ["fibre", "meat"] * 10}, table.index)
    >>> found = associate_members(table, model_from_compositions(shares), metadata, ["diet"])
    >>> list(found.query("q <= 0.05 and effect > 0")["feature"])
    ['a']
    """
    from ..questions import AMONG_RELATIVES, estimate_members, findings_of, share_from_members

    question = ask(covariates, subject, reference_levels, adjust_for, curves)
    tests = estimate_members(table, model, metadata, question, taxonomy, predict_as_fitted)
    warn_of(tests.notices)
    effects = tests.table.drop(columns=AMONG_RELATIVES)
    ids = tests.taxa.ids
    effects.attrs["from-members"] = share_from_members(tests)
    effects.attrs["replacements"] = [
        (finding.term.name, ids[finding.taxon], ids[finding.replaced])
        for finding in findings_of(tests)
        if finding.replaced is not None
    ]
    return effects

"""Test which subcommunities go with the metadata."""

from __future__ import annotations

from collections.abc import Sequence

import pandas as pd

from ..core import warn_of
from ..questions import estimate_effects


def associate(
    abundance: pd.DataFrame,
    metadata: pd.DataFrame,
    covariates: Sequence[str],
    subject: str | None = None,
    reference_levels: Sequence[str] | None = None,
    adjust_for: Sequence[str] | None = None,
    curves: Sequence[str] | None = None,
) -> pd.DataFrame:
    """Estimate how each subcommunity's abundance goes with each covariate, given the others.

    This is a linear model with small-sample cluster-robust errors [1]_.

    Parameters
    ----------
    abundance : DataFrame
        Samples by subcommunities, from a fit or from ``predict``.
    metadata : DataFrame or qiime2.Metadata
        Indexed by sample ID. Samples that lack a value are left out, with a warning. Numbers are
        groups if their dtype is category, or if the Metadata declare them categorical.
    covariates : list of str
        Its columns to test: numbers, dates or groups. ``a*b`` gives both and their interaction.
    subject : str, optional
        Its column of subjects, or of cages or households, which then are the unit of evidence.
    reference_levels : list of str, optional
        Each is ``column::value``. By default the reference is a level such as 'control' or 'pre',
        or else the first in order. A column of numbers that is given one is tested as groups.
    adjust_for : list of str, optional
        Columns that are allowed for, but not tested, such as the cohort or the batch.
    curves : list of str, optional
        Those columns of numbers whose effect may be a smooth curve.

    Returns
    -------
    DataFrame
        With the columns ``subcommunity``, ``term``, ``effect``, ``lower``, ``upper``, ``p`` and
        ``q``. A term is a numeric column, or ``column::level``. An effect, with its 95% interval,
        is in percentage points of abundance: for one unit more, or against the reference. A
        term's test of the whole composition has the subcommunity ``all``, and no effect. An
        interaction's term is its two terms, joined by ``*``; their main effects then hold at the
        other's mean or reference level. A curve's rows test the whole curve, and have no effect.
        ``q`` is the false discovery rate over the rows of one column, or of one interaction.
        ``attrs['explained']`` has the share of the variation that each explains.

    References
    ----------
    .. [1] Pustejovsky and Tipton (2018), J Bus Econ Stat 36(4), doi:10.1080/07350015.2016.1247004.

    Examples
    --------
    >>> first = pd.Series([0.1, 0.2, 0.3, 0.6, 0.7, 0.8], list("abcdef"))
    >>> abundance = pd.DataFrame({"one": first, "two": 1 - first})
    >>> metadata = pd.DataFrame({"diet": ["fibre"] * 3 + ["meat"] * 3}, first.index)
    >>> associate(abundance, metadata, ["diet"]).round(3).iloc[0].tolist()
    ['one', 'diet::meat', 50.0, 27.33, 72.67, 0.004, 0.004]
    """
    association = estimate_effects(
        abundance, metadata, covariates, subject, reference_levels, adjust_for, curves
    )
    warn_of(association.notices)
    association.table.attrs["explained"] = association.explained
    return association.table

"""Test which of many measurements go with each subcommunity."""

from __future__ import annotations

from collections.abc import Sequence

import pandas as pd

from ..core import warn_of


def associate_measurements(
    abundance: pd.DataFrame,
    measurements: pd.DataFrame,
    metadata: pd.DataFrame | None = None,
    subject: str | None = None,
    adjust_for: Sequence[str] | None = None,
) -> pd.DataFrame:
    """Test each measurement against each subcommunity, by itself and by ranks.

    Parameters
    ----------
    abundance : DataFrame
        Samples by subcommunities, from a fit or from ``predict``.
    measurements : DataFrame or qiime2.Metadata
        Samples by numbers, such as metabolites. Each is tested in the samples that have it.
    metadata : DataFrame or qiime2.Metadata, optional
    subject : str, optional
        Its column of subjects, or of cages or households, which then are the unit of evidence.
    adjust_for : list of str, optional
        Its columns to allow for, such as the cohort or the batch.

    Returns
    -------
    DataFrame
        A row for each pair: ``subcommunity``, ``measurement``, ``effect``, ``p`` and ``q``. The
        effect is Spearman's rank correlation, once ``adjust_for`` is allowed for and a subject's
        samples are weighted. ``q`` is the false discovery rate over all rows.

    Examples
    --------
    >>> first = pd.Series([0.1, 0.2, 0.3, 0.6, 0.7, 0.8], list("abcdef"))
    >>> abundance = pd.DataFrame({"one": first, "two": 1 - first})
    >>> acids = pd.DataFrame({"butyrate": [1, 3, 2, 50, 700, 900]}, first.index)
    >>> associate_measurements(abundance, acids).round(3).iloc[0].tolist()
    ['one', 'butyrate', 0.943, 0.007, 0.007]
    """
    from ..questions import screen_measurements

    screening = screen_measurements(abundance, measurements, metadata, subject, adjust_for)
    warn_of(screening.notices)
    return screening.table

"""The shares of a model's minor subcommunities."""

from __future__ import annotations

from typing import Any

import pandas as pd

from ..core import warn_of
from ..results import Model


def minor_abundance(table: Any, model: Model) -> pd.DataFrame:
    """Give each sample's share in each of the model's minor subcommunities.

    Parameters
    ----------
    table : DataFrame or biom.Table
        Counts or proportions, of the fitted samples or of new ones.
    model : Model
        From ``analyze``. ``Model.minor`` lists the features that are added up.

    Returns
    -------
    DataFrame
        Samples by ``minor-1``, ``minor-2`` and so on, and ``other``. Each row sums to 1.
    """
    from ..analysis import minor_shares

    shares, notices = minor_shares(table, model)
    warn_of(notices)
    return shares

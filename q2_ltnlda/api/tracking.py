"""Follow each subject through time."""

from __future__ import annotations

from typing import Any

import pandas as pd

from ..core import warn_of
from ..results import Model
from .held_out import predict_as_fitted


def track(
    table: Any,
    model: Model,
    metadata: pd.DataFrame,
    subject: str,
    time: str,
    baseline: float | str | None = None,
    donor: str | None = None,
) -> pd.DataFrame:
    """Measure how far each sample has moved, and how much of it came from a donor.

    Parameters
    ----------
    table : DataFrame or biom.Table
        Counts or proportions. Samples that the model was not fitted to are predicted.
    model : Model
    metadata : DataFrame or qiime2.Metadata
    subject, time : str
        Its column of subjects, and of numbers or dates.
    baseline : number or str, optional
        A subject's samples up to this time are their baseline. By default it is their first.
    donor : str, optional
        Its column that names each recipient's source among the subjects.

    Returns
    -------
    DataFrame
        A row for each sample, with NaN where a measure does not apply. ``moved`` is the share that
        changed subcommunity since the subject's last visit, ``time-since-last`` ago.
        ``from-baseline`` is the same since the baseline. With a donor, each later sample is divided
        into ``from-donor``, ``from-self`` and ``from-neither``. ``from-unrelated-donor`` is what
        another donor would get: ``from-donor`` means nothing unless it is well above that.

    Examples
    --------
    >>> from q2_ltnlda import model_from_compositions
    >>> model = model_from_compositions(pd.DataFrame([[1, 0], [0, 1]], ["x", "y"], ["a", "b"]))
    >>> table = pd.DataFrame([[900, 100], [400, 600], [800, 200]], list("pqr"), ["a", "b"])
    >>> metadata = pd.DataFrame({"mouse": "m1", "day": [0, 3, 9]}, table.index)
    >>> track(table, model, metadata, "mouse", "day")["from-baseline"].round(1).tolist()
    [0.0, 0.5, 0.1]
    """
    from ..questions import Columns, follow_subjects

    columns = Columns(subject, time, donor or None)
    tracking = follow_subjects(table, model, metadata, columns, baseline, predict_as_fitted)
    warn_of(tracking.notices)
    return tracking.changes

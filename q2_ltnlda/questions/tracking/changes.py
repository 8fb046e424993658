"""How much of each sample changed subcommunity, and what gave way to what."""

from __future__ import annotations

import numpy as np
import pandas as pd

from .visits import Visits

MOVED = "moved"
FROM_BASELINE = "from-baseline"
TIME_SINCE_LAST = "time-since-last"
# Keeps a visit at which nothing moved from dividing by zero.
_TINY = 1e-300


def _share_changed(before: np.ndarray, after: np.ndarray) -> np.ndarray:
    return np.asarray(np.abs(after - before).sum(axis=1) / 2)


def baseline_means(abundance: pd.DataFrame, visits: Visits) -> pd.DataFrame:
    """Give a row for each subject that has a baseline."""
    baseline = visits.dated[visits.dated["is_baseline"]]
    return abundance.loc[baseline.index].groupby(baseline["subject"], sort=False).mean()


def changes_of(abundance: pd.DataFrame, visits: Visits, visits_back: int = 1) -> pd.DataFrame:
    """Give a row for each sample that has a time. The last visit is so many ``visits_back``."""
    dated = visits.dated
    own_visit = pd.MultiIndex.from_frame(dated[["subject", "time"]])
    by_visit = visits.means(abundance)
    at_last_visit = by_visit.groupby(level="subject").shift(visits_back).reindex(own_visit)
    last_time = (
        by_visit.index.to_frame()["time"]
        .groupby(level="subject")
        .shift(visits_back)
        .reindex(own_visit)
    )
    at_baseline = baseline_means(abundance, visits).reindex(dated["subject"])
    shares = abundance.loc[dated.index].to_numpy()
    columns = {
        MOVED: _share_changed(at_last_visit.to_numpy(), shares),
        FROM_BASELINE: _share_changed(at_baseline.to_numpy(), shares),
        TIME_SINCE_LAST: dated["time"].to_numpy() - last_time.to_numpy(),
    }
    return pd.DataFrame(columns, dated.index)


def flows_of(abundance: pd.DataFrame, visits: Visits) -> np.ndarray:
    """Give the share of a sample that a row's subcommunity gives to a column's, between visits.

    No read is followed, so each loss is paired with the gains in proportion. Each subject counts
    once, however many visits it has.
    """
    steps = visits.means(abundance).groupby(level="subject").diff().dropna()
    subject = steps.index.get_level_values("subject")
    weight = 1 / subject.value_counts()[subject].to_numpy() / max(subject.nunique(), 1)
    losses = (-steps).clip(lower=0).to_numpy()
    gains = steps.clip(lower=0).to_numpy()
    return np.asarray(
        (losses * weight[:, None]).T @ (gains / (gains.sum(axis=1, keepdims=True) + _TINY))
    )

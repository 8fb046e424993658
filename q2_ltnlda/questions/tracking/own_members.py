"""Does a subject keep their own members of a subcommunity, and do those come back after a fall?"""

from __future__ import annotations

import numpy as np
import pandas as pd
from scipy import sparse

from ...core import indicator
from ...data import as_shares
from .changes import baseline_means
from .dividing import Divider
from .visits import Visits

# A subject has a subcommunity at the baseline from the first share, and still has it from the
# second. With less, its members are mostly stray reads of others.
HAS_AT_BASELINE = 0.1
STILL_HAS = 0.05
# Of its share at the baseline: it fell if it went under the first, and is back from the second.
FELL_TO = 0.25
IS_BACK_FROM = 0.5
# Bounds the cost in a large study.
_MOST_STRANGERS = 20

RECOVERED = "recovered"
PARTLY_REFILLED = "partly refilled"
REFILLED = "refilled"
CANNOT_TELL = "back"
NOT_BACK = "not back"
STAYED = "stayed"
# Where strangers have this much in common, a subject's own members cannot be told from theirs.
_TOO_ALIKE = 0.8
# Of the way from what strangers share to all: beyond the first the members are the subject's own,
# and short of the second they are as good as a stranger's.
_OWN_FROM = 1 / 3
_OTHERS_UP_TO = 0.1


def _fate(course: pd.Series) -> str:
    if course["lowest"] >= FELL_TO * course["baseline"]:
        return STAYED
    if course["last"] < IS_BACK_FROM * course["baseline"]:
        return NOT_BACK
    strangers = course["strangers"]
    if np.isnan(strangers) or strangers >= _TOO_ALIKE:
        return CANNOT_TELL
    lead = (course["own"] - strangers) / (1 - strangers)
    if lead >= _OWN_FROM:
        return RECOVERED
    if lead > _OTHERS_UP_TO:
        return PARTLY_REFILLED
    has_mostly_others = course["own"] < 0.5
    return REFILLED if has_mostly_others else CANNOT_TELL


def _in_common(first: sparse.csr_matrix, second: sparse.csr_matrix) -> np.ndarray:
    """Give the share of each row that the other table's row has in the same features."""
    return np.asarray(first.minimum(second).sum(axis=1)).ravel()


def _with_strangers(
    before: sparse.csr_matrix, later: sparse.csr_matrix, own: np.ndarray
) -> np.ndarray:
    """Compare each row of ``before`` with rows of ``later`` other than any ``own`` row."""
    count = later.shape[0]
    shifts = np.unique(np.linspace(0, count - 1, min(count, _MOST_STRANGERS + 1)).astype(int))
    others = (own[:, None] + shifts) % count
    overlaps = np.column_stack([_in_common(before, later[rows]) for rows in others.T])
    return np.asarray(pd.DataFrame(overlaps).mask(others == own[:, None]).mean(axis=1))


class _Members:
    """The members of each subcommunity in some samples, which are divided once for all."""

    def __init__(self, divider: Divider, sample_ids: pd.Index) -> None:
        self._ids = sample_ids
        rows = divider.rows(sample_ids)
        self._abundance = divider.abundance[rows]
        self._divided = divider.divide(rows)

    def by_subject(self, row: int, subject: pd.Series, subjects: pd.Index) -> sparse.csr_matrix:
        """Pool the reads of subcommunity ``row`` in these samples, for each of ``subjects``."""
        number = subjects.get_indexer(subject.reindex(self._ids))
        weights = indicator(number, len(subjects)).multiply(self._abundance[:, row]).tocsr()
        return as_shares((weights @ self._divided.members(row)).tocsr())


def _last_having(shares: pd.Series, visits: Visits) -> pd.Series:
    """Give the subject of each sample of the last visit after the baseline that has this much."""
    later = visits.dated[~visits.dated["is_baseline"]]
    at_visit = shares[later.index].groupby([later["subject"], later["time"]]).transform("mean")
    having = later[at_visit >= STILL_HAS]
    is_last = having["time"] == having.groupby("subject")["time"].transform("max")
    return having.loc[is_last, "subject"]


def _shares_in_course(shares: pd.Series, at_baseline: pd.Series, visits: Visits) -> pd.DataFrame:
    """Give a row for each subject that has a subcommunity at the baseline, and a later visit."""
    later = visits.dated[~visits.dated["is_baseline"]]
    by_visit = shares[later.index].groupby([later["subject"], later["time"]]).mean()
    by_subject = by_visit.groupby(level="subject")
    course = pd.DataFrame(
        {
            "baseline": at_baseline[at_baseline >= HAS_AT_BASELINE],
            "lowest": by_subject.min(),
            "lowest-at": by_subject.idxmin().map(lambda visit: visit[1]),
            "last": by_subject.last(),
        }
    )
    return course.dropna().rename_axis("subject")


def own_members(abundance: pd.DataFrame, visits: Visits, divider: Divider) -> pd.DataFrame:
    """Give a row for each subcommunity and subject that had it at the baseline.

    ``own`` is how much of its baseline members it has at the last visit that has it. ``strangers``
    is the same against other subjects' last such visits.
    """
    dated = visits.dated
    at_baseline = baseline_means(abundance, visits)
    baseline = dated.loc[dated["is_baseline"], "subject"]
    last = {name: _last_having(shares, visits) for name, shares in abundance.items()}
    needed = pd.concat([baseline, *last.values()]).index.unique()
    columns = [
        "subject",
        "subcommunity",
        "baseline",
        "lowest",
        "lowest-at",
        "last",
        "own",
        "strangers",
        "fate",
    ]
    if dated["is_baseline"].all() or baseline.empty:
        return pd.DataFrame(columns=columns)
    members = _Members(divider, needed)
    courses = []
    for row, name in enumerate(abundance):
        course = _shares_in_course(abundance[name], at_baseline[name], visits)
        course = course.assign(subcommunity=name, own=np.nan, strangers=np.nan)
        having = pd.Index(last[name].unique())
        if len(course) and len(having):
            before = members.by_subject(row, baseline, course.index)
            later = members.by_subject(row, last[name], having)
            own = having.get_indexer(course.index)
            course["own"] = np.where(own >= 0, _in_common(before, later[own]), np.nan)
            course["strangers"] = _with_strangers(before, later, own)
        courses.append(course.assign(fate=[_fate(one) for _, one in course.iterrows()]))
    return pd.concat(courses).reset_index()[columns]

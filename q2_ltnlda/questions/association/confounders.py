"""Find what differs between the compared samples besides the tested column."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
import pandas as pd

from ...core import Notice, some_of
from ...data import Column, as_groups, is_named_like_batches, read_nuisance
from .clusters import nested_columns
from .design import Design
from .regression import beyond, false_discovery_rates, gain_from

# For all columns together. Half of 5%, since the tests of few samples are approximate.
_FALSE_ALARMS = 0.025
# Of a tested column's variation: a column that explains less cannot mislead much, and one that
# explains more says the same in other words.
_LEAST_OVERLAP, _SAME_THING = 0.05, 0.95
_MOST_LEVELS, _LEAST_FILLED = 50, 0.8
# With more reads than this, a sample's shares hardly depend on its depth.
_DEEP = 10_000

Matrices = dict[str, np.ndarray]


def _as_matrix(column: Column) -> np.ndarray | None:
    values = column.values
    if values.count() < _LEAST_FILLED * len(values) or values.nunique() < 2:
        return None
    if column.is_numeric:
        return np.asarray(values.fillna(values.mean()))[:, None]
    if values.nunique() > min(_MOST_LEVELS, len(values) / 3):
        return None
    return pd.get_dummies(values).to_numpy(float)


def _unused_columns(design: Design) -> Iterator[tuple[str, np.ndarray]]:
    """Columns that lie within the treatments are for the check of clusters."""
    used = {*design.values, design.question.subject, *(it.name for it in nested_columns(design))}
    for name, values in design.metadata.items():
        if name not in used and (matrix := _as_matrix(read_nuisance(values))) is not None:
            yield str(name), matrix


def _terms_of(column: Column, design: Design) -> np.ndarray:
    return design.matrix[:, [it is not None and it.columns == (column,) for it in design.owners]]


def _overlap(design: Design, column: Column, other: np.ndarray) -> tuple[float, float]:
    """Give how much of a tested column the other explains, given the rest, and its p-value."""
    own = _terms_of(column, design)
    rest, spread = design.without([column.name]), other.std(axis=0)
    standard = (other - other.mean(axis=0)) / np.where(spread > 0, spread, 1)
    before, after = beyond(rest, own), beyond(np.hstack([rest, standard]), own)
    share = float(1 - (after**2).sum() / (before**2).sum())
    gain = gain_from(other, rest, own, design.subject) if share >= _LEAST_OVERLAP else None
    return share, 1.0 if gain is None else gain.joint_p_of_all


def _least_q(added: np.ndarray, given: np.ndarray, shares: np.ndarray, design: Design) -> float:
    """NaN if the columns add nothing."""
    if (gain := gain_from(added, given, shares, design.subject)) is None:
        return np.nan
    return float(false_discovery_rates(np.append(gain.joint_p, gain.joint_p_of_all)).min())


def _confounders(design: Design, column: Column, others: Matrices, shares: np.ndarray) -> list[str]:
    """Give the columns that go with a tested one, and with the shares beyond that."""
    overlaps = {name: _overlap(design, column, matrix) for name, matrix in others.items()}
    companions = [
        name
        for name, (share, p) in overlaps.items()
        if p <= _FALSE_ALARMS / len(others) and share <= _SAME_THING
    ]
    return [
        name
        for name in companions
        if _least_q(others[name], design.matrix, shares, design) <= _FALSE_ALARMS / len(companions)
    ]


def _suspect_batches(
    design: Design, column: Column, batches: Matrices, shares: np.ndarray
) -> tuple[list[str], list[str]]:
    """Give the batches that may confound a tested column, and those that coincide with it.

    Few samples may tell a batch from the treatment, so it is enough that it fits better.
    """
    rest, suspects, twins = design.without([column.name]), [], []
    for name, matrix in batches.items():
        if _overlap(design, column, matrix)[1] > _FALSE_ALARMS / len(batches):
            continue
        q = _least_q(matrix, design.matrix, shares, design)
        if q < _least_q(design.matrix, np.hstack([rest, matrix]), shares, design):
            q = min(q, _least_q(matrix, rest, shares, design))
        if q <= _FALSE_ALARMS / len(batches):
            suspects.append(name)
        elif np.isnan(q):
            twins.append(name)
    return suspects, twins


def about_confounders(design: Design, shares: np.ndarray) -> list[Notice]:
    """Every unused column is tried by its values. One that is named like batches is tried again."""
    others, notices = dict(_unused_columns(design)), []
    batches = {name: matrix for name, matrix in others.items() if is_named_like_batches(name)}
    for column in design.covariates.columns:
        suspects, twins = _suspect_batches(design, column, batches, shares)
        confounders = list(dict.fromkeys(_confounders(design, column, others, shares) + suspects))
        if confounders:
            message = (
                f"Add {some_of(confounders)} to adjust_for, unless {column.name!r} is its cause: "
                f"it goes with both {column.name!r} and the shares, so its effect may be credited "
                f"to {column.name!r}."
            )
            notices.append(Notice("confounders", message, tuple(confounders)))
        if twins:
            message = (
                f"Report that an effect of {column.name!r} may be one of {some_of(twins)}: the two "
                "coincide, so these samples cannot tell them apart."
            )
            notices.append(Notice("confounded", message, tuple(twins)))
    return notices


def uneven_depths(design: Design, reads: np.ndarray) -> list[tuple[str, float, float]]:
    """Give each tested column that goes with the depth, and the usual depths at its two ends."""
    depth, found = np.log(reads)[:, None], []
    for column in design.covariates.columns:
        gain = gain_from(design.matrix, design.without([column.name]), depth, design.subject)
        if gain is not None and gain.joint_p_of_all <= _FALSE_ALARMS:
            values = column.values.to_numpy()
            groups = values > values.mean() if column.is_numeric else values
            usual = pd.Series(reads).groupby(groups).median()
            found.append((column.name, float(usual.min()), float(usual.max())))
    return found


def about_depth(design: Design, reads: np.ndarray) -> list[Notice]:
    return [
        Notice(
            "depth",
            f"Rarefy the table to one depth, and predict again, before you trust a small effect of "
            f"{name!r}: the sequencing depth goes with it, from about {low:,.0f} reads to "
            f"{high:,.0f}. The shares of shallow samples are less exact, and that alone can look "
            "like an effect.",
        )
        for name, low, high in uneven_depths(design, reads)
        if low < min(_DEEP, high / 2)
    ]


def about_correction(design: Design, batches: str | None) -> list[Notice]:
    """Name a correction of these ``batches``, unless the tested columns are balanced in them."""
    if batches is None:
        return []
    tested = list(design.covariates.columns)
    if batches in design.metadata:
        batch = pd.get_dummies(as_groups(design.metadata[batches]).values).to_numpy(float)
        tested = [it for it in tested if _explained_by(batch, design, it) >= _LEAST_OVERLAP]
    if not tested:
        return []
    message = (
        f"Test the uncorrected table, with {batches!r} in adjust_for: this one was corrected for "
        f"{batches!r}. Where {some_of(it.name for it in tested)} goes with the batches, a "
        "correction can remove its effect, or make a false one."
    )
    return [Notice("corrected-table", message, (batches,))]


def _explained_by(groups: np.ndarray, design: Design, column: Column) -> float:
    own = _terms_of(column, design)
    return float(1 - (beyond(groups, own) ** 2).sum() / (own**2).sum())

"""Find what differs between the compared samples besides the tested column."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...core import Notice, some_of
from ...data import Column, as_groups, is_named_like_batches, read_nuisance
from .clusters import nested_columns
from .design import Design
from .regression import beyond, false_discovery_rates, gain_from, span_of

# For all columns together. Half of 5%, since the tests of few samples are approximate.
_FALSE_ALARMS = 0.025
# A column that explains less of a tested column's variation cannot mislead much.
_LEAST_OVERLAP = 0.05
# One that explains more says the same in other words.
_SAME_THING = 0.95
# A column with more levels, or with values in fewer of the samples, is not tried.
_MOST_LEVELS = 50
_LEAST_FILLED = 0.8
# With more reads than this, a sample's shares hardly depend on its depth.
_DEEP = 10_000

Matrices = dict[str, np.ndarray]


class _Overlap(NamedTuple):
    """The share of a tested column that another explains, given the rest of the design."""

    share: float
    p: float


class _SuspectBatches(NamedTuple):
    """The columns of batches that may confound a tested column, and those that coincide with it."""

    confounding: list[str]
    coinciding: list[str]


class UnevenDepth(NamedTuple):
    """A tested column that goes with the depth, and the usual depths at its two ends."""

    name: str
    low: float
    high: float


def _as_matrix(column: Column) -> np.ndarray | None:
    """Code a column for a regression. None if it is too empty, constant or finely divided."""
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
    nested = [cluster.name for cluster in nested_columns(design)]
    used = {*design.values, design.question.subject, *nested}
    for name, values in design.metadata.items():
        if name not in used and (matrix := _as_matrix(read_nuisance(values))) is not None:
            yield str(name), matrix


def _main_effects(column: Column, design: Design) -> np.ndarray:
    """Give the part of the matrix that codes this column alone."""
    is_of_column = [term is not None and term.columns == (column,) for term in design.owners]
    return design.matrix[:, is_of_column]


def _overlap(design: Design, column: Column, unused: np.ndarray) -> _Overlap:
    rest = design.without([column.name])
    # Orthonormal, so that the choice of a baseline plays no part.
    tested = span_of(beyond(rest, _main_effects(column, design))).basis
    spread = unused.std(axis=0)
    standardised = (unused - unused.mean(axis=0)) / np.where(spread > 0, spread, 1)
    after = beyond(np.hstack([rest, standardised]), tested)
    share = float(1 - (after**2).sum() / tested.shape[1])
    gain = gain_from(unused, rest, tested, design.subject) if share >= _LEAST_OVERLAP else None
    return _Overlap(share=share, p=1.0 if gain is None else gain.joint_p_of_all)


def _least_q(added: np.ndarray, given: np.ndarray, shares: np.ndarray, design: Design) -> float:
    """Give the clearest effect's q, of ``added`` beyond ``given``. NaN if it adds nothing."""
    gain = gain_from(added, given, shares, design.subject)
    if gain is None:
        return np.nan
    return float(false_discovery_rates(np.append(gain.joint_p, gain.joint_p_of_all)).min())


def _confounders(design: Design, column: Column, unused: Matrices, shares: np.ndarray) -> list[str]:
    """Give the columns that go with a tested one, and with the shares beyond that."""
    overlaps = {name: _overlap(design, column, matrix) for name, matrix in unused.items()}
    companions = [
        name
        for name, overlap in overlaps.items()
        if overlap.p <= _FALSE_ALARMS / len(unused) and overlap.share <= _SAME_THING
    ]
    return [
        name
        for name in companions
        if _least_q(unused[name], design.matrix, shares, design) <= _FALSE_ALARMS / len(companions)
    ]


def _suspect_batches(
    design: Design, column: Column, batches: Matrices, shares: np.ndarray
) -> _SuspectBatches:
    """Few samples may tell a batch from the treatment, so it is enough that it fits better."""
    rest = design.without([column.name])
    suspects = _SuspectBatches(confounding=[], coinciding=[])
    for name, batch in batches.items():
        threshold = _FALSE_ALARMS / len(batches)
        if _overlap(design, column, batch).p > threshold:
            continue
        q_of_batch = _least_q(batch, design.matrix, shares, design)
        q_of_treatment = _least_q(design.matrix, np.hstack([rest, batch]), shares, design)
        if q_of_batch < q_of_treatment:
            q_of_batch = min(q_of_batch, _least_q(batch, rest, shares, design))
        if q_of_batch <= threshold:
            suspects.confounding.append(name)
        elif np.isnan(q_of_batch):
            suspects.coinciding.append(name)
    return suspects


def about_confounders(design: Design, shares: np.ndarray) -> list[Notice]:
    """Every unused column is tried by its values. One that is named like batches is tried again."""
    unused = dict(_unused_columns(design))
    batches = {name: matrix for name, matrix in unused.items() if is_named_like_batches(name)}
    notices = []
    for column in design.covariates.columns:
        suspects = _suspect_batches(design, column, batches, shares)
        confounders = _confounders(design, column, unused, shares)
        confounders = list(dict.fromkeys(confounders + suspects.confounding))
        if confounders:
            message = (
                f"Add {some_of(confounders)} to adjust_for, unless {column.name!r} is its cause: "
                f"it goes with both {column.name!r} and the shares, so its effect may be credited "
                f"to {column.name!r}."
            )
            notices.append(Notice("confounders", message, tuple(confounders)))
        if twins := suspects.coinciding:
            message = (
                f"Report that an effect of {column.name!r} may be one of {some_of(twins)}: the two "
                "coincide, so these samples cannot tell them apart."
            )
            notices.append(Notice("confounded", message, tuple(twins)))
    return notices


def uneven_depths(design: Design, reads: np.ndarray) -> list[UnevenDepth]:
    log_depth = np.log(reads)[:, None]
    uneven = []
    for column in design.covariates.columns:
        gain = gain_from(design.matrix, design.without([column.name]), log_depth, design.subject)
        if gain is not None and gain.joint_p_of_all <= _FALSE_ALARMS:
            values = column.values.to_numpy()
            groups = values > values.mean() if column.is_numeric else values
            usual = pd.Series(reads).groupby(groups).median()
            uneven.append(UnevenDepth(column.name, low=float(usual.min()), high=float(usual.max())))
    return uneven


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
        tested = [
            column for column in tested if _explained_by(batch, design, column) >= _LEAST_OVERLAP
        ]
    if not tested:
        return []
    names = some_of(column.name for column in tested)
    message = (
        f"Test the uncorrected table, with {batches!r} in adjust_for: this one was corrected for "
        f"{batches!r}. Where {names} goes with the batches, a "
        "correction can remove its effect, or make a false one."
    )
    return [Notice("corrected-table", message, (batches,))]


def _explained_by(groups: np.ndarray, design: Design, column: Column) -> float:
    """Give the share of a tested column's variation that lies between these groups."""
    tested = _main_effects(column, design)
    return float(1 - (beyond(groups, tested) ** 2).sum() / (tested**2).sum())

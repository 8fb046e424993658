"""Check that the batches can be compared within the categories that are to be kept."""

from __future__ import annotations

import numpy as np
import pandas as pd
from scipy.sparse.csgraph import connected_components

from ...core import InputError, Notice, some_of
from ...data import read_column
from ...results import Batches

# Of the samples, those whose number another batch has too. Fewer, and it is a measurement.
_LEAST_COMPARABLE = 0.75
# Cramér's V. At 70 to 30 in two batches it is 0.4.
_UNBALANCED = 0.3


def _held(batches: Batches, keep: pd.Series) -> pd.DataFrame:
    """Count the samples of each category in each batch."""
    is_known = keep.notna().to_numpy() & (batches.number >= 0)
    return pd.crosstab(keep[is_known].to_numpy(), batches.number[is_known])


def require_categories(batches: Batches, keep: pd.Series) -> None:
    """Refuse a column of measurements, whose values few batches share."""
    held = _held(batches, keep)
    comparable = held[(held > 0).sum(axis=1) > 1].to_numpy().sum()
    is_measurement = read_column(keep).is_numeric and len(held) > 2 * held.shape[1]
    if is_measurement and comparable < _LEAST_COMPARABLE * held.to_numpy().sum():
        raise InputError(
            f"Put the numbers of {keep.name!r} into a few ranges, such as low and high, and give "
            f"those as keep: it has {len(held):,} values, and batches are compared only among "
            "samples that share one."
        )


def require_unconfounded(batches: Batches, keep: pd.Series) -> None:
    """Every value of ``keep`` must be linked to every other, by batches that hold several."""
    held = _held(batches, keep)
    components, component = connected_components(held.to_numpy() @ held.to_numpy().T)
    if components > 1:
        is_apart = component == np.bincount(component).argmin()
        raise InputError(
            f"Choose another column for keep, or use the table as it is: {keep.name!r} is "
            f"confounded with {batches.column!r}. No batch that holds "
            f"{some_of(held.index[is_apart])} also holds {some_of(held.index[~is_apart])}, so "
            "nothing can tell their difference from a batch's bias."
        )


def about_imbalance(batches: Batches, keep: pd.Series) -> list[Notice]:
    """Warn if the categories are spread over the batches more unevenly than by chance."""
    held = _held(batches, keep).to_numpy()
    if min(held.shape) < 2:
        return []
    expected = np.outer(held.sum(axis=1), held.sum(axis=0)) / held.sum()
    chi_squared = ((held - expected) ** 2 / expected).sum()
    degrees_of_freedom = np.prod(np.array(held.shape) - 1)
    beyond_chance = chi_squared - degrees_of_freedom
    if beyond_chance < _UNBALANCED**2 * held.sum() * (min(held.shape) - 1):
        return []
    message = (
        f"To test {keep.name!r}, use the uncorrected table, with {batches.column!r} in adjust_for: "
        "the two go together, so a test of the corrected table can find false differences."
    )
    return [Notice("unbalanced-keep", message)]

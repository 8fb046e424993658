"""Checks that a table's cells are counts of reads, or proportions."""

from dataclasses import replace
from typing import Optional

import numpy as np

from ...core import InputError, InputPolicy, Notice
from .nesting import refuse_nested_ranks
from .proportions import are_proportions, as_parts
from .table import CountTable
from .wording import counted, listed, notice_about

# Beyond this, float64 no longer holds every whole number.
MOST_READS = 2**53
# Arithmetic upstream leaves counts such as 2.9999999999999996.
_FLOAT_NOISE = 1e-12


def require_amounts(table: CountTable) -> None:
    values = table.counts.data
    for is_bad, remedy, what in (
        (np.isnan(values), "Fill in the missing counts, with 0 for no reads", "NaN (missing)"),
        (np.isinf(values), "Use the table of raw read counts", "infinite"),
        (values < 0, "Use raw read counts, from before any log or CLR transform", "negative"),
    ):
        if is_bad.any():
            raise InputError(f"{remedy}. The table has {_cells(table, is_bad, what)}.")


def whole_counts(
    table: CountTable, policy: Optional[InputPolicy]
) -> tuple[CountTable, list[Notice]]:
    """Check a table's values, and make them int64. An action with no ``policy`` never rounds."""
    require_amounts(table)
    values = table.counts.data
    if values.sum() >= MOST_READS:
        raise InputError(
            f"Use the table of raw read counts. This one adds up to {values.sum():.3g} reads, "
            f"and at most {MOST_READS:.3g} can be counted exactly."
        )

    refuse_nested_ranks(table)
    is_fractional = _is_fractional(values)
    if is_fractional.any():
        _refuse_proportions(table, policy or InputPolicy())
        _require_rounding_allowed(table, is_fractional, policy)
    notices = notice_about(
        "rounded-counts",
        f"Rounded {counted(int(is_fractional.sum()), 'fractional count')} to whole numbers",
        _features_at(table, is_fractional),
        "feature",
    )

    counts = table.counts.copy()
    counts.data = np.rint(values).astype(np.int64)
    counts.eliminate_zeros()
    if not counts.nnz:
        raise InputError(
            "Give a table that has reads, and check any filtering done before: it is empty, "
            f"with every count 0{' after rounding' if notices else ''}."
        )
    return replace(table, counts=counts), notices


def _require_rounding_allowed(
    table: CountTable, is_fractional: np.ndarray, policy: Optional[InputPolicy]
) -> None:
    if policy is None:
        raise InputError(
            "Use raw read counts, or round estimated ones to whole numbers first. The table "
            f"has {_cells(table, is_fractional, 'fractional')}."
        )
    if policy.fractional_counts != "round":
        raise InputError(
            "Use raw read counts, or pass --p-fractional-counts round (in Python, "
            "fractional_counts='round') if these are estimated counts. If they are "
            "proportions, import them as RelativeFrequency, or make each sample add up to 1. "
            f"The table has {_cells(table, is_fractional, 'fractional')}."
        )


def _refuse_proportions(table: CountTable, policy: InputPolicy) -> None:
    if are_proportions(table, policy):
        raise InputError(
            "Use the table of raw read counts: this one holds relative abundances, which have no "
            "reads to score or divide. analyze, the fits and predict do take proportions."
        )
    if np.allclose(table.feature_reads[table.feature_reads > 0], 1, rtol=0.005):
        raise InputError(
            "Swap the table's samples and features, or use raw read counts: it holds relative "
            "abundances in which every feature sums to 1, where every sample should."
        )


def counts_or_parts(table: CountTable, policy: InputPolicy) -> tuple[CountTable, list[Notice]]:
    """Do as ``whole_counts``, but turn proportions into parts of a large whole, and say so."""
    values = table.counts.data
    is_usable = np.isfinite(values).all() and (values > 0).all()
    if is_usable and _is_fractional(values).any() and are_proportions(table, policy):
        refuse_nested_ranks(table)
        return as_parts(table)
    return whole_counts(table, policy)


def _is_fractional(values: np.ndarray) -> np.ndarray:
    return np.asarray(np.abs(values - np.rint(values)) > _FLOAT_NOISE * values)


def _features_at(table: CountTable, marked: np.ndarray) -> list[str]:
    return [table.feature_ids[column] for column in np.unique(table.counts.indices[marked])]


def _cells(table: CountTable, marked: np.ndarray, adjective: str) -> str:
    cells = counted(int(marked.sum()), f"{adjective} count")
    return f"{cells}, in {listed(_features_at(table, marked), 'feature')}"

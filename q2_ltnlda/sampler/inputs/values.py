"""Checks that a table's cells are counts of reads."""

from dataclasses import replace

import numpy as np

from ..problems import InputError, Notice
from ..settings import InputPolicy
from .table import CountTable
from .wording import counted, listed, notice_about

# Beyond this, float64 no longer holds every whole number.
MOST_READS = 2**53
# Arithmetic upstream leaves counts such as 2.9999999999999996.
_FLOAT_NOISE = 1e-12
# Proportions that were written with few digits do not add up exactly.
_TOTAL_TOLERANCE = 0.005


def whole_counts(table: CountTable, policy: InputPolicy) -> tuple[CountTable, list[Notice]]:
    """Check a table's values, and turn them into integers.

    Parameters
    ----------
    table : CountTable
    policy : InputPolicy
        Says whether fractional counts are rounded.

    Returns
    -------
    CountTable
        Of int64, with at least one read.
    list of Notice

    Raises
    ------
    InputError
        If the values are not counts, or are all zero.
    """
    values = table.counts.data
    for is_bad, remedy, what in (
        (np.isnan(values), "Fill in the missing counts, with 0 for no reads", "NaN (missing)"),
        (np.isinf(values), "Use the table of raw read counts", "infinite"),
        (values < 0, "Use raw read counts, from before any log or CLR transform", "negative"),
    ):
        if is_bad.any():
            raise InputError(f"{remedy}. The table has {_cells(table, is_bad, what)}.")
    if values.sum() >= MOST_READS:
        raise InputError(
            f"Use the table of raw read counts. This one adds up to {values.sum():.3g} reads, "
            f"and at most {MOST_READS:.3g} can be counted exactly."
        )

    rounded = np.rint(values)
    is_fractional = np.abs(values - rounded) > _FLOAT_NOISE * values
    if is_fractional.any():
        _refuse_proportions(table)
        if policy.fractional_counts != "round":
            raise InputError(
                "Use raw read counts, or pass --p-fractional-counts round (in Python, "
                "fractional_counts='round') if these are estimated counts. "
                f"The table has {_cells(table, is_fractional, 'fractional')}."
            )
    notices = notice_about(
        "rounded-counts",
        f"Rounded {counted(int(is_fractional.sum()), 'fractional count')} to whole numbers",
        _features_at(table, is_fractional),
        "feature",
    )

    counts = table.counts.copy()
    counts.data = rounded.astype(np.int64)
    counts.eliminate_zeros()
    if not counts.nnz:
        raise InputError(
            "Give a table that has reads, and check any filtering done before: it is empty, "
            f"with every count 0{' after rounding' if notices else ''}."
        )
    return replace(table, counts=counts), notices


def _refuse_proportions(table: CountTable) -> None:
    # Rounding cannot repair these: the model needs to know how many reads were seen.
    if _all_near(table.sample_reads, 1):
        sign = "every sample sums to 1"
    elif _all_near(table.sample_reads, 100):
        sign = "every sample sums to 100"
    elif _all_near(table.feature_reads, 1):
        sign = "every feature sums to 1"
    elif table.sample_reads.max() <= 1 + _TOTAL_TOLERANCE:
        sign = "no sample sums to more than 1"
    else:
        return
    raise InputError(
        "Use the table of raw read counts, from before it was normalised. "
        f"This one holds relative abundances: {sign}."
    )


def _all_near(totals: np.ndarray, target: float) -> bool:
    return bool(np.allclose(totals[totals > 0], target, rtol=_TOTAL_TOLERANCE))


def _features_at(table: CountTable, marked: np.ndarray) -> list[str]:
    return [table.feature_ids[column] for column in np.unique(table.counts.indices[marked])]


def _cells(table: CountTable, marked: np.ndarray, adjective: str) -> str:
    cells = counted(int(marked.sum()), f"{adjective} count")
    return f"{cells}, in {listed(_features_at(table, marked), 'feature')}"

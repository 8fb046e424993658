"""Tables of fractions or percentages, which do not say how many reads were seen."""

from dataclasses import replace

import numpy as np

from ...core import InputPolicy, Notice
from .table import CountTable
from .weighing import of_cells, reads_by_sample
from .wording import percent

# The reads that a sample counts as where nothing else limits them.
ASSUMED_DEPTH = 10_000.0
# A sample is held as this many parts, which the limit on its reads then weighs.
_PARTS = 2**30
# Proportions that were written with few digits do not add up exactly.
_ROUNDING = 0.02
# Stricter, for sums that could have another cause: estimated counts may add up to about 100.
_SLIGHT_ROUNDING = _ROUNDING / 4
# Percentages that leave out the unclassified still reach this in the fullest sample. Estimated
# counts go beyond 100 there.
_FULLEST_PERCENT = 10


def are_proportions(table: CountTable, policy: InputPolicy) -> bool:
    """Judge a table that has fractional values by its samples' sums."""
    totals = _positive(table.sample_reads)
    if np.allclose(totals, 1, rtol=_ROUNDING) or np.allclose(totals, 100, rtol=_SLIGHT_ROUNDING):
        return True
    if totals.max() <= 1 + _ROUNDING:
        is_transposed = np.allclose(_positive(table.feature_reads), 1, rtol=_SLIGHT_ROUNDING)
        return not is_transposed
    could_be_percentages = _FULLEST_PERCENT <= totals.max() <= 100 * (1 + _SLIGHT_ROUNDING)
    is_declared_counts = table.is_typed_as_counts or policy.fractional_counts == "round"
    return bool(could_be_percentages and not is_declared_counts)


def _positive(sums: np.ndarray) -> np.ndarray:
    return sums[sums > 0]


def as_parts(table: CountTable) -> tuple[CountTable, list[Notice]]:
    totals = table.sample_reads
    whole = 1 if totals.max() < 2 else 100
    least = _positive(totals).min()
    parts = table.counts.copy()
    largest_of_sample = parts.max(axis=1).toarray()[:, 0]
    # Rounded up, so that nothing rare is lost. Whole numbers add up alike in any order.
    parts.data = np.ceil(parts.data / of_cells(parts, largest_of_sample) * _PARTS)
    parts.data = np.ceil(parts.data / of_cells(parts, reads_by_sample(parts)) * _PARTS)
    message = f"The table was read as {'fractions' if whole == 1 else 'percentages'}, not as reads."
    if least < (1 - _ROUNDING) * whole:
        message += (
            f" Samples add up to as little as {percent(least / whole)}, and were scaled to 100%."
        )
    table = replace(table, counts=parts.astype(np.int64), has_depth=False)
    if whole == 100 and totals.max() < (1 - _ROUNDING) * whole:
        message += " If they are estimated counts, set fractional_counts to round."
        return table, [Notice("doubtful-percentages", message)]
    return table, [Notice("proportions", message)]


def about_assumed_depth(remedy: str) -> Notice:
    message = (
        f"{remedy}: proportions have no depth, so each sample was assumed to be worth "
        f"{ASSUMED_DEPTH:,.0f} reads."
    )
    return Notice("assumed-depth", message)

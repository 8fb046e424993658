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
# Percentages that leave out the unclassified still reach this in the fullest sample. Estimated
# counts go beyond 100 there.
_FULLEST_PERCENT = 10


def are_proportions(table: CountTable, policy: InputPolicy) -> bool:
    """Judge a table that has fractional values by its samples' sums."""
    totals, by_feature = (each[each > 0] for each in (table.sample_reads, table.feature_reads))
    if np.allclose(totals, 1, rtol=_ROUNDING) or np.allclose(totals, 100, rtol=_ROUNDING / 4):
        return True
    if totals.max() <= 1 + _ROUNDING:
        return not np.allclose(by_feature, 1, rtol=_ROUNDING / 4)
    is_full = _FULLEST_PERCENT <= totals.max() <= 100 * (1 + _ROUNDING / 4)
    return bool(is_full and not table.is_typed_as_counts and policy.fractional_counts != "round")


def as_parts(table: CountTable) -> tuple[CountTable, list[Notice]]:
    totals, parts = table.sample_reads, table.counts.copy()
    whole, least = 1 if totals.max() < 2 else 100, totals[totals > 0].min()
    # Rounded up, so that nothing rare is lost. Whole numbers add up alike in any order.
    parts.data = np.ceil(parts.data / of_cells(parts, parts.max(axis=1).toarray()[:, 0]) * _PARTS)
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

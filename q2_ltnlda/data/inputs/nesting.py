"""Notice a profile that lists several ranks at once."""

import re

import numpy as np
from scipy import sparse

from ...core import InputError, indicator, some_of
from ..taxonomy.lineages import Lineage, are_lineages, read_lineage
from .table import CountTable

# Profilers round each number that they write.
_ROUNDING = 0.02
# A remainder can outweigh a clade's few named members by chance, but not in most clades.
_MOST_CLADES = 0.8
# HUMAnN's part of a pathway or a gene that one taxon brings.
_STRATUM = re.compile(r"([^|]+)\|(unclassified|g__[^|]*\.s__[^|]*)")


def _membership(feature_ids: tuple[str, ...]) -> sparse.csc_matrix:
    """Mark, in the column of each feature, the features directly within it."""
    lineages = [read_lineage(name) for name in feature_ids]
    position = {lineage: at for at, lineage in enumerate(lineages)}

    def parent(lineage: Lineage) -> int:
        above = (lineage[:depth] for depth in range(len(lineage) - 1, 0, -1))
        return next((position[clade] for clade in above if clade in position), -1)

    return indicator(np.array([*map(parent, lineages)]), len(lineages)).T


def _refuse_strata(feature_ids: tuple[str, ...]) -> None:
    parts = (_STRATUM.fullmatch(name) for name in feature_ids if "|" in name)
    if totals := sorted({part[1] for part in parts if part} & set(feature_ids)):
        raise InputError(
            "Keep either the totals or their parts by taxon, as humann_split_stratified_table "
            f"does. This table has both, so it counts the same reads twice: {some_of(totals)}."
        )


def refuse_nested_ranks(table: CountTable) -> None:
    """A clade's row may hold only what was not named further, but not its members' reads too."""
    _refuse_strata(table.feature_ids)
    if not are_lineages(table.feature_ids):
        return
    own, within = table.counts, table.counts @ _membership(table.feature_ids)
    within.eliminate_zeros()
    samples = within.getnnz(axis=0)
    includes = (samples > 0) & (((1 - _ROUNDING) * within > own).getnnz(axis=0) == 0)
    # One clade is enough if it is the very sum of its members, in several samples.
    is_sum = includes & ((own > (1 + _ROUNDING) * within).getnnz(axis=0) == 0) & (samples > 2)
    if is_sum.any() or includes.sum() >= max(_MOST_CLADES * (samples > 0).sum(), 1):
        holding = sorted((table.feature_ids[at] for at in np.flatnonzero(includes)), key=len)
        raise InputError(
            "Keep the rows of one rank: importing with --input-format TaxonomicProfilesFormat does "
            "that, as does read_profiles. This table lists several ranks at once, so it counts the "
            f"same reads several times: {some_of(holding)} include their members."
        )

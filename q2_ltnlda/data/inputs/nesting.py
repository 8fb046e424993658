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
    position = {lineage: column for column, lineage in enumerate(lineages)}

    def parent(lineage: Lineage) -> int:
        above = (lineage[:depth] for depth in range(len(lineage) - 1, 0, -1))
        return next((position[clade] for clade in above if clade in position), -1)

    parents = np.array([parent(lineage) for lineage in lineages])
    return indicator(parents, len(lineages)).T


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
    clade_reads = table.counts
    member_reads = table.counts @ _membership(table.feature_ids)
    member_reads.eliminate_zeros()
    samples_with_members = member_reads.getnnz(axis=0)
    has_members = samples_with_members > 0
    is_never_less = ((1 - _ROUNDING) * member_reads > clade_reads).getnnz(axis=0) == 0
    is_never_more = (clade_reads > (1 + _ROUNDING) * member_reads).getnnz(axis=0) == 0
    includes_members = has_members & is_never_less
    # One clade is enough if it is the very sum of its members, in several samples.
    is_sum = includes_members & is_never_more & (samples_with_members > 2)
    most_include_members = includes_members.sum() >= max(_MOST_CLADES * has_members.sum(), 1)
    if is_sum.any() or most_include_members:
        columns = np.flatnonzero(includes_members)
        holding = sorted((table.feature_ids[column] for column in columns), key=len)
        raise InputError(
            "Keep the rows of one rank: importing with --input-format TaxonomicProfilesFormat does "
            "that, as does read_profiles. This table lists several ranks at once, so it counts the "
            f"same reads several times: {some_of(holding)} include their members."
        )

"""Divide out the bias of runs, kits or cohorts."""

import biom
from qiime2 import MetadataColumn

from .. import sampler
from ..framework import announce, prominent_warnings
from ..sampler.inputs.table_sources import read_table
from ..sampler.inputs.weighing import as_shares, reads_by_sample


def correct_batches(
    table: biom.Table, batches: MetadataColumn, keep: MetadataColumn = None
) -> biom.Table:
    with prominent_warnings():
        kept = None if keep is None else keep.to_series()
        corrected = sampler.correct_batches(table, batches.to_series(), kept)
    before, after = (as_shares(read_table(each)[0].counts) for each in (table, corrected))
    moved = reads_by_sample(abs(before - after)) / 2
    announce(
        f"The correction moved {moved.mean():.1%} of the average sample to other taxa, and at most "
        f"{moved.max():.1%}."
    )
    return corrected

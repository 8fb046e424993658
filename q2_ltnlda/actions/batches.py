"""Divide out the bias of runs, kits or cohorts."""

import biom
from q2_types.feature_table import BIOMV210Format
from qiime2 import MetadataColumn

from .. import api
from ..data import as_shares, read_table, reads_by_sample
from ..framework import announce, prominent_warnings
from .outputs import written


def correct_batches(
    table: biom.Table, batches: MetadataColumn, keep: MetadataColumn = None
) -> BIOMV210Format:
    with prominent_warnings():
        kept = None if keep is None else keep.to_series()
        corrected = api.correct_batches(table, batches.to_series(), kept)
    before, _ = read_table(table)
    after, _ = read_table(corrected)
    # Halved, because what one taxon loses another gains.
    moved = reads_by_sample(abs(as_shares(before.counts) - as_shares(after.counts))) / 2
    exception = "" if keep is None else f", but for that of {keep.name!r}"
    announce(
        f"The correction moved {moved.mean():.1%} of the average sample to other taxa, and at most "
        f"{moved.max():.1%}. Any real difference between the batches is lost with their bias"
        f"{exception}. So to test a column that "
        "goes with them, use the uncorrected table and adjust_for."
    )
    return written(corrected)

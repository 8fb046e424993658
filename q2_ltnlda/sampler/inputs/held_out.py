"""Check a table of new samples against a stored model."""

from dataclasses import dataclass
from typing import Any, Optional

import pandas as pd
from scipy import sparse

from ..problems import InputError, Notice, some_of
from ..results.model import Model
from ..settings import InputPolicy
from ..taxonomy.lineages import are_lineages
from .table import CountTable, about_losses, drop_empty_features, drop_empty_samples, move_columns
from .table_sources import read_table
from .translating import about_relatives, translate
from .values import counts_or_parts, whole_counts
from .weighing import reads_by_sample
from .wording import notice_about, percent

_WARN_ABOVE = 0.05


@dataclass(frozen=True, eq=False)
class HeldOut:
    """New samples, sorted by ID, with every feature that has reads.

    ``with_relatives`` is each sample's share in unseen lineages, which relatives stand in for.
    """

    table: CountTable
    table_sample_ids: tuple[str, ...]
    notices: tuple[Notice, ...]
    with_relatives: Optional[pd.Series] = None


def over_features(table: CountTable, feature_ids: tuple[str, ...]) -> sparse.csr_matrix:
    """Give the counts with these columns, of which the table may lack some."""
    column = {name: place for place, name in enumerate(feature_ids)}
    moves = {at: column[name] for at, name in enumerate(table.feature_ids) if name in column}
    return move_columns(table.counts, moves, len(feature_ids)).sorted_indices()


def prepare_held_out(
    table: Any, model: Model, policy: InputPolicy, is_scored: bool = False
) -> HeldOut:
    """A table that ``is_scored`` needs real reads, of the very features that the model knows."""
    given, about_reading = read_table(table)
    counts, about_values = (whole_counts if is_scored else counts_or_parts)(
        given.sorted_by_id(), policy
    )
    counts, about_samples = drop_empty_samples(drop_empty_features(counts)[0])
    with_relatives = None
    if are_lineages(model.feature_ids) and are_lineages(counts.feature_ids):
        counts, with_relatives = translate(counts, model, pools=not is_scored)
        counts = drop_empty_features(counts)[0]
        about_samples += about_relatives(with_relatives)
    unseen = sorted(set(counts.feature_ids) - set(model.feature_ids))
    if len(unseen) == len(counts.feature_ids):
        is_transposed = not set(counts.sample_ids).isdisjoint(model.feature_ids)
        raise InputError(
            f"{'Transpose the table' if is_transposed else 'Use a table with the same feature IDs'}"
            f": the model has seen none of its {len(unseen):,} features with reads. The table has "
            f"{some_of(unseen)}; the model has {some_of(sorted(model.feature_ids))}. If two "
            "studies share no IDs, collapse both by taxonomy, and fit and predict those tables."
        )
    notices = about_reading + about_values + about_samples
    share = counts.with_features(unseen).counts.sum() / counts.counts.sum()
    if share > _WARN_ABOVE:
        notices += notice_about(
            "unseen-features",
            "Check that this table and the model's were denoised in the same way: "
            f"{percent(share)} of the reads were dropped, in features that the model has not seen",
            unseen,
            "feature",
        )
    kept = reads_by_sample(over_features(counts, model.feature_ids))
    notices += about_losses(counts, kept, "the model has not seen")
    return HeldOut(counts, given.sample_ids, tuple(notices), with_relatives)

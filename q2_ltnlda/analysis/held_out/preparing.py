"""Check a table of new samples against a stored model."""

from dataclasses import dataclass
from typing import Any, Optional

from scipy import sparse

from ...core import InputError, InputPolicy, Notice, some_of
from ...data import (
    COARSER,
    RELATIVES,
    CountTable,
    about_losses,
    are_taxa,
    counts_or_parts,
    drop_empty_features,
    drop_empty_samples,
    move_columns,
    notice_about,
    percent,
    read_table,
    reads_by_sample,
    whole_counts,
)
from ...results import Model
from .match_notices import about_matches
from .translating import Translation, translate

_WARN_ABOVE = 0.05


@dataclass(frozen=True, eq=False)
class HeldOut:
    """New samples, sorted by ID, with every feature that has reads.

    It has a ``translation`` if both the table and the model name taxa.
    """

    table: CountTable
    table_sample_ids: tuple[str, ...]
    notices: tuple[Notice, ...]
    translation: Optional[Translation]
    untranslated: CountTable


class NothingKnown(InputError):
    """The model has seen none of a table's features."""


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
    translation, untranslated = None, counts
    if are_taxa(model.feature_ids) and are_taxa(counts.feature_ids):
        translation = translate(counts, model, (RELATIVES, COARSER) if is_scored else ())
        counts = drop_empty_features(translation.table)[0]
        about_samples += about_matches(translation)
    unseen = sorted(set(counts.feature_ids) - set(model.feature_ids))
    if len(unseen) == len(counts.feature_ids):
        is_transposed = not set(counts.sample_ids).isdisjoint(model.feature_ids)
        raise NothingKnown(
            f"{'Transpose the table' if is_transposed else 'Use a table with the same feature IDs'}"
            f": the model has seen none of its {len(unseen):,} features with reads. The table has "
            f"{some_of(unseen)}; the model has {some_of(sorted(model.feature_ids))}. If two "
            "studies share no IDs, collapse both by taxonomy, and fit and predict those tables."
        )
    notices = about_reading + about_values + about_samples
    share = counts.with_features(unseen).counts.sum() / counts.counts.sum()
    if share > _WARN_ABOVE:
        made = "denoised" if translation is None else "named"
        notices += notice_about(
            "unseen-features",
            f"Check that this table and the model's were {made} in the same way: "
            f"{percent(share)} of the reads were dropped, in features that the model has not seen",
            unseen,
            "feature",
        )
    kept = reads_by_sample(over_features(counts, model.feature_ids))
    notices += about_losses(counts, kept, "the model has not seen")
    return HeldOut(counts, given.sample_ids, tuple(notices), translation, untranslated)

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

# Of all reads, the share in unseen features that is dropped without a word.
_WARN_ABOVE = 0.05


@dataclass(frozen=True, eq=False)
class HeldOut:
    """New samples, sorted by ID, with every feature that has reads.

    It has a ``translation`` if the table's IDs are taxa, and the model knows its own.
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
    moves = {place: column[name] for place, name in enumerate(table.feature_ids) if name in column}
    return move_columns(table.counts, moves, len(feature_ids)).sorted_indices()


def require_known_feature(table: CountTable, model: Model) -> None:
    unseen = sorted(set(table.feature_ids) - set(model.feature_ids))
    if len(unseen) < len(table.feature_ids):
        return
    is_transposed = not set(table.sample_ids).isdisjoint(model.feature_ids)
    remedy = "Transpose the table" if is_transposed else "Use a table with the same feature IDs"
    if model.lineages or are_taxa(model.feature_ids):
        to_collapse = "collapse this table by its taxonomy, and give that to predict"
    else:
        to_collapse = "collapse both by taxonomy, and fit and predict those tables"
    raise NothingKnown(
        f"{remedy}: the model has seen none of its {len(unseen):,} features with reads. The table "
        f"has {some_of(unseen)}; the model has {some_of(sorted(model.feature_ids))}. If two "
        f"studies share no IDs, {to_collapse}."
    )


def _about_unseen(table: CountTable, unseen: list[str], are_named: bool) -> list[Notice]:
    share = table.with_features(unseen).counts.sum() / table.counts.sum()
    if share <= _WARN_ABOVE:
        return []
    made = "named" if are_named else "denoised"
    return notice_about(
        "unseen-features",
        f"Check that this table and the model's were {made} in the same way: "
        f"{percent(share)} of the reads were dropped, in features that the model has not seen",
        unseen,
        "feature",
    )


def prepare_held_out(
    table: Any, model: Model, policy: InputPolicy, is_scored: bool = False
) -> HeldOut:
    """A table that ``is_scored`` needs real reads, of the very features that the model knows."""
    given, about_reading = read_table(table)
    check_values = whole_counts if is_scored else counts_or_parts
    counts, about_values = check_values(given.sorted_by_id(), policy)
    counts, _ = drop_empty_features(counts)
    counts, about_samples = drop_empty_samples(counts)
    notices = about_reading + about_values + about_samples

    untranslated = counts
    translation = translate(counts, model, refused=(RELATIVES, COARSER) if is_scored else ())
    if is_scored and translation is not None and translation.lineages:
        # Reads that were divided among ASVs by the model's own guess would flatter it.
        translation = None
    if translation is not None:
        counts, _ = drop_empty_features(translation.table)
        notices += about_matches(translation)

    unseen = sorted(set(counts.feature_ids) - set(model.feature_ids))
    require_known_feature(counts, model)
    notices += _about_unseen(counts, unseen, are_named=translation is not None)
    kept_reads = reads_by_sample(over_features(counts, model.feature_ids))
    notices += about_losses(counts, kept_reads, "the model has not seen")
    return HeldOut(
        table=counts,
        table_sample_ids=given.sample_ids,
        notices=tuple(notices),
        translation=translation,
        untranslated=untranslated,
    )

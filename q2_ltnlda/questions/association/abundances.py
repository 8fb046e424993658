"""Read the abundances that are to be tested, and what is known of their samples' depths."""

from __future__ import annotations

from typing import Any

import pandas as pd

from ...core import InputError
from ...data import are_lineages, read_table
from ...results import MEMBERS_OF, READS, Model

WHOLE = "all"
# A table with more columns is taken for one of taxa.
_MOST_SUBCOMMUNITIES = 50
# Shares that were rounded may add up to a little more than 1.
_LARGEST_TOTAL = 1.01


def _holds_members(abundance: Any, shares: pd.DataFrame, model: Model | None) -> bool:
    """Unlike a table of reads, a subcommunity's compositions have no zeros for a taxon it knows."""
    if MEMBERS_OF in getattr(abundance, "attrs", ()):
        return True
    if str(getattr(abundance, "table_id", "")).startswith(MEMBERS_OF):
        return True
    if model is not None:
        has_all_features = set(shares.columns) >= set(model.feature_ids)
        features_are_subcommunities = set(model.feature_ids) == set(model.subcommunity_ids)
        if has_all_features and not features_are_subcommunities:
            return True
    seen = shares.loc[:, shares.any()]
    is_of_taxa = are_lineages(list(seen)) or len(seen.columns) > _MOST_SUBCOMMUNITIES
    is_named_as_subcommunities = all(name.startswith("subcommunity-") for name in seen)
    return is_of_taxa and not is_named_as_subcommunities and bool((seen > 0).all(axis=None))


def read_abundance(abundance: Any, model: Model | None = None) -> pd.DataFrame:
    """Give samples by subcommunities, as shares of 1 even if they came as percentages."""
    table, _ = read_table(abundance)
    shares = pd.DataFrame(
        table.counts.toarray(), index=list(table.sample_ids), columns=list(table.feature_ids)
    )
    largest_total = shares.sum(axis=1).max()
    are_shares = largest_total <= _LARGEST_TOTAL
    are_percentages = abs(largest_total - 100) <= 1
    if not (shares >= 0).all(axis=None) or not (are_shares or are_percentages):
        raise InputError(
            "Give the abundance table of a fit or of predict: a row for each sample, with shares "
            "that are at least 0 and add up to 1. Here they add up to as much as "
            f"{largest_total:.4g}."
        )
    if _holds_members(abundance, shares, model):
        raise InputError(
            "Use associate-members, with the feature table and the model, to test a subcommunity's "
            "members. This table holds shares of taxa, as sample-compositions gives them, and "
            "associate needs the abundances of the subcommunities."
        )
    if WHOLE in shares:
        raise InputError(f"Rename the subcommunity {WHOLE!r}: that names the test of them all.")
    if (shares.nunique() == 1).all():
        raise InputError(
            "Give abundances of two or more subcommunities in several samples: these do not vary."
        )
    return shares / 100 if are_percentages else shares


def reads_behind(abundance: Any, model: Model | None) -> dict[str, float]:
    """Give the depths that ``predict`` noted, or else those of the model's own samples."""
    if isinstance(abundance, pd.DataFrame):
        noted = abundance.attrs.get(READS, {})
    else:
        notes = zip(abundance.ids(), abundance.metadata() or ())
        noted = {sample: note[READS] for sample, note in notes if note.get(READS) is not None}
    if noted or model is None or not model.has_depth:
        return {str(sample): float(reads) for sample, reads in noted.items()}
    return dict(zip(model.sample_ids, model.sample_reads.tolist()))

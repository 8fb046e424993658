"""Read the abundances that are to be tested, and what is known of their samples' depths."""

from __future__ import annotations

from typing import Any

import pandas as pd

from ...core import InputError
from ...data import are_lineages, read_table
from ...results import MEMBERS_OF, READS, Model

WHOLE = "all"
_MOST_SUBCOMMUNITIES = 50


def _holds_members(abundance: Any, shares: pd.DataFrame, model: Model | None) -> bool:
    """Unlike a table of reads, a subcommunity's compositions have no zeros for a taxon it knows."""
    if MEMBERS_OF in getattr(abundance, "attrs", ()):
        return True
    if str(getattr(abundance, "table_id", "")).startswith(MEMBERS_OF):
        return True
    if model is not None and {*shares} >= {*model.feature_ids} != {*model.subcommunity_ids}:
        return True
    seen = shares.loc[:, shares.any()]
    is_of_taxa = are_lineages(list(seen)) or len(seen.columns) > _MOST_SUBCOMMUNITIES
    is_ours = all(name.startswith("subcommunity-") for name in seen)
    return is_of_taxa and not is_ours and bool((seen > 0).all(axis=None))


def read_abundance(abundance: Any, model: Model | None = None) -> pd.DataFrame:
    table = read_table(abundance)[0]
    shares = pd.DataFrame(table.counts.toarray(), list(table.sample_ids), list(table.feature_ids))
    most = shares.sum(axis=1).max()
    if not (shares >= 0).all(axis=None) or not (most <= 1.01 or abs(most - 100) <= 1):
        raise InputError(
            "Give the abundance table of a fit or of predict: a row for each sample, with shares "
            f"that are at least 0 and add up to 1. Here they add up to as much as {most:.4g}."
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
    return shares / 100 if most > 1.01 else shares


def reads_behind(abundance: Any, model: Model | None) -> dict[str, float]:
    """Give the depths that ``predict`` noted, or else those of the model's own samples."""
    if isinstance(abundance, pd.DataFrame):
        noted = abundance.attrs.get(READS, {})
    else:
        notes = zip(abundance.ids(), abundance.metadata() or ())
        noted = {name: it[READS] for name, it in notes if it.get(READS) is not None}
    if noted or model is None or not model.has_depth:
        return {str(name): float(reads) for name, reads in noted.items()}
    return dict(zip(model.sample_ids, model.sample_reads.tolist()))

"""The feature in which a profiler gathers the reads that it could not name at all."""

from __future__ import annotations

from collections.abc import Sequence

import pandas as pd

from ..problems import Notice
from ..settings import InputPolicy
from ..taxonomy.lineages import are_taxa, read_lineage, real_names
from .table import CountTable
from .wording import notice_about, percent

UNCLASSIFIED = "unclassified-features"


def _has_no_name(text: object) -> bool:
    return isinstance(text, str) and bool(text.strip()) and not real_names(read_lineage(text))


def unclassified_ids(feature_ids: Sequence[str], taxonomy: pd.Series | None) -> list[str]:
    """An ASV with no name is still one sequence, so a table of ASVs has no such feature."""
    # The cheap test comes first, since most tables have no such word.
    by_id = [it for it in feature_ids if "un" in it[:8].lower() and _has_no_name(it)]
    if by_id and are_taxa(feature_ids):
        return by_id
    lineages = pd.Series(dtype=object) if taxonomy is None else taxonomy.reindex(list(feature_ids))
    is_of_taxa = lineages.nunique() >= 0.9 * lineages.count()
    return [
        name
        for name, text in lineages.items()
        if (is_of_taxa or "d__unclassified" in str(text).lower())
        and _has_no_name(text)
        and not are_taxa([name])
    ]


def without_unclassified(
    table: CountTable, taxonomy: pd.Series | None, policy: InputPolicy
) -> tuple[CountTable, list[Notice]]:
    ids = {*unclassified_ids(table.feature_ids, taxonomy)}
    if not 0 < len(ids) < len(table.feature_ids) - 1 or policy.unclassified_features == "keep":
        return table, []
    kept = table.with_features([name for name in table.feature_ids if name not in ids])
    what_happened = (
        f"Unclassified reads were left out, {percent(1 - kept.counts.sum() / table.counts.sum())} "
        "of all, since they would pose as a subcommunity. To keep them, pass "
        "--p-unclassified-features keep"
    )
    return kept, notice_about(UNCLASSIFIED, what_happened, ids, "feature")

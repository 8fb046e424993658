"""The feature in which a profiler gathers the reads that it could not name at all."""

from __future__ import annotations

import re
from collections.abc import Sequence

import pandas as pd

from ...core import InputPolicy, Notice
from ..taxonomy.lineages import are_taxa, is_unclassified
from .table import CountTable
from .wording import notice_about, percent

UNCLASSIFIED = "unclassified-features"
_MAY_BE_A_POOL = re.compile("un|no[ _t]|cannot|__na|^-1$", re.IGNORECASE)
# Where nearly every feature has a lineage to itself, the features are taxa and not ASVs.
_NEARLY_ALL = 0.9


def unclassified_ids(feature_ids: Sequence[str], taxonomy: pd.Series | None) -> list[str]:
    """An ASV or a genome with no name is still one organism, and no pool of reads.

    A pool is called so by its ID. Or it is a taxon's number, as in MOSHPIT, with such a lineage.
    """
    # The cheap test comes first, since most tables have no such word.
    pools = [
        name for name in feature_ids if _MAY_BE_A_POOL.search(name[:16]) and is_unclassified(name)
    ]
    if taxonomy is None:
        return pools
    lineages = taxonomy.reindex(list(feature_ids)).dropna().astype(str)
    is_of_taxa = lineages.nunique() >= _NEARLY_ALL * len(lineages)
    for name, text in lineages.items():
        is_taxon = (is_of_taxa and name.isdecimal()) or "d__unclassified" in text.lower()
        if not is_taxon:
            continue
        has_no_name = bool(text.strip()) and is_unclassified(text)
        if has_no_name and name not in pools and not are_taxa([name]):
            pools.append(name)
    return pools


def without_unclassified(
    table: CountTable, taxonomy: pd.Series | None, policy: InputPolicy
) -> tuple[CountTable, list[Notice]]:
    ids = set(unclassified_ids(table.feature_ids, taxonomy))
    features_left = len(table.feature_ids) - len(ids)
    if not ids or features_left < 2 or policy.unclassified_features == "keep":
        return table, []
    kept = table.with_features([name for name in table.feature_ids if name not in ids])
    what_happened = (
        f"Unclassified reads were left out, {percent(1 - kept.counts.sum() / table.counts.sum())} "
        "of all, since they would pose as a subcommunity. To keep them, pass "
        "--p-unclassified-features keep"
    )
    return kept, notice_about(UNCLASSIFIED, what_happened, ids, "feature")

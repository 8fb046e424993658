"""How wide the intervals are, what limits them, and which members are certain."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd

from ..data import Taxa
from ..results import Model, is_certain

# Of a sample: beyond 10 points either way.
_WIDE = 0.2
# The file of members lists each from this share.
_LEAST_MEMBER = 0.001
# It lists rarer ones too, until they make up this much of the subcommunity.
LISTED_SHARE = 0.995
# Lets a subcommunity that is in no sample have an average.
_TINY_WEIGHT = 1e-30


def limits(model: Model, average: np.ndarray) -> list[dict[str, Any]]:
    """List the subcommunities whose intervals are wide where they are present, with the cause."""
    if (from_subjects := model.error_from_subjects) is None:
        return []
    estimate = model.abundance_estimate
    weights = estimate.mean + _TINY_WEIGHT
    widths = np.average(estimate.upper - estimate.lower, axis=0, weights=weights)
    shared = np.array([np.minimum(composition, average).sum(axis=1) for composition in average])
    np.fill_diagonal(shared, 0)
    return [
        {
            "row": row,
            "width": widths[row],
            "is_from_subjects": from_subjects[row] > 0.5,
            "likest": int(shared[row].argmax()),
            "shared": np.minimum(average[row], np.delete(average, row, 0).max(axis=0)).sum(),
        }
        for row in np.flatnonzero(widths > _WIDE).tolist()
    ]


def member_table(model: Model, taxa: Taxa) -> pd.DataFrame | None:
    """List each subcommunity's taxa from the largest, and within each who fills it."""
    named = taxa.by_name()
    if (members := model.members) is None or (clades := model.members_by(named.total)) is None:
        return None
    table = members.reset_index()
    k = len(clades.share)
    table.insert(2, "label", np.tile(taxa.labels, k))
    table["clade"] = np.tile(taxa.names, k)
    of_clades = {**clades._asdict(), "certain": is_certain(clades.share, clades.lower)}
    for name, values in of_clades.items():
        table[f"clade-{name}"] = values[:, named.group_of].ravel()
    row = np.repeat(range(k), len(taxa.labels))
    order = np.lexsort((-table["share"], -table["clade-share"], row))
    by_size = table.sort_values("share", ascending=False, kind="stable")
    in_larger = by_size.groupby("subcommunity")["share"].cumsum() - by_size["share"]
    is_listed = (table["share"] >= _LEAST_MEMBER) | (in_larger < LISTED_SHARE)[table.index]
    return table.iloc[order[is_listed.to_numpy()[order]]].round(6)

"""How wide the intervals are, what limits them, and which members are certain."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd

from ..data import Taxa
from ..results import Model, is_certain

# Of a sample: beyond 10 points either way.
_WIDE = 0.2
# The file of members lists each from this share, and as many rarer ones as make up the second.
_LEAST_MEMBER, LISTED_SHARE = 0.001, 0.995


def limits(model: Model, average: np.ndarray) -> list[dict[str, Any]]:
    """List the subcommunities whose intervals are wide where they are present, with the cause."""
    found, from_subjects = model.abundance_estimate, model.error_from_subjects
    if from_subjects is None:
        return []
    widths = np.average(found.upper - found.lower, axis=0, weights=found.mean + 1e-30)
    shared = np.array([np.minimum(own, average).sum(axis=1) for own in average])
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
    k, features = len(clades.share), len(taxa.labels)
    table.insert(2, "label", np.tile(taxa.labels, k))
    table["clade"] = np.tile(taxa.names, k)
    of_clades = {**clades._asdict(), "certain": is_certain(clades.share, clades.lower)}
    for name, values in of_clades.items():
        table[f"clade-{name}"] = values[:, named.group_of].ravel()
    order = np.lexsort((-table["share"], -table["clade-share"], np.repeat(range(k), features)))
    by_size = table.sort_values("share", ascending=False, kind="stable")
    in_larger = by_size.groupby("subcommunity")["share"].cumsum() - by_size["share"]
    is_listed = (table["share"] >= _LEAST_MEMBER) | (in_larger < LISTED_SHARE)[table.index]
    return table.iloc[order[is_listed.to_numpy()[order]]].round(6)

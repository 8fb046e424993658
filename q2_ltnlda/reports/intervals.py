"""How wide the intervals are, what limits them, and which members are certain."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd

from ..sampler.results.model import Model
from ..sampler.taxonomy.taxa import Taxa

# Of a sample: beyond 10 points either way.
_WIDE = 0.2
LEAST_MEMBER = 0.001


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
    if (members := model.members) is None:
        return None
    table = members[members["share"] >= LEAST_MEMBER].reset_index()
    table.insert(2, "label", table["feature-id"].map(dict(zip(taxa.feature_ids, taxa.labels))))
    by_size = (
        rows.sort_values("share", ascending=False)
        for _, rows in table.groupby("subcommunity", sort=False)
    )
    return pd.concat(by_size).round(6) if len(table) else table

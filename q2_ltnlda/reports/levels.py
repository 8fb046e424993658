"""Each subcommunity's kind in a biologist's words, and the picture of the levels."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..data import Taxa, subcommunity_names
from ..results import GROUP, LOCAL, SINGLE, Model, ReplicationRecord, levels_of, members_of

KINDS = {
    GROUP: {"name": "Group", "gloss": "members rise and fall together", "colour": "#00795A"},
    SINGLE: {"name": "Single", "gloss": "not shown to move together", "colour": "#0B5FA5"},
    LOCAL: {"name": "Local", "gloss": "describes these samples only", "colour": "#A84300"},
}


def standings(record: ReplicationRecord | None, count: int) -> list[dict[str, Any]]:
    """Give what is known of each: nothing, or in format version 2 its replication alone."""
    unknown = [None] * count
    replication = unknown if record is None else record.by_subcommunity.tolist()
    cohesion = unknown if record is None or record.cohesion is None else record.cohesion.tolist()
    columns = zip(replication, cohesion, (record and record.kinds) or unknown)
    return [dict(zip(("replication", "cohesion", "kind"), each)) for each in columns]


def _from_top(mergers: np.ndarray, size: np.ndarray) -> list[int]:
    """Order the subcommunities so that no lines cross, the larger branch first."""
    k, waiting, order = len(mergers) + 1, [2 * len(mergers)], []
    while waiting:
        if (branch := waiting.pop()) < k:
            order.append(branch)
        else:
            waiting += sorted(mergers[branch - k].tolist(), key=size.__getitem__)
    return order


def picture(model: Model, taxa: Taxa, average: np.ndarray) -> dict[str, Any] | None:
    if (nesting := model.nesting) is None:
        return None
    k, members = len(average), members_of(nesting.mergers)
    weights = members * model.abundance_estimate.mean.mean(axis=0)
    size = weights.sum(axis=1)
    shares, row = weights @ average / size[:, None], np.argsort(_from_top(nesting.mergers, size))
    known = standings(model.replication, k) + standings(nesting.replication, k - 1)
    # The whole community is all of every sample, so it has nothing to replicate.
    known[-1] = standings(None, 1)[0]
    levels = [sorted(level, key=lambda at: -size[at]) for level in levels_of(nesting.mergers)]
    return {
        "branches": [
            {**standing, "share": share, "row": row[own].mean(), "members": own.tolist()}
            for standing, share, own in zip(known, size.tolist(), map(np.flatnonzero, members))
        ],
        "levels": [
            {"branches": level, "names": subcommunity_names(taxa, shares[level])}
            for level in levels[::-1]
        ],
        "kinds": KINDS,
    }

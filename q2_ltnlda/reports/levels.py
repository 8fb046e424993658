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
    kinds = unknown if record is None or not record.kinds else record.kinds
    return [
        {"replication": agreement, "cohesion": correlation, "kind": kind}
        for agreement, correlation, kind in zip(replication, cohesion, kinds)
    ]


def _from_top(mergers: np.ndarray, size: np.ndarray) -> list[int]:
    """Order the subcommunities so that no lines cross, the larger branch first."""
    k = len(mergers) + 1
    root = 2 * len(mergers)
    waiting = [root]
    order = []
    while waiting:
        if (branch := waiting.pop()) < k:
            order.append(branch)
        else:
            waiting += sorted(mergers[branch - k].tolist(), key=lambda child: size[child])
    return order


def picture(model: Model, taxa: Taxa, average: np.ndarray) -> dict[str, Any] | None:
    """Give the branches of the tree of mergers, and its levels from the coarsest."""
    if (nesting := model.nesting) is None:
        return None
    k = len(average)
    is_member = members_of(nesting.mergers)  # branches, subcommunities
    weights = is_member * model.abundance_estimate.mean.mean(axis=0)
    size = weights.sum(axis=1)
    compositions = weights @ average / size[:, None]
    row = np.argsort(_from_top(nesting.mergers, size))
    of_branches = standings(model.replication, k) + standings(nesting.replication, k - 1)
    # The whole community is all of every sample, so it has nothing to replicate.
    of_branches[-1] = standings(None, 1)[0]
    members_by_branch = [np.flatnonzero(is_in_branch) for is_in_branch in is_member]
    levels = [
        sorted(level, key=lambda branch: -size[branch]) for level in levels_of(nesting.mergers)
    ]
    return {
        "branches": [
            {**standing, "share": share, "row": row[members].mean(), "members": members.tolist()}
            for standing, share, members in zip(of_branches, size.tolist(), members_by_branch)
        ],
        "levels": [
            {"branches": level, "names": subcommunity_names(taxa, compositions[level])}
            for level in reversed(levels)
        ],
        "kinds": KINDS,
    }

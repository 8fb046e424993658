"""How every report presents a model's subcommunities."""

from typing import Any

import numpy as np

from ..sampler.results.model import Model
from ..sampler.taxonomy.names import distinctiveness, subcommunity_names
from ..sampler.taxonomy.taxa import Taxa
from .colours import colour
from .page import rounded

_NAMES_ON_CARD, _FEATURES_UNDER_NAME = 4, 8
_MOST_IN_OVERVIEW, _MOST_EACH, _LEAST_IN_OVERVIEW = 28, 5, 0.015


def identities(model: Model, taxa: Taxa, average: np.ndarray) -> list[dict[str, Any]]:
    """Give each subcommunity's ID, name, title for figures, and colour."""
    named = zip(model.subcommunity_ids, subcommunity_names(taxa, average))
    return [
        {"id": each, "name": name, "title": f"{row + 1}. {name}", "colour": colour(row)}
        for row, (each, name) in enumerate(named)
    ]


def leading_names(taxa: Taxa, shares: np.ndarray) -> list[dict[str, Any]]:
    """Add up a subcommunity's features by name, and list the largest under each of the leaders."""
    named = taxa.by_name()
    (totals,), leaders = named.total(shares[None]), []
    for group in np.argsort(-totals, kind="stable")[:_NAMES_ON_CARD]:
        members = np.flatnonzero(named.group_of == group)
        largest = members[np.argsort(-shares[members], kind="stable")][:_FEATURES_UNDER_NAME]
        leaders.append(
            {
                "name": named.labels[group],
                "share": float(totals[group]),
                "features": [(taxa.labels[at], float(shares[at])) for at in largest],
                "others": len(members) - len(largest),
            }
        )
    return leaders


def telling_taxa(taxa: Taxa, average: np.ndarray) -> list[dict[str, Any]]:
    """Give the shares of the taxa that tell subcommunities apart, by name and by feature."""
    each_has = int(np.clip(_MOST_IN_OVERVIEW // len(average), 2, _MOST_EACH))
    groupings = [taxa.by_name()] * (taxa.names != taxa.labels) + [taxa.by_feature()]
    views = []
    for grouping in groupings:
        shares, chosen = grouping.total(average), []
        for row in range(len(shares)):
            measure = distinctiveness(shares, row)
            measure[shares[row] < _LEAST_IN_OVERVIEW] = 0
            chosen += [
                at for at in np.argsort(-measure, kind="stable")[:each_has] if measure[at] > 0
            ]
        labels = [grouping.labels[at] for at in chosen]
        views.append({"rank": grouping.rank, "labels": labels, "shares": rounded(shares.T[chosen])})
    return [view for view in views if view["labels"]]

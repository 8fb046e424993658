"""How every report presents a model's subcommunities."""

from typing import Any, Optional

import numpy as np

from ..data import LEADING_MEMBERS, SubcommunityName, Taxa, distinctiveness, name_subcommunities
from ..results import Members, Model, is_certain
from .colours import colour
from .lettering import in_a_sentence
from .page import rounded

# A card lists this many features under a name, and after the first only those with this share.
_FEATURES_UNDER_NAME = 8
_LEAST_UNDER_NAME = 0.005
# The overview's rows are divided among the subcommunities, within these bounds for each.
_OVERVIEW_ROWS = 28
_LEAST_ROWS_EACH = 2
_MOST_ROWS_EACH = 5
_LEAST_IN_OVERVIEW = 0.015  # a rarer taxon says little, however distinctive


def identities(model: Model, taxa: Taxa, average: np.ndarray) -> list[dict[str, Any]]:
    """Give each subcommunity's ID, name, title for figures, and colour."""
    if model.names:
        names = [SubcommunityName(text, has_largest=True) for text in model.names]
    else:
        names = name_subcommunities(taxa, average)
    described = []
    for row, (subcommunity_id, name) in enumerate(zip(model.subcommunity_ids, names)):
        lead = "led" if name.has_largest else "marked"
        described.append(
            {
                "id": subcommunity_id,
                "name": name.text,
                "lead": lead,
                "title": f"{row + 1}. {name.text}",
                "called": in_a_sentence(subcommunity_id, None if model.names else name.text, lead),
                "isTaxon": not model.names,
                "colour": colour(row),
            }
        )
    return described


def _member(
    name: str, shares: np.ndarray, intervals: Optional[Members], row: int, taxon: int
) -> dict[str, Any]:
    share = shares[row, taxon]
    if intervals is None:
        return {"name": name, "share": float(share), "is_certain": None}
    lower = intervals.lower[row, taxon]
    return {
        "name": name,
        "share": float(share),
        "is_certain": bool(is_certain(share, lower)),
        "lower": lower,
        "upper": intervals.upper[row, taxon],
    }


def leading_members(model: Model, taxa: Taxa, average: np.ndarray) -> list[list[dict[str, Any]]]:
    """Add up each subcommunity's features by name, and list the largest under each leader."""
    named = taxa.by_name()
    totals = named.total(average)
    of_names = model.members_by(named.total)
    of_features = model.members_by(lambda shares: shares)

    def leader(row: int, group: int) -> dict[str, Any]:
        within = np.flatnonzero(named.group_of == group)
        largest = within[np.argsort(-average[row, within], kind="stable")][:_FEATURES_UNDER_NAME]
        largest = largest[: max((average[row, largest] >= _LEAST_UNDER_NAME).sum(), 1)]
        return {
            **_member(named.labels[group], totals, of_names, row, group),
            "features": [
                _member(taxa.labels[feature], average, of_features, row, feature)
                for feature in largest
            ],
            "others": len(within) - len(largest),
        }

    leaders = np.argsort(-totals, kind="stable")[:, :LEADING_MEMBERS]
    return [[leader(row, group) for group in groups] for row, groups in enumerate(leaders)]


def _most_distinctive(shares: np.ndarray, row: int, count: int) -> list[int]:
    measure = distinctiveness(shares, row)
    measure[shares[row] < _LEAST_IN_OVERVIEW] = 0
    return [taxon for taxon in np.argsort(-measure, kind="stable")[:count] if measure[taxon] > 0]


def telling_taxa(taxa: Taxa, average: np.ndarray) -> list[dict[str, Any]]:
    """Give the shares of the taxa that tell subcommunities apart, by name and by feature."""
    if len(average) < 2:
        return []
    rows_each = int(np.clip(_OVERVIEW_ROWS // len(average), _LEAST_ROWS_EACH, _MOST_ROWS_EACH))
    groupings = [taxa.by_feature()]
    if taxa.names != taxa.labels:
        groupings.insert(0, taxa.by_name())
    views = []
    for grouping in groupings:
        shares = grouping.total(average)
        chosen = []
        for row in range(len(shares)):
            chosen += _most_distinctive(shares, row, rows_each)
        if chosen:
            labels = [grouping.labels[taxon] for taxon in chosen]
            views.append(
                {"rank": grouping.rank, "labels": labels, "shares": rounded(shares.T[chosen])}
            )
    return views

"""How every report presents a model's subcommunities."""

from typing import Any, Optional

import numpy as np

from ..data import LEADING_MEMBERS, SubcommunityName, Taxa, distinctiveness, name_subcommunities
from ..results import Members, Model, is_certain
from .colours import colour
from .lettering import in_a_sentence
from .page import rounded

_FEATURES_UNDER_NAME, _LEAST_UNDER_NAME = 8, 0.005
_MOST_IN_OVERVIEW, _MOST_EACH, _LEAST_IN_OVERVIEW = 28, 5, 0.015


def identities(model: Model, taxa: Taxa, average: np.ndarray) -> list[dict[str, Any]]:
    """Give each subcommunity's ID, name, title for figures, and colour."""
    names = [SubcommunityName(text, True) for text in model.names] or name_subcommunities(
        taxa, average
    )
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


def _member(name: str, shares: np.ndarray, found: Optional[Members], row: int, at: int) -> dict:
    member = {"name": name, "share": float(shares[row, at]), "is_certain": None}
    if found is None:
        return member
    lower, upper = found.lower[row, at], found.upper[row, at]
    return {
        **member,
        "lower": lower,
        "upper": upper,
        "is_certain": bool(is_certain(shares[row, at], lower)),
    }


def leading_members(model: Model, taxa: Taxa, average: np.ndarray) -> list[list[dict[str, Any]]]:
    """Add up each subcommunity's features by name, and list the largest under each leader."""
    named = taxa.by_name()
    totals, of_names = named.total(average), model.members_by(named.total)
    of_features = model.members_by(lambda shares: shares)

    def leader(row: int, group: int) -> dict[str, Any]:
        within = np.flatnonzero(named.group_of == group)
        largest = within[np.argsort(-average[row, within], kind="stable")][:_FEATURES_UNDER_NAME]
        largest = largest[: max((average[row, largest] >= _LEAST_UNDER_NAME).sum(), 1)]
        return {
            **_member(named.labels[group], totals, of_names, row, group),
            "features": [_member(taxa.labels[at], average, of_features, row, at) for at in largest],
            "others": len(within) - len(largest),
        }

    leaders = np.argsort(-totals, kind="stable")[:, :LEADING_MEMBERS]
    return [[leader(row, group) for group in groups] for row, groups in enumerate(leaders)]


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

"""The report on a model that was made from a table of compositions."""

from __future__ import annotations

from pathlib import Path

import pandas as pd

from ..data import Taxa
from ..results import Model
from . import composition
from .page import write_page
from .subcommunities import identities, leading_members, telling_taxa


def write_published(folder: Path, model: Model, taxonomy: pd.Series | None) -> None:
    taxa = Taxa(model.feature_ids, taxonomy)
    average = model.average_shares()
    ranks = [composition.at_rank(model, average, grouping) for grouping in taxa.groupings()]
    leading = leading_members(model, taxa, average)
    cards = [
        {**identity, "leading": members}
        for identity, members in zip(identities(model, taxa, average), leading)
    ]
    data = {
        "subcommunities": cards,
        "overview": telling_taxa(taxa, average),
        "ranks": [rank.grouping.rank for rank in ranks],
        "composition": [
            [composition.top_taxa(model, row, rank, versions=None) for rank in ranks]
            for row in range(len(cards))
        ],
    }
    scripts = ["overview.js", "composition.js"]
    write_page(
        folder,
        "published",
        scripts,
        data,
        model=model,
        subcommunities=cards,
        has_overview=bool(data["overview"]),
    )

"""The samples of a study that its own model describes worst."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd

from ..results import ATYPICAL, ATYPICAL_SHARE, TYPICAL, Model, is_typical

_MOST_ON_PAGE = 10


def worst_described(model: Model) -> pd.DataFrame | None:
    """List the atypical samples, and those that are least like their mix of subcommunities.

    A source that the model lacks may hold only known taxa, and then leaves a sample typical.
    """
    if (explained := model.sample_explained) is None:
        return None
    matched = explained if model.sample_matched is None else model.sample_matched
    is_atypical = ~is_typical(explained, model.sample_reads, model.line)
    table = pd.DataFrame(
        {
            "sample-id": model.sample_ids,
            "matched": np.nan if model.sample_matched is None else matched,
            "explained": explained,
            "verdict": np.where(is_atypical, ATYPICAL, TYPICAL),
            "main-subcommunity": model.abundance.idxmax(axis=1).to_numpy(),
        }
    )
    order = np.argsort(matched, kind="stable")
    is_least = np.arange(len(order)) < max(ATYPICAL_SHARE * len(order), _MOST_ON_PAGE)
    return table.iloc[order[is_least | is_atypical[order]]].round(6)


def about_worst(model: Model, worst: pd.DataFrame) -> dict[str, Any]:
    """Give the page the first of these samples, and the whole study's medians to judge them by."""
    assert model.sample_explained is not None
    row = worst["main-subcommunity"].map(model.subcommunity_ids.index)
    return {
        "count": len(worst),
        "atypical": int((worst["verdict"] == ATYPICAL).sum()),
        "explained": float(np.median(model.sample_explained)),
        "matched": None if model.sample_matched is None else float(np.median(model.sample_matched)),
        "samples": worst.assign(row=row)[:_MOST_ON_PAGE].to_dict("records"),
    }

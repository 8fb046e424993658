"""How each subcommunity is spread over the batches, for the summary."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..results import Batches, Model, between_batches, is_found
from .page import percent


def spread(model: Model) -> list[dict[str, Any]]:
    """Give each subcommunity's part. It is empty for a model that was given no batches."""
    if (batches := model.batches) is None:
        return []
    abundance = model.abundance_estimate.mean
    names = np.array(batches.names)
    between = between_batches(abundance, batches.number)
    is_in_batch = is_found(abundance, batches.number)
    means = np.array(
        [abundance[batches.number == batch].mean(axis=0) for batch in range(len(names))]
    )
    return [
        {
            "between": float(between.share[row]),
            "follows": bool(between.follows_batch[row]),
            "found": names[is_in_batch[:, row]].tolist(),
            "extremes": _extremes(batches, means[:, row]),
        }
        for row in range(abundance.shape[1])
    ]


def _extremes(batches: Batches, means: np.ndarray) -> str:
    """Say in which batches a subcommunity averages most and least."""
    high = means.argmax()
    low = means.argmin()
    return (
        f"{percent(means[high])} where “{batches.column}” is {batches.names[high]}, and "
        f"{percent(means[low])} where it is {batches.names[low]}"
    )

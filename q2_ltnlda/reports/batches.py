"""How each subcommunity is spread over the batches, for the summary."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..sampler.results.batches import between_batches, is_found
from ..sampler.results.model import Model


def spread(model: Model) -> list[dict[str, Any]]:
    """Give each subcommunity's part. It is empty for a model that was given no batches."""
    if (batches := model.batches) is None:
        return []
    abundance, names = model.abundance_estimate.mean, np.array(batches.names)
    shares = between_batches(abundance, batches.number).share
    return [
        {"between": share, "found": names[found].tolist()}
        for share, found in zip(shares, is_found(abundance, batches.number).T)
    ]

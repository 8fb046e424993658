"""Ranks by counting, which for a few hundred numbers is quicker than sorting, and allows ties."""

import numpy as np

from .compiling import kernel
from .lanes import LANES
from .simd import full, load, store, where


@kernel
def centre_ranks(values: np.ndarray, ranks: np.ndarray) -> None:
    """Rank each column about 0. Rows are padded to whole vectors."""
    width = values.shape[1]
    for lane in range(0, width, LANES):
        for at in range(lane, values.size, width):
            own, below, above = load(values, at), full(0.0), full(0.0)
            for other in range(lane, values.size, width):
                below += where(load(values, other) < own, 0.5, 0.0)
                above += where(load(values, other) > own, 0.5, 0.0)
            store(ranks, at, below - above)

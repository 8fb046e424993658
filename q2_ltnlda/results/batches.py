"""How subcommunities are spread over batches."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from ..core import variation_between

# A subcommunity is found in a batch if this share of its samples have half the usual amount.
FOUND_IN = 0.05
# A share of one subcommunity's variation.
_MUCH_BETWEEN_BATCHES = 0.1
# A p-value, which keeps small studies from false alarms.
_BY_CHANCE = 0.001


class Between(NamedTuple):
    """By subcommunity."""

    share: np.ndarray
    p_value: np.ndarray

    @property
    def follows_batch(self) -> np.ndarray:
        return np.asarray((self.share >= _MUCH_BETWEEN_BATCHES) & (self.p_value < _BY_CHANCE))


def between_batches(abundance: np.ndarray, batch: np.ndarray) -> Between:
    """Give the share of the variance that lies between batches, less what chance would give.

    Samples of batch -1 are left out.
    """
    if (variation := variation_between(abundance, batch)) is None:
        return Between(np.zeros(abundance.shape[1]), np.ones(abundance.shape[1]))
    return Between(variation.share.clip(0), variation.p_value)


def is_found(abundance: np.ndarray, batch: np.ndarray) -> np.ndarray:
    """Mark batches by subcommunities. The usual amount is that of the samples that hold most."""
    usual = np.average(abundance, axis=0, weights=abundance + 1e-30)
    has_much = pd.DataFrame(abundance >= usual / 2)[batch >= 0]
    return np.asarray(has_much.groupby(batch[batch >= 0]).mean() >= FOUND_IN)

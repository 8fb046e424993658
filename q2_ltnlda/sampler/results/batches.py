"""How subcommunities are spread over batches."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import special

# A subcommunity is found in a batch if this share of its samples have half the usual amount.
FOUND_IN = 0.05
# Of one subcommunity's variation. The p-value keeps small studies from false alarms.
_MUCH_BETWEEN_BATCHES, _BY_CHANCE = 0.1, 0.001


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
    frame, batch = pd.DataFrame(abundance[batch >= 0]), batch[batch >= 0]
    samples, batches = len(batch), len(np.unique(batch))
    if not 1 < batches < samples:
        return Between(np.zeros(frame.shape[1]), np.ones(frame.shape[1]))
    within = ((frame - frame.groupby(batch).transform("mean")) ** 2).sum() + 1e-12
    left = (within / (((frame - frame.mean()) ** 2).sum() + 1e-12)).clip(upper=1).to_numpy()
    share = 1 - left * (samples - 1) / (samples - batches)
    return Between(share.clip(0), special.betainc((samples - batches) / 2, (batches - 1) / 2, left))


def is_found(abundance: np.ndarray, batch: np.ndarray) -> np.ndarray:
    """Mark batches by subcommunities. The usual amount is that of the samples that hold most."""
    usual = np.average(abundance, axis=0, weights=abundance + 1e-30)
    has_much = pd.DataFrame(abundance >= usual / 2)[batch >= 0]
    return np.asarray(has_much.groupby(batch[batch >= 0]).mean() >= FOUND_IN)

"""How well models predict reads that they have not seen."""

from dataclasses import dataclass
from typing import Optional

import numpy as np
import pandas as pd

from ..problems import Notice

PERPLEXITY_COLUMNS = ("perplexity", "log-likelihood", "reads-scored", "reads-dropped")
# The key, in a prediction's ``attrs``, of each sample's share that relatives stood in for.
WITH_RELATIVES = "share-counted-with-relatives"


@dataclass(frozen=True, eq=False)
class Perplexity:
    """A model's score on held-out samples. Lower is better.

    Attributes
    ----------
    by_sample : DataFrame
        A row per sample, in the table's order, with ``PERPLEXITY_COLUMNS``.
        ``perplexity`` is NaN where no read was scored.
    random_seed : int
    notices : tuple of Notice
    model_digest : str, or None in a result of format version 1
        The ``digest`` of the model that was scored.
    """

    by_sample: pd.DataFrame
    random_seed: int
    notices: tuple[Notice, ...] = ()
    model_digest: Optional[str] = None

    @property
    def overall(self) -> float:
        """exp(-Σ log-likelihood / Σ reads-scored)."""
        totals = self.by_sample.sum()
        return float(np.exp(-totals["log-likelihood"] / totals["reads-scored"]))

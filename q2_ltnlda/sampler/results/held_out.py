"""How well models predict reads that they have not seen."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..problems import Notice

PERPLEXITY_COLUMNS = ("perplexity", "log-likelihood", "reads-scored", "reads-dropped")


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
    """

    by_sample: pd.DataFrame
    random_seed: int
    notices: tuple[Notice, ...] = ()

    @property
    def overall(self) -> float:
        """exp(-Σ log-likelihood / Σ reads-scored)."""
        totals = self.by_sample.sum()
        return float(np.exp(-totals["log-likelihood"] / totals["reads-scored"]))

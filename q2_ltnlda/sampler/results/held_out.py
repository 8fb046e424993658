"""How well models predict reads that they have not seen."""

from dataclasses import dataclass
from typing import Optional

import numpy as np
import pandas as pd

from ..problems import Notice
from ..settings import InputPolicy, Priors, Schedule

LTN_LDA, LDA = "ltn-lda", "lda"
PERPLEXITY_COLUMNS = ("perplexity", "log-likelihood", "reads-scored", "reads-dropped")
TUNING_COLUMNS = ("model", "k", "c", "fold", "perplexity", "recommended")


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


@dataclass(frozen=True)
class TuningSettings:
    """Everything needed to repeat a cross-validation. ``groups`` names the column used."""

    k_values: tuple[int, ...]
    c_values: tuple[int, ...]
    folds: int
    groups: Optional[str]
    priors: Priors
    schedule: Schedule
    policy: InputPolicy
    random_seed: int


@dataclass(frozen=True)
class Recommendation:
    """The recommended K and C, and why in plain words."""

    k: int
    c: int
    reason: str


@dataclass(frozen=True, eq=False)
class Tuning:
    """The result of cross-validation over K and C.

    Attributes
    ----------
    table : DataFrame
        A row per fit, with ``TUNING_COLUMNS``. ``c`` is NaN for LDA, folds count
        from 1, and ``recommended`` is true for every fold of one K and C.
    recommendation : Recommendation
    settings : TuningSettings
    notices : tuple of Notice
    """

    table: pd.DataFrame
    recommendation: Recommendation
    settings: TuningSettings
    notices: tuple[Notice, ...] = ()


@dataclass(frozen=True)
class TrialScore:
    """The perplexity of one fit on one fold. ``c`` is None for LDA."""

    k: int
    c: Optional[int]
    fold: int
    perplexity: float


@dataclass(frozen=True)
class TuningPartition:
    """Some of a cross-validation's fits.

    ``fitted_c`` gives, for each of the settings' values of C, the one that is
    fitted in its place. ``input_digest`` identifies the counts, tree and folds.
    """

    partition: int
    num_partitions: int
    scores: tuple[TrialScore, ...]
    settings: TuningSettings
    fitted_c: tuple[int, ...]
    input_digest: str
    notices: tuple[Notice, ...]

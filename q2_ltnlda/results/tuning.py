"""How K and C were chosen."""

from dataclasses import dataclass
from typing import Optional

import numpy as np
import pandas as pd

from ..core import (
    LEARNT_C,
    PERPLEXITY,
    POSTERIOR,
    PREDICTION,
    REPLICATION,
    InputPolicy,
    Notice,
    Priors,
    Schedule,
    require_choice,
)

LTN_LDA, LDA = "ltn-lda", "lda"
TUNING_COLUMNS = ("model", "k", "c", "fold", "perplexity", "recommended")


@dataclass(frozen=True)
class TuningSettings:
    """Everything needed to repeat a tuning. ``groups`` names the column used.

    ``effective_reads`` and ``criterion`` are those that were used, never 'auto'.
    Format versions 2 and 3 have the criterion 'replication', and a ``criterion_reason``.
    ``intervals`` are those that a fit with the same ``effective_reads`` has. ``samples`` and
    ``clades`` count those that the criterion 'prediction' had. ``least_replication`` is what it
    also asked of the average subcommunity; None if nothing, as in format version 4.
    """

    k_values: tuple[int, ...]
    c_values: tuple[int, ...]
    folds: int
    groups: Optional[str]
    priors: Priors
    schedule: Schedule
    policy: InputPolicy
    random_seed: int
    effective_reads: Optional[float] = None
    criterion: str = PERPLEXITY
    criterion_reason: str = ""
    intervals: str = POSTERIOR
    samples: Optional[int] = None
    clades: Optional[int] = None
    least_replication: Optional[float] = None

    def __post_init__(self) -> None:
        require_choice("criterion", self.criterion, (PERPLEXITY, PREDICTION, REPLICATION))


@dataclass(frozen=True)
class Recommendation:
    """The settings to fit with, and why in plain words.

    Attributes
    ----------
    k, c : int
        A ``c`` of 0 tells the fit to learn which relatives stand in for each other.
    reason : str
    effective_reads : float, or None for no limit
    criterion : {'prediction', 'perplexity'}, or 'replication' in format versions 2 and 3
    replicates : bool, or None if the criterion was perplexity
        If false, ``k`` and ``c`` are only the least bad.
    """

    k: int
    c: int
    reason: str
    effective_reads: Optional[float] = None
    criterion: str = PERPLEXITY
    replicates: Optional[bool] = None

    @property
    def headline(self) -> str:
        status = (
            "No recommendation; the least bad is" if self.replicates is False else "Recommended:"
        )
        return f"{status} K = {self.k}" + f" and C = {self.c}" * (self.c != LEARNT_C)

    @property
    def about_reads(self) -> str:
        if self.effective_reads is None:
            return "Every read has its full weight."
        return f"Deep samples get less weight (effective_reads is {self.effective_reads:.10g})."


@dataclass(frozen=True)
class TrialReplication:
    """How well two halves of the subjects predict and agree at one K and C, in each split.

    Attributes
    ----------
    k : int
    c : int, or None for LDA
    weakest, overall : tuple of float
        The agreement on the subcommunity that has least, and on all: 1 is full, and 0 is chance.
    distance : tuple of float
        The total variation between the halves' abundances.
    mean : tuple of float
        The mean agreement over the subcommunities. It and the rest are empty in format version 2.
    replicating : tuple of int
        How many of them replicate.
    explained : tuple of float
        The share of the differences between one half's samples that the other's model explains.
        With the criterion 'prediction', it is of genera that were hidden from the model.
    swallowed_at : int, or None
        In format version 3, the smallest C tried that takes two that replicate here for one.
    dominant : tuple of float
        How many taxa that dominate samples lead a subcommunity, as the mean of the halves.
    """

    k: int
    c: Optional[int]
    weakest: tuple[float, ...]
    overall: tuple[float, ...]
    distance: tuple[float, ...]
    mean: tuple[float, ...] = ()
    replicating: tuple[int, ...] = ()
    explained: tuple[float, ...] = ()
    swallowed_at: Optional[int] = None
    dominant: tuple[float, ...] = ()

    @property
    def rating(self) -> float:
        """The average subcommunity's replication; in format version 2, the weakest one's."""
        return float(np.mean(self.mean or self.weakest))

    @property
    def standard_error(self) -> float:
        return float(np.std(self.mean or self.weakest) / np.sqrt(max(len(self.weakest) - 1, 1)))


@dataclass(frozen=True, eq=False)
class Tuning:
    """The result of trying a grid of K and C.

    Attributes
    ----------
    table : DataFrame
        A row per fit, with ``TUNING_COLUMNS``. ``c`` is NaN for LDA, folds count
        from 1, and ``recommended`` is true for every fold of one K and C.
    recommendation : Recommendation
    settings : TuningSettings
    notices : tuple of Notice
    replication : tuple of TrialReplication
        One for each distinct K and C; empty if the criterion was perplexity.
    """

    table: pd.DataFrame
    recommendation: Recommendation
    settings: TuningSettings
    notices: tuple[Notice, ...] = ()
    replication: tuple[TrialReplication, ...] = ()


@dataclass(frozen=True)
class TrialScore:
    """The perplexity of one fit on one fold. ``c`` is None for LDA."""

    k: int
    c: Optional[int]
    fold: int
    perplexity: float


@dataclass(frozen=True)
class TuningPartition:
    """Some of a tuning's fits.

    ``fitted_c`` gives, for each of the settings' values of C, the one that is
    fitted in its place. ``input_digest`` identifies the counts, tree and folds or subjects.
    """

    partition: int
    num_partitions: int
    scores: tuple[TrialScore, ...]
    settings: TuningSettings
    fitted_c: tuple[int, ...]
    input_digest: str
    notices: tuple[Notice, ...]
    replication: tuple[TrialReplication, ...] = ()

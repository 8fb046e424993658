"""How a model was made."""

from dataclasses import dataclass
from typing import Optional

from ..core import (
    DIAGONAL,
    INTERVALS,
    KINDS,
    POSTERIOR,
    WITH_THRESHOLD,
    InputPolicy,
    Priors,
    Schedule,
    require_choice,
    require_effective_reads,
)

SAMPLED, MODE, GIVEN = ESTIMATIONS = ("sampled", "mode", "given")


@dataclass(frozen=True)
class FitSettings:
    """Everything needed to repeat a fit. Plain LDA has no ``c``, and of the priors uses alpha.

    ``c`` is 0 where the division of the tree was learnt.
    ``effective_reads`` is the limit that was used, or None if every read had its full weight.
    ``intervals`` are 'posterior', as in the paper, or 'resampled'. ``estimation`` is 'sampled';
    'mode', which has a ``Model.climb`` in place of diagnostics; or 'given', for published
    compositions, which have no samples and no chains.
    """

    k: int
    c: Optional[int]
    priors: Priors
    schedule: Schedule
    policy: InputPolicy
    pg_method: str
    random_seed: int
    reduce_k: bool = False
    heterogeneity: str = DIAGONAL
    effective_reads: Optional[float] = None
    intervals: str = POSTERIOR
    estimation: str = SAMPLED

    def __post_init__(self) -> None:
        require_choice("heterogeneity", self.heterogeneity, KINDS)
        require_choice("intervals", self.intervals, INTERVALS)
        require_choice("estimation", self.estimation, ESTIMATIONS)
        if self.effective_reads is not None:
            require_effective_reads(self.effective_reads)

    @property
    def threshold(self) -> Optional[int]:
        """C, if it plays a part in the fit."""
        return self.c if self.heterogeneity in WITH_THRESHOLD else None

"""How well models predict reads that they have not seen."""

from dataclasses import dataclass
from typing import Optional

import numpy as np
import pandas as pd

from ..core import Notice

PERPLEXITY_COLUMNS = ("perplexity", "log-likelihood", "reads-scored", "reads-dropped")
# The keys of a prediction's ``attrs``: two shares of each sample, and how each ID was matched.
WITH_RELATIVES, RENAMED_SHARE = "share-counted-with-relatives", "share-matched-across-databases"
MATCHES = "matches"
# What ``associate`` is told: each predicted sample's reads, and that a table holds members.
READS, MEMBERS_OF = "reads", "members-of"
FIT_COLUMNS = ("explained", "unseen", "verdict")
TYPICAL, ATYPICAL = VERDICTS = ("typical", "atypical")
# People's taxa stray this far from their expected shares. Foreign taxa stray much further.
TOLERANCE = 5
# So many of a study's own held-out samples fall below its line.
ATYPICAL_SHARE = 0.05
# For a model with no held-out samples. Cohorts' own lines lie around it.
DEFAULT_LINE = 0.75


def is_typical(explained: np.ndarray, reads: np.ndarray, line: float) -> np.ndarray:
    """A sample may fall short of the line by two standard errors of its reads."""
    margin = 2 * np.sqrt(line * (1 - line) / np.maximum(reads, 1))
    return np.asarray((explained > 0) & (explained >= line - margin))


@dataclass(frozen=True, eq=False)
class SampleFit:
    """``by_sample`` has ``FIT_COLUMNS``. A typical sample has ``line`` or more explained.

    ``reasons`` has a text for each sample, which is empty for a typical one; none in version 1.
    """

    by_sample: pd.DataFrame
    line: float
    is_from_study: bool
    reasons: tuple[str, ...] = ()

    @property
    def why_atypical(self) -> dict[str, str]:
        return {name: reason for name, reason in zip(self.by_sample.index, self.reasons) if reason}

    @property
    def about_line(self) -> str:
        if self.is_from_study:
            return (
                f"A typical sample has at least {self.line:.0%} explained, as "
                f"{1 - ATYPICAL_SHARE:.0%} of the model's own study had when held out."
            )
        return (
            f"Judge the verdicts by the column explained: the line of {self.line:.0%} is a "
            "default, since this model has no held-out samples of its own. One from analyze has."
        )

    def as_frame(self) -> pd.DataFrame:
        frame = self.by_sample.copy()
        frame.attrs.update(
            line=self.line, is_from_study=self.is_from_study, reasons=self.why_atypical
        )
        return frame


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

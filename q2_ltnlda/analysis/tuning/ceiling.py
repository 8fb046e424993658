"""The largest K that is worth trying. It is higher for a study of very many habitats."""

from __future__ import annotations

import numpy as np

from ...data import Study, weigh
from ...sampler import QuickFit, abundance_under, descend, leading_clades, log_likelihood
from ..replication.halves import split_subjects
from .grid import MOST_K

# The gain in other subjects' log-likelihood per read, from each of the last few subcommunities,
# that calls for more. Parting two of twenty habitats gives 0.07; no real cohort gave over 0.03.
_STILL_GAINING = 0.04
_LAST_FEW = 4
# The time of a choice grows with the square of the largest K.
_HIGHEST_CEILING = 4 * MOST_K


def most_k_to_try(
    study: Study, subject: np.ndarray, c: int, effective_reads: float | None, clades: int
) -> int:
    """Raise the ceiling for as long as the last subcommunities under it gain much."""
    ceiling = MOST_K
    # Each half must have a subject for every subcommunity.
    highest = min(_HIGHEST_CEILING, clades, (subject.max() + 1) // 2)
    if highest <= ceiling:
        return max(min(ceiling, clades), 2)
    counts = leading_clades(weigh(study.counts, effective_reads), study.tree, c).counts
    # The ceiling belongs to the table, so it does not follow the user's seed.
    rng = np.random.default_rng(0)
    fitted, held_out = (counts[rows] for rows in split_subjects(subject, rng))

    def score(fit: QuickFit) -> float:
        applied = QuickFit(abundance_under(fit.composition, held_out), fit.composition)
        return log_likelihood(applied, held_out) / float(held_out.sum())

    while ceiling < highest:
        most, *_, fewer = descend(fitted, ceiling, ceiling - _LAST_FEW, rng)
        if (score(most) - score(fewer)) / _LAST_FEW < _STILL_GAINING:
            break
        ceiling += MOST_K
    return min(ceiling, clades)

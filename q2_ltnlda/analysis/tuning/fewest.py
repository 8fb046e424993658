"""The rule for K: the fewest subcommunities that predict about as well as any number."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...results import TrialReplication

# A score within this share of the best is about as good: another seed moves it as much.
ABOUT_AS_WELL = 0.03
# A score up to this is about as good as chance. Shuffled studies reach 0.01, and cohorts 0.15.
CHANCE_SCORE = 0.03
# Each subcommunity costs this much of the score, divided by the number of samples. Without it, a
# small study's flat and noisy curve has its best anywhere.
COST_OF_SUBCOMMUNITY = 0.13


class Choice(NamedTuple):
    """``chosen`` has a larger K than ``by_prediction`` where dominant taxa need more."""

    chosen: TrialReplication
    by_prediction: TrialReplication
    best_score: float
    beats_chance: bool


def _score(point: TrialReplication) -> float:
    return float(np.mean(point.explained))


def choose(points: Sequence[TrialReplication], samples: int) -> Choice:
    """Choose among the points of LTN-LDA, for a study of this many samples."""
    points = sorted(points, key=lambda point: point.k)
    scores = np.array([_score(point) for point in points])
    costs = COST_OF_SUBCOMMUNITY / samples * np.array([point.k for point in points])
    net_scores = scores - costs
    best_score = float(scores.max())
    beats_chance = best_score > CHANCE_SCORE
    is_good = net_scores >= net_scores.max() - ABOUT_AS_WELL * best_score
    least_k = points[np.argmax(is_good) if beats_chance else 0].k
    fewest = max((point for point in points if point.k == least_k), key=_score)
    larger = [point for point in points if point.c == fewest.c and point.k >= fewest.k]
    # Among equals, max takes the first, which has the smallest K.
    chosen = max(larger, key=lambda point: round(np.mean(point.dominant)))
    return Choice(
        chosen=chosen, by_prediction=fewest, best_score=best_score, beats_chance=beats_chance
    )

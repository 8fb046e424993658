"""The rule for K: the fewest subcommunities that predict about as well as any number."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..results.tuning import TrialReplication
from ..thresholds import ABOUT_AS_WELL, COST_OF_SUBCOMMUNITY


class Choice(NamedTuple):
    """``chosen`` has a larger K than ``by_prediction`` where dominant taxa need more."""

    chosen: TrialReplication
    by_prediction: TrialReplication
    best_score: float
    beats_chance: bool


def choose(points: Sequence[TrialReplication], samples: int) -> Choice:
    """The points are those of LTN-LDA."""
    points = sorted(points, key=lambda point: point.k)
    scores = np.array([np.mean(point.explained) for point in points])
    net = scores - COST_OF_SUBCOMMUNITY / samples * np.array([point.k for point in points])
    best = float(scores.max())
    is_good, beats_chance = net >= net.max() - ABOUT_AS_WELL * best, best > ABOUT_AS_WELL
    least_k = points[np.argmax(is_good) if beats_chance else 0].k
    fewest = max((it for it in points if it.k == least_k), key=lambda it: np.mean(it.explained))
    larger = [point for point in points if point.c == fewest.c and point.k >= fewest.k]
    chosen = max(larger, key=lambda point: round(np.mean(point.dominant)))
    return Choice(chosen, fewest, best, beats_chance)

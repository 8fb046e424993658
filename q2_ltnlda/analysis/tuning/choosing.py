"""The rule for K: as many subcommunities as help to predict, but no more than replicate."""

from __future__ import annotations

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
# What the average subcommunity must reach. At the line of the kinds itself, half would be local.
LEAST_REPLICATION = 0.6
# Other splits move the average replication by about this much.
ABOUT_AS_NEAR = 0.05
# Two subcommunities nearly always replicate, and say little. So K is lowered only while it keeps
# the first share of the best score, and never past a subcommunity that adds the second by itself.
LEAST_KEPT = 0.6
MOST_LOST_AT_ONCE = 0.2
# Fewer subcommunities may cost this share of the best score, if they replicate clearly better.
NEARLY_AS_WELL = 0.05
# Halves agree this well only on distinct habitats, each of which should have its own subcommunity.
# Of very many, the last adds too little to the score to be taken for that.
NEARLY_PERFECT = 0.9


class Choice(NamedTuple):
    """The point that each step of the rule arrives at."""

    by_prediction: TrialReplication
    neighbour: TrialReplication  # which predicts nearly as well, and replicates better
    by_replication: TrialReplication
    chosen: TrialReplication  # which gives each dominant taxon its own subcommunity
    finest: TrialReplication  # what would be chosen if replication played no part
    best_score: float
    beats_chance: bool


def _score(point: TrialReplication) -> float:
    return float(np.mean(point.explained))


def _fewest_that_predict(points: list[TrialReplication], samples: int) -> TrialReplication:
    scores = np.array([_score(point) for point in points])
    costs = COST_OF_SUBCOMMUNITY / samples * np.array([point.k for point in points])
    net_scores = scores - costs
    is_good = net_scores >= net_scores.max() - ABOUT_AS_WELL * scores.max()
    least_k = points[np.argmax(is_good) if scores.max() > CHANCE_SCORE else 0].k
    return max((point for point in points if point.k == least_k), key=_score)


def _steadier_neighbour(
    points: list[TrialReplication], start: TrialReplication, best_score: float
) -> TrialReplication:
    """Prediction is nearly level around the true K, where replication has a peak."""
    position = points.index(start)
    for larger in points[position + 1 :]:
        if larger.rating < max(start.rating, NEARLY_PERFECT):
            break
        start = larger
    if start is not points[position]:
        return start
    steadier = [
        smaller
        for smaller in points[:position]
        if _score(smaller) >= (1 - NEARLY_AS_WELL) * best_score
        and smaller.rating > start.rating + ABOUT_AS_NEAR
    ]
    return steadier[-1] if steadier else start


def _finest_that_replicates(
    points: list[TrialReplication], start: TrialReplication, best_score: float, line: float
) -> TrialReplication:
    """Go down from ``start`` until the line is reached, or else take the fewest that come near."""
    candidates = [start]
    for smaller in reversed(points[: points.index(start)]):
        larger = candidates[-1]
        loss = (_score(larger) - _score(smaller)) / (larger.k - smaller.k)
        if loss > MOST_LOST_AT_ONCE * best_score or _score(smaller) < LEAST_KEPT * best_score:
            break
        candidates.append(smaller)
    best_rating = max(point.rating for point in candidates)
    if best_rating >= line:
        return next(point for point in candidates if point.rating >= line)
    return [point for point in candidates if point.rating >= best_rating - ABOUT_AS_NEAR][-1]


def _with_dominant_taxa(
    points: list[TrialReplication], start: TrialReplication
) -> TrialReplication:
    # Among equals, max takes the first, which has the smallest K.
    return max(points[points.index(start) :], key=lambda point: round(np.mean(point.dominant)))


def choose(
    points: Sequence[TrialReplication], samples: int, least_replication: float | None
) -> Choice:
    """Choose among the points of LTN-LDA. With no ``least_replication``, prediction decides."""
    by_k = sorted(points, key=lambda point: point.k)
    best_score = max(map(_score, by_k))
    beats_chance = best_score > CHANCE_SCORE
    by_prediction = _fewest_that_predict(by_k, samples)
    at_same_c = [point for point in by_k if point.c == by_prediction.c]
    neighbour = by_replication = by_prediction
    if least_replication is not None and beats_chance:
        neighbour = _steadier_neighbour(at_same_c, by_prediction, best_score)
        by_replication = _finest_that_replicates(
            at_same_c, neighbour, best_score, least_replication
        )
    return Choice(
        by_prediction=by_prediction,
        neighbour=neighbour,
        by_replication=by_replication,
        chosen=_with_dominant_taxa(at_same_c, by_replication),
        finest=_with_dominant_taxa(at_same_c, by_prediction),
        best_score=best_score,
        beats_chance=beats_chance,
    )

"""Recommend the finest K and C that independent subjects reproduce."""

from collections.abc import Sequence

import numpy as np

from ..problems import Notice
from ..results.agreement import REPLICATES
from ..results.tuning import Recommendation, TrialReplication

# A finer description may replicate this much worse than the best of those with K above 2.
# Two groups replicate in almost any study, so they set no standard.
MOST_LOSS = 0.15
# A smaller C tells closer relatives apart, so it wins unless it is this much worse.
_TIE = 0.02


def _best_c(points: Sequence[TrialReplication]) -> TrialReplication:
    best = max(point.rating for point in points)
    return min((each for each in points if each.rating >= best - _TIE), key=lambda at: at.c or 0)


def passing(points: Sequence[TrialReplication]) -> list[TrialReplication]:
    """List the K and C that replicate, and by a standard error nearly as well as any do."""
    replicating = [each for each in points if each.c is not None and each.rating >= REPLICATES]
    near_best = max((each.rating for each in replicating if each.k > 2), default=0) - MOST_LOSS
    return [at for at in replicating if at.rating - at.standard_error >= near_best] or replicating


def _nothing_replicates(points: Sequence[TrialReplication]) -> tuple[Recommendation, list[Notice]]:
    best = max(points, key=lambda point: (len(point.weakest), point.rating))
    assert best.c is not None
    reason = (
        f"Nothing replicates: at no K and C tried do two halves of the subjects find the same "
        f"subcommunities. K = {best.k} and C = {best.c} come closest, with a replication of "
        f"{best.rating:.2f} where {REPLICATES} is needed."
    )
    message = (
        "Treat any subcommunities as a description of these samples only, or add subjects: no K "
        "and C that was tried replicates between halves of the study."
    )
    choice = Recommendation(best.k, best.c, reason, replicates=False)
    return choice, [Notice("nothing-replicates", message)]


def recommend(points: Sequence[TrialReplication]) -> tuple[Recommendation, list[Notice]]:
    points = [point for point in points if point.c is not None]
    if not (candidates := passing(points)):
        return _nothing_replicates(points)
    k = max(point.k for point in candidates)
    chosen = _best_c([point for point in candidates if point.k == k])
    assert chosen.c is not None
    reason = (
        f"K = {k} is the most subcommunities that two halves of the subjects reproduce, and they "
        f"do so best at C = {chosen.c}. The weakest has a replication of {chosen.rating:.2f}, "
        f"where 0 is chance and 1 is perfect, and the halves place "
        f"{np.mean(chosen.distance):.0%} of a sample differently."
    )
    notices = []
    if finer := [point for point in points if point.k > k]:
        rival = max(finer, key=lambda point: point.rating)
        shortfall = "not clearly near the best" if rival.rating >= REPLICATES else "too little"
        reason += f" No larger K reaches more than {rival.rating:.2f}, which is {shortfall}."
    elif len({point.k for point in points}) > 1:
        message = f"Try larger k_values: K = {k}, the edge of the grid, still replicates."
        notices.append(Notice("k-still-replicates", message))
    return Recommendation(k, chosen.c, reason, replicates=True), notices

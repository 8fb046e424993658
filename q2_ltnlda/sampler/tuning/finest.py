"""Recommend the finest K and C that the study supports."""

from collections.abc import Sequence
from itertools import groupby

import numpy as np

from ..problems import Notice
from ..replication.thresholds import C_TIE, K_TIE, LEAST_EXPLAINED, REPLICATES
from ..results.tuning import Recommendation, TrialReplication
from ..settings import DEFAULT_C

Points = Sequence[TrialReplication]


def support(point: TrialReplication) -> float:
    """Add up how far each subcommunity's replication is above the threshold, or below it."""
    return point.k * (point.rating - REPLICATES)


def worthwhile(at_c: Points) -> Points:
    """Keep the K up to which the subcommunities explain enough of other subjects' samples."""
    if not all(point.explained for point in at_c):  # format version 2 did not measure it
        return at_c
    worth = [np.mean(point.explained) - LEAST_EXPLAINED * point.k for point in at_c]
    return at_c[: int(np.argmax(worth)) + 1]


def _finest_k(at_c: Points) -> TrialReplication:
    candidates = worthwhile(at_c)
    # One subcommunity has nothing to replicate, so it sets no standard.
    candidates = [point for point in candidates if point.k > 1] or candidates
    best = max(map(support, candidates))
    return [point for point in candidates if support(point) + K_TIE * point.k >= best][-1]


def finest_at_each_c(points: Points) -> list[TrialReplication]:
    """Go up through C, until one swallows two subcommunities that a smaller one tells apart."""
    on_tree = sorted((each for each in points if each.c), key=lambda each: (each.c, each.k))
    found: list[TrialReplication] = []
    for c, at_c in groupby(on_tree, key=lambda point: point.c or 0):
        if any(c >= (finer.swallowed_at or np.inf) for finer in found):
            break
        # A larger C hides detail. If it gave more subcommunities, they would be lone clades.
        most_k = next((finer.k for finer in found if (finer.c or 0) >= DEFAULT_C), np.inf)
        found.append(_finest_k([point for point in at_c if point.k <= most_k]))
    return found


def choose(points: Points) -> TrialReplication:
    allowed = finest_at_each_c(points)
    # Below the paper's C, relatives that stand in for each other would pass for subcommunities.
    allowed = [point for point in allowed if (point.c or 0) >= DEFAULT_C] or allowed[-1:]
    best = max(map(support, allowed))
    return next(point for point in allowed if support(point) + C_TIE >= best)


def _about_k(chosen: TrialReplication, points: Points) -> str:
    at_c = sorted((point for point in points if point.c == chosen.c), key=lambda point: point.k)
    if chosen is at_c[-1]:
        return "No larger K was tried."
    if chosen is worthwhile(at_c)[-1]:
        return (
            f"Further ones would each explain under {LEAST_EXPLAINED:.0%} of the differences "
            "between other subjects' samples."
        )
    if chosen is not _finest_k(at_c):
        return "A smaller C supports no more."
    return "With more, they replicate clearly less well."


def _about_c(chosen: TrialReplication, points: Points) -> str:
    allowed = [point.c or 0 for point in finest_at_each_c(points)]
    if too_large := sorted({point.c for point in points if point.c and point.c > allowed[-1]}):
        return f"From C = {too_large[0]}, one subcommunity would swallow two that replicate apart."
    return "No larger C is clearly better." * (allowed[-1] != chosen.c)


def recommend(points: Points) -> tuple[Recommendation, list[Notice]]:
    chosen = choose(points)
    k, c = chosen.k, chosen.c or 0
    replicating = np.mean(chosen.replicating or [k * (chosen.rating >= REPLICATES)])
    if replicating < 1:
        reason = (
            f"Nothing replicates: even at K = {k} and C = {c}, which are among the best supported, "
            "two halves of the subjects typically agree on no subcommunity. The mean replication "
            f"is {chosen.rating:.2f}, where {REPLICATES} is needed."
        )
        message = (
            "Treat any subcommunities as a description of these samples only, or add subjects: no "
            "K and C that was tried replicates between halves of the study."
        )
        notices = [Notice("nothing-replicates", message)]
        return Recommendation(k, c, reason, replicates=False), notices
    sentences = (
        f"K = {k} at C = {c} is the finest description that the study supports: two halves of the "
        f"subjects typically agree on {replicating:.0f} of the {k} subcommunities, with a mean "
        f"replication of {chosen.rating:.2f}, where 0 is chance and 1 is perfect.",
        _about_k(chosen, points),
        _about_c(chosen, points),
    )
    return Recommendation(k, c, " ".join(filter(None, sentences)), replicates=True), []

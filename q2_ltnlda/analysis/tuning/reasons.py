"""Recommend a K from the halves' ratings, and say why in words that a reviewer can follow."""

from collections.abc import Sequence

import numpy as np

from ...core import PREDICTION, Notice
from ...results import Recommendation, TrialReplication, TuningSettings
from ..replication.kinds import REPLICATES
from .fewest import choose


def _by_prediction(
    points: list[TrialReplication], settings: TuningSettings
) -> tuple[TrialReplication, str]:
    chosen, fewest, best, beats_chance = choose(points, settings.samples or 1)
    score = np.mean(fewest.explained)
    reason = (
        f"{fewest.k} subcommunities are the fewest that predict other subjects about as well as "
        f"any number tried: they score {score:.3f}, and the best is {best:.3f}, where 0 is chance."
    )
    if len(settings.k_values) == 1:
        reason = f"No other K was tried. Its prediction scores {score:.3f}, where 0 is chance."
    if not beats_chance:
        reason += " No number does clearly better than chance."
    if chosen is not fewest:
        reason += f" It takes {chosen.k} to give each taxon that dominates samples its own."
    return chosen, reason


def _by_replication(points: list[TrialReplication]) -> tuple[TrialReplication, str]:
    """Partitions of format versions 2 and 3 hold no predictions."""
    chosen = max(points, key=lambda point: (point.k > 1, point.k * (point.rating - REPLICATES)))
    return chosen, (
        "Run the choice again to have it made by prediction: these parts are from an earlier "
        f"release. Of those that they tried, K = {chosen.k} at C = {chosen.c} replicates best."
    )


def recommend(
    rated: Sequence[TrialReplication], settings: TuningSettings
) -> tuple[Recommendation, list[Notice]]:
    points, notices = [point for point in rated if point.c is not None], []
    is_current = settings.criterion == PREDICTION
    chosen, reason = _by_prediction(points, settings) if is_current else _by_replication(points)
    k, tried = chosen.k, settings.k_values
    replicates = bool(np.mean(chosen.replicating or [chosen.rating >= REPLICATES]) >= 1)
    if not replicates:
        message = (
            "Treat any subcommunities as a description of these samples only, or add subjects: at "
            f"K = {k}, two halves of the study typically agree on none."
        )
        notices.append(Notice("nothing-replicates", message))
    # No more subcommunities than clades can be told apart, and one has nothing to compare.
    is_top, is_bottom = k == tried[-1] < (settings.clades or 0), k == tried[0] > 2
    if len(tried) > 1 and (is_top or is_bottom):
        message = (
            f"Try {'larger' if is_top else 'smaller'} k_values: K = {k} is at the edge of those "
            f"tried, so {'more may predict better' if is_top else 'fewer may predict as well'}."
        )
        notices.append(Notice("k-at-edge", message))
    return Recommendation(k, chosen.c or 0, reason, replicates=replicates), notices

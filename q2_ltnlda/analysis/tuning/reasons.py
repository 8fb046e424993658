"""Recommend a K from the halves' ratings, and say why in words that a reviewer can follow."""

from collections.abc import Sequence

import numpy as np

from ...core import PREDICTION, Notice
from ...results import Recommendation, TrialReplication, TuningSettings
from ..replication.kinds import REPLICATES
from .choosing import Choice, choose


def _about_prediction(choice: Choice, settings: TuningSettings) -> str:
    fewest = choice.by_prediction
    score = np.mean(fewest.explained)
    if len(settings.k_values) == 1:
        return f"No other K was tried. Its prediction scores {score:.3f}, where 0 is chance."
    return (
        f"{fewest.k} subcommunities are the fewest that predict other subjects about as well "
        f"as any number tried: they score {score:.3f}, and the best is "
        f"{choice.best_score:.3f}, where 0 is chance."
    )


def _about_replication(choice: Choice, line: float) -> str:
    fewest = choice.by_prediction
    taken = choice.by_replication
    theirs = f"The average one replicates at {fewest.rating:.2f}"
    if taken is not fewest and fewest.rating >= line:
        return f"{theirs}. With {taken.k}, which predict nearly as well, it is {taken.rating:.2f}."
    if fewest.rating >= line:
        return f"{theirs}, and {line} is asked for."
    if taken is fewest:
        return f"{theirs}, under the {line} that is asked for, and fewer are no remedy."
    outcome = "" if taken.rating >= line else ", and no K that predicts well reaches it"
    return (
        f"{theirs}, under the {line} that is asked for. With {taken.k} it is "
        f"{taken.rating:.2f}{outcome}."
    )


def _by_prediction(
    points: list[TrialReplication], settings: TuningSettings
) -> tuple[TrialReplication, str]:
    line = settings.least_replication
    choice = choose(points, settings.samples or 1, line)
    sentences = [_about_prediction(choice, settings)]
    if not choice.beats_chance:
        sentences.append("No number does clearly better than chance.")
    elif line is not None and len(settings.k_values) > 1:
        sentences.append(_about_replication(choice, line))
    if choice.chosen is not choice.by_replication:
        sentences.append(
            f"It takes {choice.chosen.k} to give each taxon that dominates samples its own."
        )
    if choice.finest.k > choice.chosen.k:
        sentences.append(
            f"For the finer description by {choice.finest.k}, which another cohort is less likely "
            "to have, pass --p-criterion prediction."
        )
    return choice.chosen, " ".join(sentences)


def _by_replication(points: list[TrialReplication]) -> tuple[TrialReplication, str]:
    """Partitions of format versions 2 and 3 hold no predictions."""
    chosen = max(points, key=lambda point: (point.k > 1, point.k * (point.rating - REPLICATES)))
    return chosen, (
        "Run the choice again to have it made by prediction: these parts are from an earlier "
        f"release. Of those that they tried, K = {chosen.k} at C = {chosen.c} replicates best."
    )


def _replicates(point: TrialReplication) -> bool:
    """Say whether two halves typically agree on at least one subcommunity."""
    if point.replicating:
        return bool(np.mean(point.replicating) >= 1)
    return bool(point.rating >= REPLICATES)


def _about_edge(k: int, settings: TuningSettings) -> list[Notice]:
    tried = settings.k_values
    # No more subcommunities than clades can be told apart, and one has nothing to compare.
    is_top = k == tried[-1] and k < (settings.clades or 0)
    is_bottom = k == tried[0] and k > 2
    if len(tried) == 1 or not (is_top or is_bottom):
        return []
    message = (
        f"Try {'larger' if is_top else 'smaller'} k_values: K = {k} is at the edge of those "
        f"tried, so {'more may predict better' if is_top else 'fewer may predict as well'}."
    )
    return [Notice("k-at-edge", message)]


def recommend(
    rated: Sequence[TrialReplication], settings: TuningSettings
) -> tuple[Recommendation, list[Notice]]:
    """Choose among the points of LTN-LDA. Plain LDA's are only compared with."""
    points = [point for point in rated if point.c is not None]
    if settings.criterion == PREDICTION:
        chosen, reason = _by_prediction(points, settings)
    else:
        chosen, reason = _by_replication(points)
    notices = []
    replicates = _replicates(chosen)
    if not replicates:
        message = (
            "Treat any subcommunities as a description of these samples only, or add subjects: at "
            f"K = {chosen.k}, two halves of the study typically agree on none."
        )
        notices.append(Notice("nothing-replicates", message))
    notices += _about_edge(chosen.k, settings)
    return Recommendation(
        k=chosen.k, c=chosen.c or 0, reason=reason, replicates=replicates
    ), notices

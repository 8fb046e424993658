"""How K was chosen, for a paper's methods."""

from ...results import Tuning
from .choosing import (
    ABOUT_AS_NEAR,
    ABOUT_AS_WELL,
    CHANCE_SCORE,
    COST_OF_SUBCOMMUNITY,
    LEAST_KEPT,
    MOST_LOST_AT_ONCE,
    Choice,
    choose,
)

# The summary knows by these words that there is a finer description to be had.
FINER_WAS_PASSED_OVER = "Prediction alone gave"


def how_chosen(tuning: Tuning) -> str:
    settings = tuning.settings
    k_values = settings.k_values
    if len(k_values) == 1 and len(settings.c_values) == 1:
        return "K was set beforehand."
    grid = f"K was chosen from {len(k_values)} values, {k_values[0]} to {k_values[-1]},"
    c_values = ", ".join(map(str, settings.c_values))
    if len(k_values) == 1:
        grid = f"K was set beforehand. C was chosen from {c_values},"
    elif len(settings.c_values) > 1:
        grid += f" and C from {c_values},"
    if tuning.replication:
        basis = "prediction" if settings.least_replication is None else "prediction and replication"
        return f"{grid} by {basis}. {_how_predicted(tuning)}"
    return (
        f"{grid} by {settings.folds}-fold cross-validation, as the point beyond which held-out "
        "perplexity stopped falling clearly."
    )


def _how_replicated(choice: Choice, line: float) -> str:
    taken = choice.by_replication
    moved = ""
    if choice.neighbour is not choice.by_prediction:
        moved = (
            f"We moved to {choice.neighbour.k}, which predicted nearly as well and replicated "
            "better. "
        )
    limits = (
        f"without falling under {LEAST_KEPT:.0%} of the best score or losing over "
        f"{MOST_LOST_AT_ONCE:.0%} of it in one step"
    )
    agreement = "the halves' agreement on the average subcommunity"
    if taken.rating >= line:
        return f"{moved}Up to that K, we took the largest at which {agreement} was at least {line}."
    return (
        f"{moved}K could not be lowered until {agreement} was {line}, {limits}. We took the "
        f"smallest K within {ABOUT_AS_NEAR} of the best such agreement, at {taken.rating:.2f}."
    )


def _how_predicted(tuning: Tuning) -> str:
    samples = tuning.settings.samples or 1
    line = tuning.settings.least_replication
    choice = choose([point for point in tuning.replication if point.c is not None], samples, line)
    units = "subjects" if tuning.settings.groups else "samples"
    if choice.beats_chance:
        rule = f"the smallest K within {ABOUT_AS_WELL:.0%} of the best"
    else:
        rule = f"the smallest K, since none scored over {CHANCE_SCORE}"
    text = (
        f"In {len(choice.chosen.explained)} random splits, a mixture of clades was "
        f"fitted to each half of the {units}, and predicted "
        "hidden genera or clades from the visible ones in the other half. The score was a weighted "
        f"mean of signed squared rank correlations, less {COST_OF_SUBCOMMUNITY / samples:.2g} for "
        f"each subcommunity, and we took {rule}."
    )
    if line is not None and choice.beats_chance:
        text += f" {_how_replicated(choice, line)}"
    if choice.chosen is not choice.by_replication:
        text += (
            f" That was {choice.by_replication.k}, which we raised until each dominant taxon led a "
            "subcommunity."
        )
    if choice.finest.k > choice.chosen.k:
        text += f" {FINER_WAS_PASSED_OVER} {choice.finest.k}."
    return text

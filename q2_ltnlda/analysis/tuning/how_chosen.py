"""How K was chosen, for a paper's methods."""

from ...results import Tuning
from .fewest import ABOUT_AS_WELL, CHANCE_SCORE, COST_OF_SUBCOMMUNITY, choose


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
        return f"{grid} by prediction. {_how_predicted(tuning)}"
    return (
        f"{grid} by {settings.folds}-fold cross-validation, as the point beyond which held-out "
        "perplexity stopped falling clearly."
    )


def _how_predicted(tuning: Tuning) -> str:
    samples = tuning.settings.samples or 1
    choice = choose([point for point in tuning.replication if point.c is not None], samples)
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
    if choice.chosen is not choice.by_prediction:
        text += (
            f" That was {choice.by_prediction.k}, which we raised until each dominant taxon led a "
            "subcommunity."
        )
    return text

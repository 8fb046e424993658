"""How K was chosen, for a paper's methods."""

from ...results import Tuning
from .fewest import ABOUT_AS_WELL, CHANCE_SCORE, COST_OF_SUBCOMMUNITY, choose


def how_chosen(tuning: Tuning) -> str:
    used = tuning.settings
    if len(used.k_values) * len(used.c_values) == 1:
        return "K was set beforehand."
    grid = (
        f"K was chosen from {len(used.k_values)} values, {used.k_values[0]} to {used.k_values[-1]},"
    )
    grid += f" and C from {', '.join(map(str, used.c_values))}," * (len(used.c_values) > 1)
    if not tuning.replication:
        return (
            f"{grid} by {used.folds}-fold cross-validation, as the point beyond which held-out "
            "perplexity stopped falling clearly."
        )
    points, samples = [it for it in tuning.replication if it.c is not None], used.samples or 1
    chosen, fewest, _, beats_chance = choose(points, samples)
    raised = f" That was {fewest.k}, which we raised until each dominant taxon led a subcommunity."
    rule = f"the smallest K within {ABOUT_AS_WELL:.0%} of the best"
    if not beats_chance:
        rule = f"the smallest K, since none scored over {CHANCE_SCORE}"
    return (
        f"{grid} by prediction. In {len(chosen.explained)} random splits, a mixture of clades was "
        f"fitted to each half of the {'subjects' if used.groups else 'samples'}, and predicted "
        "hidden genera or clades from the visible ones in the other half. The score was a weighted "
        f"mean of signed squared rank correlations, less {COST_OF_SUBCOMMUNITY / samples:.2g} for "
        f"each subcommunity, and we took {rule}."
    ) + raised * (chosen is not fewest)

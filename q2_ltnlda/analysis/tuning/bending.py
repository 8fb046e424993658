"""Turn cross-validated perplexities into one K and C, in the paper's two stages."""

import numpy as np
import pandas as pd

from ...core import Notice
from ...results import Recommendation

# A gain counts if it is more than this share of the curve's whole fall,
LEAST_SHARE = 0.05
# and more than equally good fits of simulated data differ by (in log perplexity).
LEAST_GAIN = 3e-4


def bend(scores: pd.DataFrame) -> int:
    """Give the first value that no later one clearly beats.

    ``scores`` has a row of log perplexities for each value, and a column for each fold.
    """
    curve = scores.mean(axis=1)
    least_gain = max(LEAST_SHARE * (curve.iloc[0] - curve.min()), LEAST_GAIN)
    for place, value in enumerate(scores.index[:-1]):
        gains = scores.iloc[place] - scores.iloc[place + 1 :]
        is_clear = gains.mean(axis=1) > np.maximum(gains.sem(axis=1), least_gain)
        if not is_clear.any():
            return int(value)
    return int(scores.index[-1])


def _by_fold(rows: pd.DataFrame, name: str) -> pd.DataFrame:
    """Give the mean log perplexity for each value of the named column, by fold."""
    return np.log(rows["perplexity"]).groupby([rows[name], rows["fold"]]).mean().unstack()


def _explain(name: str, scores: pd.DataFrame, chosen: int) -> tuple[str, list[Notice]]:
    if len(scores) == 1:
        return f"{name} = {chosen} is the only distinct value tried.", []
    if chosen < scores.index[-1]:
        return f"No {name} above {chosen} predicts held-out reads clearly better.", []
    message = (
        f"Try larger {name.lower()}_values: perplexity is still falling at {name} = {chosen}, "
        "the edge of the grid."
    )
    if name == "C":
        message += (
            " A large C also blurs the subcommunities: if the fit's chains disagree, use a "
            "smaller one."
        )
    reason = f"{name} = {chosen} is the best value tried, and a larger one may be better."
    return reason, [Notice(f"{name.lower()}-still-falling", message)]


def recommend(table: pd.DataFrame) -> tuple[Recommendation, list[Notice]]:
    """Choose C and then K, from a tuning table's LTN-LDA rows."""
    # With too few subcommunities, a large C stands in for the missing ones.
    over_c = _by_fold(table[table["k"] >= np.median(table["k"].unique())], "c")
    c = bend(over_c)
    over_k = _by_fold(table[table["c"] == c], "k")
    k = bend(over_k)
    why_c, notices_of_c = _explain("C", over_c, c)
    why_k, notices_of_k = _explain("K", over_k, k)
    return Recommendation(k, c, reason=f"{why_c} {why_k}"), notices_of_c + notices_of_k

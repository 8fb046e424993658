"""Does a model of half a cohort predict the other half's hidden genera as well as NMF does?"""

from __future__ import annotations

from functools import partial

import pandas as pd

from q2_ltnlda import Model

from .. import studies
from ..kept import kept, show
from ..parts import run_parts
from . import rivals, shuffling
from .analysing import analysed, half_model
from .groups import COHORTS
from .hidden import hidden_genera

# None of these splits had a part in setting a constant.
_SPLITS = range(8001, 8006)


def _scores(model: Model, table: pd.DataFrame, taxonomy: pd.Series) -> dict:
    """Score the samples that the model was not fitted to. NMF on genera is given our K."""
    is_fitted = table.index.isin(model.sample_ids)
    genera = [rivals.genera(each, taxonomy) for each in (table[is_fitted], table[~is_fitted])]
    seen = genera[0].loc[:, genera[0].any()]
    nmf = pd.DataFrame(rivals.FittedNMF(seen, model.settings.k).composition, columns=seen.columns)
    ours = hidden_genera(rivals.genera(model.average_composition, taxonomy), *genera)
    return {"K": model.settings.k, "ours": ours, "NMF": hidden_genera(nmf, *genera)}


def of_half(name: str, seed: int, side: int) -> dict:
    return _scores(half_model(name, seed, side), studies.frame(name), studies.taxonomy(name))


def cohorts() -> None:
    """Both halves of five splits of the subjects."""
    rows = {}
    for name in COHORTS:
        halves = pd.DataFrame(
            kept(f"{name}-hidden-{seed}-{side}", partial(of_half, name, seed, side))
            for seed in _SPLITS
            for side in (0, 1)
        )
        k, means = halves["K"].to_numpy().reshape(-1, 2), halves[["ours", "NMF"]].mean()
        rows[name] = {
            **means,
            "ratio": means["ours"] / means["NMF"],
            "K": " ".join(f"{one},{other}" for one, other in k),
            "within 1.5": (k.max(axis=1) <= 1.5 * k.min(axis=1)).sum(),
        }
    show(rows)


def _shuffled(name: str) -> dict:
    table, tree = shuffling.by_genus(name, _SPLITS[0], 480)
    taxonomy = table.columns.to_series()
    return _scores(analysed(table[:240], tree, taxonomy=taxonomy), table, taxonomy)


def shuffled() -> None:
    """The same score where nothing moves together."""
    show({name: kept(f"{name}-hidden-shuffled", partial(_shuffled, name)) for name in COHORTS})


if __name__ == "__main__":
    run_parts(cohorts, shuffled)

"""Does a model of half a cohort predict the other half's hidden genera as well as NMF does?"""

from __future__ import annotations

from functools import partial

import numpy as np
import pandas as pd

from q2_ltnlda.data.inputs.subjects import subject_numbers

from .. import studies
from ..kept import kept, show
from ..parts import run_parts
from . import rivals, shuffling
from .analysing import analysed
from .groups import COHORTS
from .hidden import hidden_genera

# None of these splits had a part in setting a constant.
_SPLITS = range(8001, 8006)


def _scores(
    fitted: pd.DataFrame, others: pd.DataFrame, tree: object, taxonomy: pd.Series, **more: object
) -> dict:
    """NMF on genera is given the K that we chose."""
    model = analysed(fitted, tree, taxonomy=taxonomy, **more)
    genera = [rivals.genera(each, taxonomy) for each in (fitted, others)]
    seen = genera[0].loc[:, genera[0].any()]
    nmf = pd.DataFrame(rivals.FittedNMF(seen, model.settings.k).composition, columns=seen.columns)
    ours = hidden_genera(rivals.genera(model.average_composition, taxonomy), *genera)
    return {"K": model.settings.k, "ours": ours, "NMF": hidden_genera(nmf, *genera)}


def of_half(name: str, seed: int, side: int) -> dict:
    table, groups = studies.frame(name), studies.subjects(name)
    subject = subject_numbers(table.index, groups)
    is_used = (np.random.default_rng(seed).permutation(subject.max() + 1) % 2)[subject] == side
    tree, taxonomy = studies.load(name).tree, studies.taxonomy(name)
    return _scores(table[is_used], table[~is_used], tree, taxonomy, groups=groups)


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
    return _scores(table[:240], table[240:], tree, table.columns.to_series())


def shuffled() -> None:
    """The same score where nothing moves together."""
    show({name: kept(f"{name}-hidden-shuffled", partial(_shuffled, name)) for name in COHORTS})


if __name__ == "__main__":
    run_parts(cohorts, shuffled)

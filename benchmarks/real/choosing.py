"""Is K right where it is known, and steady where it is not? Are the levels as good as fits?"""

from __future__ import annotations

from functools import partial

import numpy as np
import pandas as pd

from q2_ltnlda import Model, choose_k_c, coarsen, simulate

from .. import studies
from ..kept import kept, show
from ..parts import run_parts
from . import mixtures
from .accuracy import of_mixture
from .analysing import analysed
from .groups import COHORTS

# None of these data sets had a part in setting a constant.
_SEEDS = range(8001, 8011)
_SIZES = (24, 29, 30, 31, 40)


def _chosen(table: pd.DataFrame, tree: object, **more: object) -> dict:
    return {"K": choose_k_c(table, tree, random_seed=1, n_threads="auto", **more).recommendation.k}


def _of_simulation(k: int, seed: int) -> dict:
    truth = simulate(k, phylogeny=studies.folder() / "simulation-tree.nwk", random_seed=seed)
    return _chosen(truth.table, truth.tree)


def true_k() -> None:
    """The K that is chosen on the paper's model, for each true K."""
    rows = {}
    for k in (3, 4, 6):
        found = [kept(f"true-{k}-{it}", partial(_of_simulation, k, it))["K"] for it in _SEEDS]
        rows[k] = {"chosen": str(found), "right": found.count(k)}
    show(rows)


def _of_size(name: str, samples: int) -> dict:
    table = studies.frame(name)
    table = table.iloc[np.random.default_rng(_SEEDS[0]).permutation(len(table))[:samples]]
    given = {"groups": studies.subjects(name), "taxonomy": studies.taxonomy(name)}
    return _chosen(table, studies.load(name).tree, **given)


def sizes() -> None:
    """The K of a cohort's first samples, in a random order."""
    show(
        {
            name: {
                it: kept(f"{name}-first-{it}", partial(_of_size, name, it))["K"] for it in _SIZES
            }
            for name in COHORTS
        }
    )


def gut_mouth() -> None:
    """A stark split and a subtle one, at level 3. The rivals are given that K."""
    show({seed: of_mixture("gut-mouth", seed) for seed in _SEEDS})


def _gradient(seed: int) -> dict:
    data = mixtures.gradient(seed)

    def correlation(model: Model) -> float:
        return abs(model.abundance.iloc[:, 0].corr(data.abundance[0]))

    model, direct = (analysed(data.table, data.tree, k_values) for k_values in (None, [2]))
    found = {"level 2": correlation(coarsen(model, 2)), "direct": correlation(direct)}
    return {"K": model.settings.k, **found}


def gradient() -> None:
    """Two gut compositions along a gradient: the correlation with it."""
    show({seed: kept(f"gradient-{seed}", partial(_gradient, seed)) for seed in _SEEDS})


if __name__ == "__main__":
    run_parts(true_k, sizes, gut_mouth, gradient)

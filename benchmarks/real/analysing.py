"""The model of ``analyze``, through the library."""

from __future__ import annotations

import numpy as np
import pandas as pd

from q2_ltnlda import Model, analyze
from q2_ltnlda.data.inputs.subjects import subject_numbers

from .. import studies
from ..kept import kept_model


def analysed(
    table: pd.DataFrame,
    tree: object,
    k_values: list | None = None,
    groups: pd.Series | None = None,
    seed: int = 1,
    taxonomy: pd.Series | None = None,
    batches: pd.Series | None = None,
) -> Model:
    told = {"groups": groups, "batches": batches, "k_values": k_values}
    return analyze(table, tree, taxonomy, random_seed=seed, n_threads="auto", **told)


def half_model(name: str, seed: int, side: int) -> Model:
    """Analyse one half of a study's subjects. The seed draws the halves."""

    def fit() -> Model:
        table, groups = studies.frame(name), studies.subjects(name)
        subject = subject_numbers(table.index, groups)
        side_of_subject = np.random.default_rng(seed).permutation(subject.max() + 1) % 2
        half = table[side_of_subject[subject] == side]
        tree, taxonomy = studies.load(name).tree, studies.taxonomy(name)
        return analysed(half, tree, groups=groups, taxonomy=taxonomy)

    return kept_model(f"{name}-half-{seed}-{side}", fit)

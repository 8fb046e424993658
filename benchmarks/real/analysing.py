"""The model of ``analyze``, through the library."""

from __future__ import annotations

import pandas as pd

from q2_ltnlda import Model, analyze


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

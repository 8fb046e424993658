"""The model of ``analyze``, through the library."""

from __future__ import annotations

import pandas as pd

from q2_ltnlda.sampler import Model, choose_k_c, fit_ltnlda


def analysed(
    table: pd.DataFrame,
    tree: object,
    k_values: list | None = None,
    groups: pd.Series | None = None,
    seed: int = 1,
    taxonomy: pd.Series | None = None,
    batches: pd.Series | None = None,
) -> Model:
    run = {"groups": groups, "taxonomy": taxonomy, "random_seed": seed, "n_threads": "auto"}
    choice = choose_k_c(table, tree, k_values, **run).recommendation
    chosen = {"k": choice.k, "c": choice.c, "effective_reads": choice.effective_reads or "auto"}
    return fit_ltnlda(table, tree, **chosen, check_replication=True, batches=batches, **run)

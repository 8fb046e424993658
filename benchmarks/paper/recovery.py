"""Fit one simulated study at each K, and set the abundances beside the truth."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd

from q2_ltnlda import Simulation, matched_distance

from .figures import order_like, panels, stack
from .lab import TRUE_K, Data, Lab


class Method(NamedTuple):
    data: Data
    kind: str
    reduce_k: bool = False


def compare(lab: Lab, section: str, truth: Simulation, methods: Mapping[str, Method]) -> None:
    true, rows = truth.abundance.to_numpy(), {}
    by_first = np.argsort(true[:, 0])
    title = f"{section}: abundances as K grows, where the true K is {TRUE_K}"
    figure, axes = panels(title, len(methods), len(lab.k_values) + 1, sharex=True, sharey=True)
    for line, (name, method) in zip(axes, methods.items()):
        stack(line[0], "Truth", true[by_first])
        for panel, k in zip(line[1:], lab.k_values):
            model, seconds = lab.fit(method.data, method.kind, k, reduce_k=method.reduce_k)
            found = model.abundance.to_numpy()
            found = found[:, order_like(true, found)]
            stack(panel, f"{name}, k = {k}", found[by_first])
            rows[name, k] = {
                "subcommunities": found.shape[1],
                "TV from truth": matched_distance(found, true),
                "share of the spare ones": found[:, TRUE_K:].sum(axis=1).mean(),
                "chains pooled": model.chains.pooled.sum(),
                "seconds": seconds,
            }
    lab.save(f"{section}-abundance", figure)
    numbers = pd.DataFrame.from_dict(rows, orient="index").rename_axis(["method", "k"])
    lab.report(f"{section}-abundance", numbers)

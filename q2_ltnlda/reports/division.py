"""In which genera or clades relatives replace each other, and in which they keep apart."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
import pandas as pd

from ..sampler.results.model import Model
from ..sampler.taxonomy.taxa import Taxa
from ..sampler.tree import clades_below

REPLACE, COMPANY, DOMINATE, STEADY = "replace", "company", "dominate", "steady"
FINDINGS = {
    REPLACE: "replace each other",
    COMPANY: "keep different company",
    DOMINATE: "each dominate samples alone",
    STEADY: "are much the same in everyone",
}
# These only word the page. The model lets the members of a steady clade vary too.
_LEAST_TURNOVER, LEAST_SHARE = 0.1, 0.001
_LEADERS = 3


class Clade(NamedTuple):
    name: str
    finding: str
    share: float
    features: int
    leaders: list[tuple[str, float]]  # with their shares of the clade
    predictability: float
    turnover: float


def examined_clades(model: Model, taxonomy: pd.Series | None) -> list[Clade]:
    """List those with at least ``LEAST_SHARE`` of the average sample, the largest first."""
    if (division := model.division) is None or (tree := model.tree) is None:
        return []
    taxa, size = Taxa(model.feature_ids, taxonomy), model.usual_abundance @ model.average_shares()
    is_above = np.ones(tree.n_nodes, dtype=bool)
    for node in division.node:
        # In preorder, a clade's inner nodes follow its top.
        is_above[node : node + tree.clade_size[node] - 1] = False
    names = taxa.clade_names(clades_below(tree, is_above), size, division.are_genera)
    is_upper, clades = tree.is_upper(model.settings.c or 0), []
    for at, node in enumerate(division.node):
        members = tree.first_leaf[node] + np.arange(tree.clade_size[node])
        if (share := float(size[members].sum())) < LEAST_SHARE:
            continue
        predictability, turnover = division.predictability[at], division.turnover[at]
        if is_upper[node]:
            finding = COMPANY if predictability > division.needed else DOMINATE
        else:
            finding = REPLACE if turnover >= _LEAST_TURNOVER else STEADY
        largest = members[np.argsort(-size[members], kind="stable")[:_LEADERS]]
        leaders = [(taxa.labels[each], float(size[each] / share)) for each in largest]
        evidence = max(float(predictability), 0.0), float(turnover)
        clades.append(Clade(names[members[0]], finding, share, len(members), leaders, *evidence))
    return sorted(clades, key=lambda clade: -clade.share)

"""Express a table of lineages in the features of a model that was fitted to other lineages."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import replace

import pandas as pd
from scipy import sparse

from ..problems import Notice
from ..results.model import Model
from ..taxonomy.relatives import Relatives
from .table import CountTable, move_columns
from .weighing import apportion, reads_by_sample
from .wording import percent

_MOST_LISTED = 5


def translate(table: CountTable, model: Model, pools: bool) -> tuple[CountTable, pd.Series]:
    """Give the table in the model's IDs, and each sample's share that relatives stand in for.

    Features with no counterpart keep their IDs. Unless it ``pools``, only the same taxon is one.
    """
    relatives, ids = Relatives(model.feature_ids), list(model.feature_ids)
    moves: dict[int, int] = {}
    shared: dict[tuple[int, ...], list[int]] = defaultdict(list)
    unseen = []
    for at, name in enumerate(table.feature_ids):
        nearest, is_same = relatives.nearest(name)
        if not nearest or not (is_same or pools):
            moves[at] = len(ids)
            ids.append(name)
            continue
        if len(nearest) == 1:
            moves[at] = nearest[0]
        else:
            shared[tuple(nearest)].append(at)
        unseen += [at] * (not is_same)
    counts = known = move_columns(table.counts, moves, len(ids))
    usual = model.abundance_estimate.mean.mean(axis=0) @ model.average_shares() + 1e-300
    for among, sources in shared.items():
        # In the sample's own proportions, these reads say nothing new about the clade's inside.
        weights = known[:, list(among)].toarray().astype(float)
        weights[~weights.any(axis=1)] = usual[list(among)]
        added = sparse.csr_matrix(apportion(reads_by_sample(table.counts[:, sources]), weights))
        counts = counts + move_columns(added, dict(enumerate(among)), len(ids))
    share = reads_by_sample(table.counts[:, unseen]) / table.sample_reads
    translated = replace(table, counts=counts.sorted_indices(), feature_ids=tuple(ids))
    return translated, pd.Series(share, list(table.sample_ids))


def about_relatives(share: pd.Series) -> list[Notice]:
    if not (hit := share[share > 0].sort_values(ascending=False, kind="stable")).size:
        return []
    most = ", ".join(f"{name!r} {percent(it)}" for name, it in hit.iloc[:_MOST_LISTED].items())
    message = (
        "Features that the model has not seen were counted with their nearest known relatives: "
        f"{percent(share.mean())} of the average sample, in {len(hit):,} of {len(share):,} "
        f"samples. The largest shares are {most}."
    )
    return [Notice("counted-with-relatives", message, tuple(hit.index))]

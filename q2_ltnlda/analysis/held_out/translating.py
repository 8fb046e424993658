"""Express a table of taxa in the features of a model that names its taxa in another way."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import sparse

from ...data import (
    RELATIVES,
    RENAMED,
    SAME,
    UNSEEN,
    CountTable,
    Match,
    Relatives,
    apportion,
    move_columns,
    reads_by_sample,
)
from ...results import Model
from ...sampler import abundance_under, lightened


class Translation(NamedTuple):
    """``matches`` gives how, and to which of the model's IDs, each ID that differs was matched.

    ``renamed`` and ``with_relatives`` are each sample's shares that were matched in those ways.
    ``sizes`` has each ID's share of the average sample, or of all reads if that is more.
    """

    table: CountTable
    matches: dict[str, tuple[str, tuple[str, ...]]]
    renamed: pd.Series
    with_relatives: pd.Series
    sizes: dict[str, float]


def _share(table: CountTable, matches: list[Match], how: str) -> pd.Series:
    reads = table.counts @ np.array([match.how == how for match in matches], dtype=float)
    return pd.Series(reads / np.maximum(table.sample_reads, 1), list(table.sample_ids))


def _sizes(table: CountTable) -> dict[str, float]:
    reads = table.sample_reads
    of_average = table.counts.T @ (1 / np.maximum(reads, 1)) / len(reads)
    sizes = np.maximum(of_average, table.feature_reads / max(reads.sum(), 1))
    return dict(zip(table.feature_ids, sizes.tolist()))


def _rough_abundance(table: CountTable, matches: list[Match], shares: np.ndarray) -> np.ndarray:
    """Fit the table's own taxa, each as the sum of the model's features that it stands for."""
    used = [at for at, match in enumerate(matches) if match.how not in (RELATIVES, UNSEEN)]
    composition = np.array([shares[:, matches[at].features].sum(axis=1) for at in used]) + 1e-9
    return abundance_under(composition, lightened(table.counts[:, used]))


def translate(table: CountTable, model: Model, refused: Collection[str] = ()) -> Translation:
    """Features with no counterpart keep their IDs. So do those whose way of matching is refused."""
    relatives, ids = Relatives(model.feature_ids, table.feature_ids), list(model.feature_ids)
    matches = [relatives.nearest(name) for name in table.feature_ids]
    matches = [Match((), UNSEEN) if it.how in refused else it for it in matches]
    moves: dict[int, int] = {}
    shared: dict[tuple[tuple[int, ...], bool], list[int]] = defaultdict(list)
    for at, (name, (features, how)) in enumerate(zip(table.feature_ids, matches)):
        if len(features) > 1:
            shared[features, how == RELATIVES].append(at)
        elif features:
            moves[at] = features[0]
        else:
            moves[at] = len(ids)
            ids.append(name)
    known = move_columns(table.counts, moves, len(ids)).tocsc()
    shares = model.average_shares() + 1e-300
    is_split = any(not are_relatives for _, are_relatives in shared)
    abundance = _rough_abundance(table, matches, shares) if is_split else None
    parts, by_feature = [known.tocoo()], table.counts.tocsc()
    for (among, are_relatives), sources in shared.items():
        reads = reads_by_sample(by_feature[:, sources])
        rows = np.flatnonzero(reads)
        if abundance is None or are_relatives:
            # In the sample's own proportions, these reads say nothing new about the clade's inside.
            weights = known[:, list(among)].tocsr()[rows].toarray().astype(float)
            weights[~weights.any(axis=1)] = model.usual_abundance @ shares[:, among]
        else:
            weights = abundance[rows] @ shares[:, among]
        added = sparse.coo_matrix(apportion(reads[rows], weights))
        place = rows[added.row], np.array(among)[added.col]
        parts.append(sparse.coo_matrix((added.data, place), known.shape))
    data, row, column = (
        np.concatenate([getattr(it, name) for it in parts]) for name in ("data", "row", "col")
    )
    counts = sparse.csr_matrix((data, (row, column)), known.shape).sorted_indices()
    return Translation(
        replace(table, counts=counts, feature_ids=tuple(ids)),
        {
            name: (how, tuple(ids[at] for at in features))
            for name, (features, how) in zip(table.feature_ids, matches)
            if how != SAME
        },
        _share(table, matches, RENAMED),
        _share(table, matches, RELATIVES),
        _sizes(table),
    )

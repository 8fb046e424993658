"""Express a table of taxa in the features of a model: taxa with other names, or else ASVs."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Mapping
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
    Named,
    Relatives,
    apportion,
    are_taxa,
    common_rank,
    cut_to_rank,
    move_columns,
    named_features,
    reads_by_sample,
)
from ...results import Model
from ...sampler import abundance_under, lightened

# A taxon that no subcommunity has must still be possible in a fit.
_TRACE_IN_FIT = 1e-9
# Reads are divided evenly among features that the model gives no share at all.
_TRACE_IN_DIVIDING = 1e-300


class Translation(NamedTuple):
    """``matches`` gives how, and to which of the model's IDs, each ID that differs was matched.

    ``renamed`` and ``with_relatives`` are each sample's shares that were matched in those ways.
    ``sizes`` has each ID's share of the average sample, or of all reads if that is more.
    ``lineages`` has what each of the model's features was matched by, if that was not its ID.
    """

    table: CountTable
    matches: dict[str, tuple[str, tuple[str, ...]]]
    renamed: pd.Series
    with_relatives: pd.Series
    sizes: dict[str, float]
    lineages: Mapping[str, str]


class _Targets(NamedTuple):
    """Several of the model's features, among which a taxon's reads are divided."""

    features: tuple[int, ...]
    are_relatives: bool


def _share(table: CountTable, matches: list[Match], how: str) -> pd.Series:
    """Give each sample's share that was matched in this way."""
    reads = table.counts @ np.array([match.how == how for match in matches], dtype=float)
    return pd.Series(reads / np.maximum(table.sample_reads, 1), list(table.sample_ids))


def _sizes(table: CountTable) -> dict[str, float]:
    reads = table.sample_reads
    of_average = table.counts.T @ (1 / np.maximum(reads, 1)) / len(reads)
    sizes = np.maximum(of_average, table.feature_reads / max(reads.sum(), 1))
    return dict(zip(table.feature_ids, sizes.tolist()))


def _rough_abundance(table: CountTable, matches: list[Match], shares: np.ndarray) -> np.ndarray:
    """Fit the table's own taxa, each as the sum of the model's features that it stands for."""
    used = [column for column, match in enumerate(matches) if match.how not in (RELATIVES, UNSEEN)]
    composition = np.array([shares[:, matches[column].features].sum(axis=1) for column in used])
    return abundance_under(composition + _TRACE_IN_FIT, lightened(table.counts[:, used]))


def _divided_reads(
    table: CountTable,
    model: Model,
    matches: list[Match],
    to_divide: dict[_Targets, list[int]],
    moved: sparse.csc_matrix,
) -> list[sparse.coo_matrix]:
    """Divide these columns of the table among their targets, as counts to add to ``moved``."""
    shares = model.average_shares() + _TRACE_IN_DIVIDING
    needs_abundance = any(not targets.are_relatives for targets in to_divide)
    abundance = _rough_abundance(table, matches, shares) if needs_abundance else None
    by_feature = table.counts.tocsc()
    parts = []
    for (features, are_relatives), columns in to_divide.items():
        reads = reads_by_sample(by_feature[:, columns])
        rows = np.flatnonzero(reads)
        if abundance is None or are_relatives:
            # In the sample's own proportions, these reads say nothing new about the clade's inside.
            weights = moved[:, list(features)].tocsr()[rows].toarray().astype(float)
            weights[~weights.any(axis=1)] = model.usual_abundance @ shares[:, features]
        else:
            weights = abundance[rows] @ shares[:, features]
        added = sparse.coo_matrix(apportion(reads[rows], weights))
        places = rows[added.row], np.array(features)[added.col]
        parts.append(sparse.coo_matrix((added.data, places), moved.shape))
    return parts


def _sum_of(parts: list[sparse.coo_matrix]) -> sparse.csr_matrix:
    data = np.concatenate([part.data for part in parts])
    rows = np.concatenate([part.row for part in parts])
    columns = np.concatenate([part.col for part in parts])
    return sparse.csr_matrix((data, (rows, columns)), parts[0].shape).sorted_indices()


def _lineages_for(table: CountTable, model: Model) -> dict[str, str]:
    """Name a model's ASVs as finely as the table's taxa are named."""
    named = named_features(model)
    if named is None or are_taxa(model.feature_ids):
        return {}
    rank = common_rank(named, Named(table.feature_ids, table.feature_reads))
    return dict(zip(model.feature_ids, cut_to_rank(named.lineages, rank)))


def _matches_by_lineage(taxa: tuple[str, ...], lineages: Mapping[str, str]) -> list[Match]:
    """Match each taxon to all of the model's features that have its lineage."""
    features_of: dict[str, list[int]] = defaultdict(list)
    for feature, lineage in enumerate(lineages.values()):
        features_of[lineage].append(feature)
    distinct = list(features_of)
    position = {name: feature for feature, name in enumerate(lineages)}
    relatives = Relatives(distinct, taxa)
    matches = []
    for name in taxa:
        if name in position:
            matches.append(Match((position[name],), SAME))
        else:
            places, how = relatives.nearest(name)
            features = [feature for place in places for feature in features_of[distinct[place]]]
            matches.append(Match(tuple(features), how))
    return matches


def translate(table: CountTable, model: Model, refused: Collection[str] = ()) -> Translation | None:
    """Features with no counterpart keep their IDs. So do those whose way of matching is refused.

    There is no translation unless the table's IDs are taxa, and the model knows its own.
    """
    if not are_taxa(table.feature_ids):
        return None
    if lineages := _lineages_for(table, model):
        matches = _matches_by_lineage(table.feature_ids, lineages)
    elif are_taxa(model.feature_ids):
        relatives = Relatives(model.feature_ids, table.feature_ids)
        matches = [relatives.nearest(name) for name in table.feature_ids]
    else:
        return None
    matches = [Match((), UNSEEN) if match.how in refused else match for match in matches]

    ids = list(model.feature_ids)
    moves: dict[int, int] = {}
    to_divide: dict[_Targets, list[int]] = defaultdict(list)
    for column, (name, match) in enumerate(zip(table.feature_ids, matches)):
        if len(match.features) > 1:
            to_divide[_Targets(match.features, match.how == RELATIVES)].append(column)
        elif match.features:
            moves[column] = match.features[0]
        else:
            moves[column] = len(ids)
            ids.append(name)
    moved = move_columns(table.counts, moves, len(ids)).tocsc()
    divided = _divided_reads(table, model, matches, to_divide, moved)
    counts = _sum_of([moved.tocoo(), *divided])
    return Translation(
        table=replace(table, counts=counts, feature_ids=tuple(ids)),
        matches={
            name: (match.how, tuple(ids[feature] for feature in match.features))
            for name, match in zip(table.feature_ids, matches)
            if match.how != SAME
        },
        renamed=_share(table, matches, RENAMED),
        with_relatives=_share(table, matches, RELATIVES),
        sizes=_sizes(table),
        lineages=lineages,
    )

"""How much of their members two subcommunities have in common, whatever database named them."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import sparse
from scipy.sparse.csgraph import maximum_flow

from ...core import InputError, indicator, some_of
from ...data import (
    COARSER,
    FAMILY,
    GENUS,
    RANKS,
    RENAMED,
    SAME,
    SPECIES,
    WITHIN,
    Named,
    Relatives,
    are_taxa,
    common_rank,
    cut_to_rank,
    finest_name,
    named_features,
    read_lineage,
)
from ...results import Model

FEATURES = "Feature"
# With this much of each in the same features, two models are of one kind of table.
_MOSTLY_SHARED = 0.8
# With less, and no names, a subcommunity could hardly be found again.
_LEAST_SHARED = 0.5
# scipy's flows are whole numbers.
_PARTS = 1_000_000
# A taxon with no more than this share of any subcommunity cannot change an overlap visibly.
_NEGLIGIBLE = 2e-5


class Overlaps(NamedTuple):
    """Shares in common, from 0 to 1, at one ``rank``: between the models, and within each."""

    between: np.ndarray  # the first's subcommunities, the second's
    within_first: np.ndarray
    within_second: np.ndarray
    rank: str


def _in_common(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """Compare each row of shares with each other, over the same columns."""
    return np.array([np.minimum(row, second).sum(axis=1) for row in first])


def _shared_size(model: Model, shared: pd.Index) -> float:
    is_shared = pd.Index(model.feature_ids).isin(shared)
    return float((model.usual_abundance @ model.average_shares())[is_shared].sum())


def _by_clades_of(model: Model, other: Model) -> tuple[np.ndarray, np.ndarray]:
    """Add up both models' members by the first's clades of relatives that stand in for others."""
    place = pd.Index(model.feature_ids).get_indexer(other.feature_ids)
    clade = model.clades.to_numpy()
    own = indicator(clade) @ model.average_shares().T
    others = indicator(np.where(place >= 0, clade[place], -1), len(own)) @ other.average_shares().T
    return own.T, others.T


def _of_features(first: Model, second: Model) -> Overlaps:
    first_own, second_as_first = _by_clades_of(first, second)
    second_own, first_as_second = _by_clades_of(second, first)
    between = _in_common(first_own, second_as_first) + _in_common(first_as_second, second_own)
    return Overlaps(
        between=between / 2,
        within_first=_in_common(first_own, first_own),
        within_second=_in_common(second_own, second_own),
        rank=FEATURES,
    )


def _by_lineage(model: Model, named: Named, rank: str) -> pd.DataFrame:
    """Give subcommunities by lineages, less the reads that have no name below a kingdom."""
    lineages = cut_to_rank(named.lineages, rank)
    shares = pd.DataFrame(model.average_shares().T, lineages).groupby(level=0).sum().T
    says_something = [_rank_of(lineage) not in (None, *RANKS[:2]) for lineage in shares]
    return shares.loc[:, (shares.max() > _NEGLIGIBLE) & says_something]


def _rank_of(lineage: str) -> str | None:
    return read_lineage(lineage)[-1].rank if lineage else None


def _links(own: list[str], others: list[str], rank: str) -> set[tuple[int, int]]:
    """Pair the positions of taxa that may be the same microbes, as ``predict`` finds them.

    One that is named only to the next rank up may be any of the other study's within it. A
    vaguer one would link too much.
    """
    next_up = {SPECIES: GENUS, GENUS: FAMILY}.get(rank)
    relatives = Relatives(own, others)
    links = set()
    for other, lineage in enumerate(others):
        features, how = relatives.nearest(lineage)
        is_fine = _rank_of(lineage) in (rank, GENUS, SPECIES)
        if how in (SAME, RENAMED) or (is_fine and how in (WITHIN, COARSER)):
            links |= {(feature, other) for feature in features}
        if _rank_of(lineage) == next_up:
            links |= {(feature, other) for feature in relatives.within(lineage)}
    return links


def _most_paired(first: np.ndarray, second: np.ndarray, links: np.ndarray) -> float:
    """Give the largest share of one composition that the links can pair with the other's."""
    source, sink = 0, 1
    of_first = 2 + np.arange(len(first))
    of_second = 2 + len(first) + np.arange(len(second))
    starts = np.concatenate([np.full(len(first), source), of_first[links[:, 0]], of_second])
    ends = np.concatenate([of_first, of_second[links[:, 1]], np.full(len(second), sink)])
    capacity = np.rint(_PARTS * np.concatenate([first, np.ones(len(links)), second]))
    nodes = 2 + len(first) + len(second)
    graph = sparse.csr_matrix((capacity.astype(np.int32), (starts, ends)), (nodes, nodes))
    return float(min(maximum_flow(graph, source, sink).flow_value / _PARTS, 1))


def _of_lineages(first: pd.DataFrame, second: pd.DataFrame, rank: str) -> Overlaps:
    from_second = _links(list(first), list(second), rank)
    from_first = {(other, own) for own, other in _links(list(second), list(first), rank)}
    links = np.array(sorted(from_first | from_second), dtype=int).reshape(-1, 2)
    of_first, of_second = first.to_numpy(), second.to_numpy()
    between = [[_most_paired(one, other, links) for other in of_second] for one in of_first]
    return Overlaps(
        between=np.array(between),
        within_first=_in_common(of_first, of_first),
        within_second=_in_common(of_second, of_second),
        rank=rank,
    )


def _same_features(models: tuple[Model, Model], named: list[Named | None]) -> pd.Index:
    """Give the IDs that both have. Two studies' OTU_1 may be strangers, which their names show."""
    first, second = models
    shared = pd.Index(first.feature_ids).intersection(second.feature_ids)
    if named[0] is None or named[1] is None:
        return shared
    first_names, second_names = (
        pd.Series(features.lineages, list(model.feature_ids))[shared].map(finest_name)
        for model, features in ((first, named[0]), (second, named[1]))
    )
    return shared[first_names == second_names]


def overlaps(first: Model, second: Model, taxonomy: pd.Series | None = None) -> Overlaps:
    """``taxonomy`` names the features of a model that was given none."""
    models = first, second
    named = [named_features(model, None if model.lineages else taxonomy) for model in models]
    same = _same_features(models, named)
    shared = min(_shared_size(model, same) for model in models)
    first_named, second_named = named
    if first_named is None or second_named is None:
        if shared < _LEAST_SHARED:
            raise InputError(
                "Give analyze a taxonomy for each study, so that their microbes can be compared "
                "by name: these models share too few feature IDs. One has "
                f"{some_of(first.feature_ids)}; another {some_of(second.feature_ids)}."
            )
        return _of_features(first, second)
    if shared >= _MOSTLY_SHARED and not are_taxa(first.feature_ids):
        return _of_features(first, second)
    rank = common_rank(first_named, second_named)
    return _of_lineages(
        _by_lineage(first, first_named, rank), _by_lineage(second, second_named, rank), rank
    )

"""How alike two subcommunities' members are, whatever database named them.

The measure is the cosine of their shares, each raised to a power.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
import pandas as pd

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
# At 0.5, which is Bhattacharyya's overlap, a subcommunity that one study dilutes with many rare
# members is not found again. At 1, any two with the same leading member are alike.
POWER = 0.75
# With this much of each in the same features, two models are of one kind of table.
_MOSTLY_SHARED = 0.8
# With less, and no names, a subcommunity could hardly be found again.
_LEAST_SHARED = 0.5
# Dividing each name among its links has settled by then.
_ROUNDS = 20
# Keeps a link alive, and a sum above 0.
_TINY = 1e-30


class NothingToMatchBy(InputError):
    """Two models share neither names nor enough features."""


class Similarities(NamedTuple):
    """Cosines, from 0 to 1, at one ``rank``: between the models, and within each."""

    between: np.ndarray  # the first's subcommunities, the second's
    within_first: np.ndarray
    within_second: np.ndarray
    rank: str
    # For each model, the share of each subcommunity that was left out for having no name.
    unnamed: tuple[np.ndarray, np.ndarray]


def _unit(shares: np.ndarray, *unmatchable: np.ndarray) -> np.ndarray:
    """Raise each row, and scale it to a length of 1 with any features that can match nothing."""
    length = np.linalg.norm(np.hstack([shares, *unmatchable]) ** POWER, axis=1, keepdims=True)
    return np.asarray(shares**POWER / (length + _TINY))


def _shared_size(model: Model, shared: pd.Index) -> float:
    is_shared = pd.Index(model.feature_ids).isin(shared)
    return float((model.usual_abundance @ model.average_shares())[is_shared].sum())


def _by_clades_of(model: Model, other: Model) -> tuple[np.ndarray, np.ndarray]:
    """Add up both models' members by the first's clades of relatives that stand in for others."""
    place = pd.Index(model.feature_ids).get_indexer(other.feature_ids)
    clade = model.clades.to_numpy()
    own, others = model.average_shares(), other.average_shares()
    own_by_clade = own @ indicator(clade).T
    others_by_clade = others[:, place >= 0] @ indicator(clade[place[place >= 0]], clade.max() + 1).T
    return _unit(own_by_clade), _unit(others_by_clade, others[:, place < 0])


def _of_features(first: Model, second: Model) -> Similarities:
    first_own, second_as_first = _by_clades_of(first, second)
    second_own, first_as_second = _by_clades_of(second, first)
    between = (first_own @ second_as_first.T + first_as_second @ second_own.T) / 2
    return Similarities(
        between=between.clip(max=1),
        within_first=first_own @ first_own.T,
        within_second=second_own @ second_own.T,
        rank=FEATURES,
        unnamed=(np.zeros(len(first_own)), np.zeros(len(second_own))),
    )


def _by_lineage(model: Model, named: Named, rank: str) -> pd.DataFrame:
    """Give shares by lineage. Reads with no name below a kingdom say nothing, and are left out."""
    lineages = pd.Index(cut_to_rank(named.lineages, rank))
    is_named = np.array([_rank_of(lineage) not in (None, *RANKS[:2]) for lineage in lineages])
    number, distinct = pd.factorize(lineages[is_named])
    return pd.DataFrame(model.average_shares()[:, is_named] @ indicator(number).T, columns=distinct)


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


def _cosines(one: np.ndarray, others: np.ndarray, links: np.ndarray) -> np.ndarray:
    """Compare one row with several. A taxon with several links is divided to suit each pair."""
    own_end, other_end = links.T
    add_own = indicator(own_end, len(one))
    add_others = indicator(other_end, others.shape[1])
    own_squares, other_squares = one[:, None] ** 2, others.T**2
    of_others = other_squares[other_end] + _TINY
    for _ in range(_ROUNDS):
        of_own = of_others * own_squares[own_end] / (add_own @ of_others)[own_end] + _TINY
        of_others = of_own * other_squares[other_end] / (add_others @ of_own)[other_end] + _TINY
    return np.asarray(np.sqrt(of_own * of_others).sum(axis=0))


def _of_lineages(first: pd.DataFrame, second: pd.DataFrame, rank: str) -> Similarities:
    from_second = _links(list(first), list(second), rank)
    from_first = {(other, own) for own, other in _links(list(second), list(first), rank)}
    links = np.array(sorted(from_first | from_second), dtype=int).reshape(-1, 2)
    of_first = _unit(first.to_numpy())
    of_second = _unit(second.to_numpy())
    between = np.array([_cosines(one, of_second, links) for one in of_first])
    return Similarities(
        between=between.clip(max=1),
        within_first=of_first @ of_first.T,
        within_second=of_second @ of_second.T,
        rank=rank,
        unnamed=(1 - first.to_numpy().sum(axis=1), 1 - second.to_numpy().sum(axis=1)),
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


def similarities_of(first: Model, second: Model, taxonomy: pd.Series | None = None) -> Similarities:
    """``taxonomy`` names the features of a model that was given none."""
    models = first, second
    named = [named_features(model, None if model.lineages else taxonomy) for model in models]
    same = _same_features(models, named)
    shared = min(_shared_size(model, same) for model in models)
    first_named, second_named = named
    if first_named is None or second_named is None:
        if shared < _LEAST_SHARED:
            raise NothingToMatchBy(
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

"""Name a model's members, and each subcommunity after those that set it apart."""

from __future__ import annotations

from collections import Counter
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...core import LEARNT_C
from ...results import Model
from .common_rank import Named
from .lineages import are_taxa
from .taxa import Taxa

# A card lists this many members, and a subcommunity's name is taken from those.
LEADING_MEMBERS = 4
# Of the largest member's share. A smaller member would give a wrong idea of the subcommunity.
_LEAST_IN_A_NAME = 0.2
# In characters. Two labels that are longer together are no short name.
_LONGEST_PAIR = 44
# Below this share, a taxon is as good as absent.
_ABSENT = 1e-3
# A second taxon joins the name if it is this nearly as distinctive as the first.
_NEARLY = 0.5
# A single feature stands in for its taxon if it is this much more distinctive than any taxon.
_FAR_MORE = 1.5


def taxonomy_of(model: Model, given: pd.Series | None) -> pd.Series | None:
    return model.taxonomy if given is None else given


def named_features(model: Model, taxonomy: pd.Series | None = None) -> Named | None:
    """Give each fitted feature's lineage, or its ID if that is a taxon. None if none has either."""
    known = taxonomy_of(model, taxonomy)
    given = {} if known is None else dict(zip(map(str, known.index), known))
    ids_are_taxa = are_taxa(model.feature_ids)
    lineages = [given.get(name, name if ids_are_taxa else "") for name in model.feature_ids]
    if not any(lineages):
        return None
    return Named(lineages, sizes=model.usual_abundance @ model.average_shares())


def _counts_apart(model: Model, genus: np.ndarray, size: np.ndarray) -> np.ndarray:
    """Mark the features of each genus that lies mostly in clades whose members count apart."""
    assert model.tree is not None and model.division is not None
    tree, tested = model.tree, model.division.node
    is_apart = np.zeros(len(size), dtype=bool)
    for node in tested[tree.is_upper(LEARNT_C)[tested]]:
        first = tree.first_leaf[node]
        is_apart[first : first + tree.clade_size[node]] = True
    size_apart = np.bincount(genus, np.where(is_apart, size, 0))
    is_mostly_apart = size_apart > np.bincount(genus, size) / 2
    return np.asarray(is_mostly_apart)[genus]


def taxa_of(model: Model, taxonomy: pd.Series | None) -> Taxa:
    """Relatives that stand in for each other go by their genus or, with no names, their clade."""
    taxa = Taxa(model.feature_ids, taxonomy_of(model, taxonomy))
    if model.division is None:
        return taxa
    size = model.usual_abundance @ model.average_shares()
    if taxa.genera is not None:
        # Namesakes in different families share a name, so they must share this choice too.
        number_of_name, _ = pd.factorize(np.array(taxa.genera.labels))
        genus = number_of_name[taxa.genera.group_of]
        is_tested = model.division.are_genera or model.clades.duplicated().any()
        taxa.names = taxa.names_at(is_tested & ~_counts_apart(model, genus, size))
    nameless = pd.Series(np.flatnonzero(~taxa.has_name))
    for _, members in nameless.groupby(model.clades.to_numpy()[~taxa.has_name]):
        if len(members) > 1:
            largest = members.iloc[size[members].argmax()]
            for feature in members:
                taxa.names[feature] = f"{taxa.labels[largest]} and relatives"
    return taxa


def elsewhere(shares: np.ndarray, row: int) -> np.ndarray:
    """Give each taxon's highest share in another subcommunity."""
    return np.asarray(np.delete(shares, row, axis=0).max(axis=0, initial=0))


def distinctiveness(shares: np.ndarray, row: int) -> np.ndarray:
    """Weigh the log ratio by the share, which keeps rare, uncertain taxa from leading."""
    ratio = (shares[row] + _ABSENT) / (elsewhere(shares, row) + _ABSENT)
    return np.asarray(shares[row] * np.log(ratio))


class _Candidate(NamedTuple):
    label: str
    place: int  # among the members, from the largest
    distinctiveness: float


class SubcommunityName(NamedTuple):
    """``has_largest`` says whether it names the largest member, which may then be said to lead."""

    text: str
    has_largest: bool


def _candidates(taxa: Taxa, shares: np.ndarray, row: int) -> list[_Candidate]:
    """Give a subcommunity's leading members, from the most distinctive."""
    named = taxa.by_name()
    totals = named.total(shares)
    leading = np.argsort(-totals[row], kind="stable")[:LEADING_MEMBERS]
    leading = leading[totals[row, leading] >= _LEAST_IN_A_NAME * totals[row].max()]
    of_members = distinctiveness(totals, row)
    of_features = distinctiveness(shares, row)
    far_more = _FAR_MORE * max(of_members[leading].max(), 0)
    candidates = []
    for place, member in enumerate(leading):
        feature = np.where(named.group_of == member, shares[row], -1).argmax()
        fills_member = shares[row, feature] > totals[row, member] / 2
        if fills_member and of_features[feature] > far_more:
            candidates.append(_Candidate(taxa.labels[feature], place, of_features[feature]))
        else:
            candidates.append(_Candidate(named.labels[member], place, of_members[member]))
    return sorted(candidates, key=lambda candidate: -candidate.distinctiveness)


def _name(candidates: list[_Candidate]) -> SubcommunityName:
    by_size = sorted(candidates, key=lambda candidate: candidate.place)
    text = " + ".join(candidate.label for candidate in by_size)
    return SubcommunityName(text, has_largest=by_size[0].place == 0)


def _shortest_name(candidates: list[_Candidate]) -> SubcommunityName:
    best = candidates[0]
    if best.distinctiveness <= 0:
        return _name([min(candidates, key=lambda candidate: candidate.place)])
    has_peer = (
        len(candidates) > 1
        and candidates[1].distinctiveness >= _NEARLY * best.distinctiveness
        and len(best.label + candidates[1].label) <= _LONGEST_PAIR
    )
    return _name(candidates[:2] if has_peer else [best])


def name_subcommunities(taxa: Taxa, shares: np.ndarray) -> list[SubcommunityName]:
    """Give short names that all differ, from the subcommunities' shares of the features."""
    candidates = [_candidates(taxa, shares, row) for row in range(len(shares))]
    names = [_shortest_name(members) for members in candidates]
    for count in (2, 3):
        times = Counter(name.text for name in names)
        names = [
            _name(members[:count]) if times[name.text] > 1 else name
            for name, members in zip(names, candidates)
        ]
    times = Counter(name.text for name in names)
    return [
        name._replace(text=f"{name.text} #{number}") if times[name.text] > 1 else name
        for number, name in enumerate(names, 1)
    ]


def subcommunity_names(taxa: Taxa, shares: np.ndarray) -> list[str]:
    return [name.text for name in name_subcommunities(taxa, shares)]

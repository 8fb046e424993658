"""Decide which subcommunities of two models are the same, and which one of them splits."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
import pandas as pd

from ...results import Model
from .similarity import Similarities, similarities_of

# The likest subcommunities of a gut or an airway and of a soil reached 0.42.
LEAST_SIMILARITY = 0.55
# A further part must account for this share of the whole, beyond its main part.
_LEAST_PART = 0.1
# Similarities that differ by less are about as large.
_ABOUT_AS_SIMILAR = 0.05


class Match(NamedTuple):
    """Rows of each model. One has a single row. The other may have several parts, nearest first."""

    first: list[int]
    second: list[int]

    @property
    def is_split(self) -> bool:
        return len(self.first) + len(self.second) > 2


class Matching(NamedTuple):
    matches: list[Match]
    similarities: Similarities


def _with_siblings(within: np.ndarray) -> np.ndarray:
    """Give how similar each subcommunity typically is to the others of its own model."""
    count = len(within)
    if count == 1:
        return np.zeros(1)
    return np.asarray(np.median(within[~np.eye(count, dtype=bool)].reshape(count, -1), axis=1))


def lines_of(similarities: Similarities) -> np.ndarray:
    """Give each pair's line. In a soil, even different subcommunities share most members."""
    of_first = _with_siblings(similarities.within_first)
    of_second = _with_siblings(similarities.within_second)
    return np.asarray(np.minimum.outer(of_first, of_second).clip(min=LEAST_SIMILARITY))


def _is_part(row: int, main: int, with_whole: np.ndarray, within: np.ndarray) -> bool:
    """Say whether a whole holds more of this row than its ``main`` part would bring anyway.

    One that is about as near to the whole as the main part has as good a claim.
    """
    if with_whole[row] >= with_whole[main] - _ABOUT_AS_SIMILAR:
        return True
    shared = within[row, main]
    beyond_main = with_whole[row] - shared * with_whole[main]
    return bool(beyond_main > 0 and beyond_main**2 >= _LEAST_PART * (1 - shared**2))


def _nearest_pairs(between: np.ndarray) -> list[list[int]]:
    """Give the pairs in which one is the other's nearest, from the likest."""
    is_firsts_nearest = between == between.max(axis=1, keepdims=True)
    is_seconds_nearest = between == between.max(axis=0, keepdims=True)
    pairs = np.argwhere(is_firsts_nearest | is_seconds_nearest).tolist()
    return sorted(pairs, key=lambda pair: -between[pair[0], pair[1]])


def matches_of(similarities: Similarities) -> list[Match]:
    """A pair over the line is a match. One that comes second may be a further part of it."""
    between = similarities.between
    lines = lines_of(similarities)
    of_first: dict[int, Match] = {}
    of_second: dict[int, Match] = {}
    matches = []
    for one, other in _nearest_pairs(between):
        if one not in of_first and other not in of_second:
            if between[one, other] >= lines[one, other]:
                of_first[one] = of_second[other] = Match([one], [other])
                matches.append(of_first[one])
        elif one not in of_first:
            match = of_second[other]
            is_part = _is_part(one, match.first[0], between[:, other], similarities.within_first)
            if is_part and match.second == [other]:
                match.first.append(one)
                of_first[one] = match
        elif other not in of_second:
            match = of_first[one]
            is_part = _is_part(other, match.second[0], between[one], similarities.within_second)
            if is_part and match.first == [one]:
                match.second.append(other)
                of_second[other] = match
    return matches


def match_models(first: Model, second: Model, taxonomy: pd.Series | None = None) -> Matching:
    similarities = similarities_of(first, second, taxonomy)
    return Matching(matches_of(similarities), similarities)


def table_of_matches(first: Model, second: Model) -> pd.DataFrame:
    """Give a row for each of the first's. One that is split gets its nearest part."""
    matches, similarities = match_models(first, second)
    matched = {row: match.second[0] for match in matches for row in match.first}
    rows: dict[str, tuple[str | None, float]] = {}
    for row, name in enumerate(first.subcommunity_ids):
        if row in matched:
            rows[name] = (
                second.subcommunity_ids[matched[row]],
                similarities.between[row, matched[row]],
            )
        else:
            rows[name] = None, similarities.between[row].max()
    table = pd.DataFrame.from_dict(rows, orient="index", columns=["match", "similarity"])
    return table.rename_axis("subcommunity")

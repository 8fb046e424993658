"""Decide which subcommunities of two models are the same, and which one of them splits."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
import pandas as pd

from ...results import Model
from .overlap import Overlaps, overlaps

# Subcommunities of unrelated habitats have up to about half as much in common.
LEAST_IN_COMMON = 0.4
# Shares in common that differ by less are about as large.
_CLEARLY = 0.1


class Match(NamedTuple):
    """Rows of each model. One has a single row. The other may have several parts, nearest first."""

    first: list[int]
    second: list[int]

    @property
    def is_split(self) -> bool:
        return len(self.first) + len(self.second) > 2


class Matching(NamedTuple):
    matches: list[Match]
    overlaps: Overlaps


def _with_siblings(within: np.ndarray) -> np.ndarray:
    """Give what each subcommunity typically has in common with the others of its own model."""
    count = len(within)
    if count == 1:
        return np.zeros(1)
    return np.asarray(np.median(within[~np.eye(count, dtype=bool)].reshape(count, -1), axis=1))


def lines_of(overlaps: Overlaps) -> np.ndarray:
    """Give each pair's line. In a soil, even different subcommunities share most members."""
    of_first = _with_siblings(overlaps.within_first)
    of_second = _with_siblings(overlaps.within_second)
    return np.asarray(np.minimum.outer(of_first, of_second).clip(min=LEAST_IN_COMMON))


def _is_part(row: int, main: int, with_whole: np.ndarray, within: np.ndarray) -> bool:
    """Say whether a whole holds more of this row than its ``main`` part would bring anyway.

    One that is about as near to the whole as the main part has as good a claim.
    """
    is_held = with_whole[row] >= within[row, main] + _CLEARLY
    return bool(is_held or with_whole[row] >= with_whole[main] - _CLEARLY)


def matches_of(overlaps: Overlaps) -> list[Match]:
    """Go through the pairs over the line from the likest, where one is the other's nearest."""
    between = overlaps.between
    is_firsts_nearest = between == between.max(axis=1, keepdims=True)
    is_seconds_nearest = between == between.max(axis=0, keepdims=True)
    is_candidate = (is_firsts_nearest | is_seconds_nearest) & (between >= lines_of(overlaps))
    of_first: dict[int, Match] = {}
    of_second: dict[int, Match] = {}
    matches = []
    for one, other in sorted(
        np.argwhere(is_candidate).tolist(), key=lambda at: -between[at[0], at[1]]
    ):
        if one not in of_first and other not in of_second:
            of_first[one] = of_second[other] = Match([one], [other])
            matches.append(of_first[one])
        elif one not in of_first:
            match = of_second[other]
            is_part = _is_part(one, match.first[0], between[:, other], overlaps.within_first)
            if is_part and match.second == [other]:
                match.first.append(one)
                of_first[one] = match
        elif other not in of_second:
            match = of_first[one]
            is_part = _is_part(other, match.second[0], between[one], overlaps.within_second)
            if is_part and match.first == [one]:
                match.second.append(other)
                of_second[other] = match
    return matches


def match_models(first: Model, second: Model, taxonomy: pd.Series | None = None) -> Matching:
    in_common = overlaps(first, second, taxonomy)
    return Matching(matches_of(in_common), in_common)


def table_of_matches(first: Model, second: Model) -> pd.DataFrame:
    """Give a row for each of the first's. One that is split gets its nearest part."""
    matches, in_common = match_models(first, second)
    matched = {row: match.second[0] for match in matches for row in match.first}
    rows: dict[str, tuple[str | None, float]] = {}
    for row, name in enumerate(first.subcommunity_ids):
        if row in matched:
            rows[name] = second.subcommunity_ids[matched[row]], in_common.between[row, matched[row]]
        else:
            rows[name] = None, in_common.between[row].max()
    table = pd.DataFrame.from_dict(rows, orient="index", columns=["match", "similarity"])
    return table.rename_axis("subcommunity")

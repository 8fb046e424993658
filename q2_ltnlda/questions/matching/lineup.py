"""Line up the matches of several models, so that each subcommunity stands in one row."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations, product
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...results import Model
from .matches import Matching, lines_of, match_models


class Place(NamedTuple):
    """A subcommunity, by the positions of its model and of its row there."""

    model: int
    row: int


class Link(NamedTuple):
    """Two subcommunities that match. ``splitting`` is the model that splits the other's, if any."""

    first: Place
    second: Place
    similarity: float
    splitting: int | None
    is_further_part: bool


@dataclass(frozen=True, eq=False)
class Lineup:
    """``matchings`` has each pair of models, by their positions from the lower."""

    models: Sequence[Model]
    matchings: dict[tuple[int, int], Matching]

    @cached_property
    def links(self) -> list[Link]:
        links = []
        for (one, other), (matches, similarities) in self.matchings.items():
            for match in matches:
                splitting = one if len(match.first) > 1 else other
                for number, (first, second) in enumerate(product(match.first, match.second)):
                    link = Link(
                        first=Place(one, first),
                        second=Place(other, second),
                        similarity=float(similarities.between[first, second]),
                        splitting=splitting if match.is_split else None,
                        is_further_part=number > 0,
                    )
                    links.append(link)
        return links

    @cached_property
    def _over_line(self) -> dict[tuple[int, int], np.ndarray]:
        return {
            pair: similarities.between - lines_of(similarities)
            for pair, (_, similarities) in self.matchings.items()
        }

    def _can_join(self, one: list[Place], other: list[Place], link: Link) -> bool:
        """Two rows must be alike on average. A further part that has no row joins its whole's."""
        if link.is_further_part:
            part = link.first if link.splitting == link.first.model else link.second
            return [part] in (one, other) and len(one) + len(other) > 2
        pairs = [sorted(pair) for pair in product(one, other)]
        if any(first.model == second.model for first, second in pairs):
            return False
        over_line = [
            self._over_line[first.model, second.model][first.row, second.row]
            for first, second in pairs
        ]
        return bool(np.mean(over_line) >= 0)

    def _surest_first(self) -> list[Link]:
        """A match that other models bear out comes before a closer one that stands alone."""
        matched = defaultdict(set)
        for link in self.links:
            if not link.is_further_part:
                matched[link.first].add(link.second)
                matched[link.second].add(link.first)

        def doubt(link: Link) -> tuple[bool, int, float]:
            witnesses = matched[link.first] & matched[link.second]
            return link.is_further_part, -len(witnesses), -link.similarity

        return sorted(self.links, key=doubt)

    @cached_property
    def rows(self) -> list[list[Place]]:
        """Give every subcommunity once, from the rows that most models have."""
        row_of = {
            Place(position, row): [Place(position, row)]
            for position, model in enumerate(self.models)
            for row in range(len(model.subcommunity_ids))
        }
        for link in self._surest_first():
            one, other = row_of[link.first], row_of[link.second]
            if one is not other and self._can_join(one, other, link):
                joined = sorted(one + other)
                row_of.update(dict.fromkeys(joined, joined))
        rows = [row for place, row in row_of.items() if place == row[0]]
        return sorted(rows, key=lambda row: -len({place.model for place in row}))


def line_up(models: Sequence[Model], taxonomy: pd.Series | None) -> Lineup:
    matchings = {
        (one, other): match_models(models[one], models[other], taxonomy)
        for one, other in combinations(range(len(models)), 2)
    }
    return Lineup(models, matchings)

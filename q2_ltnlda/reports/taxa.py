"""Names for features, and groups of them, from a taxonomy."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

_RANKS = ("Domain", "Kingdom", "Phylum", "Class", "Order", "Family", "Genus", "Species")
_RANK_OF_PREFIX = {rank[0].lower(): rank for rank in _RANKS}
_PREFIXED = re.compile(r"(?:([a-z]+)|D_\d+)__(.*)|__()", re.DOTALL)
_NO_NAME = re.compile(
    r"|unassigned|unknown|na|nan|none|(unclassified|uncultured|unidentified|metagenome)([ _].*)?",
    re.IGNORECASE,
)
_HASH = re.compile("[0-9a-f]{32,}")
_LONGEST_ID = 30


@dataclass(frozen=True, eq=False)
class Grouping:
    """The features, gathered at one rank. ``keys`` are the full IDs or lineages."""

    rank: str
    labels: list[str]
    keys: list[str]
    group_of: np.ndarray

    def total(self, shares: np.ndarray) -> np.ndarray:
        """Add up rows of shares by group."""
        return np.array([np.bincount(self.group_of, row, len(self.labels)) for row in shares])


def _parse(taxon: object) -> list[tuple[str, str]]:
    """Split a lineage into (rank, name), with an empty text for what it does not give."""
    levels: list[tuple[str, str]] = []
    for part in taxon.split(";") if isinstance(taxon, str) else []:
        prefixed = _PREFIXED.fullmatch(part.strip())
        rank, name = "", part.strip()
        if prefixed:
            rank, name = _RANK_OF_PREFIX.get(prefixed[1], ""), (prefixed[2] or "").strip()
        # Greengenes leaves the genus out of a species' name.
        if rank == "Species" and levels and name[:1].islower() and not _NO_NAME.fullmatch(name):
            name = f"{levels[-1][1]} {name}".strip()
        levels.append((rank, "" if _NO_NAME.fullmatch(name) else name))
    return levels


def _short(feature_id: str) -> str:
    if len(feature_id) <= _LONGEST_ID:
        return feature_id
    if _HASH.fullmatch(feature_id):
        return feature_id[:6]
    # Other long IDs, such as sequences, often differ only far from the start.
    return f"{feature_id[:12]}…{feature_id[-10:]}"


class Taxa:
    def __init__(self, feature_ids: Sequence[str], taxonomy: pd.Series | None) -> None:
        taxon_of = {} if taxonomy is None else dict(zip(map(str, taxonomy.index), taxonomy))
        self.feature_ids = list(feature_ids)
        self._levels = [_parse(taxon_of.get(name)) for name in feature_ids]
        self.unlisted = (
            sum(name not in taxon_of for name in feature_ids) if taxonomy is not None else 0
        )
        self.labels = []
        for feature_id, levels in zip(feature_ids, self._levels):
            name = next((name for _, name in reversed(levels) if name), None)
            self.labels.append(f"{name} ({_short(feature_id)})" if name else _short(feature_id))

    def groupings(self) -> list[Grouping]:
        """Give the features alone, then each rank from the finest."""
        features = Grouping("Feature", self.labels, self.feature_ids, np.arange(len(self.labels)))
        depths = {
            depth for levels in self._levels for depth, (_, name) in enumerate(levels) if name
        }
        return [features, *(self._at(depth) for depth in sorted(depths, reverse=True))]

    def _at(self, depth: int) -> Grouping:
        ranks = Counter(levels[depth][0] for levels in self._levels if levels[depth:])
        ranks.pop("", None)
        number_of: dict[tuple[str, str], int] = {}
        group_of = []
        for feature_id, levels in zip(self.feature_ids, self._levels):
            named = [name for _, name in levels[: depth + 1] if name]
            label, key = _short(feature_id), feature_id
            if named:
                is_exact = len(levels) > depth and levels[depth][1]
                label, key = (
                    named[-1] if is_exact else f"{named[-1]} (unresolved)",
                    "; ".join(named),
                )
            group_of.append(number_of.setdefault((label, key), len(number_of)))
        labels, keys = map(list, zip(*number_of))
        rank = ranks.most_common(1)[0][0] if ranks else f"Level {depth + 1}"
        return Grouping(rank, labels, keys, np.array(group_of))


def leading(shares: np.ndarray, labels: Sequence[str], count: int) -> list[tuple[str, float]]:
    return [(labels[at], float(shares[at])) for at in np.argsort(-shares, kind="stable")[:count]]

"""Names for features, and groups of them, from a taxonomy."""

from __future__ import annotations

import hashlib
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from .lineages import GENUS, RANKS, Lineage, are_lineages, is_understood, read_lineage, real_names
from .ranks import with_ranks

_HASH = re.compile("[0-9a-f]{32,}")
_LONGEST_ID = 30
UNRESOLVED = " (unresolved)"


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


def _grouping(rank: str, labels_and_keys: Sequence[tuple[str, str]]) -> Grouping:
    number_of: dict[tuple[str, str], int] = {}
    group_of = [number_of.setdefault(group, len(number_of)) for group in labels_and_keys]
    labels, keys = map(list, zip(*number_of))
    return Grouping(rank, labels, keys, np.array(group_of))


def _to_genus(lineage: Lineage) -> Lineage:
    """Give the levels down to the genus, or none if it has no name."""
    ranks = [level.rank for level in lineage]
    return lineage[: ranks.index(GENUS) + 1] if GENUS in ranks else ()


def _shortened(feature_id: str, digits: int) -> str:
    if len(feature_id) <= _LONGEST_ID:
        return feature_id
    if _HASH.fullmatch(feature_id):
        return feature_id[:digits]
    # Sequences may differ anywhere. Their MD5 is the ID that QIIME 2's denoisers give them.
    digest = hashlib.md5(feature_id.encode(), usedforsecurity=False).hexdigest()
    return f"{feature_id[:12]}…{digest[:digits]}"


def short_ids(feature_ids: Sequence[str]) -> list[str]:
    """Shorten long IDs as far as keeps them all different."""
    for digits in range(6, 33, 2):
        short = [_shortened(name, digits) for name in feature_ids]
        if len(set(short)) == len(short):
            return short
    return list(feature_ids)


class Taxa:
    """Where the taxonomy lacks a feature whose ID is a lineage, the ID stands in.

    ``names`` are the finest real names, or else IDs, but see ``taxa_of``. ``labels`` all differ.
    """

    def __init__(self, feature_ids: Sequence[str], taxonomy: pd.Series | None) -> None:
        self.feature_ids = list(feature_ids)
        self._short = short_ids(feature_ids)
        given = {} if taxonomy is None else dict(zip(map(str, taxonomy.index), taxonomy))
        named_by_id = are_lineages(feature_ids)
        texts = [given.get(name, name if named_by_id else None) for name in feature_ids]
        self.unlisted = 0 if taxonomy is None else texts.count(None)
        self.not_understood = [
            text for text in texts if isinstance(text, str) and not is_understood(text)
        ]
        ranked = with_ranks([read_lineage(text) for text in texts])
        self._lineages = [real_names(lineage) for lineage in ranked]
        self.has_name = np.array([bool(lineage) for lineage in self._lineages], dtype=bool)
        self.has_genus = np.array(
            [bool(_to_genus(lineage)) for lineage in self._lineages], dtype=bool
        )
        self.names = self.names_at(np.zeros(len(texts), dtype=bool))
        times = Counter(self.names)
        self.labels: list[str] = []
        for name, lineage, short in zip(self.names, self._lineages, self._short):
            name_suffices = not lineage or (named_by_id and times[name] == 1)
            self.labels.append(name if name_suffices else f"{lineage[-1].name} ({short})")

    def names_at(self, stops_at_genus: np.ndarray) -> list[str]:
        """Name each feature by its finest rank or, where marked, by its genus.

        A bare name covers every feature of that taxon. One that covers only those with no finer
        name is marked as unresolved.
        """
        paths = [
            (_to_genus(lineage) or lineage) if stops else lineage
            for lineage, stops in zip(self._lineages, stops_at_genus)
        ]
        divided = {level for path in set(paths) for level in path if level.name != path[-1].name}
        names = []
        for path, short in zip(paths, self._short):
            if not path:
                names.append(short)
            elif path[-1] in divided:
                names.append(path[-1].name + UNRESOLVED)
            else:
                names.append(path[-1].name)
        return names

    def by_feature(self) -> Grouping:
        return Grouping("Feature", self.labels, self.feature_ids, np.arange(len(self.labels)))

    def by_name(self) -> Grouping:
        return self._by_name

    @cached_property
    def _by_name(self) -> Grouping:
        return _grouping("Taxon", list(zip(self.names, self.names)))

    def groupings(self) -> list[Grouping]:
        """Give the features alone, then each rank from the finest."""
        depths: dict[str, int] = {}
        for lineage in self._lineages:
            for depth, level in enumerate(lineage):
                depths[level.rank] = max(depth, depths.get(level.rank, 0))
        depths.pop("", None)
        ranks = sorted(depths, key=depths.__getitem__)
        # Gaps in lineages cannot reorder the usual ranks.
        usual = iter(rank for rank in RANKS if rank in depths)
        ranks = [next(usual) if rank in RANKS else rank for rank in ranks]
        by_rank = [self._at(ranks[:depth]) for depth in range(len(ranks), 0, -1)]
        return [self.by_feature(), *by_rank]

    def paths_to_genus(self) -> list[Lineage]:
        """Give each feature's named levels, down to its genus or as far as they go."""
        return [_to_genus(lineage) or lineage for lineage in self._lineages]

    def genus_numbers(self) -> np.ndarray | None:
        """Number each feature's genus, or its finest rank above that. None if none has one."""
        return None if self.genera is None else self.genera.group_of

    @cached_property
    def genera(self) -> Grouping | None:
        return next((grouping for grouping in self.groupings() if grouping.rank == GENUS), None)

    def _at(self, ranks: list[str]) -> Grouping:
        """Group at the last of these ranks."""

        def label_and_key(lineage: Lineage, feature_id: str, short: str) -> tuple[str, str]:
            kept = [level for level in lineage if level.rank in ranks]
            if not kept:
                return short, feature_id
            label = kept[-1].name
            if kept[-1].rank != ranks[-1]:
                label += UNRESOLVED
            return label, "; ".join(level.name for level in kept)

        groups = map(label_and_key, self._lineages, self.feature_ids, self._short)
        return _grouping(ranks[-1], list(groups))

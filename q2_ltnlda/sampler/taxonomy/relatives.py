"""Find the features of a model that are nearest to a lineage."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence

from .lineages import clade_path, read_lineage

Path = tuple[str, ...]


class Relatives:
    """Features are given by their positions in ``feature_ids``."""

    def __init__(self, feature_ids: Sequence[str]) -> None:
        self._position = {name: at for at, name in enumerate(feature_ids)}
        self._same: dict[Path, list[int]] = defaultdict(list)
        self._within: dict[Path, list[int]] = defaultdict(list)
        self._named: dict[str, set[Path]] = defaultdict(set)
        for at, name in enumerate(feature_ids):
            path = clade_path(read_lineage(name))
            self._same[path].append(at)
            for depth in range(1, len(path) + 1):
                self._within[path[:depth]].append(at)
                self._named[path[depth - 1]].add(path[:depth])

    def nearest(self, feature_id: str) -> tuple[list[int], bool]:
        """Give the nearest features, or none, and whether they are the same taxon."""
        if feature_id in self._position:
            return [self._position[feature_id]], True
        path = clade_path(read_lineage(feature_id))
        if not path:
            return self._same.get(path, []), True
        for depth in range(len(path), 0, -1):
            if (clade := self._known(path[:depth])) is not None:
                is_same = depth == len(path) and clade in self._same
                return (self._same if is_same else self._within)[clade], is_same
        return [], False

    def _known(self, path: Path) -> Path | None:
        if path in self._within:
            return path
        # Databases rename the higher ranks. But a name under another known parent is a namesake.
        namesakes = self._named.get(path[-1], set())
        has_known_parent = len(path) > 1 and path[-2] in self._named
        alike = [each for each in namesakes if not has_known_parent or path[-2] in each[:-1]]
        return alike[0] if len(alike) == 1 else None

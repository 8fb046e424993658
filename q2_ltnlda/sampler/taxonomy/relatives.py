"""Find the features of a model that are nearest to a lineage, whatever database named either."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from typing import NamedTuple

from .lineages import clade_path, read_lineage
from .spellings import Name, could_be_one, names_in

SAME, RENAMED, WITHIN, RELATIVES, UNSEEN = "same", "renamed", "within", "relatives", "unseen"
Path = tuple[Name, ...]


class Match(NamedTuple):
    """``how`` is 'within' for a part of the model's taxon, such as a species of its genus."""

    features: tuple[int, ...]
    how: str


def _suffixes(paths: Collection[Path]) -> dict[str, set[str]]:
    found = defaultdict(set)
    for name in {name for path in paths for name in path}:
        found[name.stem].add(name.suffix)
    return found


def _likeness(one: Path, other: Path) -> tuple[bool, int]:
    """Rate two places of one name: first by its rank, and then by the clades above it."""
    above = {name.stem for name in one[:-1]} ^ {name.stem for name in other[:-1]}
    return one[-1].rank == other[-1].rank, -len(above)


class Relatives:
    """Features are given by their positions in ``feature_ids``. ``others`` are the table's IDs."""

    def __init__(self, feature_ids: Sequence[str], others: Collection[str] = ()) -> None:
        self._ids, self._paths = feature_ids, [names_in(read_lineage(each)) for each in feature_ids]
        self._position = {name: at for at, name in enumerate(feature_ids)}
        self._within: dict[Path, list[int]] = defaultdict(list)
        self._named: dict[str, set[Path]] = defaultdict(set)
        for at, path in enumerate(self._paths):
            for depth in range(1, len(path) + 1):
                self._within[path[:depth]].append(at)
                self._named[path[depth - 1].stem].add(path[:depth])
        theirs = [names_in(read_lineage(each)) for each in others]
        self._own_suffixes, self._their_suffixes = _suffixes(self._paths), _suffixes(theirs)
        # In a database with no suffixes, Blautia is all of another's Blautia and Blautia_A.
        self._lumps = not set(others) <= set(feature_ids) and self._lacks_suffixes()

    def _lacks_suffixes(self) -> bool:
        """Say whether the table has far fewer of the model's suffixed names than of its others."""
        has: dict[bool, list[bool]] = {True: [], False: []}
        for stem, suffixes in self._own_suffixes.items():
            for suffix in suffixes:
                has[bool(suffix)].append(suffix in self._their_suffixes.get(stem, ()))
        suffixed, bare = (sum(has[each]) / max(len(has[each]), 1) for each in (True, False))
        return suffixed <= bare / 2

    def nearest(self, feature_id: str) -> Match:
        path = names_in(read_lineage(feature_id))
        is_bare = bool(path) and not path[-1].suffix
        is_lumped = is_bare and self._lumps and any(self._own_suffixes.get(path[-1].stem, ()))
        if feature_id in self._position and not is_lumped:
            return Match((self._position[feature_id],), SAME)
        if not path:
            unnamed = tuple(at for at, own in enumerate(self._paths) if not own)
            return Match(unnamed, SAME if unnamed else UNSEEN)
        for depth in range(len(path), 0, -1):
            if clades := self._clades(path[:depth]):
                return self._match(feature_id, clades, depth == len(path))
        return Match((), UNSEEN)

    def _match(self, feature_id: str, clades: list[Path], is_whole: bool) -> Match:
        within = sorted(at for clade in clades for at in self._within[clade])
        itself = tuple(at for at in within if self._paths[at] in clades)
        if not is_whole:
            return Match(tuple(within), WITHIN if len(itself) == len(within) else RELATIVES)
        if not itself:
            return Match(tuple(within), RELATIVES)
        spellings = {
            clade_path(read_lineage(each))
            for each in (feature_id, *(self._ids[at] for at in itself))
        }
        return Match(itself, SAME if len(spellings) == 1 else RENAMED)

    def _clades(self, path: Path) -> list[Path]:
        """Give the model's clades that this one is: several, if only its database splits it."""
        name = path[-1]
        by_suffix: dict[str, list[Path]] = defaultdict(list)
        for clade in self._named.get(name.stem, ()):
            has_parent = not name.needs_parent or [*clade[-2:-1]][:1] == [*path[-2:-1]][:1]
            if has_parent and could_be_one(path, clade) and self._suffixes_agree(name, clade[-1]):
                by_suffix[clade[-1].suffix].append(clade)
        if name.suffix in by_suffix and (name.suffix or not self._lumps):
            by_suffix = {name.suffix: by_suffix[name.suffix]}
        found = []
        for clades in by_suffix.values():
            best = max(_likeness(path, clade) for clade in clades)
            found += [clade for clade in clades if _likeness(path, clade) == best]
        return found

    def _suffixes_agree(self, theirs: Name, own: Name) -> bool:
        """A bare name stands for a suffixed one, unless its own database has suffixes of it too."""
        if theirs.suffix == own.suffix:
            return True
        if theirs.suffix and own.suffix:
            return False
        if own.suffix and self._lumps:
            return own.suffix not in self._their_suffixes.get(own.stem, ())
        of_bare = self._own_suffixes if theirs.suffix else self._their_suffixes
        return not any(of_bare.get(own.stem, ()))

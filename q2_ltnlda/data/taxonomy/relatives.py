"""Find the features of a model that are nearest to a lineage, whatever database named either."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from typing import NamedTuple

from .lineages import clade_path, read_lineage
from .renamed import epithet_of, key_of, renamed
from .spellings import Name, could_be_one, is_realm, names_in

SAME, RENAMED, WITHIN, RELATIVES, UNSEEN = "same", "renamed", "within", "relatives", "unseen"
COARSER = "coarser"
Path = tuple[Name, ...]


class Match(NamedTuple):
    """``how`` is 'within' for a part of the model's taxon, such as a species of its genus.

    It is 'coarser' for the reverse: a name that covers several of the model's taxa.
    """

    features: tuple[int, ...]
    how: str


def _family(path: Path) -> str:
    return next((name.stem for name in path if name.stem.endswith("aceae")), "")


def _suffixes(paths: Collection[Path]) -> dict[str, set[str]]:
    found = defaultdict(set)
    for name in {name for path in paths for name in path}:
        found[name.stem].add(name.suffix)
    return found


def _likeness(one: Path, other: Path) -> tuple[bool, bool, int]:
    """Rate two places of one name: by its number and its rank, and then by the clades above it."""
    above = {name.stem for name in one[:-1]} ^ {name.stem for name in other[:-1]}
    return one[-1].number == other[-1].number, one[-1].rank == other[-1].rank, -len(above)


class Relatives:
    """Features are given by their positions in ``feature_ids``. ``others`` are the table's IDs."""

    def __init__(self, feature_ids: Sequence[str], others: Collection[str] = ()) -> None:
        self._ids, self._paths = feature_ids, [names_in(read_lineage(each)) for each in feature_ids]
        self._position = {name: at for at, name in enumerate(feature_ids)}
        self._within: dict[Path, list[int]] = defaultdict(list)
        self._named: dict[str, set[Path]] = defaultdict(set)
        self._with_epithet: dict[str, set[Path]] = defaultdict(set)
        # The model's species that another database puts in this genus.
        self._moved_to: dict[str, set[Path]] = defaultdict(set)
        for at, path in enumerate(self._paths):
            for clade in (path[:depth] for depth in range(1, len(path) + 1)):
                self._within[clade].append(at)
                self._with_epithet[epithet_of(clade[-1])].add(clade)
                for stem in (clade[-1].stem, *clade[-1].joined):
                    self._named[stem].add(clade)
                for genus, _ in renamed().species.get(clade[-1].stem, ()):
                    self._moved_to[key_of(genus)].add(clade)
        theirs = [names_in(read_lineage(each)) for each in others]
        self._their_keys = {key_of(name) for path in theirs for name in path}
        self._their_parents = {name.stem for path in theirs for name in path[:-1]}
        self._is_foreign = not set(others) <= set(feature_ids)
        self._own_suffixes, self._their_suffixes = _suffixes(self._paths), _suffixes(theirs)
        # In a database with no suffixes, Blautia is all of another's Blautia and Blautia_A.
        self._lumps = self._is_foreign and self._lacks_suffixes()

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
        if feature_id in self._position and not (path and self._may_hold_more(path)):
            return Match((self._position[feature_id],), SAME)
        if not path:
            unnamed = tuple(at for at, own in enumerate(self._paths) if not own)
            return Match(unnamed, SAME if unnamed else UNSEEN)
        for depth in range(len(path), 0, -1):
            part, is_whole = path[:depth], depth == len(path)
            clades = self._clades(part) or self._same_species(part) or self._same_genus(part)
            if is_whole or not clades:
                clades = clades + self._split_off(part, is_known=bool(clades))
            if clades:
                return self._match(feature_id, clades, is_whole)
            for genus, _ in renamed().species.get(part[-1].stem, ()):
                if clades := self._keyed(key_of(genus), part):
                    return self._match(feature_id, clades, False, genus.stem not in part[-1].stem)
        return Match((), UNSEEN)

    def _may_hold_more(self, path: Path) -> bool:
        """Say whether the table may mean more by one of the model's own IDs."""
        name = path[-1]
        is_lumped = self._lumps and not name.suffix and any(self._own_suffixes.get(name.stem, ()))
        return is_lumped or bool(self._split_off(path, is_known=True))

    def _match(
        self, feature_id: str, clades: list[Path], is_whole: bool, is_moved: bool = False
    ) -> Match:
        path = names_in(read_lineage(feature_id))
        within = tuple(sorted({at for clade in clades for at in self._within[clade]}))
        itself = tuple(at for at in within if self._paths[at] in clades)
        if not is_whole:
            is_moved |= not {name.stem for name in path} >= {it[-1].stem for it in clades}
            how = RENAMED if is_moved else WITHIN
            return Match(within, how if itself == within else RELATIVES)
        # Beside its named members, a clade's own row is what is left of it. Alone, it is all of it.
        is_remainder = path[-1].stem in self._their_parents or not self._is_foreign
        if not itself or (itself != within and not is_remainder):
            is_renamed = len(within) == 1 and clades[0][-1].stem != path[-1].stem
            return Match(
                within, RELATIVES if is_realm(path[-1]) else RENAMED if is_renamed else COARSER
            )
        spellings = {
            clade_path(read_lineage(each))
            for each in (feature_id, *(self._ids[at] for at in itself))
        }
        return Match(itself, SAME if len(spellings) == 1 else RENAMED)

    def _keyed(self, key: str, like: Path) -> list[Path]:
        """Give the model's clades of exactly this name."""
        named = self._named.get(key.split()[0], ())
        return sorted(it for it in named if key_of(it[-1]) == key and could_be_one(like, it))

    def _same_species(self, path: Path) -> list[Path]:
        """Find a species under another genus: a known one, or one of its own family."""
        species = path[-1]
        for _, name in renamed().species.get(species.stem, ()):
            if clades := sorted(self._named.get(name.stem, ())):
                return clades
        if not (epithet := epithet_of(species)):
            return []
        genus, found = species.stem.split()[0], []
        linked = {genus, *renamed().wholes.get(genus, ()), *renamed().parts.get(genus, ())}
        for clade in self._with_epithet.get(epithet, ()):
            own = clade[-1].stem.split()[0]
            # Blautia faecis is not Roseburia faecis: both databases have both genera.
            is_new = genus not in self._named or own not in self._their_suffixes
            is_in_family = is_new and _family(path) == _family(clade) != ""
            is_other = clade[-1].stem != species.stem and clade[-1].stem not in self._their_suffixes
            if is_other and (own in linked or is_in_family):
                found.append(clade)
        return found if len({it[-1].stem for it in found}) == 1 else []

    def _same_genus(self, path: Path) -> list[Path]:
        """Find a genus under another letter in the same family, or in the one it was split from."""
        name = path[-1]
        if found := [
            clade
            for clade in sorted(self._named.get(name.stem, ()))
            if _family(path[:-1]) == _family(clade[:-1]) != "" and not name.needs_parent
        ]:
            return found
        wholes = renamed().wholes.get(key_of(name)) or renamed().wholes.get(name.stem, [])
        named = (self._clades((*path[:-1], Name(it, "", name.rank))) for it in wholes)
        return next(filter(None, named), [])

    def _split_off(self, path: Path, is_known: bool) -> list[Path]:
        """Give what the model has split from a genus that the table's database keeps whole."""
        key, parts = key_of(path[-1]), renamed().parts.get(key_of(path[-1]), ())
        if not self._is_foreign:
            return []
        is_split_there = any(it in self._their_keys or it in self._their_suffixes for it in parts)
        found = [] if is_split_there else [it for part in parts for it in self._keyed(part, path)]
        return found if is_known or found else sorted(self._moved_to.get(key, ()))

    def _clades(self, path: Path) -> list[Path]:
        """Give the model's clades that this one is: several, if only its database splits it."""
        name = path[-1]
        by_suffix: dict[str, list[Path]] = defaultdict(list)
        for clade in {it for stem in (name.stem, *name.joined) for it in self._named.get(stem, ())}:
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

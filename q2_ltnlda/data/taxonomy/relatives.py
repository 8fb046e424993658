"""Find the features of a model that are nearest to a lineage, whatever database named either."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from typing import NamedTuple

from .lineages import clade_path, read_lineage
from .renamed import epithet_of, key_of, renamed
from .spellings import Name, could_be_one, is_realm, names_in

SAME = "same"
RENAMED = "renamed"
WITHIN = "within"
RELATIVES = "relatives"
UNSEEN = "unseen"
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
    suffixes_of_stem = defaultdict(set)
    for name in {name for path in paths for name in path}:
        suffixes_of_stem[name.stem].add(name.suffix)
    return suffixes_of_stem


def _likeness(one: Path, other: Path) -> tuple[bool, bool, int]:
    """Rate two places of one name: by its number and its rank, and then by the clades above it."""
    above = {name.stem for name in one[:-1]} ^ {name.stem for name in other[:-1]}
    return one[-1].number == other[-1].number, one[-1].rank == other[-1].rank, -len(above)


class Relatives:
    """Features are given by their positions in ``feature_ids``. ``others`` are the table's IDs."""

    def __init__(self, feature_ids: Sequence[str], others: Collection[str] = ()) -> None:
        self._ids = feature_ids
        self._paths = [names_in(read_lineage(feature_id)) for feature_id in feature_ids]
        self._position = {name: feature for feature, name in enumerate(feature_ids)}
        self._within: dict[Path, list[int]] = defaultdict(list)
        self._named: dict[str, set[Path]] = defaultdict(set)
        self._with_epithet: dict[str, set[Path]] = defaultdict(set)
        # The model's species that another database puts in this genus.
        self._moved_to: dict[str, set[Path]] = defaultdict(set)
        for feature, path in enumerate(self._paths):
            for clade in (path[:depth] for depth in range(1, len(path) + 1)):
                self._within[clade].append(feature)
                self._with_epithet[epithet_of(clade[-1])].add(clade)
                for stem in (clade[-1].stem, *clade[-1].joined):
                    self._named[stem].add(clade)
                for genus, _ in renamed().species.get(clade[-1].stem, ()):
                    self._moved_to[key_of(genus)].add(clade)
        their_paths = [names_in(read_lineage(feature_id)) for feature_id in others]
        self._their_keys = {key_of(name) for path in their_paths for name in path}
        self._their_parents = {name.stem for path in their_paths for name in path[:-1]}
        self._is_foreign = not set(others) <= set(feature_ids)
        self._own_suffixes = _suffixes(self._paths)
        self._their_suffixes = _suffixes(their_paths)
        # In a database with no suffixes, Blautia is all of another's Blautia and Blautia_A.
        self._lumps = self._is_foreign and self._lacks_suffixes()

    def _lacks_suffixes(self) -> bool:
        """Say whether the table has far fewer of the model's suffixed names than of its others."""
        has_suffixed: list[bool] = []
        has_bare: list[bool] = []
        for stem, suffixes in self._own_suffixes.items():
            for suffix in suffixes:
                is_in_table = suffix in self._their_suffixes.get(stem, ())
                if suffix:
                    has_suffixed.append(is_in_table)
                else:
                    has_bare.append(is_in_table)
        share_of_suffixed = sum(has_suffixed) / max(len(has_suffixed), 1)
        share_of_bare = sum(has_bare) / max(len(has_bare), 1)
        return share_of_suffixed <= share_of_bare / 2

    def nearest(self, feature_id: str) -> Match:
        path = names_in(read_lineage(feature_id))
        if feature_id in self._position and not (path and self._may_hold_more(path)):
            return Match((self._position[feature_id],), SAME)
        if not path:
            unnamed = tuple(
                feature for feature, model_path in enumerate(self._paths) if not model_path
            )
            return Match(unnamed, SAME if unnamed else UNSEEN)
        for depth in range(len(path), 0, -1):
            part = path[:depth]
            is_whole = depth == len(path)
            clades = self._clades(part) or self._same_species(part) or self._same_genus(part)
            if is_whole or not clades:
                clades = clades + self._split_off(part, is_known=bool(clades))
            if clades:
                return self._match(feature_id, clades, is_whole)
            for genus, _ in renamed().species.get(part[-1].stem, ()):
                if clades := self._keyed(key_of(genus), part):
                    is_moved = genus.stem not in part[-1].stem
                    return self._match(feature_id, clades, is_whole=False, is_moved=is_moved)
        return Match((), UNSEEN)

    def within(self, feature_id: str) -> set[int]:
        """Give all the features that this taxon holds, however finely they are named."""
        path = names_in(read_lineage(feature_id))
        clades = self._clades(path) if path else []
        return {feature for clade in clades for feature in self._within[clade]}

    def _may_hold_more(self, path: Path) -> bool:
        """Say whether the table may mean more by one of the model's own IDs."""
        name = path[-1]
        is_lumped = self._lumps and not name.suffix and any(self._own_suffixes.get(name.stem, ()))
        return is_lumped or bool(self._split_off(path, is_known=True))

    def _match(
        self, feature_id: str, clades: list[Path], is_whole: bool, is_moved: bool = False
    ) -> Match:
        path = names_in(read_lineage(feature_id))
        within = tuple(sorted({feature for clade in clades for feature in self._within[clade]}))
        itself = tuple(feature for feature in within if self._paths[feature] in clades)
        if not is_whole:
            is_moved |= not {name.stem for name in path} >= {clade[-1].stem for clade in clades}
            how = RENAMED if is_moved else WITHIN
            return Match(within, how if itself == within else RELATIVES)
        # Beside its named members, a clade's own row is what is left of it. Alone, it is all of it.
        is_remainder = path[-1].stem in self._their_parents or not self._is_foreign
        if not itself or (itself != within and not is_remainder):
            is_renamed = len(within) == 1 and clades[0][-1].stem != path[-1].stem
            if is_realm(path[-1]):
                return Match(within, RELATIVES)
            return Match(within, RENAMED if is_renamed else COARSER)
        matched_ids = [self._ids[feature] for feature in itself]
        spellings = {clade_path(read_lineage(text)) for text in (feature_id, *matched_ids)}
        return Match(itself, SAME if len(spellings) == 1 else RENAMED)

    def _keyed(self, key: str, like: Path) -> list[Path]:
        """Give the model's clades of exactly this name."""
        named = self._named.get(key.split()[0], ())
        return sorted(
            clade for clade in named if key_of(clade[-1]) == key and could_be_one(like, clade)
        )

    def _same_species(self, path: Path) -> list[Path]:
        """Find a species under another genus: a known one, or one of its own family."""
        species = path[-1]
        for _, name in renamed().species.get(species.stem, ()):
            if clades := sorted(self._named.get(name.stem, ())):
                return clades
        if not (epithet := epithet_of(species)):
            return []
        genus = species.stem.split()[0]
        candidates = []
        linked = {genus, *renamed().wholes.get(genus, ()), *renamed().parts.get(genus, ())}
        for clade in self._with_epithet.get(epithet, ()):
            model_genus = clade[-1].stem.split()[0]
            # Blautia faecis is not Roseburia faecis: both databases have both genera.
            is_new = genus not in self._named or model_genus not in self._their_suffixes
            is_in_family = is_new and _family(path) == _family(clade) != ""
            is_other = clade[-1].stem != species.stem and clade[-1].stem not in self._their_suffixes
            if is_other and (model_genus in linked or is_in_family):
                candidates.append(clade)
        return candidates if len({clade[-1].stem for clade in candidates}) == 1 else []

    def _same_genus(self, path: Path) -> list[Path]:
        """Find a genus under another letter in the same family, or in the one it was split from."""
        name = path[-1]
        family = _family(path[:-1])
        if family and not name.needs_parent:
            namesakes = sorted(self._named.get(name.stem, ()))
            if in_family := [clade for clade in namesakes if _family(clade[:-1]) == family]:
                return in_family
        wholes = renamed().wholes.get(key_of(name)) or renamed().wholes.get(name.stem, [])
        for whole in wholes:
            if clades := self._clades((*path[:-1], Name(stem=whole, suffix="", rank=name.rank))):
                return clades
        return []

    def _split_off(self, path: Path, is_known: bool) -> list[Path]:
        """Give what the model has split from a genus that the table's database keeps whole."""
        if not self._is_foreign:
            return []
        key = key_of(path[-1])
        parts = renamed().parts.get(key, ())
        is_split_there = any(
            part in self._their_keys or part in self._their_suffixes for part in parts
        )
        clades = []
        if not is_split_there:
            clades = [clade for part in parts for clade in self._keyed(part, path)]
        if is_known or clades:
            return clades
        return sorted(self._moved_to.get(key, ()))

    def _clades(self, path: Path) -> list[Path]:
        """Give the model's clades that this one is: several, if only its database splits it."""
        name = path[-1]
        by_suffix: dict[str, list[Path]] = defaultdict(list)
        stems = (name.stem, *name.joined)
        namesakes = {clade for stem in stems for clade in self._named.get(stem, ())}
        for clade in namesakes:
            has_parent = not name.needs_parent or clade[-2:-1] == path[-2:-1]
            if has_parent and could_be_one(path, clade) and self._suffixes_agree(name, clade[-1]):
                by_suffix[clade[-1].suffix].append(clade)
        if name.suffix in by_suffix and (name.suffix or not self._lumps):
            by_suffix = {name.suffix: by_suffix[name.suffix]}
        likest = []
        for clades in by_suffix.values():
            best = max(_likeness(path, clade) for clade in clades)
            likest += [clade for clade in clades if _likeness(path, clade) == best]
        return likest

    def _suffixes_agree(self, in_table: Name, in_model: Name) -> bool:
        """A bare name stands for a suffixed one, unless its own database has suffixes of it too."""
        if in_table.suffix == in_model.suffix:
            return True
        if in_table.suffix and in_model.suffix:
            return False
        if in_model.suffix and self._lumps:
            return in_model.suffix not in self._their_suffixes.get(in_model.stem, ())
        of_bare = self._own_suffixes if in_table.suffix else self._their_suffixes
        return not any(of_bare.get(in_model.stem, ()))

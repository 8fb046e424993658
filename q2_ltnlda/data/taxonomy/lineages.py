"""The one reader of lineages, in the dialects of the common databases and profilers."""

from __future__ import annotations

import re
from collections.abc import Collection
from functools import lru_cache
from typing import NamedTuple

RANKS = ("Domain", "Kingdom", "Phylum", "Class", "Order", "Family", "Genus", "Species")
FAMILY = "Family"
GENUS = "Genus"
SPECIES = "Species"
STRAIN = "Strain"
_RANK_OF_PREFIX = {
    **{rank[0].lower(): rank for rank in RANKS},
    **{rank.lower(): rank for rank in RANKS},
    "sk": "Domain",
    "superkingdom": "Domain",
    "sg": "Supergroup",
    "dv": "Division",
    "sdv": "Subdivision",
    "t": "Strain",
    "sh": "Species hypothesis",
}
# These hold accessions, which tell clades apart but are no names.
_ACCESSIONS = (STRAIN, "Species hypothesis")
# What profilers call the reads to which they could give no name at all.
_NOTHING = (
    r"unclassified|unknown|unassigned|unidentified|unmapped|unbinned|mapped_\w+|no[ _]taxonomy"
    r"|no[ _](blast[ _])?hits?|not[ _](assigned|classified)|cannot[ ]be[ ]assigned.*"
    r"|belong[ ]to[ ]a[ ].*|na|n/a|nan|-1"
)
_UNCLASSIFIED = re.compile(rf"({_NOTHING}|)([ _]reads)?", re.IGNORECASE)
_PREFIX = re.compile(r"(?:([A-Za-z]+)\d?|D_\d+)?__|([dkpcofgst]|sk):|([dkpcofgs])_(?=[A-Z\[])")
_SINTAX = re.compile(r"(?:.*;)?tax=(.*?);?")
_CONFIDENCE = re.compile(r"\s*\((?:\d{1,3}(?:\.\d*)?|\.\d+)%?\)$")
_ROOT = re.compile("(r__)?root|cellular[ _]organisms", re.IGNORECASE)
_PLACEHOLDER = re.compile(
    _NOTHING
    + r"""||none|.*_none|null|others?|ambiguous[ _]taxa|no[ _]blast[ _]hit|bacterium|sp\.?|-+
    |(.*[ _(])?(unclassified|uncultured|unidentified|unassigned|unknown|noname|metagenome
               |incertae[ _]sedis|environmental[ _]samples?)([ _)].*)?
    |.*[ _](sp|spp|bacterium|archaeon|organism)\.?
    |(human|mouse|rat|pig|gut|rumen|soil|marine)[ _](gut|oral|bacterium).*|bacterium[ _].*
    |(?-i:.*_(ph|cl|or|fa|ge|X{2,}))|SH\d{5,}\.\d\dFU""",
    re.IGNORECASE | re.VERBOSE,
)
_GENUS_OF_SPECIES = re.compile(
    r"((?:Candidatus[ _])?\[?[A-Z][A-Za-z\d-]+\]?"
    r"(?:(?:_[A-Z]{1,2}(?:_\d+)?|_\d{5,})(?=[ _]))?)[ _]\S"
)
# Without a prefix, only what reads as Latin is taken for a genus, or a genus and a species.
_LATIN = re.compile(
    r"(Candidatus[ _])?\[?[A-Z][a-z]{3,}\]?(_[A-Z]{1,2})?(_\d{5,})?"
    r"(?P<epithet>[ _]([a-z]{3,}|spp?(?![a-z])|(SGB|CAG|UBA)[ _:-]?\d).*)?"
)


class Level(NamedTuple):
    """``rank`` is empty where nothing gives it, and ``name`` where it is a placeholder."""

    rank: str
    name: str


Lineage = tuple[Level, ...]


class WrittenLevel(NamedTuple):
    """A level's whole text, the rank of its prefix, and its name, even if that is a placeholder."""

    text: str
    rank: str
    name: str


def _split(text: str) -> list[str]:
    if sintax := _SINTAX.fullmatch(text):
        text = sintax[1]
    trimmed = text.rstrip(";")
    for separator in ";|":
        if separator in trimmed:
            return trimmed.split(separator)
    # These also occur within names, so they must be followed by a prefix, or be frequent.
    for separator in ",>/.":
        parts = text.split(separator)
        is_prefixed = all(_PREFIX.match(part.strip()) for part in parts)
        is_frequent = len(parts) > 3 and separator != "."
        if len(parts) > 1 and (is_prefixed or is_frequent):
            return parts
    return [trimmed]


def _as_written(part: str) -> WrittenLevel:
    text = part.strip()
    name = _CONFIDENCE.sub("", text.strip('"'))
    rank = ""
    if prefix := _PREFIX.match(name):
        letters = next(filter(None, prefix.groups()), "").lower()
        rank = _RANK_OF_PREFIX.get(letters, "")
        name = name[prefix.end() :]
    return WrittenLevel(text, rank, name.strip().strip('"'))


def split_levels(text: str) -> list[WrittenLevel]:
    return [_as_written(part) for part in _split(text.strip())]


def has_rank_prefix(text: str) -> bool:
    return any(level.rank for level in split_levels(text))


def bare_rank(name: str) -> str:
    """Give the rank that a name with no prefix reads as, if it reads as Latin."""
    latin = _LATIN.fullmatch(name)
    if not latin:
        return ""
    return SPECIES if latin["epithet"] else GENUS


def genus_in(species: str) -> str | None:
    match = _GENUS_OF_SPECIES.match(species)
    return match[1] if match and not _PLACEHOLDER.fullmatch(match[1]) else None


def _with_genus(text: str, level: Level) -> Lineage:
    """A species that has nothing above it still names its genus."""
    name = _as_written(text).name
    if (level.rank or bare_rank(name)) == SPECIES and (genus := genus_in(name)):
        return Level(GENUS, genus), Level(SPECIES, level.name)
    return (level,)


def _level(part: str, above: Level | None) -> Level:
    _, rank, name = _as_written(part)
    # PR2 fills a gap with the parent's name and _X, where GTDB's Clostridium_X is a genus.
    if _PLACEHOLDER.fullmatch(name) or (above and name == f"{above.name}_X"):
        return Level(rank, "")
    # Greengenes and NCBI leave the genus out of a species' name.
    if rank in (SPECIES, "") and name[0].islower() and above and above.rank in (GENUS, ""):
        if above.name:
            name = f"{above.name} {name}"
        elif rank == SPECIES:
            name = ""
    return Level(rank, name)


@lru_cache(maxsize=2**16)
def read_lineage(text: object) -> Lineage:
    """Split a lineage into its levels. What is not text has none.

    Examples
    --------
    >>> [level.name for level in read_lineage("d:Bacteria(1.00),f:uncultured,g:Blautia(0.88)")]
    ['Bacteria', '', 'Blautia']
    """
    if not isinstance(text, str):
        return ()
    parts = _split(text.strip())
    levels: list[Level] = []
    for part in parts:
        if levels or not _ROOT.fullmatch(_CONFIDENCE.sub("", part.strip())):
            levels.append(_level(part, levels[-1] if levels else None))
    is_alone = len(levels) == len(parts) == 1
    return _with_genus(str(text), levels[0]) if is_alone else tuple(levels)


def is_unclassified(text: str) -> bool:
    """Say whether this stands for reads with no name, and not for a taxon with a vague one.

    >>> texts = ["Unassigned;__", "k__NA|g__NA", "Unclassified Bacteria"]
    >>> [is_unclassified(text) for text in texts]
    [True, True, False]
    """
    names = [level.name for level in split_levels(text) if not _ROOT.fullmatch(level.name)]
    if len(names) > 1 and real_names(read_lineage(text)):
        return False
    return not names or bool(_UNCLASSIFIED.fullmatch(names[0]))


def real_names(lineage: Lineage) -> Lineage:
    return tuple(level for level in lineage if level.name and level.rank not in _ACCESSIONS)


def finest_name(text: str) -> str:
    return next((level.name for level in reversed(real_names(read_lineage(text)))), text)


def clade_path(lineage: Lineage) -> tuple[str, ...]:
    """Give the named clades from the root, spelled so that no dialect shows."""
    return tuple(spelled_plainly(level.name) for level in lineage if level.name)


def spelled_plainly(name: str) -> str:
    return re.sub(r"[\s_\[\]]+", " ", name).strip().casefold()


def is_understood(text: str) -> bool:
    """Tell a lineage that was split, or a single name, from several names run together."""
    lineage = read_lineage(text)
    name = lineage[0].name if len(lineage) == 1 else ""
    return "__" not in name and len(re.findall(r"[^\w\[\]]+|_(?=[A-Z][a-z])", name)) < 4


def are_lineages(feature_ids: Collection[str]) -> bool:
    """Say whether most IDs are lineages, as ``taxa collapse`` and profilers write them."""

    def is_one(text: str) -> bool:
        # IDs such as "Zotu1;size=12" or "gi|123|ref" have separators too.
        is_split = len(read_lineage(text)) > 1 and not re.search(r"=|[;|]\d+([;|]|$)", text)
        return is_split or ("__" in text and _PREFIX.match(text) is not None)

    return 2 * sum(map(is_one, feature_ids)) >= len(feature_ids) > 0


def are_taxa(feature_ids: Collection[str]) -> bool:
    """Say whether most IDs are lineages or bare names, such as Bacteroides."""
    named = sum(bool(_LATIN.fullmatch(name)) or has_rank_prefix(name) for name in feature_ids)
    return 2 * named >= len(feature_ids) > 0 or are_lineages(feature_ids)

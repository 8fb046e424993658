"""Give ranks to lineages that have no prefixes. All lineages of a table decide together."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Collection

from .lineages import GENUS, RANKS, SPECIES, STRAIN, Level, Lineage

_USUAL = ("Domain", *RANKS[2:])
_USUAL_PLACE_OF_GENUS = _USUAL.index(GENUS)
_USUAL_STARTS = {"bacteria", "archaea", "fungi", ""}
_FAMILY = re.compile("[A-Z][a-z]+aceae")
_ORDER = re.compile("[A-Z][a-z]+ales")
_EPITHET = re.compile(r"[ _][a-z]{3,}([ _].*)?")
# If this share of the lineages that show it have the genus at one place, all have it there.
_FIXED_DEPTH = 0.8


def _by_ending(name: str) -> str:
    if _FAMILY.fullmatch(name):
        return "Family"
    return "Order" if _ORDER.fullmatch(name) else ""


def _place_of_genus(lineage: Lineage) -> int | None:
    """Find it before a species that repeats it, or else after a family."""
    names = [level.name for level in lineage]
    for place, (name, below) in enumerate(zip(names, names[1:])):
        is_repeated = below.startswith(name) and _EPITHET.fullmatch(below[len(name) :])
        if name and is_repeated and not _by_ending(name):
            return place
    return next((place + 1 for place, name in enumerate(names) if _FAMILY.fullmatch(name)), None)


def _usual_place(lineages: list[Lineage], shown: Counter[int]) -> int | None:
    if shown:
        return shown.most_common(1)[0][0]
    depth = max(map(len, lineages), default=0)
    starts = {lineage[0].name.lower() for lineage in lineages if len(lineage) > 1}
    if depth <= len(_USUAL):
        return _USUAL_PLACE_OF_GENUS if starts <= _USUAL_STARTS else None
    # A long lineage with no species, as PR2's can be, ends in its genus.
    return depth - 1


def _ranks(lineage: Lineage, genus_place: int | None, is_fixed: bool) -> list[str]:
    if genus_place is None:
        return [f"Level {place + 1}" for place in range(len(lineage))]
    above: tuple[str, ...]
    if genus_place == _USUAL_PLACE_OF_GENUS:
        above = _USUAL[:genus_place]
    elif genus_place == RANKS.index(GENUS):
        above = RANKS[:genus_place]
    else:
        # Where the depth varies, a place says nothing.
        numbered = [f"Level {place + 1}" if is_fixed else "" for place in range(genus_place)]
        above = tuple(_by_ending(level.name) or rank for level, rank in zip(lineage, numbered))
    return [*above, GENUS, SPECIES, *[STRAIN] * len(lineage)]


def with_ranks(lineages: Collection[Lineage]) -> list[Lineage]:
    """Leave the lineages that have prefixes as they are.

    >>> from .lineages import read_lineage
    >>> texts = ["Bacteria;Bacillati;Bacillota;Bacilli;Bacillales;Bacillaceae;Bacillus", "Bacteria"]
    >>> [lineage[-1].rank for lineage in with_ranks([*map(read_lineage, texts)])]
    ['Genus', 'Domain']
    """
    bare = [
        lineage for lineage in dict.fromkeys(lineages) if not any(level.rank for level in lineage)
    ]
    places = {lineage: _place_of_genus(lineage) for lineage in bare if len(lineage) > 1}
    shown = Counter(place for place in places.values() if place is not None)
    usual_place = _usual_place(bare, shown)
    is_fixed = usual_place is None or shown[usual_place] >= _FIXED_DEPTH * sum(shown.values())
    ranked = {}
    for lineage in bare:
        shown_place = None if is_fixed else places.get(lineage)
        ranks = _ranks(lineage, usual_place if shown_place is None else shown_place, is_fixed)
        ranked[lineage] = tuple(Level(rank, level.name) for rank, level in zip(ranks, lineage))
    return [ranked.get(lineage, lineage) for lineage in lineages]

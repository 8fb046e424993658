"""The genera and species that databases have split, joined, moved or renamed."""

from __future__ import annotations

import csv
import re
from collections import defaultdict
from functools import cache
from pathlib import Path
from typing import NamedTuple

from .lineages import read_lineage
from .spellings import Name, names_in

_TABLE = Path(__file__).with_name("renamed_taxa.tsv")
# An epithet follows its genus's gender: Eubacterium rectale became Agathobacter rectalis.
_ENDING = re.compile("(us|a|um|is|e)$")


class Renamed(NamedTuple):
    """Genera are given by ``key_of``. A species has all its names, as genus and species."""

    wholes: dict[str, list[str]]
    parts: dict[str, list[str]]
    species: dict[str, list[tuple[Name, ...]]]


def key_of(genus: Name) -> str:
    return f"{genus.stem} {genus.suffix}".strip()


def epithet_of(species: Name) -> str:
    """Give a binomial's second word without its ending, or nothing."""
    words = species.stem.split()
    is_binomial = len(words) == 2 and words[1].isalpha() and len(words[1]) > 3
    return _ENDING.sub("", words[1]) if is_binomial else ""


def _names_of(taxon: str, prefix: str) -> tuple[Name, ...]:
    return names_in(read_lineage(prefix + taxon))


@cache
def renamed() -> Renamed:
    lines = (line for line in _TABLE.read_text("utf-8").splitlines() if not line.startswith("#"))
    wholes: dict[str, list[str]] = defaultdict(list)
    parts: dict[str, list[str]] = defaultdict(list)
    species: dict[str, list[tuple[Name, ...]]] = {}
    for row in csv.DictReader(lines, delimiter="\t"):
        is_species = " " in row["name"]
        prefix = "s__" if is_species else "g__"
        new = _names_of(row["name"], prefix)
        old = _names_of(row["also counted under"], prefix)
        if is_species:
            # All names of a species share one list, which ends in the old name.
            synonyms = species.setdefault(old[-1].stem, [old])
            synonyms.insert(-1, new)
            species[new[-1].stem] = synonyms
        else:
            wholes[key_of(new[0])].append(key_of(old[0]))
            parts[key_of(old[0])].append(key_of(new[0]))
    return Renamed(wholes=dict(wholes), parts=dict(parts), species=species)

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


@cache
def renamed() -> Renamed:
    lines = (it for it in _TABLE.read_text("utf-8").splitlines() if not it.startswith("#"))
    found = Renamed(defaultdict(list), defaultdict(list), {})
    for row in csv.DictReader(lines, delimiter="\t"):
        prefix = "s__" if " " in row["name"] else "g__"
        new, old = (
            names_in(read_lineage(prefix + row[it])) for it in ("name", "also counted under")
        )
        if prefix == "g__":
            found.wholes[key_of(new[0])].append(key_of(old[0]))
            found.parts[key_of(old[0])].append(key_of(new[0]))
        else:
            names = found.species.setdefault(old[-1].stem, [old])
            names.insert(-1, new)
            found.species[new[-1].stem] = names
    return Renamed(*map(dict, found))  # type: ignore[arg-type]

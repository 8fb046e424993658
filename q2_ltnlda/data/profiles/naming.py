"""Find the columns that describe a row's taxon, and spell its lineage from them."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from ..taxonomy.lineages import (
    GENUS,
    RANKS,
    SPECIES,
    bare_rank,
    genus_in,
    has_rank_prefix,
    is_unclassified,
    read_lineage,
    split_levels,
)
from ..taxonomy.ranks import with_ranks
from .columns import is_total
from .numbers import is_wordy
from .text import Row, refusal

NAME_THE_TAXA = "Give a table whose rows are named by taxon"
_PREFIX_OF_RANK = {"superkingdom": "d", **{rank.lower(): rank[0].lower() for rank in RANKS}}
_PREFIXED = re.compile("[a-z]__")
_MOTU = re.compile(r"\s*\[(ref|meta|ext)_mOTU[^\]]*\]")
_OF_RANKS = ("rank", "taxonomy_lvl", "taxrank", "level")
_OF_NAMES = ("name", "taxon_name", "taxname")
# How surely a text is a taxon. One capitalised word could as well name a sample.
_LIKE_A_LINEAGE = 1.0
_LIKE_A_SPECIES = 0.75
LIKE_A_GENUS = 0.5

# A row's lineage: '' if it is unclassified, and None if it only repeats other rows' reads.
Spelling = Callable[[Row], "str | None"]


class Naming(NamedTuple):
    columns: list[int]
    spell: Spelling


def keys_of(headings: Sequence[str]) -> list[str]:
    return [heading.lstrip("# ").strip().lower() for heading in headings]


def is_lineage(text: str) -> bool:
    levels = split_levels(text)
    if len(levels) > 1:
        top = levels[0].name
        if bare_rank(top) or is_unclassified(top) or top.lower() in ("root", "cellular organisms"):
            return True
    return has_rank_prefix(text) or bool(_PREFIXED.match(text))


def likeness_to_taxa(texts: Sequence[str]) -> float:
    """Rate texts from 0 to 1. A lineage is surely a taxon; a capitalised word could be a sample."""

    def rate(text: str) -> float:
        if is_lineage(text) or _MOTU.search(text):
            return _LIKE_A_LINEAGE
        rank = bare_rank(re.sub("^(species|genus):", "", text))
        return {SPECIES: _LIKE_A_SPECIES, GENUS: LIKE_A_GENUS}.get(rank, 0.0)

    named = [text for text in map(str.strip, texts) if not is_unclassified(text)]
    return sum(map(rate, named)) / max(len(named), 1)


def _cell(row: Row, column: int) -> str:
    return row.cells[column].strip() if column < len(row.cells) else ""


def _from_ranks(keys: list[str]) -> Naming:
    """A column for each rank, as Emu, DADA2 and phyloseq write them."""
    ranks = [(keys.index(key), prefix) for key, prefix in _PREFIX_OF_RANK.items() if key in keys]

    def spell(row: Row) -> str:
        levels = [(prefix, _cell(row, column)) for column, prefix in ranks]
        names = [(prefix, _PREFIXED.sub("", name, 1)) for prefix, name in levels]
        named = [f"{prefix}__{name}" for prefix, name in names if not is_unclassified(name)]
        # A row with no species is a remainder of its genus, and not the genus's total.
        remainder = ["__"] if is_unclassified(names[-1][1]) else []
        return "|".join(named + remainder) if named else ""

    return Naming([column for column, _ in ranks], spell)


def _prefix_of(rank: str) -> str:
    """Kraken's S1 lies below the species, but a table of it has only that level."""
    code = rank.lower().rstrip("123456789")
    return code if code in _PREFIX_OF_RANK.values() else _PREFIX_OF_RANK.get(code, "")


def _first_column(keys: list[str], wanted: Sequence[str]) -> int | None:
    return next((keys.index(key) for key in wanted if key in keys), None)


def _from_name(keys: list[str], name_column: int, lineage_column: int | None) -> Naming:
    """A name, with any rank and lineage beside it, as Bracken, taxpasta and Woltka write them."""
    rank_column = _first_column(keys, _OF_RANKS)
    is_bracken = "taxonomy_lvl" in keys

    def spell(row: Row) -> str:
        taxon = _cell(row, name_column)
        above = "" if lineage_column is None else _cell(row, lineage_column)
        if has_rank_prefix(above) and taxon in above:
            return above
        path = [level.strip() for level in above.split(";") if level.strip()]
        ends_in_species = bool(path) and " " in path[-1] and genus_in(path[-1]) in path
        # Some releases of taxpasta leave the taxon itself out of its lineage.
        if taxon and taxon not in path and not ends_in_species:
            path.append(taxon)
        if not path or is_unclassified(path[-1]):
            return ""
        prefixes = [_prefix_of(rank) for rank in ranks_of_names(path)]
        if rank_column is not None:
            prefixes[-1] = _prefix_of(_cell(row, rank_column)) or prefixes[-1]
            if prefixes == ["s"] and not is_bracken:
                genus = path[0].split()[0]
                path.insert(0, genus)
                prefixes.insert(0, "g")
        levels = zip(prefixes, path)
        return ";".join(
            f"{prefix}__{name}" for prefix, name in levels if prefix or name == path[-1]
        )

    columns = (name_column, rank_column, lineage_column)
    return Naming([column for column in columns if column is not None], spell)


def ranks_of_names(path: Sequence[str]) -> list[str]:
    if len(path) > 1:
        ranks = [level.rank for level in with_ranks([read_lineage(";".join(path))])[0]]
        return [""] * (len(path) - len(ranks)) + ranks
    # Among bare names, one such as "butyrate-producing bacterium" is a species too.
    return [bare_rank(path[0]) or (SPECIES if re.search("[ _].", path[0]) else GENUS)]


def _from_one_column(key: str, column: int, has_lineages: bool) -> Naming:
    # Emu's split tables head their one column of names with its rank.
    prefix = _PREFIX_OF_RANK.get(key)

    def spell(row: Row) -> str | None:
        taxon, is_motu = _MOTU.subn("", _cell(row, column))
        if is_unclassified(taxon):
            return taxon
        # Kraken's intermediate ranks only repeat the reads of the usual ones.
        if taxon.rpartition("|")[2].startswith("x__"):
            return None
        if is_lineage(taxon):
            return re.sub(r"(?<![^|])x__[^|]*\|", "", taxon)
        if is_total(taxon) or (has_lineages and not bare_rank(taxon)):
            remedy = "Delete the row of totals" if is_total(taxon) else NAME_THE_TAXA
            raise refusal(remedy, row.line, f"starts with {taxon[:40]!r}, not with a lineage")
        if is_motu:
            return f"s__{taxon}"
        return f"{prefix}__{taxon}" if prefix else taxon

    return Naming([column], spell)


def lineage_of_heading(heading: str) -> str | None:
    return _from_one_column("", 0, has_lineages=False).spell(Row(1, [heading]))


def _candidates(keys: list[str], rows: list[Row]) -> Iterator[Naming]:
    """Give each way in which these rows could name their taxa, from the most telling."""
    columns = [[_cell(row, column) for row in rows] for column in range(len(keys))]
    likeness = [likeness_to_taxa(cells) if any(map(is_wordy, cells)) else 0.0 for cells in columns]
    lineage_columns = [
        column
        for column, cells in enumerate(columns)
        if likeness[column] and any(map(is_lineage, cells))
    ]
    name_column = _first_column(keys, _OF_NAMES)
    is_described = {"taxonomy_id", "lineage", *_OF_RANKS} & set(keys)
    if len(set(keys) & set(_PREFIX_OF_RANK)) > 1:
        yield _from_ranks(keys)
    if name_column is not None and name_column not in lineage_columns and is_described:
        yield _from_name(keys, name_column, next(iter(lineage_columns), None))
    for column in sorted(range(len(keys)), key=lambda column: -likeness[column]):
        # CoverM's genomes may have any names, and a taxonomy is given with them later.
        if likeness[column] or keys[column] == "genome":
            has_lineages = likeness[column] > _LIKE_A_SPECIES
            yield _from_one_column(keys[column], column, has_lineages)


def find_naming(keys: list[str], rows: list[Row]) -> Naming | None:
    """Take the way that tells most taxa apart, so that distinct taxa stay distinct."""

    def distinct(naming: Naming) -> int:
        described = {tuple(_cell(row, column) for column in naming.columns) for row in rows}
        return len(described)

    candidates = list(_candidates(keys, rows))
    most = max(map(distinct, candidates), default=0)
    # A lineage is worth more than a bare name, even if it joins a few of them.
    return next((naming for naming in candidates if 2 * distinct(naming) > most), None)

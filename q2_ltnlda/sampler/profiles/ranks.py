"""Take one rank from rows that may list every rank, so that no read counts twice."""

from __future__ import annotations

from collections.abc import Collection
from typing import NamedTuple

from ..problems import InputError
from ..taxonomy.lineages import GENUS, RANKS, SPECIES, genus_in, split_levels

Path = tuple[str, ...]


class Taxon(NamedTuple):
    """A row's levels as they are spelled, their ranks ('' for no name), and what joins them."""

    path: Path
    ranks: tuple[str, ...]
    separator: str


def read_taxon(lineage: str) -> Taxon:
    levels = split_levels(lineage)
    ranks = tuple(rank if name else "" for _, rank, name in levels)
    separator = next((each for each in ("|", "; ", ";") if each in lineage), "|")
    return Taxon(tuple(text for text, _, _ in levels), ranks, separator)


def _is_counted_above(path: Path, paths: Collection[Path], least_depth: int) -> bool:
    return any(path[:depth] in paths for depth in range(least_depth, len(path)))


def outermost(taxa: list[Taxon]) -> list[bool]:
    """Mark the rows that no other row includes, which add up to all that was classified."""
    paths = {taxon.path for taxon in taxa}
    return [not _is_counted_above(taxon.path, paths, 1) for taxon in taxa]


def settle_rank(rank: object, taxa: list[Taxon]) -> str:
    """By default species or, in a table that has none, its finest rank."""
    if rank is None:
        present = {each for taxon in taxa for each in taxon.ranks}
        return next((each for each in reversed(RANKS) if each in present), SPECIES)
    if not isinstance(rank, str) or rank.capitalize() not in (*RANKS, "Strain"):
        choices = ", ".join(RANKS).lower()
        raise InputError(f"Set rank to one of {choices} or strain; it is {rank!r}.")
    return rank.capitalize()


def features_at(rank: str, taxa: list[Taxon]) -> list[str | None]:
    """Give the feature that each row adds to, if any."""
    paths = {taxon.path for taxon in taxa}
    # MetaPhlAn and Kraken write the domain as a kingdom.
    is_kingdom = rank == RANKS[0] and not any(rank in taxon.ranks for taxon in taxa)
    rank = RANKS[1] if is_kingdom else rank

    def feature(taxon: Taxon) -> str | None:
        if rank == GENUS and taxon.ranks == (SPECIES,):
            genus = genus_in(taxon.path[0].split("__", 1)[-1])
            return genus and f"g__{genus}"
        if rank not in taxon.ranks:
            return None
        depth = taxon.ranks.index(rank) + 1
        is_counted = _is_counted_above(taxon.path, paths, depth)
        return None if is_counted else taxon.separator.join(taxon.path[:depth])

    return [feature(taxon) for taxon in taxa]

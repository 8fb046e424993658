"""Take one rank from rows that may list every rank, so that no read counts twice."""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np
from scipy import sparse

from ..problems import InputError
from ..taxonomy.lineages import (
    BY_POSITION,
    GENUS,
    RANKS,
    SPECIES,
    bare_rank,
    genus_in,
    split_levels,
)

Path = tuple[str, ...]
_UNCLASSIFIED = re.compile(
    r"(\w__)?(unclassified|unknown|unassigned|unmapped|mapped_\w+|no_taxonomy|)", re.IGNORECASE
)


class Taxon(NamedTuple):
    """A row's levels as they are spelled, their ranks ('' for no name), and what joins them."""

    path: Path
    ranks: tuple[str, ...]
    separator: str


def is_unclassified(name: str) -> bool:
    return bool(_UNCLASSIFIED.fullmatch(name.strip()))


def ranks_by_shape(names: Sequence[str]) -> list[str]:
    """Give the ranks of a lineage with no prefixes. NCBI's has more levels than the usual seven."""
    if len(names) == 1:
        # Among bare names, one such as "butyrate-producing bacterium" is a species too.
        is_species = bool(re.search("[ _].", names[0]))
        return [bare_rank(names[0]) or (SPECIES if is_species else GENUS)]
    ranks = [*BY_POSITION, *[""] * len(names)][: len(names)]
    family = next((at for at, name in enumerate(names) if name.endswith("aceae")), None)
    species = next((at for at, it in enumerate(names) if at and genus_in(it) == names[at - 1]), 0)
    if species and len(names) != len(BY_POSITION):
        ranks = [""] * len(names)
        ranks[species - 1 : species + 1] = GENUS, SPECIES
    elif family is not None and ranks[family] != "Family":
        ranks = [*[""] * (family + 1), GENUS, SPECIES, *[""] * len(names)][: len(names)]
    else:
        return ranks
    for at, name in enumerate(names):
        ranks[at] = "Family" if at == family else "Order" if name.endswith("ales") else ranks[at]
    return ranks


def read_taxon(lineage: str) -> Taxon:
    levels = split_levels(re.sub("^(species|genus):", lambda it: f"{it[1][0]}__", lineage))
    ranks = [rank for _, rank, _ in levels]
    if not any(ranks) and "__" not in lineage:
        ranks = ranks_by_shape([name for _, _, name in levels])
    ranks = [rank if name else "" for rank, (_, _, name) in zip(ranks, levels)]
    ranks[0] = "" if is_unclassified(levels[0][0]) or lineage == "-1" else ranks[0]
    separator = next((each for each in ("|", "; ", ";") if each in lineage), "|")
    return Taxon(tuple(text for text, _, _ in levels), tuple(ranks), separator)


def _is_counted_above(path: Path, paths: Collection[Path], least_depth: int) -> bool:
    return any(path[:depth] in paths for depth in range(least_depth, len(path)))


def as_remainders(taxa: list[Taxon], values: sparse.csr_matrix) -> list[Taxon]:
    """Where clades' rows hold less than their members' do, they are what was not named further."""
    place = {taxon.path: at for at, taxon in enumerate(taxa)}
    above = (
        (place.get(it.path[:depth]) for depth in range(len(it.path) - 1, 0, -1)) for it in taxa
    )
    parent = np.array([next((at for at in each if at is not None), -1) for each in above])
    if not len(rows := np.flatnonzero(parent >= 0)):
        return taxa
    within = (
        sparse.csr_matrix((np.ones(len(rows)), (parent[rows], rows)), (len(taxa),) * 2) @ values
    )
    has_members = within.getnnz(axis=1) > 0
    is_less = (0.9 * within > values).getnnz(axis=1) > 0
    if 2 * is_less.sum() < max(has_members.sum(), 1):
        return taxa
    return [Taxon((*it.path, "__"), (*it.ranks, ""), it.separator) for it in taxa]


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
        if rank == GENUS and taxon.ranks[0] == SPECIES:
            genus = genus_in(taxon.path[0].split("__", 1)[-1])
            return genus and f"g__{genus}"
        if rank not in taxon.ranks:
            return None
        depth = taxon.ranks.index(rank) + 1
        is_counted = _is_counted_above(taxon.path, paths, depth)
        return None if is_counted else taxon.separator.join(taxon.path[:depth])

    return [feature(taxon) for taxon in taxa]

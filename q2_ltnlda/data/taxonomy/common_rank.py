"""Spell two studies' lineages down to the finest rank that both name."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .lineages import GENUS, RANKS, SPECIES, Level, Lineage, bare_rank, read_lineage, real_names
from .ranks import with_ranks

# Amplicons name only some species, and each database others. So a study is said to name species
# only if it does for this much of itself.
_NAMED_TO_SPECIES = 0.8


class Named(NamedTuple):
    """A study's features: their lineages, and how much of the study each is."""

    lineages: Sequence[str]
    sizes: np.ndarray


def _ranked(texts: Sequence[str]) -> list[Lineage]:
    """A name that stands alone has no place in a lineage to tell its rank."""
    lineages = [read_lineage(text) for text in texts]
    ranked = with_ranks(lineages)
    for place, lineage in enumerate(lineages):
        if len(lineage) == 1 and not lineage[0].rank:
            name = lineage[0].name
            ranked[place] = (Level(bare_rank(name), name),)
    return [real_names(lineage) for lineage in ranked]


def _finest_rank(study: Named) -> str:
    lineages = _ranked(study.lineages)
    for rank in reversed(RANKS):
        is_named = [any(level.rank == rank for level in lineage) for lineage in lineages]
        least = _NAMED_TO_SPECIES if rank == SPECIES else 0
        if study.sizes[is_named].sum() > least * study.sizes.sum():
            return rank
    # Lineages whose ranks cannot be told are used whole.
    return SPECIES


def common_rank(*studies: Named) -> str:
    return min(map(_finest_rank, studies), key=RANKS.index)


def _spelled(level: Level) -> str:
    return f"{level.rank[0].lower()}__{level.name}" if level.rank in RANKS else level.name


def _down_to(lineage: Lineage, rank: str) -> Lineage:
    # A species that has no genus here, such as [Eubacterium] rectale, may have one elsewhere.
    if rank == GENUS and all(level.rank != GENUS for level in lineage):
        return lineage
    finer = RANKS[RANKS.index(rank) + 1 :]
    return tuple(level for level in lineage if level.rank not in finer)


def cut_to_rank(lineages: Sequence[str], rank: str) -> list[str]:
    """Give each lineage without its finer ranks and its placeholders.

    >>> cut_to_rank(["k__Bacteria; f__; g__Dorea; s__longicatena", "Unassigned"], "Genus")
    ['k__Bacteria;g__Dorea', '']
    """
    return [";".join(map(_spelled, _down_to(lineage, rank))) for lineage in _ranked(lineages)]

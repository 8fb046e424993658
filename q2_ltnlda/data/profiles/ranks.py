"""Turn rows that may list every rank into features, so that each read counts once."""

from __future__ import annotations

from itertools import compress
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import sparse

from ...core import InputError, indicator
from ..taxonomy.lineages import (
    GENUS,
    RANKS,
    SPECIES,
    STRAIN,
    genus_in,
    is_unclassified,
    read_lineage,
    split_levels,
)
from ..taxonomy.ranks import with_ranks
from .naming import ranks_of_names

# Of a sample's classified reads. No more than this is ever left out for want of a finer name.
MUCH = 0.2
# Of a clade's row. A smaller excess over its members is the profiler's rounding.
_ROUNDING = 1e-3
# A row that has under this share of its members' sum cannot be their total.
_LEAST_OF_MEMBERS = 0.9
_REMAINDER = "__"


class Taxon(NamedTuple):
    """A row's levels as they are spelled, their ranks ('' for no name), and what joins them."""

    path: tuple[str, ...]
    ranks: tuple[str, ...]
    separator: str
    has_prefixes: bool


class Features(NamedTuple):
    """``values`` are features by samples. ``classified`` and ``totals`` are by sample."""

    ids: list[str]
    values: sparse.csr_matrix
    classified: np.ndarray
    totals: np.ndarray
    rank: str
    has_remainders: bool


def _separator(lineage: str) -> str:
    return next((separator for separator in ("|", "; ", ";") if separator in lineage), "")


def _with_usual_prefix(lineage: str) -> str:
    for written, usual in (("species:", "s__"), ("genus:", "g__")):
        if lineage.startswith(written):
            return usual + lineage.removeprefix(written)
    return lineage


def _read_taxa(lineages: list[str]) -> list[Taxon]:
    texts = [_with_usual_prefix(lineage) for lineage in lineages]
    are_names = all(len(split_levels(text)) == 1 for text in texts)
    usual_separator = next(filter(None, map(_separator, texts)), "|")
    taxa = []
    for text, ranked in zip(texts, with_ranks([read_lineage(text) for text in texts])):
        levels = split_levels(text)
        ranks = [level.rank if level.name else "" for level in levels]
        has_prefixes = any(ranks) or "__" in text
        if not has_prefixes and are_names:
            ranks = ranks_of_names([text])
        elif not has_prefixes:
            # Any root has no rank, and nor has a placeholder.
            ranks = [""] * len(levels) + [level.rank if level.name else "" for level in ranked]
            ranks = ranks[-len(levels) :]
        taxon = Taxon(
            path=tuple(level.text for level in levels),
            ranks=tuple(ranks),
            separator=_separator(text) or usual_separator,
            has_prefixes=has_prefixes,
        )
        taxa.append(taxon)
    return taxa


def _parents(taxa: list[Taxon]) -> np.ndarray:
    """Give the nearest row whose clade holds each row, or -1."""
    row_of = {taxon.path: row for row, taxon in enumerate(taxa)}

    def parent(path: tuple[str, ...]) -> int:
        above = (row_of.get(path[:depth]) for depth in range(len(path) - 1, 0, -1))
        return next((row for row in above if row is not None), -1)

    return np.array([parent(taxon.path) for taxon in taxa])


def _includes_members(values: sparse.csr_matrix, of_members: sparse.csr_matrix) -> bool:
    """A clade's row may be its total, or else hold only what was not named further."""
    has_members = of_members.getnnz(axis=1) > 0
    is_less = (_LEAST_OF_MEMBERS * of_members > values).getnnz(axis=1) > 0
    return bool(has_members.any() and 2 * is_less.sum() < has_members.sum())


def _asked_rank(rank: object) -> str:
    if not isinstance(rank, str) or rank.capitalize() not in (*RANKS, STRAIN):
        choices = ", ".join(RANKS).lower()
        raise InputError(f"Set rank to one of {choices} or strain; it is {rank!r}.")
    return rank.capitalize()


def _settle_rank(asked: object, taxa: list[Taxon]) -> str:
    present = {rank for taxon in taxa for rank in taxon.ranks}
    if asked is None:
        return next((rank for rank in reversed(RANKS) if rank in present), SPECIES)
    rank = _asked_rank(asked)
    # MetaPhlAn and Kraken write the domain as a kingdom.
    if rank == "Domain" and rank not in present:
        return "Kingdom"
    return rank


def _at_rank(taxon: Taxon, rank: str, is_asked: bool) -> Taxon:
    """Cut a lineage after this rank. A rank that was only inferred never joins taxa unasked."""
    if rank == GENUS and taxon.ranks[0] == SPECIES and is_asked:
        genus = genus_in(taxon.path[0].split("__", 1)[-1])
        return taxon._replace(path=(f"g__{genus}",), ranks=(GENUS,)) if genus else taxon
    if rank not in taxon.ranks or not (is_asked or taxon.has_prefixes):
        return taxon
    depth = taxon.ranks.index(rank) + 1
    return taxon._replace(path=taxon.path[:depth], ranks=taxon.ranks[:depth])


def _column_sums(values: sparse.spmatrix) -> np.ndarray:
    return np.asarray(values.sum(axis=0)).ravel()


def _own_amounts(
    taxa: list[Taxon], values: sparse.csr_matrix, parent: np.ndarray, rank: str
) -> sparse.csr_matrix:
    """From clades' totals, give what each row holds beyond its members, down to this rank."""
    is_at_rank = np.array([rank in taxon.ranks for taxon in taxa])
    is_below = (parent >= 0) & is_at_rank[parent]
    excess = values - indicator(np.where(is_below, -1, parent), len(taxa)) @ values
    excess = excess.multiply(excess > _ROUNDING * values).tocsr()
    return sparse.diags((~is_below).astype(float)) @ excess


def _unclassified_amounts(lineages: list[str], values: sparse.csr_matrix) -> np.ndarray | int:
    """Add up rows with no name by sample, but for those that lie within another of them."""
    if not lineages:
        return 0
    is_outermost = _parents(_read_taxa(lineages)) < 0
    return _column_sums(values[is_outermost])


def _feature_ids(taxa: list[Taxon]) -> list[str]:
    """Mark as a remainder each taxon that has members among the others."""
    divided = {taxon.path[:depth] for taxon in taxa for depth in range(1, len(taxon.path))}
    return [
        taxon.separator.join([*taxon.path, _REMAINDER] if taxon.path in divided else taxon.path)
        for taxon in taxa
    ]


def features_of(lineages: list[str], values: sparse.csr_matrix, asked: object) -> Features:
    """``values`` are lineages by samples. ``asked`` is a rank, or None for the table's own."""
    is_named = np.array([not is_unclassified(lineage) for lineage in lineages], dtype=bool)
    unclassified = _unclassified_amounts(list(compress(lineages, ~is_named)), values[~is_named])
    taxa = _read_taxa(list(compress(lineages, is_named)))
    values = values[is_named]
    if not taxa:
        raise InputError("Give a table that names some taxa: all its reads are unclassified.")

    rank = _settle_rank(asked, taxa)
    parent = _parents(taxa)
    lists_totals = _includes_members(values, indicator(parent, len(taxa)) @ values)
    classified = _column_sums(values[parent < 0] if lists_totals else values)
    if lists_totals:
        values = _own_amounts(taxa, values, parent, rank)

    taxa = [_at_rank(taxon, rank, is_asked=asked is not None) for taxon in taxa]
    is_at_rank = np.array([rank in taxon.ranks for taxon in taxa])
    if asked is not None and not values[is_at_rank].nnz:
        raise InputError(f"Choose another rank: this table has nothing at the rank {rank.lower()}.")
    is_kept = np.ones(len(taxa), dtype=bool)
    if lists_totals:
        # Such a table has no rows for its remainders. They are made only if they amount to much.
        are_slight = (_column_sums(values[~is_at_rank]) <= MUCH * classified).all()
        is_kept = is_at_rank if are_slight else is_at_rank | (values.getnnz(axis=1) > 0)

    feature_of_row, ids = pd.factorize(pd.Series(_feature_ids(taxa)).where(is_kept))
    return Features(
        ids=list(ids),
        values=indicator(feature_of_row) @ values,
        classified=classified,
        totals=classified + unclassified,
        rank=rank,
        has_remainders=bool((is_kept & ~is_at_rank).any()),
    )

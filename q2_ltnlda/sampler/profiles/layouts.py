"""Tell the profilers' layouts apart, by their headers and first rows."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Iterator
from itertools import chain, islice
from typing import NamedTuple

from ..problems import some_of
from ..taxonomy.lineages import RANKS, SPECIES, bare_rank, genus_in, has_rank_prefix, split_levels
from .columns import is_of_one_sample, is_sample, is_total
from .numbers import is_number
from .ranks import is_unclassified, ranks_by_shape
from .text import Row, refusal

_MOST_TITLES = 50
_PREFIX_OF_RANK = {"superkingdom": "d", **{rank.lower(): rank[0].lower() for rank in RANKS}}
_PREFIXED = re.compile("[a-z]__")
_OF_TAXPASTA = ("name", "rank", "lineage")
_MOTU = re.compile(r"\s*\[(ref|meta|ext)_mOTU[^\]]*\]")
_REMEDY = "Give a table whose rows are named by taxon"
_MERGE = "Merge the profiles of your samples first, with your profiler's own script"


class Layout(NamedTuple):
    """``lineage`` gives a row's taxon: '' if it is unclassified, and None if it is a subtotal.

    ``columns`` are the samples', and ``others`` those that describe the taxon.
    """

    sample_ids: list[str]
    columns: list[int]
    others: list[int]
    width: int
    lineage: Callable[[Row], str | None]
    line: int = 0


def is_sample_note(row: Row) -> bool:
    """MetaPhlAn 2 has a second header, which names the analysis and not the samples."""
    return row.cells[0].strip().lower() == "#sampleid"


def _keys(names: list[str]) -> list[str]:
    return [name.lstrip("# ").lower() for name in names]


def _layout(
    names: list[str], lineage: Callable[[Row], str | None], columns: list[int], cut: int = 0
) -> Layout:
    """``cut`` characters are taken off the end of each sample's name."""
    of_samples = set(columns)
    others = [at for at, name in enumerate(names) if name and at not in of_samples]
    ids = [names[at][: -cut or None] for at in columns]
    return Layout(ids, columns, others, len(names), lineage)


def _samples(names: list[str], first: int = 0) -> list[int]:
    return [at for at, name in enumerate(names) if at >= first and is_sample(name)]


def _bracken(names: list[str], keys: list[str]) -> Layout:
    ending = "_num" if any(key.endswith("_num") for key in keys) else "_frac"
    columns = [at for at, key in enumerate(keys) if key.endswith(ending)]
    name, level = keys.index("name"), keys.index("taxonomy_lvl")

    def lineage(row: Row) -> str:
        # A level such as S1 lies below the species, and a table has only one level.
        taxon, rank = row.cells[name].strip(), row.cells[level].strip().lower().rstrip("123456789")
        if is_unclassified(taxon):
            return ""
        if rank not in _PREFIX_OF_RANK.values():
            raise refusal(_REMEDY, row.line, f"has the unknown taxonomy_lvl {rank[:40].upper()!r}")
        return f"{rank}__{taxon}"

    return _layout(names, lineage, columns, len(ending))


def _emu(names: list[str], keys: list[str]) -> Layout:
    ranks = [(keys.index(key), prefix) for key, prefix in _PREFIX_OF_RANK.items() if key in keys]

    def lineage(row: Row) -> str:
        levels = [(prefix, row.cells[at].strip()) for at, prefix in ranks]
        named = [f"{prefix}__{name}" for prefix, name in levels if not is_unclassified(name)]
        # A row with no species is a remainder of its genus, and not the genus's total.
        return "|".join(named + ["__"] * is_unclassified(levels[-1][1])) if named else ""

    return _layout(names, lineage, _samples(names))


def _taxpasta(names: list[str], keys: list[str], line: int) -> Layout:
    if {"sample", "count"} <= set(keys):
        raise refusal("Run taxpasta merge with --wide", line, "starts a table in the long form")
    if not {"name", "lineage"} & set(keys):
        raise refusal("Run taxpasta with --add-name and --add-lineage", line, "has only taxon IDs")

    def lineage(row: Row) -> str:
        cell = {key: text.strip() for key, text in zip(keys, row.cells) if key in _OF_TAXPASTA}
        path = [it for it in cell.get("lineage", "").split(";") if it]
        # Some releases leave the taxon itself out of its lineage.
        if (
            (name := cell.get("name"))
            and name not in path
            and not (path and " " in path[-1] and genus_in(path[-1]) in path)
        ):
            path.append(name)
        if not path or is_unclassified(path[-1]):
            return ""
        ranks = [rank.lower() for rank in ranks_by_shape(path)]
        ranks[-1] = cell.get("rank", "").lower() or ranks[-1]
        if ranks == ["species"] and "rank" in cell:
            path, ranks = [path[0].split()[0], *path], ["genus", *ranks]
        levels = [(_PREFIX_OF_RANK.get(rank, ""), name) for rank, name in zip(ranks, path)]
        return ";".join(f"{it}__{name}" for it, name in levels if it or name == path[-1])

    return _layout(names, lineage, _samples(names))


def _is_lineage(text: str) -> bool:
    levels = split_levels(text)
    is_plain = len(levels) > 1 and bool(bare_rank(levels[0][2]) or is_unclassified(levels[0][2]))
    return is_plain or has_rank_prefix(text) or bool(_PREFIXED.match(text))


def _of_lineages(header: Row, first: Row, column: int) -> Layout:
    names = [cell.strip() for cell in header.cells]
    # R's write.table gives the first column no heading.
    if len(first.cells) == len(names) + 1 and first.cells[-1].strip():
        names.insert(0, "")
    # Emu's split tables head their one column of names with its rank.
    prefix = _PREFIX_OF_RANK.get(_keys(names)[column])
    are_names = not _is_lineage(first.cells[column].strip())

    def lineage(row: Row) -> str | None:
        text = row.cells[column].strip()
        taxon, is_motu = _MOTU.subn("", text)
        if is_unclassified(taxon) or taxon == "-1":
            return taxon
        # Kraken's intermediate ranks only repeat the reads of the usual ones.
        if taxon.rpartition("|")[2].startswith("x__"):
            return None
        if _is_lineage(taxon):
            return re.sub(r"(?<![^|])x__[^|]*\|", "", taxon)
        if is_total(taxon) or not (are_names or bare_rank(taxon)):
            remedy = "Delete the row of totals" if is_total(taxon) else _REMEDY
            raise refusal(remedy, row.line, f"starts with {taxon[:40]!r}, not with a lineage")
        return f"{'s' if is_motu else prefix}__{taxon}" if is_motu or prefix else taxon

    return _layout(names, lineage, [at for at in _samples(names, 1) if at != column])


def _with_columns_of_taxa(row: Row) -> Layout | None:
    names = [cell.strip() for cell in row.cells]
    keys = _keys(names)
    if {"name", "taxonomy_lvl"} <= set(keys):
        return _bracken(names, keys)
    if "taxonomy_id" in keys:
        return _taxpasta(names, keys, row.line)
    return _emu(names, keys) if len(set(keys) & set(_PREFIX_OF_RANK)) > 1 else None


def _column_of_taxa(row: Row, header: Row | None) -> int | None:
    """Find a row's taxon: first, or under a heading for it, as kraken-biom and mOTUs write it."""
    keys = [] if header is None else _keys([cell.strip() for cell in header.cells])
    headed = [at for at, key in enumerate(keys) if key.endswith("taxonomy") and at < len(row.cells)]
    has_numbers = any(map(is_number, row.cells[1:]))
    for at in (0, *headed):
        text = row.cells[at].strip()
        rank = has_numbers and bare_rank(re.sub("^(species|genus):", "", text))
        # A header may start with a word such as Taxon, and name its samples by numbers.
        is_name = rank and (header is not None or (rank == SPECIES and "." in row.cells[-1]))
        if _is_lineage(text) or is_name or _MOTU.search(text) or (text and is_unclassified(text)):
            return at
    return None


def _checked(layout: Layout, line: int) -> Layout:
    if not layout.sample_ids:
        raise refusal(_MERGE, line, "names no sample")
    if is_of_one_sample(layout.sample_ids):
        raise refusal(_MERGE, line, f"has the columns of one profile, {some_of(layout.sample_ids)}")
    if repeated := [name for name, times in Counter(layout.sample_ids).items() if times > 1]:
        raise refusal("Give each sample its own name", line, f"repeats {some_of(repeated)}")
    return layout._replace(line=line)


def find_layout(rows: Iterator[Row]) -> tuple[Layout, Iterator[Row]]:
    """Read up to the first row of taxa; give the layout, and the rows from there on."""
    above: list[Row] = []
    for row in islice(rows, _MOST_TITLES):
        if layout := _with_columns_of_taxa(row):
            return _checked(layout, row.line), rows
        first = row.cells[0].strip()
        header = max(above[::-1], key=lambda it: not is_sample_note(it), default=None)
        if not first.startswith("#") and (column := _column_of_taxa(row, header)) is not None:
            if header is None:
                remedy = "Add a first line with the samples' names"
                raise refusal(remedy, row.line, "has a taxon, with no header of samples above it")
            return _checked(_of_lineages(header, row, column), header.line), chain([row], rows)
        is_header = first.startswith("#") or all(map(is_sample_note, above))
        if not is_header and is_number(row.cells[-1]):
            by_id = " (for a BIOM file, convert it with --header-key taxonomy)" * first.isdecimal()
            raise refusal(
                _REMEDY + by_id, row.line, f"starts with {first[:40]!r}, not with a lineage"
            )
        # A title has nothing beside it.
        if any(cell.strip() for cell in row.cells[1:]):
            above.append(row)
    raise refusal(_REMEDY, above[-1].line if above else 1, "is followed by no row of taxa")

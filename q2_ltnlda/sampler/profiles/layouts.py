"""Tell the profilers' layouts apart, by their headers and first rows."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Iterator
from itertools import chain, islice
from typing import NamedTuple

from ..problems import some_of
from ..taxonomy.lineages import RANKS, has_rank_prefix
from .numbers import is_number
from .text import Row, refusal

_MOST_TITLES = 50
_UNCLASSIFIED = re.compile(
    r"(\w__)?(unclassified|unknown|unassigned|unmapped|mapped_\w+|no_taxonomy|)", re.IGNORECASE
)
_NOT_SAMPLES = {
    *("ncbi_tax_id", "clade_taxid", "additional_species", "taxonomy", "tax_id"),
    *("clade", "subspecies", "species subgroup", "species group"),
}
_PREFIX_OF_COLUMN = {"superkingdom": "d", **{rank.lower(): rank[0].lower() for rank in RANKS}}
_REMEDY = "Give a profiler's merged table, as it was written"


class Layout(NamedTuple):
    """``lineage`` gives a row's taxon with rank prefixes, or '' if the row is unclassified.

    ``columns`` are the samples', and ``others`` those that describe the taxon.
    """

    sample_ids: list[str]
    columns: list[int]
    others: list[int]
    width: int
    lineage: Callable[[Row], str]
    line: int = 0


def is_unclassified(name: str) -> bool:
    return bool(_UNCLASSIFIED.fullmatch(name.strip()))


def is_sample_note(row: Row) -> bool:
    """MetaPhlAn 2 has a second header, which names the analysis and not the samples."""
    return row.cells[0].strip().lower() == "#sampleid"


def _layout(
    ids: list[str], names: list[str], columns: list[int], lineage: Callable[[Row], str]
) -> Layout:
    of_samples = set(columns)
    others = [at for at, name in enumerate(names) if name and at not in of_samples]
    return Layout(ids, columns, others, len(names), lineage)


def _bracken(names: list[str], keys: list[str]) -> Layout:
    ending = "_num" if any(key.endswith("_num") for key in keys) else "_frac"
    columns = [at for at, key in enumerate(keys) if key.endswith(ending)]
    name, level = keys.index("name"), keys.index("taxonomy_lvl")

    def lineage(row: Row) -> str:
        taxon, rank = row.cells[name].strip(), row.cells[level].strip().lower()
        if is_unclassified(taxon):
            return ""
        if rank not in _PREFIX_OF_COLUMN.values():
            raise refusal(_REMEDY, row.line, f"has the unknown taxonomy_lvl {rank[:40].upper()!r}")
        return f"{rank}__{taxon}"

    return _layout([names[at][: -len(ending)] for at in columns], names, columns, lineage)


def _emu(names: list[str], keys: list[str]) -> Layout:
    ranks = [(keys.index(key), prefix) for key, prefix in _PREFIX_OF_COLUMN.items() if key in keys]
    columns = [
        at for at, key in enumerate(keys) if key and key not in {*_PREFIX_OF_COLUMN, *_NOT_SAMPLES}
    ]

    def lineage(row: Row) -> str:
        levels = [(prefix, row.cells[at].strip()) for at, prefix in ranks]
        named = [f"{prefix}__{name}" for prefix, name in levels if not is_unclassified(name)]
        # A row with no species is a remainder of its genus, and not the genus's total.
        return "|".join(named + ["__"] * is_unclassified(levels[-1][1])) if named else ""

    return _layout([names[at] for at in columns], names, columns, lineage)


def _of_lineages(header: Row, first: Row) -> Layout:
    names = [cell.strip() for cell in header.cells]
    # R's write.table gives the first column no heading.
    if len(first.cells) == len(names) + 1 and first.cells[-1].strip():
        names.insert(0, "")
    columns = [
        at for at, name in enumerate(names) if at and name and name.lower() not in _NOT_SAMPLES
    ]

    def lineage(row: Row) -> str:
        taxon = row.cells[0].strip()
        if taxon and is_unclassified(taxon):
            return ""
        if not has_rank_prefix(taxon):
            raise refusal(_REMEDY, row.line, f"starts with {taxon[:40]!r}, not with a lineage")
        return taxon

    return _layout([names[at] for at in columns], names, columns, lineage)


def _with_columns_of_taxa(row: Row) -> Layout | None:
    names = [cell.strip() for cell in row.cells]
    keys = [name.lower() for name in names]
    if {"name", "taxonomy_lvl"} <= set(keys):
        return _bracken(names, keys)
    return _emu(names, keys) if len(set(keys) & set(_PREFIX_OF_COLUMN)) > 1 else None


def _checked(layout: Layout, line: int) -> Layout:
    if not layout.sample_ids:
        raise refusal("Merge the profiles of your samples", line, "names no sample")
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
        if has_rank_prefix(first) or (first and is_unclassified(first)):
            if not above:
                raise refusal(_REMEDY, row.line, "has a taxon, with no header of samples above it")
            header = next((each for each in above[::-1] if not is_sample_note(each)), above[-1])
            return _checked(_of_lineages(header, row), header.line), chain([row], rows)
        is_header = first.startswith("#") or all(map(is_sample_note, above))
        if not is_header and is_number(row.cells[-1]):
            raise refusal(_REMEDY, row.line, f"starts with {first[:40]!r}, not with a lineage")
        # A title has nothing beside it.
        if any(cell.strip() for cell in row.cells[1:]):
            above.append(row)
    raise refusal(_REMEDY, above[-1].line if above else 1, "is followed by no row of taxa")

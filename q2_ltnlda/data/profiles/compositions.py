"""Read subcommunities' compositions, as their authors published them."""

from __future__ import annotations

from collections import Counter
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import sparse

from ...core import InputError, Notice, some_of
from ..inputs.wording import notice_about
from ..taxonomy.lineages import are_lineages, are_taxa
from .columns import (
    completes_a_whole,
    describes_taxon,
    is_total,
    require_alike,
    sums_of_others,
    unlike_columns,
)
from .numbers import NumberReader, is_number
from .text import Row, refusal, rows_of

_MOST_SUBCOMMUNITIES = 30


def _cells(row: Row) -> list[str]:
    cells = [cell.strip() for cell in row.cells]
    while not cells[-1]:
        cells.pop()
    return cells


def _is_amount(cell: str) -> bool:
    return is_number(cell.rstrip("% ").lstrip("-"))


def _header_and_rows(path: Path) -> tuple[list[str], list[Row]]:
    """A title or a footnote has nothing beside it. The header is just above the numbers."""
    rows = [Row(row.line, _cells(row)) for row in rows_of(path)]
    rows = [row for row in rows if len(row.cells) > 1]
    width = Counter(len(row.cells) for row in rows).most_common(1)[0][0] if rows else 0
    while rows[1:] and (
        len(rows[0].cells) < width - 1 or not any(map(_is_amount, rows[1].cells[1:]))
    ):
        rows.pop(0)
    if len(rows) < 2:
        raise InputError(
            "Give a table of numbers, with names along its first row and its first column, and "
            "with tabs, commas or semicolons between its cells."
        )
    header, *rows = rows
    if any(_is_amount(cell) and not cell.isdecimal() for cell in header.cells[1:]):
        raise refusal("Add a first line of names", header.line, "has numbers in their place")
    # R's write.table gives the first column no heading.
    names = [""] * (
        max(len(row.cells) for row in rows) == width == len(header.cells) + 1
    ) + header.cells
    for row in rows:
        if len(row.cells) > len(names):
            raise refusal("Give every column a name", row.line, "has more cells than the header")
    return names, [Row(it.line, it.cells + [""] * (len(names) - len(it.cells))) for it in rows]


def _column_of_names(
    names: list[str], columns: list[list[str]], texts: list[int]
) -> tuple[int, int]:
    """Give it, and the first column that may hold amounts: row numbers or IDs may come first."""
    named = [at for at in texts if all(columns[at][:-1]) and any(columns[at])]
    best = max(named, key=lambda at: (len({*columns[at]}), are_taxa(columns[at])), default=0)
    cells = [cell for cell in columns[0] if cell]
    are_ids = all(map(str.isdecimal, cells)) and (not names[0] or describes_taxon(names[0]))
    if not named and all(map(_is_amount, cells)) and not all(map(str.isdecimal, cells)):
        raise InputError(
            "Add a first column of names: no column names the taxa, or the subcommunities. "
            f"The first, {names[0]!r}, holds amounts."
        )
    if 0 in texts or (all(map(_is_amount, cells)) and not are_ids):
        return best, 0
    has_names = len({*columns[best]}) == len(columns[best])
    is_numbered = are_ids and has_names and (not names[0] or are_taxa(columns[best]))
    return best if is_numbered else 0, 1


def _as_written(path: Path) -> tuple[pd.DataFrame, list[Notice]]:
    names, rows = _header_and_rows(path)
    columns = [[row.cells[at] for row in rows] for at in range(len(names))]
    texts = [at for at, cells in enumerate(columns) if not any(map(_is_amount, cells))]
    label, first = _column_of_names(names, columns, texts)
    is_data = [
        at not in texts or (names[at] and not any(cells)) for at, cells in enumerate(columns)
    ]
    described = [at for at, name in enumerate(names) if at != label and describes_taxon(name)]
    used = [at for at in range(first, len(names)) if is_data[at] and at not in (label, *described)]
    # Only a last row, of totals, may have no name.
    if unnamed := [row.line for row in rows[:-1] if not row.cells[label]]:
        raise refusal("Give every row a name", unnamed[0], "has none")
    reader = NumberReader([names[at] for at in used])
    values = [reader.read(row.line, [row.cells[at].rstrip("% ") for at in used]) for row in rows]
    reader.finish()
    ignored = [names[at] for at in sorted({*texts, *described} - {label}) if any(columns[at])]
    notices = notice_about(
        "text-columns", "Columns of text or IDs were left out", ignored, "column"
    )
    return pd.DataFrame(values, columns[label], [names[at] for at in used]), notices


def _without_totals(table: pd.DataFrame) -> tuple[pd.DataFrame, list[str]]:
    """Take them from the columns."""
    at = [place for place, name in enumerate(table) if is_total(name)]
    at = at or sums_of_others(sparse.csr_matrix(table.to_numpy()))[-1:]
    return table.iloc[:, np.delete(np.arange(table.shape[1]), at)], list(table.columns[at])


def _has_taxa_as_rows(table: pd.DataFrame) -> bool:
    """Subcommunities are the fewer, though they too may be named after taxa."""
    rows, columns = list(table.index), list(table.columns)
    if are_lineages(rows) != are_lineages(columns):
        return are_lineages(rows)
    if are_taxa(rows) != are_taxa(columns) and max(table.shape) <= _MOST_SUBCOMMUNITIES:
        taxa, others = (rows, columns) if are_taxa(rows) else (columns, rows)
        if len(others) < 2 * len(taxa):
            return are_taxa(rows)
    return len(rows) >= len(columns)


def _require_only_amounts(table: pd.DataFrame) -> None:
    """``table`` is subcommunities by taxa. A line of sizes or IDs may stand along either side."""
    by_taxon, totals = sparse.csr_matrix(table.to_numpy().T), table.sum(axis=1).to_numpy()
    extra_taxa = completes_a_whole(table.to_numpy())
    # Whole numbers that dwarf every share count something else, such as a type's samples.
    is_whole = ((table % 1 == 0) & (table > 0)).all().to_numpy()
    if 0 < is_whole.sum() <= 2 and table.loc[:, ~is_whole].max().max() <= 1:
        extra_taxa |= is_whole & (table.min() > 1).to_numpy()
    require_alike(table.columns, extra_taxa, "a taxon's shares")
    require_alike(table.index, unlike_columns(by_taxon, totals), "a subcommunity's shares")


def what_was_read(table: pd.DataFrame) -> str:
    subcommunities, taxa = table.shape
    return f"Read {subcommunities:,} subcommunities of {taxa:,} taxa: {some_of(table.index)}."


def read_composition_file(path: Path) -> tuple[pd.DataFrame, list[Notice]]:
    """Give subcommunities by taxa, each scaled to 1."""
    table, notices = _as_written(path)
    table, of_columns = _without_totals(table)
    table, of_rows = _without_totals(table.T)
    notices += notice_about("totals", "Totals were left out", of_columns + of_rows, "line")
    table = table if _has_taxa_as_rows(table.T) else table.T
    if "" in table.index or "" in table.columns or table.empty:
        raise InputError("Give every row and every column of numbers a name.")
    if table.index.has_duplicates:
        repeated = some_of(table.index[table.index.duplicated()].unique())
        raise InputError(f"Give each subcommunity its own name: the table repeats {repeated}.")
    if table.columns.has_duplicates:
        repeated = table.columns[table.columns.duplicated()].unique()
        notices += notice_about("repeated-taxa", "Taxa of one name were added up", repeated, "name")
        table = table.T.groupby(level=0, sort=False).sum().T
    if len(empty := table.index[~table.any(axis=1)]):
        raise InputError(f"Remove the subcommunities that have no members: {some_of(empty)}.")
    _require_only_amounts(table)
    return table.div(table.sum(axis=1), axis=0), notices

"""Read subcommunities' compositions, as their authors published them."""

from __future__ import annotations

from collections import Counter
from pathlib import Path
from typing import NamedTuple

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

# A side of the table that is longer than this holds the taxa, whatever its names look like.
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
    while len(rows) > 1:
        is_wide_enough = len(rows[0].cells) >= width - 1
        is_above_numbers = any(map(_is_amount, rows[1].cells[1:]))
        if is_wide_enough and is_above_numbers:
            break
        rows.pop(0)
    if len(rows) < 2:
        raise InputError(
            "Give a table of numbers, with names along its first row and its first column, and "
            "with tabs, commas or semicolons between its cells."
        )
    header, *rows = rows
    if any(_is_amount(cell) and not cell.isdecimal() for cell in header.cells[1:]):
        raise refusal("Add a first line of names", header.line, "has numbers in their place")
    names = header.cells
    widest = max(len(row.cells) for row in rows)
    # R's write.table gives the first column no heading.
    if widest == width == len(names) + 1:
        names = ["", *names]
    for row in rows:
        if len(row.cells) > len(names):
            raise refusal("Give every column a name", row.line, "has more cells than the header")
    padded = [Row(row.line, row.cells + [""] * (len(names) - len(row.cells))) for row in rows]
    return names, padded


class _Layout(NamedTuple):
    name_column: int
    first_amount_column: int  # row numbers or IDs may come before it


def _find_layout(headings: list[str], columns: list[list[str]], text_columns: list[int]) -> _Layout:
    def merit_as_names(column: int) -> tuple[int, bool]:
        return len(set(columns[column])), are_taxa(columns[column])

    # Only a last row, of totals, may have no name.
    filled = [
        column for column in text_columns if all(columns[column][:-1]) and any(columns[column])
    ]
    best = max(filled, key=merit_as_names, default=0)

    first_heading = headings[0]
    first_cells = [cell for cell in columns[0] if cell]
    starts_with_amounts = all(map(_is_amount, first_cells))
    starts_with_integers = all(map(str.isdecimal, first_cells))
    starts_with_ids = starts_with_integers and (not first_heading or describes_taxon(first_heading))
    if not filled and starts_with_amounts and not starts_with_integers:
        raise InputError(
            "Add a first column of names: no column names the taxa, or the subcommunities. "
            f"The first, {first_heading!r}, holds amounts."
        )
    if 0 in text_columns or (starts_with_amounts and not starts_with_ids):
        return _Layout(name_column=best, first_amount_column=0)
    are_distinct = len(set(columns[best])) == len(columns[best])
    is_numbered = (
        starts_with_ids and are_distinct and (not first_heading or are_taxa(columns[best]))
    )
    return _Layout(name_column=best if is_numbered else 0, first_amount_column=1)


def _as_written(path: Path) -> tuple[pd.DataFrame, list[Notice]]:
    headings, rows = _header_and_rows(path)
    columns = [[row.cells[column] for row in rows] for column in range(len(headings))]
    text_columns = [
        column for column, cells in enumerate(columns) if not any(map(_is_amount, cells))
    ]
    layout = _find_layout(headings, columns, text_columns)
    # Only a last row, of totals, may have no name.
    if unnamed := [row.line for row in rows[:-1] if not row.cells[layout.name_column]]:
        raise refusal("Give every row a name", unnamed[0], "has none")

    amount_columns = []
    ignored = []
    for column, (heading, cells) in enumerate(zip(headings, columns)):
        if column == layout.name_column:
            continue
        is_all_zero = bool(heading) and not any(cells)  # an empty cell is 0
        if describes_taxon(heading) or (column in text_columns and not is_all_zero):
            if any(cells):
                ignored.append(heading)
        elif column >= layout.first_amount_column:
            amount_columns.append(column)

    amount_headings = [headings[column] for column in amount_columns]
    reader = NumberReader(amount_headings)
    values = [
        reader.read(row.line, [row.cells[column].rstrip("% ") for column in amount_columns])
        for row in rows
    ]
    reader.finish()
    notices = notice_about(
        "text-columns", "Columns of text or IDs were left out", ignored, "column"
    )
    return pd.DataFrame(values, index=columns[layout.name_column], columns=amount_headings), notices


def _without_totals(table: pd.DataFrame) -> tuple[pd.DataFrame, list[str]]:
    """Drop the columns of totals, and give their names too."""
    totals = [column for column, name in enumerate(table) if is_total(name)]
    if not totals:
        totals = sums_of_others(sparse.csr_matrix(table.to_numpy()))[-1:]
    kept = np.delete(np.arange(table.shape[1]), totals)
    return table.iloc[:, kept], list(table.columns[totals])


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
    by_taxon = sparse.csr_matrix(table.to_numpy().T)
    totals = table.sum(axis=1).to_numpy()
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

"""Read the table given to `make demo`, when it is text.

biom's own reader takes the last sample for a note on the features if a blank line follows the
table, so only BIOM's JSON form is left to it.
"""

import codecs
import csv
import io
import math
from pathlib import Path

import biom
import numpy as np


def _rows(text: str) -> list[list[str]]:
    """Split the text into cells, without the empty rows and columns that spreadsheets leave."""
    separator = next((each for each in "\t;," if each in text), "\t")
    lines = csv.reader(io.StringIO(text, newline=None), delimiter=separator)
    rows = [[cell.strip() for cell in line] for line in lines]
    # A title, such as biom's "# Constructed from biom file", has nothing beside it.
    while rows and not any(rows[0][1:]):
        del rows[0]
    rows = [row for row in rows if any(row)]
    width = max(map(len, rows), default=0)
    # R's write.table gives the column of IDs no heading.
    if len(rows) > 1 and all(len(row) == len(rows[0]) + 1 and row[-1] for row in rows[1:]):
        rows[0].insert(0, "")
    columns = zip(*(row + [""] * (width - len(row)) for row in rows))
    kept = [column for column in columns if any(column) and column[0].lower() != "taxonomy"]
    return [list(row) for row in zip(*kept)]


def _count(cell: str, feature: str, sample: str) -> float:
    try:
        count = float(cell)
    except ValueError:
        count = math.nan
    if not math.isfinite(count):
        raise ValueError(f"{cell!r}, for {feature!r} in {sample!r}, is not a plain number")
    return count


def read_text_table(path: Path) -> biom.Table:
    """Read a row for each feature and a column for each sample, or raise a ValueError."""
    data = path.read_bytes()
    is_wide = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    text = data.decode("utf-16" if is_wide else "utf-8-sig")
    if text.lstrip().startswith("{"):
        table = biom.load_table(str(path))
        return biom.Table(table.matrix_data, table.ids("observation"), table.ids("sample"))
    rows = _rows(text)
    if len(rows) < 2:
        raise ValueError("it has no counts")
    samples, features = rows[0][1:], [row[0] for row in rows[1:]]
    counts = [[_count(it, row[0], name) for it, name in zip(row[1:], samples)] for row in rows[1:]]
    return biom.Table(np.array(counts), features, samples)

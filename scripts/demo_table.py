"""Read the table given to `make demo`, when it is text.

biom's own reader takes the last sample for a note on the features if a blank line follows the
table, so only BIOM's JSON form is left to it.
"""

import csv
import gzip
import io
import math
import re
from itertools import islice
from pathlib import Path

import biom
import numpy as np

from q2_ltnlda import InputError
from q2_ltnlda.data.profiles.layouts import read_sheet
from q2_ltnlda.data.profiles.text import encoding_of, rows_of

# MetaPhlAn writes these beside the abundances.
_NOT_SAMPLES = {"taxonomy", "ncbi_tax_id", "clade_taxid", "additional_species"}
_GROUPING = {".": "point", ",": "comma", " ": "space", "'": "apostrophe"}
_THOUSANDS = re.compile(r"[1-9]\d{0,2}(?:([., '’\u00a0\u202f])\d{3})+")


def read_text(path: Path) -> str:
    """Decode a file, which QIIME 2's import takes only as plain UTF-8, or raise a ValueError."""
    data = path.read_bytes()
    data = gzip.decompress(data) if data.startswith(b"\x1f\x8b") else data
    return data.decode(encoding_of(data[:4]))


def is_profile(path: Path) -> bool:
    """A table from ``taxa collapse`` has lineages too, but its remainders are to be kept."""
    try:
        read_sheet(rows_of(path))
    except InputError:
        return False
    return not any(";" in row.cells[0] for row in islice(rows_of(path), 50))


def _rows(text: str) -> list[list[str]]:
    """Split the text into cells, without the empty rows and columns that spreadsheets leave."""
    # Lineages hold semicolons too, so the first line that has any separator decides.
    headings = (line for line in text.splitlines() if not re.fullmatch("#[^\t]*", line))
    header = next((line for line in text.splitlines() if line.startswith("#OTU ID")), "")
    header = header or next((line for line in headings if re.search("[\t;,]", line)), "")
    separator = "\t" if "\t" in text else next((each for each in ";," if each in header), ",")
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
    kept = [column for column in columns if any(column) and column[0].lower() not in _NOT_SAMPLES]
    return [list(row) for row in zip(*kept)]


def _refuse_thousands(cells: list[str]) -> None:
    """Counts whose only other character comes before groups of three digits are not decimals."""
    marked = [cell for cell in cells if cell and not cell.isdecimal()]
    matches = [_THOUSANDS.fullmatch(cell) for cell in marked]
    if matches and all(matches):
        mark = matches[0][1]
        raise ValueError(
            f"in {marked[0]!r}, the {_GROUPING.get(mark, 'mark')} ({mark!r}) looks like a "
            "thousands separator. Save the table without it or, for decimals, with four places"
        )


def _count(cell: str, feature: str, sample: str) -> float:
    try:
        count = float(cell.replace(",", "."))
    except ValueError:
        count = math.nan
    if not math.isfinite(count):
        raise ValueError(
            f"{cell!r}, for {feature!r} in {sample!r}, is not a plain number: fill in 0 for none"
        )
    return count


def read_text_table(path: Path) -> biom.Table:
    """Read a row for each feature and a column for each sample, or raise a ValueError."""
    text = read_text(path)
    if text.lstrip().startswith("{"):
        table = biom.load_table(str(path))
        return biom.Table(table.matrix_data, table.ids("observation"), table.ids("sample"))
    rows = _rows(text)
    if len(rows) < 2:
        raise ValueError("it has no counts")
    _refuse_thousands([cell for row in rows[1:] for cell in row[1:]])
    samples, features = rows[0][1:], [row[0] for row in rows[1:]]
    counts = [[_count(it, row[0], name) for it, name in zip(row[1:], samples)] for row in rows[1:]]
    if len(counts) > 2 and features[-1].lower().rstrip(":s") in ("total", "sum", "grand total"):
        raise ValueError(f"its last row, {features[-1]!r}, would count every read twice: remove it")
    return biom.Table(np.array(counts), features, samples)

"""Tell a table's shape from its first rows: wide, either way round, or long."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator
from itertools import chain, islice
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import sparse

from ...core import some_of
from ..taxonomy.lineages import bare_rank, is_unclassified
from .columns import describes_taxon, is_of_one_sample, one_measure, preferred_measure
from .naming import (
    LIKE_A_GENUS,
    NAME_THE_TAXA,
    Naming,
    find_naming,
    is_lineage,
    keys_of,
    likeness_to_taxa,
    lineage_of_heading,
)
from .numbers import NumberReader, is_number, is_wordy
from .text import Row, refusal

# The search for the header gives up after this many rows.
_MOST_TITLES = 50
# The shape is told from this many rows, so that the rest can be read one at a time.
_ROWS_LOOKED_AT = 200
# A table in the long form has few columns of numbers, or else a heading for its samples.
_MOST_MEASURES = 4
_OF_SAMPLES = re.compile(
    r"(sample|library|run|specimen|barcode)([ _.-]?(id|name))?s?|file([ _.-]?name)?|index"
)
_MERGE = "Merge the profiles of your samples first, with your profiler's own script"
WIDE = "a row for each taxon"
TURNED = "a row for each sample"
LONG = "a row for each sample and taxon"


class Sheet(NamedTuple):
    """``values`` are lineages by samples. ``unused`` are the headings of the other columns."""

    lineages: list[str]
    sample_ids: list[str]
    values: sparse.csr_matrix
    shape: str
    unused: list[str]
    line: int
    measure: str = ""  # what the headings call the amounts


class _Head(NamedTuple):
    """The header, and the first rows under it."""

    headings: list[str]
    line: int
    rows: list[Row]

    def cells(self, column: int) -> list[str]:
        return [row.cells[column].strip() for row in self.rows if column < len(row.cells)]

    def is_text(self, column: int) -> bool:
        cells = [cell for cell in self.cells(column) if cell]
        return 2 * sum(map(is_wordy, cells)) > len(cells)

    def amounts(self, naming: Naming) -> list[int]:
        """Give the columns that may hold amounts of taxa."""
        return [
            column
            for column, heading in enumerate(self.headings)
            if heading
            and column not in naming.columns
            and not describes_taxon(heading)
            and not self.is_text(column)
        ]


def _is_note(row: Row) -> bool:
    """MetaPhlAn 2 has a second header, which names the analysis and not the samples."""
    first = row.cells[0].strip()
    return first.lower() == "#sampleid" or (first.startswith("#") and not any(row.cells[1:]))


def _is_header(row: Row, is_first: bool) -> bool:
    """Samples may be named by numbers, so a first row is a header unless a taxon starts it."""
    first = row.cells[0].strip()
    if first.startswith("#") and (is_first or first[1:2].isalpha() or first[1:2] == " "):
        return True
    if not is_first:
        return not any(map(is_number, row.cells)) and not is_lineage(first) and first != ""
    has_amounts = any(map(is_number, row.cells[1:]))
    is_species = bare_rank(first) == "Species" and "." in row.cells[-1]
    return not (has_amounts and (is_lineage(first) or is_species))


def _read_head(rows: Iterator[Row]) -> _Head:
    headers: list[Row] = []
    for row in islice(rows, _MOST_TITLES):
        is_title = not any(cell.strip() for cell in row.cells[1:])
        if is_title and not headers:
            continue
        is_header = _is_header(row, is_first=not headers)
        if is_header and headers:
            is_header = likeness_to_taxa(row.cells[:1]) <= LIKE_A_GENUS
        if is_header:
            if not is_title:
                headers.append(row)
            continue
        if not headers:
            remedy = "Add a first line with the samples' names"
            raise refusal(remedy, row.line, "has a taxon, with no header of samples above it")
        header = _last_header(headers)
        headings = [cell.strip() for cell in header.cells]
        # R's write.table gives the first column no heading.
        if len(row.cells) == len(headings) + 1 and row.cells[-1].strip():
            headings.insert(0, "")
        return _Head(headings, header.line, [row, *islice(rows, _ROWS_LOOKED_AT)])
    line = headers[-1].line if headers else 1
    raise refusal(NAME_THE_TAXA, line, "is followed by no row of taxa")


def _last_header(headers: list[Row]) -> Row:
    """Take a note only if there is nothing else."""
    return next((row for row in reversed(headers) if not _is_note(row)), headers[-1])


def _checked_rows(head: _Head, rest: Iterator[Row], last_used: int) -> Iterator[Row]:
    width = len(head.headings)
    unnamed = [column for column in range(1, width) if not head.headings[column]]
    for row in chain(head.rows, rest):
        if _is_note(row):
            continue
        cells = row.cells
        extra = [*cells[width:], *(cells[column] for column in unnamed if column < len(cells))]
        if len(cells) <= last_used or any(map(str.strip, extra)):
            problem = f"has {len(cells)} cells, which do not match the header's {width}"
            raise refusal("Give every row a cell for each named column", row.line, problem)
        yield row


class _Amounts:
    """Gathers rows of numbers, of which most are 0."""

    def __init__(self, headings: list[str], columns: list[int]) -> None:
        self._reader = NumberReader([headings[column] for column in columns])
        self._columns = columns
        self._places: list[np.ndarray] = []
        self._values: list[np.ndarray] = []

    def add(self, row: Row, may_lack: bool = False) -> None:
        cells = [row.cells[column] for column in self._columns]
        if may_lack:
            cells = ["" if cell.strip() == "NA" else cell for cell in cells]
        numbers = self._reader.read(row.line, cells)
        self._places.append(np.flatnonzero(numbers).astype(np.int32))
        self._values.append(numbers[self._places[-1]])

    def finish(self, line: int) -> sparse.csr_matrix:
        self._reader.finish()
        if not self._places:
            raise refusal("Give a table with rows of taxa", line, "is followed by none")
        starts = np.cumsum([0, *map(len, self._places)])
        stored = np.concatenate(self._values), np.concatenate(self._places), starts
        return sparse.csr_matrix(stored, (len(self._places), len(self._columns)))


def _unused(head: _Head, used: list[int]) -> list[str]:
    unused = sorted(set(range(len(head.headings))) - set(used))
    return [head.headings[column] for column in unused if head.headings[column]]


def _require_samples(sample_ids: list[str], line: int) -> None:
    if not sample_ids:
        raise refusal(_MERGE, line, "names no sample")
    if is_of_one_sample(sample_ids):
        raise refusal(_MERGE, line, f"has the columns of one profile, {some_of(sample_ids)}")
    if repeated := [name for name, times in Counter(sample_ids).items() if times > 1]:
        raise refusal("Give each sample its own name", line, f"repeats {some_of(repeated)}")


def _wide(head: _Head, rest: Iterator[Row], naming: Naming) -> Sheet:
    candidates = head.amounts(naming)
    sample_of, measure = one_measure({column: head.headings[column] for column in candidates})
    columns = list(sample_of)
    sample_ids = list(sample_of.values())
    _require_samples(sample_ids, head.line)
    described = sorted(set(range(len(head.headings))) - set(candidates))
    amounts = _Amounts(head.headings, columns)
    lineages = []
    first_line_of: dict[int, int] = {}
    for row in _checked_rows(head, rest, max(*columns, *naming.columns)):
        if (lineage := naming.spell(row)) is None:
            continue
        has_no_name = is_unclassified(lineage)
        taxon = hash(tuple(row.cells[column] for column in described if column < len(row.cells)))
        if not has_no_name and first_line_of.setdefault(taxon, row.line) != row.line:
            raise refusal(
                "Give each taxon one row", row.line, f"repeats line {first_line_of[taxon]}"
            )
        lineages.append(lineage)
        # CoverM has no value of some measures for its unmapped reads.
        amounts.add(row, may_lack=has_no_name)
    return Sheet(
        lineages=lineages,
        sample_ids=sample_ids,
        values=amounts.finish(head.line),
        shape=WIDE,
        unused=_unused(head, [*columns, *naming.columns]),
        line=head.line,
        measure=measure,
    )


def _turned(head: _Head, rest: Iterator[Row]) -> Sheet:
    """Columns of metadata may stand beside the taxa, as in the CSV of ``taxa barplot``."""
    numeric = [column for column in range(1, len(head.headings)) if not head.is_text(column)]
    has_lineages = any(is_lineage(head.headings[column]) for column in numeric)

    def is_taxon(heading: str) -> bool:
        if heading and is_unclassified(heading):
            return True
        return is_lineage(heading) if has_lineages else bool(re.match(r"[A-Z\[]", heading))

    columns = [column for column in numeric if is_taxon(head.headings[column])]
    spelled = {column: lineage_of_heading(head.headings[column]) for column in columns}
    lineages = {column: lineage for column, lineage in spelled.items() if lineage is not None}
    if not lineages:
        raise refusal(NAME_THE_TAXA, head.line, "has no taxon with numbers under it")
    amounts = _Amounts(head.headings, list(lineages))
    sample_ids = []
    for row in _checked_rows(head, rest, max(lineages)):
        sample_ids.append(row.cells[0].strip())
        amounts.add(row)
    _require_samples(sample_ids, head.line)
    return Sheet(
        lineages=list(lineages.values()),
        sample_ids=sample_ids,
        values=amounts.finish(head.line).T.tocsr(),
        shape=TURNED,
        unused=_unused(head, [0, *columns]),
        line=head.line,
    )


def _column_of_samples(head: _Head, naming: Naming) -> int | None:
    """In the long form, a taxon comes again for each sample, and a sample for each taxon."""
    others = [column for column in range(len(head.headings)) if column not in naming.columns]
    keys = keys_of(head.headings)
    texts = [column for column in others if head.is_text(column)]
    for column in others:
        is_named = _OF_SAMPLES.fullmatch(keys[column]) and keys[column] != "index"
        if is_named and (column in texts or preferred_measure(keys) is not None):
            return column
    taxa = list(zip(*map(head.cells, naming.columns)))
    if len({*taxa}) == len(taxa) or len(head.amounts(naming)) > _MOST_MEASURES:
        return None
    for column in texts:
        if describes_taxon(head.headings[column]):
            continue
        samples = head.cells(column)
        samples_repeat = len(set(samples)) < len(taxa)
        pairs_all_differ = len(set(zip(samples, taxa))) == len(taxa)
        if all(samples) and samples_repeat and pairs_all_differ:
            return column
    return None


def _column_of_amounts(head: _Head, candidates: list[int]) -> int:
    """Choose among the measures of a table in the long form."""
    headings = [head.headings[column] for column in candidates]
    # Of SingleM's measures, only this one leaves out what a clade's members have.
    if "coverage" in headings and "full_coverage" in headings:
        return candidates[headings.index("coverage")]
    if (place := preferred_measure(headings)) is not None:
        return candidates[place]
    if len(candidates) == 1:
        return candidates[0]
    measures = some_of(headings) or "none"
    remedy = "Keep one column of amounts, or head it 'count' or 'abundance'"
    raise refusal(remedy, head.line, f"starts a table in the long form, with {measures}")


def _long(head: _Head, rest: Iterator[Row], naming: Naming, sample_column: int) -> Sheet:
    measures = [column for column in head.amounts(naming) if column != sample_column]
    amount_column = _column_of_amounts(head, measures)
    used = [amount_column, sample_column, *naming.columns]
    amounts = _Amounts(head.headings, [amount_column])
    lineages = []
    samples = []
    first_line_of: dict[int, int] = {}
    for row in _checked_rows(head, rest, max(used)):
        # Files that were joined end to end each bring their header.
        is_header = row.cells[amount_column].strip() == head.headings[amount_column]
        if is_header or (lineage := naming.spell(row)) is None:
            continue
        pair = hash(tuple(cell for column, cell in enumerate(row.cells) if column not in measures))
        if not is_unclassified(lineage) and first_line_of.setdefault(pair, row.line) != row.line:
            remedy = "Give each sample one row for a taxon"
            raise refusal(remedy, row.line, f"repeats line {first_line_of[pair]}")
        lineages.append(lineage)
        samples.append(row.cells[sample_column].strip())
        amounts.add(row)
    cells = amounts.finish(head.line).toarray()[:, 0]
    rows, taxa = pd.factorize(np.array(lineages, object))
    columns, sample_ids = pd.factorize(np.array(samples, object))
    values = sparse.csr_matrix((cells, (rows, columns)), (len(taxa), len(sample_ids)))
    values.eliminate_zeros()
    return Sheet(
        lineages=list(taxa),
        sample_ids=list(sample_ids),
        values=values,
        shape=LONG,
        unused=_unused(head, used),
        line=head.line,
        measure=head.headings[amount_column],
    )


def _has_taxa_as_columns(head: _Head, naming: Naming | None) -> bool:
    headings = [
        heading
        for column, heading in enumerate(head.headings)
        if column > 0 and heading and not head.is_text(column)
    ]
    if any(map(is_lineage, headings)):
        return not any(map(is_lineage, head.cells(0)))
    if len(headings) < 2:
        return False
    likeness_across = likeness_to_taxa(headings)
    if naming is None:
        return likeness_across >= LIKE_A_GENUS / 2
    likeness_down = likeness_to_taxa(head.cells(0))
    starts_with_samples = bool(_OF_SAMPLES.fullmatch(keys_of(head.headings)[0]))
    names_a_measure = preferred_measure(headings) is not None
    return starts_with_samples and likeness_across > likeness_down and not names_a_measure


def read_sheet(rows: Iterator[Row]) -> Sheet:
    head = _read_head(rows)
    keys = keys_of(head.headings)
    naming = find_naming(keys, [row for row in head.rows if not _is_note(row)])
    if _has_taxa_as_columns(head, naming):
        return _turned(head, rows)
    if naming is None:
        first = head.rows[0].cells[0].strip()
        remedy = NAME_THE_TAXA
        if "taxonomy_id" in keys:
            remedy = "Run taxpasta with --add-name and --add-lineage"
        elif first.isdecimal():
            remedy += " (for a BIOM file, convert it with --header-key taxonomy)"
        raise refusal(remedy, head.rows[0].line, f"starts with {first[:40]!r}, not with a lineage")
    if (sample_column := _column_of_samples(head, naming)) is not None:
        return _long(head, rows, naming, sample_column)
    return _wide(head, rows, naming)

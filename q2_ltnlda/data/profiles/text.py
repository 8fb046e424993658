"""A table's lines and cells, however it was compressed, encoded or saved again."""

import codecs
import csv
import gzip
import io
import zlib
from collections.abc import Iterator
from itertools import chain, islice
from pathlib import Path
from typing import NamedTuple

from ...core import InputError

# A table beyond these limits is refused before it can fill the memory.
MOST_CELLS = 10**9
MOST_LINES = 2_000_000
MOST_CHARACTERS = 4 * 10**9
_LONGEST_LINE = 20_000_000
# The search for the separator gives up after this many lines.
_MOST_TITLES = 1000
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


class Row(NamedTuple):
    line: int
    cells: list[str]


def refusal(remedy: str, line: int, problem: str) -> InputError:
    return InputError(f"{remedy}: line {line} {problem}.")


def encoding_of(start: bytes) -> str:
    """Tell UTF-8, UTF-16 and UTF-32 apart by a file's first four bytes."""
    encoding = next((name for mark, name in _MARKS.items() if start.startswith(mark)), "utf-8-sig")
    if encoding == "utf-8-sig" and b"\0" in start[:2]:
        return "utf-16-le" if start[0] else "utf-16-be"
    return encoding


def _lines(path: Path) -> Iterator[tuple[int, str]]:
    number = 1
    try:
        with path.open("rb") as file:
            stream = gzip.GzipFile(fileobj=file) if file.peek(2)[:2] == b"\x1f\x8b" else file
            encoding = encoding_of(stream.peek(4)[:4])
            # Bytes that are not text are kept, so that the error can name their line.
            text = io.TextIOWrapper(stream, encoding, errors="replace")
            while line := text.readline(_LONGEST_LINE):
                if len(line) == _LONGEST_LINE:
                    raise refusal(
                        "Split the table", number, f"is over {_LONGEST_LINE:,} characters long"
                    )
                if "\ufffd" in line or "\0" in line:
                    raise refusal("Save the table as UTF-8 text", number, "is not such text")
                yield number, line.rstrip("\n")
                number += 1
    except (gzip.BadGzipFile, EOFError, zlib.error, UnicodeError) as error:
        raise refusal("Copy the file again", number, f"is damaged ({error})") from error
    except OSError as error:
        raise InputError(f"Give the path of a table: {error}.") from error


def _too_large() -> InputError:
    return InputError(
        "Split the table by samples, or keep fewer rows: we read at most "
        f"{MOST_CELLS:,} cells, {MOST_LINES:,} lines and {MOST_CHARACTERS / 1e9:g} GB of text."
    )


def _require_small(path: Path, separator: str) -> None:
    """Refuse a table that is too large before any number is read."""
    cells = 0
    characters = 0
    for number, line in _lines(path):
        cells += line.count(separator)
        characters += len(line)
        if cells > MOST_CELLS or number > MOST_LINES or characters > MOST_CHARACTERS:
            raise _too_large()


def _separator(path: Path) -> str:
    """Lineages and comments hold separators too. The right one cuts the first two rows alike."""
    lines = (line for _, line in islice(_lines(path), _MOST_TITLES) if line.strip())
    line = next(lines, "")
    for following in chain(lines, [""]):
        marks = [mark for mark in ";," if mark in line]
        if "\t" in line or (line.startswith("#") and "\t" in following):
            return "\t"
        alike = [mark for mark in marks if 0 <= following.count(mark) - line.count(mark) <= 1]
        if alike or (marks and not line.startswith("#")):
            return max(alike or marks, key=line.count)
        line = following
    return "\t"


def _split(line: str, separator: str) -> list[str]:
    if '"' not in line:
        return line.split(separator)
    has_quoted_cell = f'{separator}"' in separator + line
    if has_quoted_cell and line.count('"') % 2:
        raise csv.Error("a cell goes on in the next line")
    return next(csv.reader([line], delimiter=separator))


def rows_of(path: Path) -> Iterator[Row]:
    """Give the lines that are not blank."""
    if path.is_file() and path.stat().st_size > MOST_CHARACTERS:
        raise _too_large()
    separator = _separator(path)
    _require_small(path, separator)
    for number, line in _lines(path):
        try:
            cells = _split(line, separator)
        except csv.Error as error:
            raise refusal(
                "Take line breaks out of the cells, and close every quotation mark",
                number,
                f"cannot be split ({error})",
            ) from error
        if any(cell.strip() for cell in cells):
            yield Row(number, cells)

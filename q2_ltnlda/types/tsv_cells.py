"""The kinds of value in a TSV column, spelled so that both R and pandas understand them."""

import math
import re
from collections.abc import Callable
from typing import Any, NamedTuple


class Cell(NamedTuple):
    """How a value is written and read. ``read`` raises ValueError unless given ``expected``."""

    expected: str
    write: Callable[[Any], str]
    read: Callable[[str], Any]


def _quote_if_needed(text: str) -> str:
    # Some versions of csv.writer leave a carriage return bare if lines end in LF.
    return '"' + text.replace('"', '""') + '"' if re.search('[\t\r\n"]', text) else text


def _read_count(text: str) -> int:
    if not 0 <= (count := int(text)) < 2**63:
        raise ValueError(text)
    return count


def _read_finite(text: str) -> float:
    if not math.isfinite(number := float(text)):
        raise ValueError(text)
    return number


_TRUTHS = ("FALSE", "TRUE")

TEXT = Cell("text", _quote_if_needed, str)
COUNT = Cell("a count", lambda value: str(int(value)), _read_count)
# repr gives the fewest digits that read back as the same double.
NUMBER = Cell("a finite number", lambda value: repr(float(value)), _read_finite)
TRUTH = Cell("TRUE or FALSE", lambda value: _TRUTHS[bool(value)], lambda t: bool(_TRUTHS.index(t)))


def or_empty(cell: Cell) -> Cell:
    """Allow NaN in a numeric column. It is stored as nothing, because NA could be an ID."""
    return Cell(
        f"{cell.expected} or empty",
        lambda value: "" if math.isnan(value) else cell.write(value),
        lambda text: float(cell.read(text)) if text else math.nan,
    )

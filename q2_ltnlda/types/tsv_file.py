"""A table as tab-separated text, in which no value's type is guessed."""

import csv
import io
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Optional

import pandas as pd

from .problems import damaged, truncated
from .tsv_cells import Cell


@dataclass(frozen=True)
class TSVFile:
    """A file's name and columns. ``index`` names the column that is the DataFrame's index."""

    name: str
    columns: Mapping[str, Cell]
    index: Optional[str] = None

    def write(self, path: Path, frame: pd.DataFrame) -> None:
        flat = frame.rename_axis(self.index).reset_index() if self.index else frame
        columns = [map(cell.write, flat[name]) for name, cell in self.columns.items()]
        lines = ["\t".join(row) + "\n" for row in [self.columns, *zip(*columns)]]
        path.write_bytes("".join(lines).encode())

    def require_whole(self, path: Path) -> None:
        """Notice a cut within a line. Only a count of the rows shows one between lines."""
        if not path.read_bytes().endswith(b"\n"):
            raise truncated(self.name)

    def read(self, path: Path, n_rows: int) -> pd.DataFrame:
        self.require_whole(path)
        try:
            text = io.StringIO(path.read_bytes().decode(), newline="")
            header, *rows = csv.reader(text, delimiter="\t")
        except (UnicodeDecodeError, csv.Error) as error:
            raise damaged(f"{self.name} is not tab-separated UTF-8 text ({error})") from error
        if header != list(self.columns):
            raise damaged(f"the columns of {self.name} are not {', '.join(self.columns)}")
        if len(rows) < n_rows:
            raise truncated(self.name)
        if len(rows) > n_rows:
            raise damaged(f"{self.name} has {len(rows)} rows, not {n_rows}")
        values = [self._read_row(row, number) for number, row in enumerate(rows, 1)]
        frame = pd.DataFrame(values, columns=header)
        return frame.set_index(self.index) if self.index else frame

    def _read_row(self, row: list[str], number: int) -> list[Any]:
        place = f"row {number} of {self.name}"
        if len(row) != len(self.columns):
            raise damaged(f"{place} has {len(row)} cells, not {len(self.columns)}")
        values = []
        for text, (name, cell) in zip(row, self.columns.items()):
            try:
                values.append(cell.read(text))
            except ValueError as error:
                raise damaged(f"{name} in {place} is not {cell.expected}") from error
        return values

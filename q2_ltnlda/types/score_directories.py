"""Scores as a directory of a TSV and a JSON file. docs/formats.md describes them."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Generic, TypeVar

import pandas as pd

from ..results import FIT_COLUMNS, PERPLEXITY_COLUMNS, TUNING_COLUMNS, Perplexity, SampleFit, Tuning
from .json_file import PERPLEXITY_JSON, SAMPLE_FIT_JSON, TUNING_JSON, JSONFile
from .problems import damaged
from .records import decode, encode
from .score_checks import check_perplexity, check_sample_fit, check_tuning
from .tsv_cells import COUNT, NUMBER, TEXT, TRUTH, or_empty
from .tsv_file import TSVFile

Scores = TypeVar("Scores")


@dataclass(frozen=True)
class ScoreDirectory(Generic[Scores]):
    """How to store a dataclass of which one field is a DataFrame."""

    kind: type[Scores]
    json: JSONFile
    tsv: TSVFile
    check: Callable[[Scores], None]

    def write(self, scores: Scores, directory: Path) -> None:
        """Store scores in an existing directory, and raise if they cannot be read back."""
        size = {}

        def attach(_: str, frame: pd.DataFrame) -> str:
            self.tsv.write(directory / self.tsv.name, frame)
            size["rows"] = len(frame)
            return self.tsv.name

        content = encode(scores, self.kind, attach)
        self.json.write(directory / self.json.name, {**size, **content})
        self.read(directory)

    def read(self, directory: Path) -> Scores:
        """Read and check stored scores. A ValidationError says what is wrong with them."""
        content = self.json.read(directory / self.json.name)
        rows = content.pop("rows", None)
        if type(rows) is not int or rows < 1:
            raise damaged(f"{self.json.name} gives no valid number of rows")
        table = self.tsv.read(directory / self.tsv.name, rows)
        scores = decode(content, self.kind, lambda *_: table)
        self.check(scores)
        return scores


_PERPLEXITY_CELLS = dict(zip(PERPLEXITY_COLUMNS, (or_empty(NUMBER), NUMBER, COUNT, COUNT)))
_TUNING_CELLS = dict(zip(TUNING_COLUMNS, (TEXT, COUNT, or_empty(COUNT), COUNT, NUMBER, TRUTH)))

PERPLEXITY = ScoreDirectory(
    Perplexity,
    PERPLEXITY_JSON,
    TSVFile("perplexity.tsv", {"sample-id": TEXT, **_PERPLEXITY_CELLS}, index="sample-id"),
    check_perplexity,
)
TUNING = ScoreDirectory(Tuning, TUNING_JSON, TSVFile("tuning.tsv", _TUNING_CELLS), check_tuning)
SAMPLE_FIT = ScoreDirectory(
    SampleFit,
    SAMPLE_FIT_JSON,
    TSVFile(
        "fit.tsv",
        {"sample-id": TEXT, **dict(zip(FIT_COLUMNS, (NUMBER, NUMBER, TEXT)))},
        index="sample-id",
    ),
    check_sample_fit,
)

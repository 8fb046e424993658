"""Read a table of measurements, and the samples that it shares with the abundances."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import pandas as pd
from pandas.api.types import is_bool_dtype, is_numeric_dtype

from ...core import InputError, Notice, some_of
from ...data import NUMBERS, as_text, notice_about, read_column


def shared_samples(samples: pd.Index, measured: pd.Index) -> tuple[list[str], list[Notice]]:
    """Give the samples that both tables have, and name the others."""
    shared = sorted(samples.intersection(measured))
    if not shared:
        raise InputError(
            "Give measurements of the same samples, with a row for each: the abundances are of "
            f"{some_of(samples)}, and the measurements of {some_of(measured)}."
        )
    return shared, [
        *notice_about(
            "unmeasured-samples",
            "Samples that have no measurements were left out",
            samples.difference(measured),
            "sample",
        ),
        *notice_about(
            "only-measured-samples",
            "Samples that have measurements but no abundances were left out",
            measured.difference(samples),
            "sample",
        ),
    ]


def _from_texts(texts: pd.DataFrame) -> tuple[pd.DataFrame, list[Notice]]:
    """Read the columns that are not stored as numbers, as every action reads a column."""
    columns = [read_column(values) for _, values in texts.items()]
    numbers = {column.name: column.values for column in columns if column.kind == NUMBERS}
    others = [column for column in columns if column.kind != NUMBERS]
    notices = notice_about(
        "not-numbers",
        "Columns that do not hold numbers were left out",
        [column.name for column in others if not column.strays],
        "column",
    )
    strays = {text for column in others for text in column.strays}
    notices += notice_about(
        "stray-texts",
        f"Correct or empty the values such as {some_of(sorted(strays))}: the columns that have "
        "them were left out",
        [column.name for column in others if column.strays],
        "column",
    )
    words = {
        name: {as_text(cell) for cell in texts[name][values.isna()].dropna()} - {""}
        for name, values in numbers.items()
    }
    notices += notice_about(
        "missing-words",
        f"Values such as {some_of(sorted(set().union(*words.values())))} were taken for missing. "
        "If they mean too little to detect, write 0 or <LOD in their place",
        [name for name in words if words[name]],
        "column",
    )
    return pd.DataFrame(numbers, index=texts.index, dtype=float), notices


def read_numbers(
    measurements: pd.DataFrame, reserved: Sequence[str]
) -> tuple[pd.DataFrame, list[Notice]]:
    """Give the columns of numbers, with NaN for none. The ``reserved`` have another role."""
    if measurements.columns.has_duplicates:
        repeated = some_of(measurements.columns[measurements.columns.duplicated()].unique())
        raise InputError(f"Give each measurement its own name: the table repeats {repeated}.")
    table = measurements.drop(columns=list(reserved), errors="ignore")
    is_number = np.array(
        [is_numeric_dtype(kind) and not is_bool_dtype(kind) for kind in table.dtypes], dtype=bool
    )
    plain = table.loc[:, is_number].astype(float)
    from_texts, notices = _from_texts(table.loc[:, ~is_number])
    numbers = pd.concat([plain.where(np.isfinite(plain)), from_texts], axis=1)
    if numbers.columns.empty:
        raise InputError(
            "Give measurements that are numbers, with a column for each. To compare groups, use "
            f"associate. {' '.join(notice.message for notice in notices)}".strip()
        )
    return numbers[[name for name in table if name in numbers]], notices

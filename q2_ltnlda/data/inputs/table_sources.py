"""The forms in which a table may be given: a DataFrame or a biom.Table."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from numbers import Integral
from typing import Any
from urllib.parse import unquote

import numpy as np
import pandas as pd
from scipy import sparse

from ...core import InputError, Notice
from .table import CORRECTED_FOR, CountTable
from .wording import counted, listed, notice_about


def read_table(table: Any) -> tuple[CountTable, list[Notice]]:
    """Copy a table into sparse float64, never through a dense one, and check its IDs alone."""
    if isinstance(table, CountTable):
        return replace(table, counts=table.counts.astype(np.float64)), []
    is_frame = isinstance(table, pd.DataFrame)
    if is_frame:
        samples, features = table.index, table.columns
    elif hasattr(table, "matrix_data") and hasattr(table, "ids"):
        samples, features = table.ids(axis="sample"), table.ids(axis="observation")
    else:
        raise InputError(
            "Give the table as a pandas DataFrame of samples by features, or as a biom.Table; "
            f"it is of type {type(table).__name__}."
        )
    if not len(samples) or not len(features):
        raise InputError(
            "Give a table that has reads, and check any filtering done before: it is empty, with "
            f"{counted(len(samples), 'sample')} and {counted(len(features), 'feature')}."
        )

    sample_ids, sample_notices = _read_ids(samples, "sample")
    feature_ids, feature_notices = _read_ids(features, "feature")
    if is_frame:
        cells, cell_notices = _read_frame(table, feature_ids)
    else:
        cells, cell_notices = table.matrix_data.T, []
    counts = sparse.csr_matrix(cells, dtype=np.float64, copy=True)
    counts.sum_duplicates()
    counts.eliminate_zeros()
    notices = sample_notices + feature_notices + cell_notices
    return CountTable(counts, sample_ids, feature_ids, corrected_for=_correction(table)), notices


def _correction(table: Any) -> str | None:
    if isinstance(table, pd.DataFrame):
        return table.attrs.get(CORRECTED_FOR)
    start, _, column = str(getattr(table, "table_id", "")).partition(f"{CORRECTED_FOR} ")
    if start:
        return None
    return unquote(column) or None


def _read_ids(labels: Iterable[object], kind: str) -> tuple[tuple[str, ...], list[Notice]]:
    labels = list(labels)
    not_text = [label for label in labels if not isinstance(label, str)]
    # An integer has a usual spelling. A float or NaN has lost its own: 1.10 is now 1.1.
    unusable = [
        str(label)
        for label in not_text
        if isinstance(label, bool) or not isinstance(label, Integral)
    ]
    if unusable:
        raise InputError(
            f"Make the {kind} IDs text, for example by reading the file with dtype=str and "
            f"keep_default_na=False. Text was not found for {listed(unusable, 'ID')}."
        )
    ids = tuple(str(label) for label in labels)
    if repeated := [name for name, times in Counter(ids).items() if times > 1]:
        raise InputError(
            f"Give each {kind} its own ID, or add up the {kind}s that share one. "
            f"The table repeats {listed(repeated, f'{kind} ID')}."
        )
    what_happened = f"Integer {kind} IDs were turned into text"
    return ids, notice_about(f"integer-{kind}-ids", what_happened, map(str, not_text), kind)


def _read_frame(frame: pd.DataFrame, feature_ids: tuple[str, ...]) -> tuple[Any, list[Notice]]:
    if all(isinstance(dtype, np.dtype) and dtype.kind in "iuf" for dtype in frame.dtypes):
        return frame.to_numpy(dtype=np.float64), []

    rows = []
    values = []
    not_numeric = []
    filled = []
    for name, (_, column) in zip(feature_ids, frame.items()):
        try:
            column_rows, column_values = _read_column(column)
        except (TypeError, ValueError, OverflowError):
            not_numeric.append(name)
            continue
        rows.append(column_rows)
        values.append(column_values)
        if _stores_nan_for_zero(column):
            filled.append(name)
    if not_numeric:
        raise InputError(
            "Keep only read counts in the table: put sample IDs in the index, and remove "
            "taxonomy and metadata. There are cells that are not numbers in "
            f"{listed(not_numeric, 'column')}."
        )
    starts = np.cumsum([0, *map(len, rows)])
    cells = sparse.csc_matrix((np.concatenate(values), np.concatenate(rows), starts), frame.shape)
    what_happened = "Cells that sparse columns do not store were read as 0, though shown as NaN"
    return cells, notice_about("sparse-fill-value", what_happened, filled, "feature")


def _read_column(column: Any) -> tuple[np.ndarray, np.ndarray]:
    """Give the rows and values of the cells that may be other than zero."""
    is_sparse = isinstance(column.dtype, pd.SparseDtype)
    kind = (column.dtype.subtype if is_sparse else column.dtype).kind
    if kind not in "iufOU":
        raise TypeError("Booleans, dates and complex numbers would convert, but are not counts.")
    if is_sparse:
        fill = column.array.fill_value
        if _stores_nan_for_zero(column) or (not pd.isna(fill) and fill == 0):
            return column.array.sp_index.indices, column.array.sp_values.astype(np.float64)
    cells = np.array(column, dtype=object)
    cells[pd.isna(cells)] = np.nan
    values = cells.astype(np.float64)
    rows = np.flatnonzero(values)
    return rows, values[rows]


def _stores_nan_for_zero(column: Any) -> bool:
    # pandas 3 shows the zeros of a converted scipy or biom matrix as NaN. A column that
    # stores zeros of its own was made another way, and its NaNs are missing values.
    return bool(
        isinstance(column.dtype, pd.SparseDtype)
        and pd.isna(column.array.fill_value)
        and column.array.sp_index.npoints < len(column)
        and not (column.array.sp_values == 0).any()
    )

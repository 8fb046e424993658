import tracemalloc

import biom
import numpy as np
import pandas as pd
import pytest
from scipy import sparse

from .support import cells, frame, notices, prepare, refusal

ROWS = [[200, 100], [0, 250]]


@pytest.mark.parametrize(
    "dtype",
    [
        *("uint8", "float32", "Int64", "category", object, str),
        *(pd.SparseDtype(int, 0), pd.SparseDtype(float, 0.0), pd.SparseDtype(float, np.nan)),
        pd.SparseDtype(int, 200),
    ],
    ids=str,
)
def test_every_kind_of_column_gives_the_same_counts(dtype):
    assert cells(prepare(frame(ROWS).astype(dtype))) == ROWS


def test_a_biom_table_and_its_frame_give_the_same_counts():
    table = biom.Table(np.array(ROWS).T, ["a", "b"], ["s1", "s2"])
    study = prepare(table)
    assert cells(study) == cells(prepare(table.to_dataframe().T)) == ROWS
    assert {type(name) for name in study.sample_ids + study.feature_ids} == {str}


def test_the_caller_s_table_is_not_changed():
    table = biom.Table(np.array([[2.5, 0.25], [7.0, 0]]), ["b", "a"], ["s1", "s2"])
    before = table.copy()
    prepare(table, fractional_counts="round")
    assert table == before


@pytest.mark.parametrize("kind", ["biom", "frame"])
def test_a_sparse_table_is_never_made_dense(kind):
    samples, features = [f"s{i}" for i in range(10_000)], [f"f{i}" for i in range(500)]
    matrix = sparse.eye(len(samples), len(features), format="csr", dtype=int)
    if kind == "biom":
        table = biom.Table(matrix.T, features, samples)
    else:
        table = pd.DataFrame.sparse.from_spmatrix(matrix, samples, features)
    tracemalloc.start()
    try:
        study = prepare(table, f"({','.join(features)});")
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert study.counts.nnz == 500
    assert peak < 8 * len(samples) * len(features) / 5


def test_unstored_cells_shown_as_nan_are_zeros():
    study = prepare(frame([[1, 2], [np.nan, 3]]).astype(pd.SparseDtype(float, np.nan)))
    assert cells(study) == [[1, 2], [0, 3]]
    assert notices(study) == {"sparse-fill-value": ("a",)}


@pytest.mark.parametrize(
    "dtype", ["Int64", object, pd.SparseDtype(float, 0.0), pd.SparseDtype(float, np.nan)], ids=str
)
def test_missing_cells_are_refused_in_every_kind_of_column(dtype):
    assert "1 NaN" in refusal(frame([[1, 2], [0, 3], [np.nan, 4]]).astype(dtype))


@pytest.mark.parametrize(
    "column", [["gut", "3"], [True, False], [1j, 2], pd.to_datetime(["2020-01-01"] * 2)]
)
def test_cells_that_are_not_numbers_are_refused(column):
    assert "not numbers in 1 column: 'site'" in refusal(frame(ROWS).assign(site=column))


def test_duplicate_ids_are_refused():
    assert "repeats 1 sample ID: 's'" in refusal(frame(ROWS, samples="ss"))
    assert "repeats 1 feature ID: 'a'" in refusal(frame(ROWS, features="aa"))
    assert "repeats 1 sample ID: '1'" in refusal(frame(ROWS, samples=[1, "1"]))


def test_integer_ids_become_text_with_a_notice():
    study = prepare(pd.DataFrame(ROWS, columns=[7, 8]), "(7,8);")
    assert notices(study) == {"integer-sample-ids": ("0", "1"), "integer-feature-ids": ("7", "8")}
    assert (study.sample_ids, study.feature_ids) == (("0", "1"), ("8", "7"))


@pytest.mark.parametrize("ids", [[1.10, 2.0], ["s1", np.nan], [("a", 1), ("a", 2)], [b"x", b"y"]])
def test_other_ids_that_are_not_text_are_refused(ids):
    assert refusal(frame(ROWS, samples=ids)).startswith("Make the sample IDs text")


@pytest.mark.parametrize(
    "table",
    [pd.DataFrame(), frame(ROWS).iloc[:0], frame(ROWS)[[]], biom.Table(np.zeros((0, 0)), [], [])],
)
def test_an_empty_table_is_refused(table):
    assert "it is empty" in refusal(table)


def test_what_is_no_table_is_named():
    assert "of type ndarray" in refusal(np.array(ROWS))

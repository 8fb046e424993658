import numpy as np
import pandas as pd
import pytest

from q2_ltnlda.data.inputs.metadata import read_column

NAN = np.nan


@pytest.mark.parametrize(
    ("texts", "numbers", "note"),
    [
        (["10", "NA", " 9 "], [10, NAN, 9], "read as numbers"),
        (["1", "not applicable", "Missing: not collected", "-", "#N/A"], [1, *[NAN] * 4], ""),
        (["1,5", "−2", "1e2", "1 200"], [1.5, -2, 100, 1200], ""),
        (["2022-01-15", "2022-02-01 12:00", "unknown"], [0, 17.5, NAN], "since 2022-01-15"),
        (["1 year", "2 years", "3 years", "4 years", "7 years"], [1, 2, 3, 4, 7], "in years"),
        (["<0.5", "1", "2", "3", "4"], [0.5, 1, 2, 3, 4], "'<0.5' at its limit"),
        (["6/15/61", "6/15/62"], [0, 365], "1961 to 1962"),
        (["1/15/2022", "12/31/21"], [15, 0], ""),
        (["15.01.2022", "02.02.2022"], [0, 18], ""),
        (["15-Jan-22", "Feb 2, 2022"], [0, 18], ""),
        (["1/2/2022", "1/3/2022"], [0, 1], "ambiguous in it, and were read month first"),
        (["01.02.2022", "01.03.2022"], [0, 28], "ambiguous in it, and were read day first"),
    ],
)
def test_numbers_and_dates_are_read_from_text(texts, numbers, note):
    column = read_column(pd.Series(texts, name="time"))
    np.testing.assert_array_equal(column.values, numbers)
    assert note in column.note and ("ambiguous" in column.note) == ("ambiguous" in note)


@pytest.mark.parametrize(
    ("texts", "note"),
    [
        (["001", "002"], "leading zeros"),
        (["1,200", "3"], "decimals or thousands"),
        ([*"123456789", "5?"], "'5?'"),
        (["1a", "2a", "3a", "4a", "5a"], ""),
        (["0 mg", "5 mg", "10 mg"], "in order of size"),
        (["0", "1", "2", ">2"], ""),
        (["none", "penicillin"], ""),
        (["1/15/2022", "15/1/2022"], ""),
    ],
)
def test_what_stays_groups_keeps_every_value_and_says_why(texts, note):
    column = read_column(pd.Series(texts, name="x"))
    assert column.values.tolist() == texts and note in column.note

"""Guesses about metadata columns are checked against their values."""

import numpy as np
import pandas as pd
import pytest

from q2_ltnlda.reports.sample_data import describe_metadata, where_highest

IDS = [f"s{number}" for number in range(24)]
PERSON, VISIT = np.divmod(np.arange(24), 4)
FIRST = np.where(PERSON < 3, 0.8, 0.2) + 0.01 * VISIT


def described(**columns):
    return describe_metadata(pd.DataFrame(columns, IDS), IDS, np.column_stack([FIRST, 1 - FIRST]))


@pytest.mark.parametrize(
    ("columns", "subject", "time"),
    [
        ({"latitude": 40.0, "host_subject_id": PERSON}, "host_subject_id", None),
        ({"age": 30 + PERSON, "timepoint": VISIT, "mouse": PERSON}, "mouse", "timepoint"),
        ({"age": 30 + PERSON + VISIT, "timepoint": VISIT, "mouse": PERSON}, "mouse", "timepoint"),
        ({"subject_sex": PERSON % 2, "subject_id": PERSON, "day": VISIT}, "subject_id", "day"),
        ({"cage": PERSON // 2, "animal": PERSON, "reads": 900 + VISIT}, "animal", None),
        ({"patient": PERSON, "t": [f"2022-01-1{day}" for day in VISIT]}, "patient", "t"),
        ({"patient": PERSON, "week": ["NA", *map(str, VISIT[1:])]}, "patient", "week"),
        ({"Subject.ID": IDS, "day": np.arange(24)}, "Subject.ID", None),
        ({"day": VISIT}, None, None),
    ],
)
def test_the_subject_and_the_time(columns, subject, time):
    guesses = described(**columns)["guesses"]
    assert (guesses["subject"], guesses["time"]) == (subject, time)


def test_the_grouping_is_the_column_that_explains_most_beyond_chance():
    columns = {"batch": VISIT, "barcode": IDS, "diet": np.where(PERSON < 3, "a", "b")}
    assert described(**columns)["guesses"]["group"] == "diet"
    assert described(batch=VISIT)["guesses"]["group"] is None


def test_numbers_in_text_sort_as_numbers_with_the_missing_last():
    (column,) = described(day=["10", "9", "not applicable"] * 8)["columns"]
    assert (column["labels"], column["group"][:3]) == (["9", "10", "no value"], [1, 0, 2])


def test_each_subcommunity_gets_its_own_column_and_the_simpler_of_two_equals():
    rng = np.random.default_rng(1)
    shares = np.column_stack([PERSON < 3, VISIT % 2, 0 * VISIT]) + rng.normal(0, 0.05, (24, 3))
    columns = {"pen": PERSON, "diet": np.where(PERSON < 3, "a", "b"), "shift": VISIT % 2}
    first, second, third = where_highest(described(**columns), shares)
    assert (first["column"], first["level"], second["column"], third) == (
        "diet",
        "a",
        "shift",
        None,
    )

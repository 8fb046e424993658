"""A column's values decide what it is. Its name may add a warning, and nothing more."""

import tracemalloc
import warnings

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from q2_ltnlda import InputError, LTNLDAWarning, associate
from q2_ltnlda.questions.association.effects import estimate_effects
from q2_ltnlda.reports.sample_data import describe_metadata

from ...conftest import INPUTS

ABUNDANCE = pd.read_table(INPUTS / "design-abundance.tsv", index_col=0).T
METADATA = pd.read_table(
    INPUTS / "design-metadata.tsv", index_col=0, keep_default_na=False, na_values=[""]
)


def asked(abundance, metadata, covariate, **more):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        table = associate(abundance, metadata, [covariate], **more)
    first = table[table["subcommunity"] == abundance.columns[0]].set_index("term")
    return first, " ".join(str(it.message) for it in caught if it.category is LTNLDAWarning)


@pytest.mark.parametrize(
    ("covariate", "effects"),
    [
        ("born", {"born": 0.002738}),
        ("age", {"age": 1.2}),
        ("supplement", {"supplement::Inulin": 24}),
        ("visit", {"visit::1 month": 12, "visit::6 months": 24, "visit::1 year": 36}),
    ],
)
def test_dates_units_baselines_and_times(covariate, effects):
    found = asked(ABUNDANCE, METADATA, covariate)[0]["effect"]
    assert list(found.index) == list(effects)
    np.testing.assert_allclose(found, list(effects.values()), rtol=1e-3)


def test_the_summary_has_times_in_order():
    described = describe_metadata(METADATA, list(ABUNDANCE.index), ABUNDANCE.to_numpy())
    labels = {column["name"]: column["labels"] for column in described["columns"]}
    assert labels["visit"] == ["2 weeks", "1 month", "6 months", "1 year"]
    assert labels["day"] == ["Day -14", "Day -7", "Day 0", "Day 7"]


def test_a_limit_of_detection_is_named_however_common():
    with pytest.raises(InputError, match=r"not plain numbers: '<0\.5'"):
        associate(ABUNDANCE, METADATA, ["crp"])


@pytest.mark.parametrize(
    ("covariate", "adjust_for", "value"),
    [("bmi", None, "-999"), ("bmi_typo", None, "2500"), ("status", "bmi", "-999")],
)
def test_a_stray_value_is_named_and_no_curve_is_advised(covariate, adjust_for, value):
    said = asked(ABUNDANCE, METADATA, covariate, adjust_for=adjust_for)[1]
    assert f"it is {value} in 1 sample: 's6'" in said and "curves" not in said
    assert "typing error" not in asked(ABUNDANCE, METADATA, "bmi_ok")[1]


def test_a_skewed_measurement_seldom_has_a_stray_value():
    def is_warned(seed):
        rng = np.random.default_rng(seed)
        first, crp = rng.uniform(0.2, 0.8, 40), rng.lognormal(0, 1, 40)
        abundance = pd.DataFrame({"a": first, "b": 1 - first}).rename(index=str)
        return (
            "typing error"
            in asked(abundance, pd.DataFrame({"crp": crp}, abundance.index), "crp")[1]
        )

    assert np.mean([is_warned(seed) for seed in range(30)]) <= 0.1


def sites(seed=1):
    """Odd sites have most of the cases, and more of the first subcommunity. Status does nothing."""
    rng, site = np.random.default_rng(seed), np.arange(180) % 6 + 1
    is_case = rng.random(180) < np.where(site % 2, 0.85, 0.15)
    first = 0.3 + 0.3 * (site % 2) + rng.normal(0, 0.04, 180)
    columns = {
        "status": np.where(is_case, "case", "control"),
        "x": site,
        "y": np.where(site % 2 == (rng.random(180) < 0.9), "yes", "no"),
        "z": rng.choice(np.arange(5000, 35_000, 500), 180),
    }
    abundance = pd.DataFrame({"a": first, "b": 1 - first}).rename(index=str)
    return abundance, pd.DataFrame(columns, abundance.index)


NAMES = [
    *("site", "hospital", "lab", "study", "plate", "sequencing_depth", "depth", "cage", "day"),
    *("infant_feeding", "mother_smokes", "patient_antibiotics", "subject", "visit", "treatment"),
]


@settings(max_examples=20)
@given(st.permutations(NAMES), st.sampled_from(["", "x", "y", "z", "xz"]))
def test_renaming_columns_changes_no_number_and_removes_no_warning(names, adjusted):
    abundance, metadata = sites()
    new = dict(zip("xyz", names))
    plain = estimate_effects(abundance, metadata, "status", None, None, [*adjusted])
    renamed = estimate_effects(
        abundance, metadata.rename(columns=new), "status", None, None, [new[it] for it in adjusted]
    )
    pd.testing.assert_frame_equal(renamed.table, plain.table)
    warned = {(notice.code, name) for notice in renamed.notices for name in notice.ids}
    assert {(it.code, new[name]) for it in plain.notices for name in it.ids} <= warned


def test_numbered_sites_are_groups_and_tied_depths_are_a_number():
    found = estimate_effects(*sites(), "status", None, None, ["x", "z"])
    assert found.design.matrix.shape[1] == 1 + 1 + 5 + 1 and found.table["q"].min() > 0.05
    assert asked(*sites(), "status", adjust_for="z")[0]["q"].min() < 1e-6
    assert list(asked(*sites(), "x")[0].index) == ["x"]


@pytest.mark.parametrize("name", ["infant_feeding", "mother_smokes", "patient_antibiotics"])
def test_a_confounder_is_warned_of_whoever_it_is_about(name):
    abundance, metadata = sites()
    said = asked(abundance, metadata[["status", "y"]].rename(columns={"y": name}), "status")[1]
    assert f"Add {name!r} to adjust_for" in said and "as subject" not in said


def test_a_measurement_or_a_finer_treatment_is_not_proposed_as_the_subject():
    rng, dose = np.random.default_rng(1), np.arange(120) % 4
    age = rng.integers(20, 50, 120)
    columns = {"dose": [f"d{it}" for it in dose], "arm": np.where(dose < 2, "low", "high")}
    columns.update(age=age, is_old=np.where(age > 35, "yes", "no"), weight=np.round(age * 2.1, 1))
    first = 0.1 + 0.08 * dose + 0.01 * age + rng.normal(0, 0.02, 120)
    abundance = pd.DataFrame({"a": first, "b": 1 - first}).rename(index=str)
    for covariate in ("arm", "is_old"):
        assert (
            "as subject"
            not in asked(abundance, pd.DataFrame(columns, abundance.index), covariate)[1]
        )


def test_memory_follows_the_samples_when_one_subject_gave_many():
    rng, subject = np.random.default_rng(1), np.maximum(np.arange(3000), 199)
    first = rng.uniform(0.2, 0.8, 3000)
    abundance = pd.DataFrame({"a": first, "b": 1 - first}).rename(index=str)
    columns = {
        "who": subject,
        "arm": np.where(subject % 2, "a", "b"),
        "plate": rng.integers(1, 101, 3000),
    }
    tracemalloc.start()
    associate(abundance, pd.DataFrame(columns, abundance.index), ["arm"], "who", adjust_for="plate")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    # A block of the hat matrix for each subject would take 230 MB.
    assert peak < 60e6

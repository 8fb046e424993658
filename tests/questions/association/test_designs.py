"""Interactions, cages, coded groups and missing things."""

import warnings

import numpy as np
import pandas as pd
import pytest
from qiime2 import Metadata

from q2_ltnlda import InputError, LTNLDAWarning, associate, fit_lda

from ...conftest import INPUTS
from .test_regression import last_term

WORDS = ["Not Applicable", "not provided", "unknown", "none", "-"]


def trial(seed=1, faster=0.02):
    rng, person, week = np.random.default_rng(seed), np.arange(64) // 4, np.arange(64) % 4
    treated = person < 6
    slope = 0.02 + faster * treated + rng.normal(0, 0.004, 16)[person]
    first = 0.3 + 0.1 * treated + slope * (week - 1.5) + rng.normal(0, 0.03, 16)[person]
    first += rng.normal(0, 0.005, 64)
    ids = pd.Index([f"s{at:02}" for at in range(64)], name="id")
    columns = {"person": person, "arm": np.where(treated, "probiotic", "placebo"), "week": week}
    return pd.DataFrame({"a": first, "b": 1 - first}, ids), pd.DataFrame(columns, ids)


def effects(abundance, metadata, covariates, subject="person"):
    table = associate(abundance, metadata, covariates, subject)
    return table[table["subcommunity"] == abundance.columns[0]].set_index("term")


def test_an_interaction_is_found_and_main_effects_hold_at_the_mean_and_the_reference():
    found = effects(*trial(), ["arm*week"])
    assert list(found.index) == ["arm::probiotic", "week", "arm::probiotic*week"]
    assert (found["lower"] < [10, 2, 2]).all() and (found["upper"] > [10, 2, 2]).all()
    assert (found["q"] < 0.01).all()


def test_groups_and_dates_interact_and_a_column_may_have_a_star_in_its_name():
    abundance, metadata = trial()
    metadata = metadata.assign(
        visit=metadata["week"].map("v{}".format), day=metadata["week"].map("2022-01-1{}".format)
    )
    metadata["arm*week"] = metadata["week"]
    assert effects(abundance, metadata, ["arm*visit"]).loc[
        "arm::probiotic*visit::v3", "effect"
    ] == pytest.approx(6, abs=1.5)
    assert effects(abundance, metadata, ["day * arm"]).loc[
        "day*arm::probiotic", "effect"
    ] == pytest.approx(2, abs=0.5)
    assert list(effects(abundance, metadata, ["arm*week"]).index) == ["arm*week"]


def test_slopes_that_vary_by_person_give_no_false_interaction_unless_people_are_ignored():
    def finds(seed, subject):
        abundance, metadata = trial(seed, faster=0)
        abundance = abundance - abundance.groupby(metadata["person"]).transform("mean") + 0.5
        return effects(abundance, metadata, ["arm*week"], subject)["q"].iloc[-1] <= 0.05

    right, naive = (np.mean([finds(seed, it) for seed in range(80)]) for it in ("person", None))
    assert right <= 0.09 and naive > 0.15


@pytest.mark.parametrize(
    ("covariate", "says"),
    [
        ("arm*late", "none of 'probiotic with yes'"),
        ("arm*dose", "'dose' has only one value in 'placebo'"),
        ("arm*arm", "two different columns"),
        ("arm*week*late", "two different columns"),
        ("arm*Week", "none called 'Week'"),
    ],
)
def test_an_interaction_that_cannot_be_tested_is_named(covariate, says):
    abundance, metadata = trial()
    is_placebo = metadata["arm"] == "placebo"
    late = np.where(is_placebo & (metadata["week"] > 1), "yes", "no")
    with pytest.raises(InputError, match=says):
        effects(
            abundance, metadata.assign(late=late, dose=metadata["week"] * ~is_placebo), [covariate]
        )


def cages(spread, seed=1):
    rng, mouse = np.random.default_rng(seed), np.arange(72) // 2
    cage = mouse // 3
    first = 0.5 + rng.normal(0, spread, 12)[cage] + rng.normal(0, 0.02, 36)[mouse]
    columns = {"mouse": mouse, "box": cage, "rack": cage // 2, "diet": np.where(cage < 6, "a", "b")}
    metadata = pd.DataFrame({**columns, "group": cage // 6}).rename(index=str)
    return pd.DataFrame({"a": first, "b": 1 - first}, metadata.index), metadata


def warned(*arguments):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        associate(*arguments)
    return [str(each.message) for each in caught if each.category is LTNLDAWarning]


@pytest.mark.parametrize("subject", ["mouse", None])
def test_cages_are_suggested_by_name_but_not_their_racks_or_the_treatments_twin(subject):
    (message,) = warned(*cages(0.08), ["diet"], subject)
    assert message.startswith("If 'box' names subjects, give it as subject")


def test_no_warning_if_cages_are_given_or_their_mice_are_not_alike():
    assert warned(*cages(0.08), ["diet"], "box") == []
    # Boxes and racks are each tested at 5%.
    assert np.mean([len(warned(*cages(0, seed), ["diet"], "mouse")) for seed in range(200)]) <= 0.15


def test_the_whole_composition_of_6_against_70_is_tested_validly_by_the_bound_alone():
    rng, design = np.random.default_rng(1), np.column_stack([np.ones(76), np.arange(76) < 6])
    fits = [
        last_term(design, 100 * rng.dirichlet([1.5, 0.15, 0.1], 76), np.arange(76))
        for _ in range(400)
    ]
    unbounded = [fit._replace(least_covariance=1e-9 * fit.least_covariance) for fit in fits]
    right, wrong = (
        np.mean([fit.joint_p_of_all <= 0.05 for fit in each]) for each in (fits, unbounded)
    )
    assert right <= 0.07 and wrong > 0.12


def test_numbers_that_are_declared_categorical_are_groups():
    abundance = pd.read_table(INPUTS / "coded-abundance.tsv", index_col=0).T.iloc[:, ::-1]
    metadata = Metadata.load(str(INPUTS / "coded-metadata.tsv"))
    for each in (metadata, metadata.to_dataframe().astype("category")):
        found = effects(abundance, each, ["clinic"], None)
        assert list(found.index) == ["clinic::2", "clinic::3"]
        expected = [[40, 36.84, 43.16], [0, -3.16, 3.16]]
        np.testing.assert_allclose(found[["effect", "lower", "upper"]], expected, atol=0.005)
    frame = metadata.to_dataframe()
    frame.iloc[0] = "not collected"
    assert list(effects(abundance, Metadata(frame), ["clinic"], None).index) == ["clinic"]


@pytest.mark.parametrize("column", ["person", "arm"])
@pytest.mark.parametrize("word", WORDS)
def test_a_word_for_a_missing_value_is_no_subject_or_level(word, column):
    abundance, metadata = trial()
    expected = effects(abundance[8:], metadata, ["arm"])
    metadata = metadata.astype({column: str})
    metadata.iloc[:8, metadata.columns.get_loc(column)] = word
    with pytest.warns(LTNLDAWarning, match=f"or with '{word}', were left out \\(8 samples: 's00'"):
        pd.testing.assert_frame_equal(effects(abundance, metadata, ["arm"]), expected)


def test_none_is_the_baseline_where_it_is_a_whole_arm():
    abundance, metadata = trial()
    arm = np.array(["amoxicillin", "none", "tetracycline"])[(metadata["person"] + 1) % 3]
    terms = effects(abundance, metadata.assign(arm=arm), ["arm"]).index
    assert list(terms) == ["arm::amoxicillin", "arm::tetracycline"]


@pytest.mark.parametrize("word", WORDS)
def test_nor_is_it_a_subject_in_a_fit(word):
    table = pd.DataFrame([[1, 2]] * 3, list("abc"), ["x", "y"])
    with pytest.raises(InputError, match="2 samples: 'b', 'c'"):
        fit_lda(table, 2, groups=pd.Series(["ann", word, word], table.index))


def test_a_row_of_zeros_is_left_out_and_named():
    abundance, metadata = trial()
    expected = effects(abundance[1:], metadata, ["week"])
    abundance.iloc[0] = 0
    with pytest.warns(LTNLDAWarning, match=r"all zero were left out \(1 sample: 's00'"):
        pd.testing.assert_frame_equal(effects(abundance, metadata, ["week"]), expected)

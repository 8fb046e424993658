import numpy as np
import pandas as pd
import pytest

from q2_ltnlda import InputError, LTNLDAWarning, associate

ODD = "it's a \"diet\" - __import__('os')"


def cohort():
    """Meat moves 20 points from b to a, and each day 2 points from c to a."""
    rng, subject, day = np.random.default_rng(1), np.arange(120) // 5, np.arange(120) % 5
    diet = np.array(["fibre", "meat", "mixed"])[subject % 3]
    first = 0.2 * (diet == "meat") + rng.normal(0, 0.03, 24)[subject]
    second = 0.02 * day + rng.normal(0, 0.01, 120)
    ids = [f"s{number}" for number in range(120)]
    shares = {"a": 0.2 + first + second, "b": 0.5 - first, "c": 0.3 - second}
    columns = {"mouse": subject, ODD: diet, "day": day, "one": 1, "copy": 2 * day}
    return pd.DataFrame(shares, ids), pd.DataFrame(columns, ids)


ABUNDANCE, METADATA = cohort()


def results(metadata=METADATA, covariates=(ODD, "day"), subject="mouse", **more):
    return associate(ABUNDANCE, metadata, covariates, subject, **more).set_index(
        ["term", "subcommunity"]
    )


def test_planted_effects_are_found_in_points_and_nothing_else_is():
    table = results()
    assert list(table) == ["effect", "lower", "upper", "p", "q"]
    assert table.loc[(f"{ODD}::meat", "a"), "effect"] == pytest.approx(20, abs=3)
    assert table.loc[("day", "c"), "effect"] == pytest.approx(-2, abs=0.2)
    assert set(table.index[table["q"] < 0.01]) == {
        *((f"{ODD}::meat", each) for each in ("a", "b", "all")),
        *(("day", each) for each in ("a", "c", "all")),
    }
    np.testing.assert_allclose(table["effect"].groupby("term").sum(), 0, atol=1e-9)


def test_a_reference_level_turns_the_effect_round_or_makes_numbers_groups():
    table = results(reference_levels=[f"{ODD}::meat", "day::0.0"])
    assert table.loc[(f"{ODD}::fibre", "a"), "effect"] == pytest.approx(-20, abs=3)
    assert table.loc[("day::4", "c"), "effect"] == pytest.approx(-8, abs=1)


@pytest.mark.parametrize("form", ["{}", " {},0", "2022-01-1{}", "1/2{}/2022"])
def test_numbers_and_dates_in_text_and_the_order_of_rows_change_nothing(form):
    spelled = METADATA.assign(day=METADATA["day"].map(form.format))[::-1]
    pd.testing.assert_frame_equal(results(spelled), results())


def test_samples_that_cannot_be_used_are_counted_and_named():
    metadata = METADATA.astype({"day": object}).drop("s119")
    metadata.loc[["s7", "s8"], "day"] = ["not collected", np.nan]
    metadata.loc[metadata["mouse"] == 0, ODD] = "sweets"
    with pytest.warns(LTNLDAWarning) as caught:
        table = results(metadata)
    unlisted, missing, lone = (str(each.message) for each in caught)
    assert "1 sample: 's119'" in unlisted and "2 samples: 's7', 's8'" in missing
    assert "'sweets' was left out (5 samples" in lone and len(table) == 12


def test_a_column_of_subjects_that_is_not_given_is_warned_of():
    with pytest.warns(LTNLDAWarning, match="If 'mouse' names subjects, give it as subject"):
        results(subject=None)


@pytest.mark.parametrize(
    ("change", "says"),
    [
        ({"covariates": ["Day"]}, "none called 'Day'. The nearest are 'day'"),
        ({"covariates": []}, "at least one"),
        ({"subject": "rat"}, "none called 'rat'"),
        ({"covariates": ["mouse"]}, "it is the column of subjects"),
        ({"covariates": ["one"]}, "it is constant"),
        ({"covariates": [ODD, "day", "copy"]}, "^These samples cannot tell 'day', 'copy' apart"),
        ({"adjust_for": ["copy"]}, "cannot tell 'day', 'copy' apart.* credits its effect to"),
        ({"adjust_for": ["day"]}, "Take 'day' out of adjust_for"),
        ({"adjust_for": ["mouse"]}, "out of adjust_for: it is the column of subjects"),
        ({"adjust_for": ["one"]}, "out of adjust_for: it is constant"),
        ({"curves": ["copy"]}, "Add 'copy' to covariates or to adjust_for"),
        ({"curves": [ODD]}, "out of curves: it holds groups"),
        ({"curves": "day", "metadata": METADATA.assign(day=[0, 1] * 60)}, "three different values"),
        ({"reference_levels": ["day=1"]}, "column::value"),
        ({"reference_levels": [f"{ODD}::fish"]}, "'fish' is not among the levels"),
        ({"metadata": METADATA[:15]}, "have only one subject"),
        ({"metadata": METADATA[:10], "covariates": ["day"]}, "need at least 3 subjects"),
        ({"metadata": METADATA.assign(day=METADATA["mouse"] // 23)}, "rests on a single subject"),
        ({"metadata": METADATA.assign(day=[*range(119), "<5"])}, "not plain numbers: '<5'"),
        ({"metadata": METADATA.assign(day="NA")}, "no sample has a value"),
        ({"metadata": METADATA.reset_index()}, "Use the metadata of these samples"),
    ],
)
def test_bad_input_is_named(change, says):
    with pytest.raises(InputError, match=says):
        results(**change)


def test_counts_are_refused_and_percentages_and_absent_subcommunities_are_not():
    with pytest.raises(InputError, match="add up to as much as 1000"):
        associate(1000 * ABUNDANCE, METADATA, ["day"])
    table = associate(100 * ABUNDANCE.assign(d=0), METADATA, "day", "mouse")
    assert table["effect"][2] == pytest.approx(-2, abs=0.2) and table["p"][3] == 1


def test_levels_that_differ_only_in_case_are_warned_of():
    metadata = METADATA.assign(diet=METADATA[ODD].replace("mixed", "Meat"))
    with pytest.warns(LTNLDAWarning, match="2 levels: 'Meat', 'meat'"):
        results(metadata, ["diet"])

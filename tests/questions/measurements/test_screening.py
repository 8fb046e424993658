import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from q2_ltnlda import InputError, LTNLDAWarning, associate, associate_measurements
from q2_ltnlda.core import indicator
from q2_ltnlda.questions.association.regression import LinearModel
from q2_ltnlda.questions.measurements.pairs import pair_tests


def study(seed=0, subjects=30, visits=4, measurements=20):
    """Both tables differ by subject, and have nothing to do with each other."""
    rng = np.random.default_rng(seed)
    who = np.repeat(np.arange(subjects), visits)
    ids = [f"s{number:03}" for number in range(len(who))]

    def by_subject(columns):
        return rng.normal(size=(subjects, columns))[who] + 0.6 * rng.normal(
            size=(len(who), columns)
        )

    weights = np.exp(by_subject(3))
    abundance = pd.DataFrame(weights / weights.sum(axis=1, keepdims=True), ids, list("abc"))
    numbers = pd.DataFrame(by_subject(measurements), ids).add_prefix("m")
    metadata = pd.DataFrame(
        {"who": [f"p{it}" for it in who], "site": np.where(who % 2, "N", "S")}, ids
    )
    return abundance, numbers, metadata


def by_pair(*arguments, **options):
    return associate_measurements(*arguments, **options).set_index(["subcommunity", "measurement"])


def test_the_effect_is_spearmans_in_the_samples_that_have_a_value_and_one_rate_covers_all():
    abundance, numbers, _ = study()
    numbers["m0"] = (numbers["m0"] - 9 * abundance["a"]).clip(lower=-3)
    numbers = numbers.mask(np.random.default_rng(1).random(numbers.shape) < 0.3)
    table = associate_measurements(abundance, numbers)
    assert list(table) == ["subcommunity", "measurement", "effect", "p", "q"] and len(table) == 60
    for row in table.itertuples():
        known = numbers[row.measurement].dropna()
        expected = stats.spearmanr(known, abundance.loc[known.index, row.subcommunity])[0]
        assert row.effect == pytest.approx(expected)
    by_p = table.sort_values("p", ascending=False)
    np.testing.assert_allclose(by_p["q"], (by_p["p"] * 60 / np.arange(60, 0, -1)).cummin())
    assert by_p.iloc[-1].tolist()[:2] == ["a", "m0"] and by_p["q"].iloc[-1] < 1e-6


@pytest.mark.parametrize(("visits", "tolerance"), [(1, 1e-9), (4, 0.1)])
def test_each_pair_gets_the_p_of_the_regression_behind_associate(visits, tolerance):
    abundance, numbers, metadata = study(visits=visits)
    subject, _ = pd.factorize(metadata["who"])
    adjusters = np.column_stack([np.ones(len(subject)), metadata["site"] == "N"])
    x, y = abundance.rank().to_numpy()[:, :1], numbers.rank().to_numpy()
    regression = LinearModel(np.hstack([adjusters, x]), y, subject)
    ours = pair_tests(x, y, adjusters, indicator(subject), regression.correlation)
    expected = regression.estimate(np.array([[0.0, 0, 1]])).joint_p
    np.testing.assert_allclose(ours.p[0], expected, rtol=tolerance)


@settings(max_examples=15, derandomize=True, deadline=None)
@given(st.integers(0, 1000), st.floats(0, 0.5))
def test_a_test_depends_on_no_other_column_and_on_no_scale_or_order(seed, missing):
    abundance, numbers, metadata = study(seed, measurements=6)
    numbers = numbers.mask(np.random.default_rng(seed).random(numbers.shape) < missing)
    design = {"metadata": metadata, "subject": "who", "adjust_for": ["site"]}
    together = by_pair(abundance, numbers, **design)
    alone = by_pair(abundance, np.exp(numbers[["m3"]]).iloc[::-1], **design)
    np.testing.assert_allclose(alone[["effect", "p"]], together.loc[alone.index, ["effect", "p"]])


def test_measurements_that_differ_by_subject_are_no_findings_unless_subjects_are_ignored():
    false = {"who": 0, None: 0}
    for seed in range(60):
        abundance, numbers, metadata = study(seed)
        for subject in false:
            given = metadata if subject else None
            false[subject] += (by_pair(abundance, numbers, given, subject)["q"] <= 0.05).any()
    assert false["who"] <= 6 and false[None] >= 40


def test_a_site_that_moves_both_is_allowed_for():
    abundance, numbers, metadata = study(subjects=120, visits=1, measurements=1)
    is_north = metadata["site"] == "N"
    abundance["a"] *= np.where(is_north, 20, 1)
    abundance = abundance.div(abundance.sum(axis=1), axis=0)
    numbers["m0"] += 4 * is_north
    assert by_pair(abundance, numbers)["q"].min() < 1e-6
    # The column may also stand among the measurements.
    adjusted = by_pair(abundance, numbers.join(metadata["site"]), adjust_for=["site"])
    assert adjusted["q"].min() > 0.05 and len(adjusted) == 3


def test_what_is_left_out_is_named():
    abundance, numbers, _ = study(subjects=40, visits=1, measurements=2)
    texts = numbers["m0"].round(3).astype(str)
    numbers = numbers.assign(
        flat=1.0,
        scarce=numbers["m0"].iloc[:3],
        colour="red",
        limit=texts.where(numbers["m0"] > 0, "<LOD"),
        blank=texts.where(numbers["m0"] > -1, "ND"),
        typo=texts.where(numbers.index != "s007", "1..2"),
    ).rename(index={"s000": "stranger"})
    with pytest.warns(LTNLDAWarning) as caught:
        table = by_pair(abundance, numbers)
    said = " ".join(str(warning.message) for warning in caught)
    for name in ("s000", "stranger", "flat", "scarce", "colour", "ND", "blank", "typo", "1..2"):
        assert repr(name) in said
    assert list(table.loc["a"].index) == ["m0", "m1", "limit", "blank"]


def test_forgotten_subjects_are_warned_of():
    abundance, numbers, metadata = study()
    with pytest.warns(LTNLDAWarning, match="If 'subject' names subjects"):
        associate_measurements(abundance, numbers, metadata.rename(columns={"who": "subject"}))


@pytest.mark.parametrize(
    ("change", "remedy"),
    [
        (lambda numbers: {"measurements": numbers.T}, "with a row for each"),
        (lambda numbers: {"measurements": numbers * 0}, "Give measurements that vary"),
        (lambda numbers: {"measurements": (numbers > 0)}, "Give measurements that are numbers"),
        (lambda numbers: {"measurements": numbers[["m0", "m0"]]}, "its own name"),
        (lambda numbers: {"measurements": numbers, "subject": "who"}, "Give the metadata too"),
    ],
)
def test_what_cannot_be_screened_is_refused_with_a_remedy(change, remedy):
    abundance, numbers, _ = study()
    with pytest.raises(InputError, match=remedy):
        associate_measurements(abundance, **change(numbers))


@pytest.mark.filterwarnings("ignore:(?!Use associate-measurements)")
def test_associate_points_here_when_given_very_many_covariates():
    abundance, numbers, _ = study(subjects=60, visits=1, measurements=100)
    with pytest.warns(LTNLDAWarning, match="Use associate-measurements"):
        associate(abundance, numbers, list(numbers)[:20])
    with pytest.raises(InputError, match=r"^Use associate-measurements"):
        associate(abundance, numbers, list(numbers))

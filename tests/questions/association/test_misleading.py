"""Adjusting, curves, and the designs that would mislead."""

import numpy as np
import pandas as pd
import pytest

from q2_ltnlda import InputError, associate, model_from_compositions, predict
from q2_ltnlda.questions.association.effects import estimate_effects
from q2_ltnlda.questions.association.references import expected_reference

from ...conftest import INPUTS
from .test_designs import cages, trial, warned
from .test_regression import last_term

pytestmark = pytest.mark.filterwarnings("ignore::q2_ltnlda.LTNLDAWarning")


def study(first, **columns):
    ids = [f"s{at:03}" for at in range(len(first))]
    return pd.DataFrame({"a": first, "b": 1 - first}, ids), pd.DataFrame(columns, ids)


def infants(seed, end=24):
    """Both arms rise and fall alike, but b is followed only to the ``end``."""
    rng, (child, month) = np.random.default_rng(seed), np.divmod(np.arange(16 * 13), 13)
    first = 0.3 + 0.3 * np.sin(month / 4) + rng.normal(0, 0.03, 16)[child]
    abundance, metadata = study(
        first + rng.normal(0, 0.03, len(child)),
        child=child,
        month=2 * month,
        arm=np.where(child % 2, "b", "a"),
    )
    return abundance, metadata[(metadata["arm"] == "a") | (metadata["month"] <= end)]


@pytest.mark.parametrize("end", [12, 22])
def test_an_arm_that_ends_early_gives_no_interaction_as_two_plain_lines_would(end):
    ours, plain = [], []
    for seed in range(40):
        abundance, metadata = infants(seed, end)
        ours.append(associate(abundance, metadata, "arm*month", "child")["q"].iloc[-3:].min())
        month, arm = metadata["month"], metadata["arm"] == "b"
        design = np.column_stack([np.ones(len(arm)), arm, month, arm * month])
        outcome = abundance.loc[metadata.index].to_numpy()
        plain.append(last_term(design, outcome, metadata["child"].to_numpy()).joint_p[0])
    assert np.mean(np.array(ours) <= 0.05) <= 0.1 and np.mean(np.array(plain) <= 0.05) > 0.5


def test_the_span_is_said_and_arms_that_share_none_are_refused():
    abundance, metadata = infants(1, 12)
    assert any("from 0 to 12 in 'month'" in it for it in warned(abundance, metadata, "arm*month"))
    with pytest.raises(InputError, match="no stretch of 'month' in which all were sampled"):
        associate(abundance, metadata.query("arm == 'b' or month > 12"), "arm*month")


def soil(seed):
    rng = np.random.default_rng(seed)
    ph = rng.uniform(4, 8, 80)
    return study(0.6 - 0.08 * (ph - 6) ** 2 + rng.normal(0, 0.03, 80), ph=ph, noise=rng.random(80))


def test_a_curve_finds_a_peak_that_a_line_misses_and_is_suggested():
    soils = soil(1)
    assert associate(*soils, "ph")["p"][0] > 0.05
    (message,) = warned(*soils, ["ph", "noise"])
    assert message.startswith("Give 'ph' in curves too")
    found = estimate_effects(*soils, "ph", None, None, curves="ph")
    assert list(found.table["term"]) == ["ph"] * 3 and found.table["effect"].isna().all()
    assert found.table["p"].max() < 1e-10 and not found.notices


def test_a_curves_band_covers_the_truth_and_half_of_it_does_not():
    misses = []
    for seed in range(30):
        (course,) = estimate_effects(*soil(seed), "ph", None, None, curves="ph").courses
        misses.append(
            abs(course.mean[:, 0] - 60 + 8 * (course.places - 6) ** 2)
            / (course.upper - course.mean)[:, 0]
        )
    assert np.mean(np.array(misses) <= 1) > 0.9 and np.mean(np.array(misses) <= 0.5) < 0.8


def test_curves_that_differ_between_arms_are_found_where_slopes_do_not():
    abundance, metadata = infants(1)
    same = associate(abundance, metadata, "arm*month", "child", curves="month")
    bump = 0.1 * (metadata["arm"] == "b") * np.sin(np.pi * metadata["month"] / 24)
    abundance = abundance.add(np.outer(bump, [1, -1]))
    lines, curves = (
        associate(abundance, metadata, "arm*month", "child", curves=it) for it in (None, "month")
    )
    assert list(curves["term"].unique()) == ["arm::b", "month", "arm::b*month"]
    assert curves["q"].iloc[-3] < 0.01 and min(same["q"].iloc[-3], lines["q"].iloc[-3]) > 0.05


def cohorts(effects):
    rng, at = np.random.default_rng(1), np.arange(120)
    cohort, is_case = at % 3, at < 60
    first = 0.2 + 0.2 * cohort + np.array(effects)[cohort] * is_case + rng.normal(0, 0.03, 120)
    return study(first, status=np.where(is_case, "case", "control"), cohort=cohort + 1)


def test_an_adjusted_column_is_not_shown_and_shares_no_rate_with_a_tested_one():
    abundance, metadata = cohorts([0.01] * 3)
    adjusted = associate(abundance, metadata, "status", adjust_for="cohort")
    both = associate(abundance, metadata, ["status", "cohort"], None, ["cohort::1"])
    assert set(adjusted["term"]) == {"status::case"}
    pd.testing.assert_frame_equal(adjusted, both[:3])
    assert both.attrs["explained"]["cohort"] > 0.9 > 0.01 > both.attrs["explained"]["status"]


@pytest.mark.parametrize(("effects", "disagree"), [([0.1] * 3, False), ([0.1, 0.1, 0], True)])
def test_each_cohort_has_its_own_effect(effects, disagree):
    (within,) = estimate_effects(*cohorts(effects), "status", None, None, "cohort").within
    found = [fit.effect[0, 0] for fit in within.effects.values()]
    assert found == pytest.approx([100 * it for it in effects], abs=3)
    assert (within.q.min() <= 0.05) == disagree


def test_a_batch_that_is_left_out_is_named_and_other_columns_are_not():
    abundance = pd.read_table(INPUTS / "batch-abundance.tsv", index_col=0)
    metadata = pd.read_table(INPUTS / "batch-metadata.tsv", index_col=0)
    metadata = metadata.assign(age=np.random.default_rng(1).random(40), ill=metadata["status"])
    plate, kit = warned(abundance, metadata, "status")
    assert plate.startswith("Add 'plate' to adjust_for") and "may be one of 'kit':" in kit
    effects = [
        associate(abundance, metadata, "status", adjust_for=it).iloc[0] for it in (None, "plate")
    ]
    assert [abs(it["effect"]) for it in effects] == pytest.approx([20, 1.3], abs=0.5)
    with pytest.raises(InputError, match=r"^These samples cannot tell 'status', 'kit' apart"):
        associate(abundance, metadata, ["status", "kit"])


def test_columns_that_go_with_only_one_of_the_two_are_seldom_named():
    def is_warned(seed):
        rng, is_case = np.random.default_rng(seed), np.arange(40) % 2
        age = rng.random(40)
        first = 0.3 + 0.1 * is_case + 0.2 * age + rng.normal(0, 0.03, 40)
        columns = {"status": is_case, "age": age, "bmi": is_case + rng.normal(0, 0.5, 40)}
        return bool(warned(*study(first, **columns), "status"))

    assert np.mean([is_warned(seed) for seed in range(100)]) <= 0.05


@pytest.mark.parametrize("name", ["cage", "unit"])
@pytest.mark.parametrize("as_subject", [False, True])
def test_cages_that_are_numbered_within_each_arm_are_named(name, as_subject):
    abundance, metadata = cages(0.08)
    metadata = metadata[["mouse", "diet"]].assign(**{name: metadata["box"] % 6})
    (message,) = warned(abundance, metadata, "diet", name if as_subject else "mouse")
    assert message.startswith(f"If '{name}' ") and "anew within each 'diet'" in message


def test_a_trait_and_a_true_crossover_are_not_taken_for_renumbered_cages():
    abundance, metadata = cages(0)
    sex = metadata["mouse"] % 2
    assert not warned(
        abundance + np.outer(sex, [0.1, -0.1]),
        metadata[["mouse", "diet"]].assign(sex=sex),
        "diet",
        "mouse",
    )
    abundance, metadata = trial()
    phase = np.where(metadata["week"] < 2, "pre", "post")
    assert not warned(abundance, metadata[["person"]].assign(phase=phase), "phase", "person")
    as_cages = pd.DataFrame({"cage": metadata["person"], "phase": phase})
    assert not warned(abundance, as_cages, "phase", "cage")


@pytest.mark.parametrize(("shallow", "is_named"), [(300, True), (15_000, False)])
def test_a_depth_that_goes_with_the_groups_is_named(shallow, is_named):
    rng, shares = np.random.default_rng(1), np.array([[0.7, 0.2, 0.1], [0.1, 0.1, 0.8]])
    model = model_from_compositions(pd.DataFrame(shares, ["one", "two"], [*"xyz"]))
    reads = np.tile([shallow, 20_000], 10) + rng.integers(0, 100, 20)
    counts = rng.multinomial(reads, rng.dirichlet([3, 3], 20) @ shares)
    table = pd.DataFrame(counts, columns=[*"xyz"]).rename(index=str)
    metadata = pd.DataFrame({"status": ["case", "control"] * 10}, table.index)
    messages = warned(predict(table, model), metadata, "status")
    assert any("the sequencing depth goes with it" in it for it in messages) == is_named


def test_an_effect_that_rounds_to_nothing_is_no_finding():
    is_case = np.arange(40) % 2
    tiny, small = (associate(*study(0.1 + it * is_case, x=is_case), "x") for it in (5e-4, 5e-3))
    assert tiny["p"].min() > 0.5 and tiny["lower"][0] < 0 and small["q"].max() < 0.01


def test_shares_of_members_are_refused():
    lineages = [f"k__Bacteria;g__G{at}" for at in range(3)]
    shares = pd.DataFrame(
        np.random.default_rng(1).dirichlet([1] * 3, 64), trial()[1].index, lineages
    )
    with pytest.raises(InputError, match=r"^Use associate-members"):
        associate(shares, trial()[1], "arm")


@pytest.mark.parametrize(
    "levels",
    [
        "pre post",
        "Pre-treatment Post-treatment",
        "before after",
        "control case",
        "healthy_control CRC adenoma",
        "healthy not_healthy",
        "placebo drug",
        "WT KO",
        "no maybe yes",
        "non-IBD CD",
        "Term Pre-term",
        "Term Preterm",
        "day2 day10",
        "absent pregnant",
        "Cesarean Vaginal",
    ],
)
def test_the_reference_is_the_one_that_a_reader_expects(levels):
    assert expected_reference(set(levels.split())) == levels.split()[0]

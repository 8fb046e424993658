"""The regression, against a plain version of its formulas and against known truths."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import linalg, stats

from q2_ltnlda.questions.association import regression
from q2_ltnlda.questions.association.regression import LinearModel, false_discovery_rates

SIZES = [1, 2, 2, 3, 3, 4, 6, 9, 12, 20, 30, 40]
SUBJECT = np.repeat(np.arange(len(SIZES)), SIZES)


def shares(rng):
    """Skewed, mostly near zero, and alike within a subject."""
    usual = rng.dirichlet([0.4] * 4, len(SIZES))[SUBJECT]
    return 100 * (0.7 * usual + 0.3 * rng.dirichlet([0.3] * 4, len(SUBJECT)))


def with_intercept(*columns):
    return np.column_stack([np.ones(len(columns[0])), *columns])


def regress(design, outcomes, subject):
    return LinearModel(design, outcomes, subject).estimate(np.eye(design.shape[1]))


def last_term(design, outcomes, subject):
    """Test the last column, as the table of a user's findings does."""
    return LinearModel(design, outcomes, subject).estimate(np.eye(design.shape[1])[-1:])


# From clubSandwich 0.5.8, by club_sandwich.R: each term's effect, error, freedom and p.
INDEPENDENT = [
    [6.71344152, 2.741527414, 21.796050, 0.022851810],
    [-0.16383478, 0.088463376, 18.336522, 0.080195241],
]
UNCORRELATED = [
    [-1.97774620, 2.5736698, 5.5616426, 0.473571423],
    [-0.94729459, 0.3830245, 3.3579886, 0.080776196],
    [2.85303229, 2.0323886, 2.5171403, 0.271056056],
]
CORRELATED = [
    [-0.50450787, 4.79832930, 5.9810313, 0.91970024],
    [-0.17143714, 0.55809136, 2.9829701, 0.77889842],
    [5.23985967, 2.91585717, 2.2465110, 0.20012745],
]


@pytest.mark.parametrize(
    ("outcome", "terms", "unit", "expected", "tolerance"),
    [
        ("share", ["arm", "dose"], "sample", INDEPENDENT, 1e-6),
        ("unrelated", ["arm", "visit", "both"], "subject", UNCORRELATED, 1e-6),
        # Under a correlation, it takes another root of each subject's matrix than we do.
        ("share", ["arm", "visit", "both"], "subject", CORRELATED, 0.05),
    ],
)
def test_designs_agree_with_club_sandwich(outcome, terms, unit, expected, tolerance):
    data = pd.read_table(Path(__file__).with_name("club_sandwich.tsv"))
    data = data.assign(sample=data.index, both=data["arm"] * data["visit"])
    design = with_intercept(*data[terms].to_numpy().T)
    solution = LinearModel(design, data[[outcome]].to_numpy(), data[unit].to_numpy())
    for contrast, (effect, error, freedom, p) in zip(np.eye(len(terms) + 1)[1:], expected):
        fit = solution.estimate(contrast[None])
        assert fit.effect.item() == pytest.approx(effect, rel=1e-6)
        assert [fit.error.item(), fit.freedom.item()] == pytest.approx([error, freedom], tolerance)
        # Users get the more cautious of that test and the model's own.
        of_model = 2 * stats.norm.sf(abs(effect) / fit.least_error.item())
        assert fit.joint_p.item() == pytest.approx(max(p, of_model), tolerance)


def test_three_unequal_arms_are_tested_validly_unless_each_contrast_adds_freedom(monkeypatch):
    arm = np.repeat(range(3), [5, 10, 20])
    outcomes = np.random.default_rng(5).normal(size=(35, 20_000)) * np.where(arm, 1, 3)[:, None]
    solution = LinearModel(with_intercept(arm == 1, arm == 2), outcomes, np.arange(35))
    fit = solution.together(np.eye(3)[1:])
    assert (fit.joint_p <= 0.05).mean() <= 0.065
    right = regression._anova_type
    monkeypatch.setattr(
        regression, "_anova_type", lambda *given: right(*given[:2], 2 * fit.freedom.mean())
    )
    assert (fit.joint_p <= 0.05).mean() > 0.07


def test_one_tiny_arm_does_not_hide_the_others_and_the_baseline_plays_no_part():
    arm = np.repeat(range(4), [2, 9, 10, 11])
    outcomes = np.random.default_rng(5).normal(size=(32, 2000)) + 2.0 * (arm == 1)[:, None]
    solution = LinearModel(np.eye(4)[arm], outcomes, np.arange(32))
    fits = [
        solution.together(np.delete(np.eye(4) - np.eye(4)[baseline], baseline, axis=0))
        for baseline in (0, 3)
    ]
    np.testing.assert_allclose(fits[0].joint_p, fits[1].joint_p, rtol=1e-6)
    assert (fits[0].joint_p <= 0.05).mean() > 0.7
    least_freedom = fits[0]._replace(freedom=np.full(3, fits[0].freedom.min()))
    assert (least_freedom.joint_p <= 0.05).mean() < 0.1


@pytest.mark.parametrize("numbers", [1, 45])
def test_errors_and_freedom_are_those_of_the_full_matrices(numbers):
    rng = np.random.default_rng(1)
    design, outcomes = (
        with_intercept(SUBJECT % 3 == 0, *rng.normal(size=(numbers, len(SUBJECT)))),
        shares(rng),
    )
    fit = regress(design, outcomes, SUBJECT)
    same = SUBJECT[:, None] == SUBJECT
    correlation = fit.linear_model.correlation
    whiten = linalg.inv(linalg.sqrtm(correlation * same + (1 - correlation) * np.eye(len(same))))
    solve = linalg.pinv(whiten @ design)
    rest = np.eye(len(same)) - whiten @ design @ solve
    adjusted = solve @ linalg.inv(linalg.sqrtm(rest * same))
    np.testing.assert_allclose(fit.effect, solve @ whiten @ outcomes, atol=1e-8)
    for column, weights in enumerate(adjusted):
        by_subject = (np.arange(len(SIZES))[:, None] == SUBJECT) * weights @ rest
        error = np.linalg.norm(by_subject @ whiten @ outcomes, axis=0)
        np.testing.assert_allclose(fit.error[column], error, rtol=1e-6)
        spread = by_subject @ by_subject.T
        assert fit.freedom[column] == pytest.approx(np.trace(spread) ** 2 / (spread**2).sum())


def test_two_equal_groups_of_independent_samples_give_the_t_test():
    outcomes, label = np.random.default_rng(2).normal(size=(20, 3)), np.arange(20) % 2
    fit = last_term(with_intercept(label), outcomes, np.arange(20))
    np.testing.assert_allclose(fit.joint_p, stats.ttest_ind(outcomes[::2], outcomes[1::2]).pvalue)


@pytest.mark.parametrize("treated", [3, 6])
def test_random_labels_on_subjects_find_nothing_unless_samples_count_as_subjects(treated):
    rng, found = np.random.default_rng(3), []
    for _ in range(300):
        design, outcomes = with_intercept(rng.permutation(12)[SUBJECT] < treated), shares(rng)
        fits = (last_term(design, outcomes, unit) for unit in (SUBJECT, np.arange(len(SUBJECT))))
        found.append(
            [false_discovery_rates(np.r_[f.joint_p, f.joint_p_of_all]).min() for f in fits]
        )
    right, naive = (np.array(found) <= 0.05).mean(axis=0)
    assert right <= 0.07 and naive > 0.5


def test_intervals_cover_an_effect_that_differs_between_subjects_unless_they_are_ignored():
    rng, covered = np.random.default_rng(4), []
    for _ in range(300):
        time = rng.random(len(SUBJECT))
        outcomes = shares(rng) + (time[:, None] * rng.normal(5, 20, (12, 4))[SUBJECT])
        fits = (
            regress(with_intercept(time), outcomes, it) for it in (SUBJECT, np.arange(len(time)))
        )
        covered.append([np.mean(abs(fit.effect[1] - 5) <= fit.margin[1]) for fit in fits])
    right, naive = np.mean(covered, axis=0)
    assert 0.9 < right < 0.98 and naive < 0.88


def test_false_discovery_rates():
    rates = false_discovery_rates(np.array([0.04, 0.01, 0.9, 0.03]))
    np.testing.assert_allclose(rates, [0.16 / 3, 0.04, 0.9, 0.16 / 3])

"""The regression, against a plain version of its formulas and against known truths."""

import numpy as np
import pytest
from scipy import linalg, stats

from q2_ltnlda.sampler.association.regression import false_discovery_rates, regress

SIZES = [1, 2, 2, 3, 3, 4, 6, 9, 12, 20, 30, 40]
SUBJECT = np.repeat(np.arange(len(SIZES)), SIZES)


def shares(rng):
    """Skewed, mostly near zero, and alike within a subject."""
    usual = rng.dirichlet([0.4] * 4, len(SIZES))[SUBJECT]
    return 100 * (0.7 * usual + 0.3 * rng.dirichlet([0.3] * 4, len(SUBJECT)))


def with_intercept(*columns):
    return np.column_stack([np.ones(len(columns[0])), *columns])


@pytest.mark.parametrize("numbers", [1, 45])
def test_errors_and_freedom_are_those_of_the_full_matrices(numbers):
    rng = np.random.default_rng(1)
    design, outcomes = (
        with_intercept(SUBJECT % 3 == 0, *rng.normal(size=(numbers, len(SUBJECT)))),
        shares(rng),
    )
    fit = regress(design, outcomes, SUBJECT)
    same = SUBJECT[:, None] == SUBJECT
    whiten = linalg.inv(
        linalg.sqrtm(fit.correlation * same + (1 - fit.correlation) * np.eye(len(same)))
    )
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
    fit = regress(with_intercept(label), outcomes, np.arange(20))
    np.testing.assert_allclose(fit.p[1], stats.ttest_ind(outcomes[::2], outcomes[1::2]).pvalue)


@pytest.mark.parametrize("treated", [3, 6])
def test_random_labels_on_subjects_find_nothing_unless_samples_count_as_subjects(treated):
    rng, found = np.random.default_rng(3), []
    for _ in range(300):
        design, outcomes = with_intercept(rng.permutation(12)[SUBJECT] < treated), shares(rng)
        fits = (regress(design, outcomes, unit) for unit in (SUBJECT, np.arange(len(SUBJECT))))
        found.append([false_discovery_rates(np.r_[f.p[1], f.p_of_all[1]]).min() for f in fits])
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

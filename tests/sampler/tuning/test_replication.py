import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from q2_ltnlda.sampler.fitting.replication import split_subjects
from q2_ltnlda.sampler.results.agreement import agreement

from q2_ltnlda.sampler import InputError, LTNLDAWarning, Schedule, choose_k_c, fit_ltnlda
from q2_ltnlda.sampler.api.tuning import score_partition
from q2_ltnlda.sampler.results.tuning import TrialReplication
from q2_ltnlda.sampler.tuning.collating import collate
from q2_ltnlda.sampler.tuning.finest import recommend

from ..people import people

TABLE, TREE, _, _ = people()
GRID = ([2, 3, 4], [5])


def codes(result):
    return [notice.code for notice in result.notices]


@pytest.fixture(scope="module")
def tuning():
    return choose_k_c(TABLE, TREE, *GRID, random_seed=1)


def test_auto_takes_replication_finds_k_and_says_so(tuning):
    choice = tuning.recommendation
    assert (choice.k, choice.criterion, choice.replicates) == (3, "replication", True)
    assert choice.effective_reads == tuning.settings.effective_reads < 2000
    assert choice.reason.startswith("The criterion is replication")
    assert len(tuning.table) == 2 * 3 * 4 and (tuning.table["perplexity"] > 1).all()
    assert "repeated-measures" not in codes(tuning)


def test_a_small_study_falls_back_on_perplexity_and_says_so():
    choice = choose_k_c(TABLE[:9], TREE, [2], [5], schedule=Schedule(5, 5, 1, 1, 1)).recommendation
    assert (choice.criterion, choice.replicates) == ("perplexity", None)
    assert "the study has 9 samples" in choice.reason
    with pytest.raises(InputError, match="needs at least 4"):
        choose_k_c(TABLE[:3], TREE, criterion="replication")


def test_partitions_and_threads_do_not_change_the_numbers(tuning):
    parts = [
        score_partition(TABLE, TREE, n, 4, *GRID, random_seed=1, n_threads=2) for n in (3, 1, 4, 2)
    ]
    joined = collate(parts)
    assert joined.table.equals(tuning.table) and joined.replication == tuning.replication


def test_replication_depends_on_neither_the_seed_nor_the_rest_of_the_grid(tuning):
    alone = choose_k_c(TABLE, TREE, [3], [5], random_seed=2).replication
    assert alone == tuple(point for point in tuning.replication if point.k == 3)


def test_where_nothing_replicates_it_says_so():
    table, tree, _, _ = people(k=1, noise=0.3)
    with pytest.warns(LTNLDAWarning, match="no K and C that was tried replicates"):
        choice = choose_k_c(table, tree, [3, 4], [5], random_seed=1).recommendation
    assert choice.replicates is False and choice.headline.startswith("No recommendation")


def test_peculiarities_of_subjects_seem_to_replicate_only_without_groups():
    table, tree, _, groups = people(k=1, subjects=4, visits=12)
    settings = {"criterion": "replication", "random_seed": 1}
    grouped, loose = (
        choose_k_c(table, tree, [4], [5], groups=g, **settings) for g in (groups, None)
    )
    assert (grouped.recommendation.replicates, loose.recommendation.replicates) == (False, True)


def test_repeated_measures_without_groups_are_warned_of():
    table, tree, _, groups = people(subjects=16, visits=3)
    for given_groups, is_warned in ((None, True), (groups, False)):
        tuning = choose_k_c(table, tree, [2], [5], groups=given_groups, random_seed=1)
        assert ("repeated-measures" in codes(tuning)) == is_warned


@pytest.mark.parametrize("k", [3, 5])
def test_a_fit_rates_each_subcommunity_and_names_those_that_fail(k):
    settings = {"schedule": Schedule(100, 20, 8, 1, 4), "effective_reads": "auto", "random_seed": 1}
    model = fit_ltnlda(TABLE, TREE, k, check_replication=True, **settings)
    weak = [n for n, r in zip(model.subcommunity_ids, model.replication.by_subcommunity) if r < 0.5]
    named = [
        name for each in model.notices if each.code == "does-not-replicate" for name in each.ids
    ]
    assert named == weak and bool(weak) == (k == 5)


@given(st.lists(st.integers(1, 5), min_size=4, max_size=30), st.integers(0, 9))
def test_a_subject_stays_within_one_half(visits, number):
    subject = np.repeat(np.arange(len(visits)), visits)
    first, second = (set(subject[rows]) for rows in split_subjects(subject, number))
    assert not first & second and abs(len(first) - len(second)) <= 1
    assert len(first | second) == len(visits)


def test_agreement_is_corrected_for_chance():
    rng = np.random.default_rng(1)
    flat, other = rng.dirichlet([500] * 3, (2, 300))
    assert agreement(flat, other).distance < 0.03 and abs(agreement(flat, other).overall) < 0.1
    by_chance = np.abs(flat[:, None] - flat[::-1]).mean(axis=(0, 1))
    expected = 1 - np.abs(flat - flat[::-1]).mean(axis=0) / by_chance
    np.testing.assert_allclose(agreement(flat, flat[::-1]).by_subcommunity, expected, atol=1e-9)


@pytest.mark.parametrize(
    ("ratings", "chosen"),
    [
        ({(2, 5): 0.95, (3, 5): 0.6, (4, 5): 0.2}, (3, 5)),
        ({(3, 5): 0.9, (4, 5): 0.3, (5, 5): 0.8, (6, 5): 0.1}, (5, 5)),
        ({(4, 5): 0.2, (4, 40): 0.9, (6, 5): 0.65, (6, 40): 0.1}, (4, 40)),
        ({(3, 5): 0.8, (3, 15): 0.81, (3, 40): 0.6}, (3, 5)),
    ],
    ids=["two-sets-no-standard", "past-a-gap", "far-from-the-best", "finer-c"],
)
def test_the_finest_that_replicates(ratings, chosen):
    points = [TrialReplication(*at, (r,) * 4, (r,) * 4, (0.1,) * 4) for at, r in ratings.items()]
    choice = recommend(points)[0]
    assert (choice.k, choice.c) == chosen

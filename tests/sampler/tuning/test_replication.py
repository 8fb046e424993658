import numpy as np
import pytest

from q2_ltnlda.sampler import InputError, LTNLDAWarning, Schedule, choose_k_c, simulate
from q2_ltnlda.sampler.api.tuning import score_partition
from q2_ltnlda.sampler.results.tuning import TrialReplication
from q2_ltnlda.sampler.tuning.collating import collate
from q2_ltnlda.sampler.tuning.finest import recommend

from ..people import people, renamed, rival_sisters

TABLE, TREE, _, _ = people()
GRID = ([2, 3, 4], [5])


def codes(result):
    return [notice.code for notice in result.notices]


@pytest.fixture(scope="module")
def tuning():
    return choose_k_c(TABLE, TREE, *GRID, random_seed=1)


def test_auto_takes_replication_and_says_so(tuning):
    choice = tuning.recommendation
    assert (choice.criterion, choice.replicates) == ("replication", True)
    # Of the true three all replicate. A fourth is within the tie, and is left for the fit to mark.
    found = [round(np.mean(point.replicating)) for point in tuning.replication if point.c]
    assert found == [1, 3, 3] and choice.k == 4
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


def test_a_rating_depends_on_the_seed_but_not_on_the_rest_of_the_grid(tuning):
    alone, other = (choose_k_c(TABLE, TREE, [3], [5], random_seed=s).replication for s in (1, 2))
    assert alone == tuple(point for point in tuning.replication if point.k == 3) != other
    assert other[0].rating == pytest.approx(alone[0].rating, abs=0.05)


@pytest.mark.parametrize("criterion", ["replication", "perplexity"])
def test_the_names_and_order_of_samples_and_subjects_play_no_part(criterion):
    table, tree, _, groups = people(subjects=12, visits=2)
    settings = {"criterion": criterion, "schedule": Schedule(5, 5, 1, 1, 2), "random_seed": 1}
    first, second = (
        choose_k_c(each, tree, [2, 3], [5], groups=subjects, **settings)
        for each, subjects in ((table, groups), renamed(table, groups))
    )
    assert first.replication == second.replication and first.table.equals(second.table)


def test_c_does_not_swallow_relatives_that_lead_different_samples():
    choice = choose_k_c(*rival_sisters(), [2, 3, 4], [1, 5], random_seed=1).recommendation
    assert (choice.k, choice.c) == (3, 1) and "would swallow" in choice.reason


@pytest.mark.parametrize(("k", "seed"), [(3, 102), (4, 103)])
def test_relatives_that_stand_in_for_each_other_are_no_subcommunities(k, seed):
    study = simulate(k, random_seed=seed)
    tuning = choose_k_c(study.table, study.tree, range(2, 7), [1, 5], random_seed=1)
    assert (tuning.recommendation.k, tuning.recommendation.c) == (k, 5)
    # Without the lower tree they would pass for one.
    explained = {(point.k, point.c): np.mean(point.explained) for point in tuning.replication}
    assert explained[k + 1, 1] - explained[k, 1] > 0.01 > explained[k + 1, 5] - explained[k, 5]


def test_a_quick_fit_is_scored_as_a_sampled_one_is():
    study, short = simulate(2, samples=30, reads=2000, random_seed=1), Schedule(50, 20, 2, 1, 2)
    quick, sampled = (
        choose_k_c(study.table, study.tree, [2], [5], schedule=short, criterion=by, random_seed=1)
        .table.groupby("model")["perplexity"]
        .mean()
        for by in ("replication", "perplexity")
    )
    np.testing.assert_allclose(quick, sampled, rtol=0.03)
    assert quick["ltn-lda"] < quick["lda"]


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


def point(k, c, mean, explained=None, swallowed_at=None):
    """By default each subcommunity explains plenty."""
    twice = [(value,) * 2 for value in (0.0, mean, 0.1, mean, k - 1, explained or k / 20)]
    return TrialReplication(k, c, *twice, swallowed_at)


@pytest.mark.parametrize(
    ("points", "chosen"),
    [
        ([(2, 5, 0.95), (10, 5, 0.7), (16, 5, 0.5)], (10, 5)),
        ([(3, 5, 0.9), (4, 5, 0.5), (5, 5, 0.7), (6, 5, 0.4)], (5, 5)),
        ([(3, 5, 0.9, 0.8), (4, 5, 0.9, 0.805)], (3, 5)),
        ([(4, 1, 0.9), (4, 5, 0.8), (4, 15, 0.85)], (4, 5)),
        ([(4, 5, 0.6), (4, 15, 0.9)], (4, 15)),
        ([(4, 5, 0.6, None, 15), (4, 15, 0.9)], (4, 5)),
        ([(4, 1, 0.7, None, 5), (4, 3, 0.6), (4, 5, 0.9)], (4, 3)),
        ([(4, 5, 0.7), (9, 5, 0.4), (4, 15, 0.7), (9, 15, 0.8)], (4, 5)),
        ([(1, 5, 0.0), (2, 5, 0.6)], (2, 5)),
        ([(5, 5, 0.7), (13, 5, 0.51)], (13, 5)),
        ([(3, 5, 0.9), (4, 5, 0.7)], (3, 5)),
        ([(16, 5, 0.55), (16, 15, 0.6)], (16, 15)),
    ],
    ids=[
        *("a-weak-one-vetoes-none", "past-a-dip", "a-spare-one", "the-papers-c-in-a-tie"),
        *("a-clearly-better-c", "unless-it-swallows", "below-the-papers-c", "lone-clades"),
        *("one-is-no-rival", "a-slow-fall", "a-clear-peak", "a-better-c-for-many"),
    ],
)
def test_the_finest_that_is_supported(points, chosen):
    choice = recommend([point(*each) for each in points])[0]
    assert (choice.k, choice.c) == chosen

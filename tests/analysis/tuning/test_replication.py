import numpy as np
import pandas as pd
import pytest

from q2_ltnlda import (
    InputError,
    LTNLDAWarning,
    Schedule,
    choose_k_c,
    fit_ltnlda,
    simulate,
    tree_from_taxonomy,
)
from q2_ltnlda.analysis.tuning.choosing import choose
from q2_ltnlda.analysis.tuning.collating import collate
from q2_ltnlda.api.tuning import score_partition
from q2_ltnlda.results.tuning import TrialReplication

from ...people import people, renamed, shuffled

TABLE, TREE, _, _ = people()
GRID = ([2, 3, 4], [5])


def codes(result):
    return [notice.code for notice in result.notices]


@pytest.fixture(scope="module")
def tuning():
    return choose_k_c(TABLE, TREE, *GRID, random_seed=1)


def test_prediction_finds_the_true_three_and_says_so(tuning):
    choice = tuning.recommendation
    assert (choice.criterion, choice.replicates, choice.k) == ("prediction", True, 3)
    assert [round(np.mean(it.replicating)) for it in tuning.replication if it.c][1:] == [3, 3]
    assert choice.effective_reads == tuning.settings.effective_reads < 2000
    assert choice.reason.startswith("3 subcommunities are the fewest that predict other subjects")
    assert "--p-criterion" not in choice.reason
    assert len(tuning.table) == 2 * 3 * 4 and (tuning.table["perplexity"] > 1).all()
    assert tuning.notices == ()


@pytest.mark.parametrize("samples", [14, 29, 30, 31])
def test_one_rule_serves_every_size(samples):
    choice = choose_k_c(TABLE[:samples], TREE, random_seed=1).recommendation
    assert (choice.criterion, choice.k, choice.c) == ("prediction", 3, 0)


def test_a_shuffled_study_predicts_nothing(tuning):
    found = choose_k_c(shuffled(TABLE), TREE, *GRID, random_seed=1)
    best = [max(np.mean(it.explained) for it in each.replication) for each in (found, tuning)]
    assert best[0] < 0.05 < 0.3 < best[1]
    assert found.recommendation.k == 2 and "than chance" in found.recommendation.reason


def test_a_study_too_small_for_the_rule_is_warned_of():
    with pytest.warns(LTNLDAWarning, match="9 are too few to choose K"):
        choose_k_c(TABLE[:9], TREE, [2], [5], random_seed=1)
    with pytest.raises(InputError, match="Add samples"):
        choose_k_c(TABLE[:1], TREE)


@pytest.mark.parametrize("subjects", [1, 3])
def test_too_few_subjects_are_warned_of(subjects):
    table, tree, _, groups = people(subjects=subjects, visits=12)
    found = choose_k_c(table, tree, [2, 3, 4], groups=groups, random_seed=1)
    assert "too-few-subjects" in codes(found) and found.recommendation.k == 3


@pytest.mark.parametrize(("k_values", "remedy"), [([1, 2], "larger"), ([5, 6], "smaller")])
def test_k_at_the_edge_of_the_grid_is_warned_of(k_values, remedy):
    with pytest.warns(LTNLDAWarning, match=f"Try {remedy} k_values"):
        assert "k-at-edge" in codes(choose_k_c(TABLE, TREE, k_values, random_seed=1))


def test_the_released_name_of_the_criterion_still_serves(tuning):
    again = choose_k_c(TABLE, TREE, *GRID, criterion="replication", random_seed=1)
    assert again.recommendation == tuning.recommendation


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


@pytest.mark.parametrize("criterion", ["prediction", "perplexity"])
def test_the_names_and_order_of_samples_and_subjects_play_no_part(criterion):
    table, tree, _, groups = people(subjects=12, visits=2)
    settings = {"criterion": criterion, "schedule": Schedule(5, 5, 1, 1, 2), "random_seed": 1}
    first, second = (
        choose_k_c(each, tree, [2, 3], [5], groups=subjects, **settings)
        for each, subjects in ((table, groups), renamed(table, groups))
    )
    assert first.replication == second.replication and first.table.equals(second.table)


def test_taxa_that_dominate_samples_keep_their_subcommunities(monkeypatch):
    rng, names = np.random.default_rng(1), [f"k__B;g__G{max(at, 3)};s__s{at}" for at in range(30)]
    # Four sister species each fill some samples, and have no company to predict.
    shares = np.vstack([0.97 * np.eye(4, 30) + 0.001, np.r_[np.zeros(4), np.full(26, 1 / 26)]])
    counts = [rng.multinomial(2000, row) for row in rng.dirichlet([0.05] * 5, 150) @ shares]
    table = pd.DataFrame(counts, columns=names)
    tree = tree_from_taxonomy(table=table)
    k = choose_k_c(table, tree, random_seed=1).recommendation.k
    model = fit_ltnlda(table, tree, k, "auto", effective_reads="auto", random_seed=1)
    assert k == 5 and set(model.average_composition.idxmax(axis=1)) > set(names[:4])
    monkeypatch.setattr("q2_ltnlda.analysis.division.genera.DOMINATED_SAMPLES", 1)
    assert choose_k_c(table, tree, random_seed=1).recommendation.k < 5


@pytest.mark.parametrize(("k", "seed"), [(3, 102), (4, 103)])
def test_relatives_that_stand_in_for_each_other_are_no_subcommunities(k, seed):
    study = simulate(k, random_seed=seed)
    assert choose_k_c(study.table, study.tree, random_seed=1).recommendation.k == k


def test_a_quick_fit_is_scored_as_a_sampled_one_is():
    study, short = simulate(2, samples=30, reads=2000, random_seed=1), Schedule(50, 20, 2, 1, 2)
    quick, sampled = (
        choose_k_c(study.table, study.tree, [2], [5], schedule=short, criterion=by, random_seed=1)
        .table.groupby("model")["perplexity"]
        .mean()
        for by in ("prediction", "perplexity")
    )
    np.testing.assert_allclose(quick, sampled, rtol=0.03)
    assert quick["ltn-lda"] < quick["lda"]


def test_where_nothing_replicates_it_says_so():
    table, tree, _, _ = people(k=1, noise=0.3)
    with pytest.warns(LTNLDAWarning, match="typically agree on none"):
        choice = choose_k_c(table, tree, [3, 4], [5], random_seed=1).recommendation
    assert choice.replicates is False and choice.headline.startswith("No recommendation")


def test_peculiarities_of_subjects_seem_to_replicate_only_without_groups():
    table, tree, _, groups = people(k=1, subjects=4, visits=12)
    settings = {"random_seed": 1}
    grouped, loose = (
        choose_k_c(table, tree, [4], [5], groups=g, **settings) for g in (groups, None)
    )
    assert (grouped.recommendation.replicates, loose.recommendation.replicates) == (False, True)


def test_repeated_measures_without_groups_are_warned_of():
    table, tree, _, groups = people(subjects=16, visits=3)
    for given_groups, is_warned in ((None, True), (groups, False)):
        tuning = choose_k_c(table, tree, [2], [5], groups=given_groups, random_seed=1)
        assert ("repeated-measures" in codes(tuning)) == is_warned


def point(k, c, predicted, dominant=0):
    return TrialReplication(k, c, (0,), (0,), (0,), explained=(predicted,), dominant=(dominant,))


@pytest.mark.parametrize(
    ("points", "samples", "chosen"),
    [
        ([(2, 0, 0.2), (5, 0, 0.295), (12, 0, 0.3)], 1000, (5, 0)),
        ([(2, 0, 0.2), (3, 0, 0.19), (6, 0, 0.3)], 1000, (6, 0)),
        ([(3, 0, 0.3), (12, 0, 0.34)], 1000, (12, 0)),
        ([(3, 0, 0.3), (12, 0, 0.34)], 20, (3, 0)),
        ([(2, 0, 0.3, 1), (4, 0, 0.3, 3), (5, 0, 0.3, 3)], 1000, (4, 0)),
        ([(2, 0, 0.001), (12, 0, 0.01)], 10_000, (2, 0)),
        ([(4, 1, 0.298), (4, 5, 0.3), (6, 1, 0.3)], 1000, (4, 5)),
    ],
    ids=[
        "a-plateau",
        "past-a-dip",
        "a-slow-rise",
        "noise",
        "dominant-taxa",
        "chance",
        "the-better-c",
    ],
)
def test_the_fewest_that_do_about_as_well(points, samples, chosen):
    found = choose([point(*each) for each in points], samples, None).chosen
    assert (found.k, found.c) == chosen


def rated(scores, ratings):
    return [
        TrialReplication(k, 0, (0,), (0,), (0,), (rating,), explained=(score,), dominant=(0,))
        for k, (score, rating) in enumerate(zip(scores, ratings), 2)
    ]


@pytest.mark.parametrize(
    ("scores", "ratings", "by_prediction", "chosen"),
    [
        ([0.1, 0.2, 0.3, 0.3], [0.9, 0.8, 0.7, 0.7], 4, 4),
        ([0.2, 0.24, 0.27, 0.3], [0.9, 0.5, 0.65, 0.4], 5, 4),
        ([0.17, 0.2, 0.25, 0.3], [0.9, 0.5, 0.4, 0.3], 5, 3),
        ([0.1, 0.2, 0.3, 0.3], [0.4, 0.65, 0.55, 0.4], 4, 4),
        ([0.1, 0.2, 0.288, 0.3], [0.6, 0.6, 0.7, 0.62], 5, 4),
        ([0.2, 0.24, 0.27, 0.3], [0.2, 0.33, 0.35, 0.36], 5, 3),
        ([0.1, 0.295, 0.3, 0.3], [0.8, 0.9, 0.98, 0.93], 3, 4),
        ([0.001, 0.002, 0.01, 0.01], [0.9, 0.95, 0.98, 0.99], 2, 2),
    ],
    ids=[
        "all-well",
        "past-a-dip",
        "two-is-too-coarse",
        "one-adds-much",
        "a-weak-last-one",
        "none-reaches-it",
        "habitats",
        "chance",
    ],
)
def test_no_more_than_replicate(scores, ratings, by_prediction, chosen):
    choice = choose(rated(scores, ratings), 10_000, 0.6)
    assert (choice.finest.k, choice.chosen.k) == (by_prediction, chosen)


def test_an_alpha_that_prediction_does_not_use_is_not_recorded():
    table, tree, _, _ = people(subjects=30)
    plain, given = (
        choose_k_c(table, tree, [2, 3], priors=it, random_seed=1) for it in (None, {"alpha": 5})
    )
    assert given.replication == plain.replication and given.settings == plain.settings

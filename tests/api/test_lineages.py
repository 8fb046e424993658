"""Proportions, a second cohort, and reads divided among subcommunities."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from q2_ltnlda import (
    InputError,
    InputPolicy,
    LTNLDAWarning,
    Schedule,
    assign_reads,
    choose_k_c,
    fit_ltnlda,
    matched_distance,
    perplexity,
    predict,
    tree_from_taxonomy,
)
from q2_ltnlda.data.taxonomy.relatives import Relatives

IDS = [f"k__Bacteria; p__P{at // 6}; f__F{at // 3}; g__G{at}" for at in range(12)]
RNG = np.random.default_rng(1)
TRUTH = RNG.dirichlet([0.5, 0.5], 30)
MIXED = TRUTH @ np.kron(np.eye(2), np.arange(1, 7) / 21)
COUNTS = pd.DataFrame(
    [RNG.multinomial(5000, row) for row in MIXED], [f"s{n}" for n in range(30)], IDS
)
TREE = tree_from_taxonomy(table=COUNTS)
SHORT = {"schedule": Schedule(120, 20, 12, 2, 4), "random_seed": 1}


@pytest.fixture(scope="module")
def model():
    return fit_ltnlda(COUNTS, TREE, 2, 4, **SHORT)


@pytest.mark.parametrize("whole", [1, 100, 0.6, 93])
def test_proportions_give_what_counts_give_at_the_same_limit(whole):
    counted, found = (
        fit_ltnlda(table, TREE, 2, 4, effective_reads=300, **SHORT)
        for table in (COUNTS, COUNTS * whole / 5000)
    )
    assert matched_distance(found.abundance, counted.abundance) < 0.01
    assert set(found.sample_reads) == {300}
    assert ("scaled to 100%" in found.notices[0].message) == (whole not in (1, 100))


def test_with_no_limit_the_depth_is_assumed_and_nothing_rare_is_lost(model):
    shares = COUNTS / 5000
    shares[IDS[0]] = 1e-12
    with pytest.warns(LTNLDAWarning, match="assumed to be worth 10,000 reads"):
        fitted = fit_ltnlda(shares, TREE, 2, 4, **SHORT)
    assert fitted.settings.effective_reads == 10_000 and IDS[0] in fitted.feature_ids
    with pytest.warns(LTNLDAWarning, match="assumed to be worth 10,000 reads"):
        assert matched_distance(predict(COUNTS / 50, model, **SHORT), model.abundance) < 0.02


@pytest.mark.parametrize("criterion", ["replication", "perplexity"])
def test_the_tuning_takes_proportions(criterion):
    settings = {"criterion": criterion, "folds": 2, "schedule": Schedule(30, 5, 4, 1, 2)}
    choice = choose_k_c(COUNTS / 50, TREE, [2], [4], **settings, random_seed=1).recommendation
    assert 1000 < choice.effective_reads <= 10_000


@pytest.mark.parametrize("action", [perplexity, assign_reads])
def test_proportions_are_refused_where_reads_are_needed(model, action):
    with pytest.raises(InputError, match="predict do take proportions"):
        action(COUNTS / 5000, model)


@pytest.mark.parametrize(("old", "new"), [("; ", "|"), ("k__", "d__"), (r"\w__", ""), ("__", ":")])
def test_a_cohort_in_another_dialect_gets_the_same_numbers(model, old, new):
    respelled = COUNTS.set_axis(COUNTS.columns.str.replace(old, new, regex=True), axis=1)
    assert predict(respelled, model, **SHORT).equals(predict(COUNTS, model, **SHORT))


def test_unseen_lineages_are_counted_with_their_relatives_and_reported(model):
    other = COUNTS.rename(columns={name: name + "x" for name in IDS[1:6]})
    with pytest.warns(LTNLDAWarning, match="nearest known relatives"):
        found = predict(other, model, **SHORT)
    assert matched_distance(found, TRUTH) < 0.05
    shares = pd.Series(found.attrs["share-counted-with-relatives"])
    np.testing.assert_allclose(shares, COUNTS[IDS[1:6]].sum(axis=1) / 5000)
    dropped = predict(COUNTS.drop(columns=IDS[1:6]), model, **SHORT)
    assert matched_distance(dropped, TRUTH) > 0.15


@pytest.mark.parametrize(
    ("lineage", "nearest"),
    [
        ("k__Bacteria|p__P0|f__F0|g__G1", ((1,), "same")),
        ("k__Bacteria;p__Renamed;f__F0;g__G1", ((1,), "renamed")),
        ("k__Bacteria;p__P0;f__F0;g__G1;s__G1_new", ((1,), "within")),
        ("k__Bacteria;p__P0;f__F1;g__G1", ((1,), "renamed")),
        ("k__Bacteria;p__P0;f__F1;g__New", ((3, 4, 5), "relatives")),
        ("k__Archaea;p__New", ((), "unseen")),
    ],
)
def test_the_nearest_relatives(lineage, nearest):
    assert Relatives(IDS).nearest(lineage) == nearest


def test_one_samples_loss_is_named_however_small_the_tables(model):
    table = COUNTS.assign(stranger=0)
    table.loc["s3"] = [2, *[0] * 11, 1500]
    with pytest.warns(LTNLDAWarning, match=r"up to 99.9%.*\(1 sample: 's3'\)"):
        predict(table, model, **SHORT)
    with pytest.warns(LTNLDAWarning, match=r"no tip in the tree \(1 sample: 's3'\)"):
        fit_ltnlda(table, TREE, 2, policy=InputPolicy("drop"), **SHORT)


def test_assigned_reads_keep_every_total_and_follow_the_abundances(model):
    table = COUNTS.assign(stranger=0)
    table.loc["empty"], table.loc["foreign"] = 0, [*[0] * 12, 7]
    table.loc["s0"] = 3 * table.loc["s1"]
    counts, labels = assign_reads(table, model)
    assert counts.sum(axis=1).equals(table.sum(axis=1)) and counts.loc["foreign", "unassigned"] == 7
    np.testing.assert_allclose(counts.iloc[1:30, :2], 5000 * model.abundance[1:], atol=1)
    np.testing.assert_allclose(counts.iloc[0, :2] / 15_000, model.abundance.loc["s1"], atol=0.02)
    assert list(labels.index) == list(counts) and labels.iloc[0].startswith("subcommunity-1: G")


@pytest.mark.parametrize("has_digests", [True, False])
def test_a_sample_with_a_fitted_ones_id_and_total_is_not_taken_for_it(model, has_digests):
    model = model if has_digests else replace(model, sample_digests=None)
    others = COUNTS.iloc[::-1].set_axis(COUNTS.index)
    assert matched_distance(assign_reads(others, model)[0] / 5000, TRUTH[::-1]) < 0.03
    np.testing.assert_allclose(assign_reads(COUNTS, model)[0], 5000 * model.abundance, atol=1)


def test_a_lack_of_memory_is_not_swallowed(model, monkeypatch):
    monkeypatch.setattr("q2_ltnlda.core.memory.available_bytes", lambda: 0)
    with pytest.raises(InputError, match="more memory"):
        assign_reads(COUNTS.rename(index={"s0": "new"}), model)


def test_assigning_estimated_counts_advises_no_flag_that_it_lacks(model):
    with pytest.raises(InputError, match="round estimated ones") as caught:
        assign_reads(COUNTS + 0.5, model)
    assert "fractional-counts" not in str(caught.value)

"""What is a group, given the batches, and what is noticed without them."""

import numpy as np
import pandas as pd
import pytest
from scipy import sparse

from q2_ltnlda import LTNLDAWarning, coarsen, fit_lda, fit_ltnlda
from q2_ltnlda.analysis.batches.suspicion import about_unnamed_batches
from q2_ltnlda.analysis.replication.halves import are_enough_to_halve, split_batches

from ...people import people
from .biased import contaminated, in_batches, only_bias, redrawn

FIT = {"effective_reads": 400, "check_replication": True, "random_seed": 1}


@pytest.mark.parametrize("count", [2, 4])
def test_a_bias_makes_groups_only_for_a_fit_that_is_not_told_of_the_batches(count):
    table, run, tree = only_bias(count)
    blind, told = (fit_ltnlda(table, tree, count, batches=it, **FIT) for it in (None, run))
    assert (blind.standing["kind"] == "group").sum() >= 2
    assert "group" not in set(told.standing["kind"]) and told.abundance.equals(blind.abundance)
    assert told.replication.between_batches == (count == 4)
    assert (told.standing["between-batches"] > 0.8).all()
    assert told.standing["found-in-batches"].median() == 1


def test_real_groups_stay_groups_at_every_level():
    table, *_ = people(subjects=160, noise=0.4)
    table, run, _ = in_batches(table, 4, spread=0.3)
    model = fit_lda(table[::-1], 3, effective_reads=400, batches=run, random_seed=1)
    assert list(np.array(model.batches.names)[model.batches.number]) == list(run[::-1])
    for standing in (model.standing, coarsen(model, 2).standing):
        assert set(standing["kind"]) == {"group"} and set(standing["found-in-batches"]) == {4}
        assert (standing["between-batches"] < 0.1).all()


def test_halves_share_no_batch_and_no_subject_and_each_has_both_kinds_of_batch():
    batch = np.arange(120) // 20
    subject, counts = (np.arange(120) + 1) // 3, sparse.csr_matrix(np.eye(2)[batch // 4] + 0.1)
    splits = [split_batches(counts, subject, batch, np.random.default_rng(it)) for it in range(20)]
    for one, other in splits:
        assert not set(batch[one]) & set(batch[other]) and len(one) + len(other) > 110
        assert not set(subject[one]) & set(subject[other])
    assert sum(min(batch[rows].max() for rows in split) >= 4 for split in splits) >= 18


@pytest.mark.parametrize(
    ("sizes", "expected"), [([9, 9, 9], False), ([5, 5, 5, 9], True), ([2, 2, 2, 30], False)]
)
def test_batches_are_halved_if_they_are_several_and_none_is_most_of_the_study(sizes, expected):
    assert are_enough_to_halve(np.repeat(range(-1, len(sizes)), [50, *sizes])) == expected


def test_awkward_batches_are_warned_of_and_lose_no_sample():
    table, tree, _, _ = people()
    run = in_batches(table, 2)[1].replace({"run1": "run2"}).drop("s000")
    run["s001"] = "alone"
    with pytest.warns(LTNLDAWarning) as caught:
        model = fit_ltnlda(table, tree, 3, batches=run, **FIT)
    assert {"missing-batch", "lone-batch"} <= {notice.code for notice in model.notices}
    assert len(caught) >= 2 and list(model.batches.number[:4]) == [-1, -1, 0, 1]
    with pytest.warns(LTNLDAWarning, match="only the value 'same'"):
        plain = fit_ltnlda(table, tree, 3, batches=pd.Series("same", table.index), **FIT)
    assert plain.batches is None and plain.abundance.equals(model.abundance)


def test_a_kits_taxa_are_named_if_they_follow_the_depth():
    table, tree, kit = contaminated()
    with pytest.warns(LTNLDAWarning, match="decontam in q2-quality-control") as caught:
        fit_ltnlda(table, tree, 4, **FIT)
    assert all(name in str(caught[-1].message) for name in kit)
    rarefied = redrawn(table, table, 500)
    for each in (contaminated(follows_depth=False)[0], rarefied, table.div(table.sum(axis=1), 0)):
        assert "follows-depth" not in {it.code for it in fit_ltnlda(each, tree, 4, **FIT).notices}


def test_a_column_is_named_if_it_is_called_as_batches_are_and_explains_much():
    table, run, tree = only_bias(4)
    model = fit_ltnlda(table, tree, 4, batches=run, **FIT)
    columns = {"SeqRun": run, "diet": run, "plate": run.sample(frac=1, random_state=1).to_numpy()}
    metadata = pd.DataFrame({**columns, "kit_lot": run < "run2", "batch": table.index})

    def named(given):
        return [it.ids[0] for it in about_unnamed_batches(model.abundance, metadata, given)]

    assert named(None) == ["SeqRun", "kit_lot"] and named(model.batches) == []

"""correct_batches removes a bias, and nothing else."""

import warnings

import biom
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import array_shapes, arrays
from scipy import sparse

from q2_ltnlda import InputError, LTNLDAWarning, correct_batches
from q2_ltnlda.analysis.batches import correcting

from ...people import people
from .biased import in_batches, redrawn

CLEAN, _, TRUTH, _ = people(subjects=240)
TABLE, RUN, BIAS = in_batches(CLEAN, 2)
HABITAT = pd.Series(TRUTH.argmax(axis=1), CLEAN.index, name="habitat").map("abc".__getitem__)
SKEWED = ((HABITAT == "a") ^ (np.arange(240) % 7 == 0)).map({True: "x", False: "y"}).rename("run")


def moved(one, other):
    return (one - other).abs().sum(axis=1).mean() / 40_000


def gap(table):
    means = table.groupby(RUN).mean()
    return moved(means[:1], means[1:].to_numpy())


def test_the_batches_meet_and_each_sample_keeps_its_total_and_its_zeros():
    found = correct_batches(TABLE, RUN)
    assert gap(TABLE) > 0.3 and gap(found) < 0.08
    assert found.sum(axis=1).equals(TABLE.sum(axis=1)) and (found == 0).equals(TABLE == 0)
    assert found.index.equals(TABLE.index) and found.columns.equals(TABLE.columns)


def test_batches_that_differ_only_in_their_kinds_of_sample_are_left_nearly_alone(monkeypatch):
    assert moved(correct_batches(CLEAN, SKEWED), CLEAN) < 0.04
    assert moved(correct_batches(CLEAN, SKEWED, HABITAT), CLEAN) < 0.02
    monkeypatch.setattr(correcting, "find_strata", lambda shares, batch, kept: 0 * kept)
    assert moved(correct_batches(CLEAN, SKEWED), CLEAN) > 0.1


def test_a_factor_that_few_samples_support_is_shrunk(monkeypatch):
    few = CLEAN[:16]
    assert moved(correct_batches(few, RUN), few) < 0.02
    monkeypatch.setattr("q2_ltnlda.analysis.batches.factors._shrunk", lambda log, variance: log)
    assert moved(correct_batches(few, RUN), few) > 0.05


def test_keep_saves_a_difference_that_one_batch_has_most_of():
    feature, is_treated = CLEAN.sum().idxmax(), pd.Series(np.arange(240) % 10, CLEAN.index) % 2 == 1
    is_treated ^= np.arange(240) % 10 < 2
    table = CLEAN.copy()
    table.loc[is_treated, feature] *= 4
    unbiased, table = redrawn(table, table), redrawn(table, table * BIAS[np.arange(240) % 2])

    def effect(counts):
        odds = np.log(counts[feature] / (20_000 - counts[feature]))
        return odds[is_treated].mean() - odds[~is_treated].mean()

    assert effect(correct_batches(table, RUN, is_treated)) == pytest.approx(effect(unbiased), 0.1)
    assert effect(correct_batches(table, RUN)) < 0.85 * effect(unbiased)


def test_names_and_order_play_no_part():
    other = TABLE.iloc[::-1, ::-1].rename(columns=lambda name: name[::-1])
    found = correct_batches(other, RUN.map({"run0": "z", "run1": "a"}))
    assert (found.to_numpy()[::-1, ::-1] == correct_batches(TABLE, RUN).to_numpy()).all()


def test_proportions_and_biom_tables_come_back_as_they_went_in():
    counts = correct_batches(TABLE, RUN)
    np.testing.assert_allclose(correct_batches(TABLE / 200, RUN), counts / 200, atol=0.1)
    table = biom.Table(TABLE.T.to_numpy(), list(TABLE.columns), list(TABLE.index))
    assert (counts == correct_batches(table, RUN).to_dataframe(dense=True).T).all(axis=None)


def test_a_sample_with_no_batch_or_alone_in_one_is_named_and_left_as_it_is():
    table, run = TABLE.copy(), RUN.copy()
    table.loc["s003"], run["s000"], run["s001"] = 0, "not provided", "rnu1"
    with pytest.warns(LTNLDAWarning) as caught:
        found = correct_batches(table, run.drop("s002"))
    missing, lone = (str(each.message) for each in caught)
    assert "'s000', 's002'" in missing and "'rnu1'" in lone and "'s001'" in lone
    assert found[:4].equals(table[:4]) and moved(found[4:], table[4:]) > 0.1


@pytest.mark.parametrize(
    ("values", "reason"),
    [("one", "only the value 'one'"), (np.nan, "no values"), (TABLE.index, "several samples")],
)
def test_a_column_with_nothing_to_compare_changes_nothing(values, reason):
    with pytest.warns(LTNLDAWarning, match=reason):
        assert correct_batches(TABLE, pd.Series(values, TABLE.index)).equals(TABLE)


def test_a_batch_from_another_habitat_is_left_alone_and_the_rest_are_corrected():
    strangers = CLEAN[:60].add_prefix("other-").rename(index="x{}".format)
    table = pd.concat([TABLE, strangers]).fillna(0).astype(int)
    with pytest.warns(LTNLDAWarning, match="'soil'. They have too little in common"):
        found = correct_batches(table, RUN.reindex(table.index, fill_value="soil"))
    assert found[240:].equals(table[240:]) and gap(found[:240]) < 0.08


def test_a_batch_that_differs_more_than_kits_do_is_corrected_with_a_warning():
    table = CLEAN.assign(bloom=(RUN == "run1") * 7000)
    with pytest.warns(LTNLDAWarning, match=r"same kinds of sample.*'run1'"):
        assert correct_batches(table, RUN)["bloom"].sum() < table["bloom"].sum()


def test_a_keep_that_the_batches_confound_is_refused():
    table, run, _ = in_batches(CLEAN, 4)
    status = run.isin(["run0", "run1"]).map({True: "case", False: "control"}).rename("status")
    with pytest.raises(InputError, match=r"'status' is confounded with 'run'.*'case'"):
        correct_batches(table, run, status)


def test_a_keep_with_one_value_or_gaps_is_warned_of():
    with pytest.warns(LTNLDAWarning, match="no difference to keep"):
        found = correct_batches(TABLE, RUN, pd.Series("gut", TABLE.index))
    assert found.equals(correct_batches(TABLE, RUN))
    with pytest.warns(LTNLDAWarning, match=r"Fill in 'habitat'.*'s000'"):
        correct_batches(TABLE, RUN, HABITAT[1:])


@pytest.mark.parametrize(
    ("table", "batches", "message"),
    [
        (TABLE, RUN.rename(index="x{}".format), "from this table's metadata"),
        (TABLE, list(RUN), "as a Series"),
        (TABLE, pd.concat([RUN, RUN[:1]]), "repeats 's000'"),
        (np.log(TABLE + 0.5), RUN, "before any log"),
        (0 * TABLE, RUN, "it is empty"),
    ],
)
def test_bad_input_is_refused(table, batches, message):
    with pytest.raises(InputError, match=message):
        correct_batches(table, batches)


CELLS = st.integers(0, 3) | st.integers(0, 10**6)


@given(arrays(int, array_shapes(min_dims=2, max_dims=2, max_side=9), elements=CELLS), st.randoms())
def test_any_table_keeps_its_totals_and_zeros(counts, random):
    counts[0, 0] += 1
    table = pd.DataFrame(counts).rename(index=str, columns=str)
    batch = np.array([random.randrange(2) for _ in counts])
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", LTNLDAWarning)
        found = correct_batches(table, pd.Series(batch, table.index)).to_numpy()
    factors = np.exp([[random.uniform(-6, 6) for _ in counts.T] for _ in range(2)])
    forced = correcting.corrected(sparse.csr_matrix(counts * 1.0), batch, factors, True).toarray()
    for each in (found, forced):
        assert (each.sum(axis=1) == counts.sum(axis=1)).all() and (each % 1 == 0).all()
        assert ((each > 0) == (counts > 0)).all()

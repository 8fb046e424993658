import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from q2_ltnlda import InputError, LTNLDAWarning, Schedule, choose_k_c, simulate
from q2_ltnlda.analysis.tuning.bending import bend
from q2_ltnlda.analysis.tuning.cross_validation import CrossValidation
from q2_ltnlda.analysis.tuning.grid import assign_folds, default_c_values, equivalent_c
from q2_ltnlda.analysis.tuning.how_chosen import how_chosen
from q2_ltnlda.data.inputs.phylogeny import random_tree, read_tree

STUDY = simulate(3, 4, samples=24, reads=3000, features=20, random_seed=6)
TINY = Schedule(5, 5, 1, starts=1)


def tune(k_values, c_values, **settings):
    settings = {
        "schedule": TINY,
        "criterion": "perplexity",
        "folds": 2,
        "random_seed": 1,
        **settings,
    }
    return choose_k_c(STUDY.table, STUDY.tree, k_values, c_values, **settings)


def curves(means, noise=0.0):
    """Folds differ far more than fits do, so only paired differences can see anything."""
    wobble = noise * np.outer(np.arange(len(means)) > 0, [1, -1, 1, -1])
    return pd.DataFrame(np.add.outer(means, [0, 1, 2, 3]) + wobble, index=range(2, len(means) + 2))


@pytest.mark.parametrize(
    ("scores", "chosen"),
    [
        (curves([0.10, 0.03, 0.0, 0.0, 0.0]), 4),
        (curves([0.10, 0.004, 0.002, 0.0]), 3),
        (curves([0.10, 0.10, 0.0, 0.05]), 4),
        (curves([0.0002, 0.0001, 0.0]), 2),
        (curves([0.01, 0.0], noise=0.001), 3),
        (curves([0.01, 0.0], noise=0.05), 2),
        (curves([0.3, 0.2, 0.1]), 4),
    ],
    ids=["flat", "negligible", "shelf", "run-to-run", "steady", "unsteady", "falling"],
)
def test_the_bend(scores, chosen):
    assert bend(scores) == chosen


def test_the_true_k_and_c_are_recommended():
    tuning = choose_k_c(
        STUDY.table,
        STUDY.tree,
        [2, 3, 4],
        [1, 4, 21],
        random_seed=1,
        folds=3,
        criterion="perplexity",
    )
    assert (tuning.recommendation.k, tuning.recommendation.c) == (3, 4)
    assert tuning.table.query("recommended")[["k", "c"]].values.tolist() == [[3, 4]] * 3
    assert tuning.notices == ()


def test_a_curve_that_is_still_falling_is_warned_of():
    with pytest.warns(LTNLDAWarning, match="still falling at K = 2"):
        tune([1, 2], [1], folds=4)


def test_a_score_depends_on_neither_the_threads_nor_the_rest_of_the_grid():
    whole = tune([2, 3], [1, 5]).table
    assert whole.equals(tune([3, 2], [5, 1], n_threads=3).table)
    alone = tune([3], [5]).table["perplexity"].tolist()
    assert alone == whole.query("k == 3 and c != 1")["perplexity"].tolist()


def test_equivalent_values_of_c_are_fitted_once(monkeypatch):
    fitted, fit = [], CrossValidation._perplexity
    monkeypatch.setattr(
        CrossValidation, "_perplexity", lambda *given: fitted.append(given[1]) or fit(*given)
    )
    table = tune([2], [1, 2, 30, 40]).table
    assert {trial.c for trial in fitted} == {1, 30, None}
    assert (
        table.query("c == 2")["perplexity"].tolist() == table.query("c == 1")["perplexity"].tolist()
    )


@pytest.mark.parametrize("features", [2, 3, 44, 4000])
def test_the_default_c_grid_suits_the_tree(features):
    tree = random_tree(features, np.random.default_rng(1))
    values = default_c_values(tree)
    assert len(set(equivalent_c(tree, values).values())) == len(values) <= 8
    assert tree.is_upper(values[-1]).any()
    assert features < 44 or tree.is_upper(values[-1]).mean() < 0.2


def test_equivalent_c_follows_the_clade_sizes():
    tree = read_tree("((a,b),((c,d),(e,f)));")
    assert equivalent_c(tree, range(1, 9)) == {1: 1, 2: 1, 3: 3, 4: 3, 5: 5, 6: 5, 7: 7, 8: 7}


@given(st.lists(st.integers(0, 9), min_size=3).filter(lambda x: len(set(x)) >= 3), st.integers(0))
def test_groups_stay_within_one_fold(labels, seed):
    groups = pd.Series(labels).rename(index=str)
    fold = pd.Series(assign_folds(groups.index, 3, groups[::-1], seed), groups.index)
    assert set(fold) == {1, 2, 3}
    assert (fold.groupby(groups).nunique() == 1).all()


@pytest.mark.parametrize(
    ("groups", "message"),
    [({"a": 1, "b": 2}, "value in the groups column.*'c'"), ({"a": 1, "b": 2, "c": 1}, "folds 2")],
)
def test_unusable_groups(groups, message):
    with pytest.raises(InputError, match=message):
        assign_folds(["a", "b", "c"], 3, pd.Series(groups), 1)


def test_one_value_of_k_is_not_said_to_be_chosen():
    assert how_chosen(tune([2], [2, 4])).startswith("K was set beforehand. C was chosen from 2, 4,")

"""choose-k-c passes everything on to the sampler, and everything back."""

from dataclasses import asdict, replace
from functools import partial

import pandas as pd
import pytest
from qiime2 import Metadata

from q2_ltnlda import InputError, InputPolicy, Priors, Tuning, sampler
from q2_ltnlda.analysis.tuning.grid import DEFAULT_K_VALUES
from q2_ltnlda.core.settings import TUNING

from .made_up_models import assert_same
from .small_study import COUNTS, NEWICK, table_of, tree_of

SCHEDULE = {"burn_in": 7, "draws": 6, "thin": 2, "starts": 1}


@pytest.fixture(scope="module")
def choose(actions):
    return partial(actions["choose_k_c"], table_of(), tree_of(), folds=2, random_seed=1, **SCHEDULE)


def subjects(labels):
    table = pd.DataFrame({"subject": labels}).rename_axis("sample-id")
    return Metadata(table).get_column("subject")


@pytest.mark.parametrize("labels", [["x", "y", "x", "z"], [1.0, 2.5, 1.0, 7.0]])
def test_results_are_the_samplers_for_the_same_settings(choose, labels, capsys):
    groups = pd.Series(labels, ["s1", "s2", "s3", "not in the table"], name="subject")
    priors, policy = Priors(0.5, 500.0, 7.0, 3.0, 2.0), InputPolicy("drop", "round")
    common = {"k_values": [2, 1], "c_values": [3, 1], "folds": 2, "random_seed": 2**128 + 5}
    schedule = replace(TUNING, **SCHEDULE)
    expected = sampler.choose_k_c(
        COUNTS, NEWICK, groups=groups, priors=priors, schedule=schedule, policy=policy, **common
    )

    result = choose(
        groups=subjects(groups), n_threads=2, **asdict(priors), **asdict(policy), **common
    )

    assert_same(result.tuning.view(Tuning), expected)
    choice = expected.recommendation
    assert f"K = {choice.k} and C = {choice.c}. {choice.reason}" in capsys.readouterr().out


def test_the_default_grid_and_a_drawn_seed_are_kept(choose):
    choose = partial(choose, criterion="perplexity")
    tuning = choose(random_seed=None, c_values=[3]).tuning.view(Tuning)
    assert tuning.settings.k_values == DEFAULT_K_VALUES
    again = choose(random_seed=tuning.settings.random_seed, c_values=[3]).tuning.view(Tuning)
    assert_same(again, tuning)


@pytest.mark.parametrize(
    ("labels", "words"),
    [
        ({"s1": "x", "s2": "y"}, "value in the groups column.*'s3'"),
        ({"s1": 1, "s2": 2, "s3": float("nan")}, "value in the groups column.*'s3'"),
        ({"s1": "x", "s2": "x", "s3": "x"}, "more groups"),
    ],
)
def test_unusable_groups_are_explained(choose, labels, words):
    with pytest.raises(InputError, match=words):
        choose(groups=subjects(labels), criterion="perplexity")

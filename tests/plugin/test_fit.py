"""fit-ltnlda and fit-lda pass everything on to the sampler, and everything back."""

import warnings
from dataclasses import asdict

import numpy as np
import pytest

from q2_ltnlda import framework, sampler
from q2_ltnlda.core.problems import LTNLDAWarning
from q2_ltnlda.core.settings import InputPolicy, Priors, Schedule
from q2_ltnlda.results.model import Model

from .made_up_models import assert_same
from .small_study import COUNTS, NEWICK, frame_of, recorded_parameters, table_of, tree_of

pytestmark = pytest.mark.filterwarnings("ignore::q2_ltnlda.LTNLDAWarning")


def assert_outputs_are(result, expected):
    assert_same(result.model.view(Model), expected)
    for name in ("abundance", "composition"):
        stored, wanted = frame_of(getattr(result, name)), getattr(expected, name)
        assert stored.to_dict("split") == wanted.to_dict("split")


@pytest.mark.parametrize("pg_method", ["fast", "exact"])
def test_results_are_the_samplers_for_the_same_settings(actions, pg_method):
    priors = Priors(0.5, 500.0, 7.0, 3.0, 2.0)
    schedule = Schedule(burn_in=7, draws=6, thin=2, chains=3, starts=4)
    policy = InputPolicy(missing_features="drop", fractional_counts="round")
    common = {"k": 2, "c": 3, "pg_method": pg_method, "random_seed": 2**128 + 5}
    expected = sampler.fit_ltnlda(
        COUNTS, NEWICK, priors=priors, schedule=schedule, policy=policy, **common
    )

    result = actions["fit_ltnlda"](
        table_of(), tree_of(), **asdict(priors), **asdict(schedule), **asdict(policy), **common
    )

    assert_outputs_are(result, expected)


def test_lda_results_are_the_samplers_for_the_same_settings(actions):
    counts, schedule = COUNTS + 0.25, Schedule(burn_in=7, draws=6, thin=2, chains=3, starts=4)
    policy = InputPolicy(fractional_counts="round")
    common = {"k": 2, "alpha": 0.5, "random_seed": 2**128 + 5}
    expected = sampler.fit_lda(counts, schedule=schedule, policy=policy, **common)

    result = actions["fit_lda"](
        table_of(counts), fractional_counts="round", **asdict(schedule), **common
    )

    assert_outputs_are(result, expected)


@pytest.mark.parametrize("n_threads", [2, 0, "auto"])
def test_threads_do_not_change_the_result(fit, n_threads):
    one, many = (fit(table_of(), tree_of(), n_threads=n).model for n in (1, n_threads))
    assert_same(many.view(Model), one.view(Model))


def test_a_drawn_seed_is_kept_and_repeats_the_fit(fit, capsys):
    first, second = (fit(table_of(), tree_of(), random_seed=None).model for _ in range(2))
    seed = first.view(Model).settings.random_seed
    assert seed != second.view(Model).settings.random_seed
    assert f"seed {seed}" in capsys.readouterr().out
    if framework.SEED_ENTERS_PROVENANCE:
        assert recorded_parameters(first)["random_seed"] == str(seed)
    assert_same(fit(table_of(), tree_of(), random_seed=seed).model.view(Model), first.view(Model))


def test_zero_is_a_seed(fit):
    assert fit(table_of(), tree_of(), random_seed=0).model.view(Model).settings.random_seed == 0


def test_each_stored_notice_is_warned_of_once_in_a_way_the_framework_shows(fit):
    table, tree = table_of(COUNTS.assign(unseen=0)), tree_of("((a,b),(c,d),extra);")
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        model = fit(table, tree).model.view(Model)
    ours = [warning for warning in caught if issubclass(warning.category, LTNLDAWarning)]
    assert len(model.notices) >= 2
    assert sorted(str(w.message) for w in ours) == sorted(n.message for n in model.notices)
    if framework.RachisWarning:
        assert all(issubclass(warning.category, framework.RachisWarning) for warning in ours)


def test_one_subcommunity_is_the_whole_of_every_sample(fit):
    abundance = frame_of(fit(table_of(), tree_of(), k=1).abundance)
    np.testing.assert_allclose(abundance.to_numpy(), np.ones((3, 1)))

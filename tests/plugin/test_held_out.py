"""perplexity and predict, on stored models and on new tables as users bring them."""

import re
import warnings
from dataclasses import replace
from functools import partial

import biom
import pandas as pd
import pytest
from qiime2 import Metadata

from q2_ltnlda import InputError, InputPolicy, LTNLDAWarning, Model, Perplexity, sampler
from q2_ltnlda.core.settings import APPLYING

from .made_up_models import assert_same
from .small_study import COUNTS, TINY_SCHEDULE, assert_shares, frame_of, table_of, tree_of

SCHEDULE = {"burn_in": 7, "draws": 6, "thin": 2}
NEW = pd.DataFrame([[30, 8, 2, 60], [4, 70, 20, 6]], ["new2", "new1"], ["b", "d", "c", "a"])
each_action = pytest.mark.parametrize("name", ["perplexity", "predict"])


@pytest.fixture(scope="module")
def models(actions, fit):
    return {
        "ltn-lda": fit(table_of(), tree_of()).model,
        "lda": actions["fit_lda"](table_of(), k=2, random_seed=1, **TINY_SCHEDULE).model,
    }


@pytest.fixture(scope="module")
def apply(actions, models):
    def run(name, counts, kind="ltn-lda", **options):
        action = partial(actions[name], random_seed=1, **SCHEDULE)
        return action(table_of(counts), models[kind], **options)[0]

    return run


@pytest.mark.parametrize("kind", ["ltn-lda", "lda"])
def test_results_are_the_samplers_for_the_same_settings(apply, models, kind, capsys):
    counts, model, seed = NEW + 0.25, models[kind].view(Model), 2**128 + 5
    settings = {
        "schedule": replace(APPLYING, **SCHEDULE),
        "policy": InputPolicy(fractional_counts="round"),
        "random_seed": seed,
    }
    options = {"fractional_counts": "round", "random_seed": seed, "n_threads": 2}

    scores = sampler.perplexity(counts, model, **settings)
    assert_same(apply("perplexity", counts, kind, **options).view(Perplexity), scores)
    (printed,) = re.findall(r"Overall perplexity: (\S+)", capsys.readouterr().out)
    assert float(printed) == pytest.approx(scores.overall, rel=1e-5)

    abundance = frame_of(apply("predict", counts, kind, **options))
    assert abundance.to_dict() == sampler.predict(counts, model, **settings).to_dict()
    assert_shares(abundance, NEW.index, model.subcommunity_ids)


def test_a_drawn_seed_is_kept_and_repeats_the_scores(apply):
    scores = apply("perplexity", NEW, random_seed=None).view(Perplexity)
    assert_same(apply("perplexity", NEW, random_seed=scores.random_seed).view(Perplexity), scores)


def test_a_drawn_seed_is_kept_and_repeats_the_prediction(apply, tmp_path):
    abundance = apply("predict", NEW, random_seed=None)
    abundance.export_data(str(tmp_path))
    table_id = biom.load_table(str(tmp_path / "feature-table.biom")).table_id
    seed = int(table_id.removeprefix("random_seed="))
    assert_same(frame_of(apply("predict", NEW, random_seed=seed)), frame_of(abundance))


@each_action
@pytest.mark.parametrize(("unseen_reads", "n_warnings"), [(5, 0), (6, 1)])
def test_unseen_features_are_warned_of_above_5_percent(apply, name, unseen_reads, n_warnings):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        apply(name, NEW.assign(stranger=unseen_reads))
    assert sum("'stranger'" in str(warning.message) for warning in caught) == n_warnings


def test_unseen_features_are_counted_even_where_they_are_the_whole_sample(apply):
    counts = NEW.assign(stranger=[3, 0])
    counts.loc["strange"] = [0, 0, 0, 0, 9]
    table = apply("perplexity", counts).view(Metadata).to_dataframe()
    assert table["reads-dropped"].to_dict() == {"new2": 3, "new1": 0, "strange": 9}
    assert list(table["perplexity"].isna()) == [False, False, True]
    assert list(frame_of(apply("predict", counts)).index) == ["new2", "new1"]


@each_action
@pytest.mark.parametrize(
    ("counts", "words"),
    [(NEW.add_prefix("other-"), "has seen none"), (NEW + 0.5, "--p-fractional-counts round")],
)
def test_an_unusable_table_is_explained(apply, name, counts, words):
    with pytest.raises(InputError, match=words):
        apply(name, counts)


def test_training_samples_are_scored_with_a_warning(apply):
    with pytest.warns(LTNLDAWarning, match="fitted to.*'s1'"):
        scores = apply("perplexity", pd.concat([NEW, COUNTS.loc[["s1"]]])).view(Perplexity)
    assert scores.by_sample.loc["s1", "perplexity"] > 1
    assert {notice.code: notice.ids for notice in scores.notices} == {"trained-samples": ("s1",)}


def test_odd_sample_ids_are_unchanged(apply):
    ids = ["001", "1.10", "1.1", "1e5", "NA"]
    counts = pd.DataFrame(20, ids, NEW.columns)
    assert list(apply("perplexity", counts).view(Metadata).ids) == ids
    assert list(frame_of(apply("predict", counts)).index) == ids

"""The pipeline: serially, on parsl workers, and resumed."""

import json
import os
import subprocess
import sys
import sysconfig
from functools import partial

import pandas as pd
import pytest
import qiime2
from qiime2.sdk import Action

from q2_ltnlda import InputError, LTNLDAWarning, Model, Tuning, analyze
from q2_ltnlda.analysis.tuning.trials import Trials
from q2_ltnlda.api import preparing
from q2_ltnlda.data.inputs.newick import write_newick

from ..conftest import CHECKOUT
from ..genera import genera_study
from ..people import people, renamed
from .made_up_models import assert_same
from .small_study import COUNTS, table_of, tree_of

GRID = {"k_values": [1, 2], "c_values": [1, 2, 3], "folds": 3}
SHORT = {"burn_in": 5, "draws": 4, "thin": 1, "starts": 1}
from_2024_on = pytest.mark.skipif(
    "parallel" not in vars(Action),
    reason="this framework runs pipelines serially, and has no recycle pool",
)


@pytest.fixture(scope="module")
def study():
    return {"table": table_of(), "phylogeny": tree_of()}


@pytest.fixture(scope="module")
def expected(actions, study):
    return actions["choose_k_c"](**study, **GRID, **SHORT, random_seed=3).tuning.view(pd.DataFrame)


@pytest.mark.parametrize("num_partitions", [1, 5])
def test_the_numbers_are_those_of_the_separate_actions(actions, study, expected, num_partitions):
    results = actions["analyze"](
        **study, **GRID, **SHORT, random_seed=3, num_partitions=num_partitions
    )
    assert results.tuning.view(pd.DataFrame).equals(expected)
    k, c = expected.query("recommended")[["k", "c"]].iloc[0].astype(int).tolist()
    alone = actions["fit_ltnlda"](**study, k=k, c=c, **SHORT, random_seed=3)
    assert results.model.view(Model).abundance.equals(alone.model.view(Model).abundance)
    assert str(results.summary.type) == str(results.tuning_plot.type) == "Visualization"


def test_the_model_has_the_recommended_limit_and_its_replication(actions):
    table, tree, _, groups = people(subjects=16, visits=2)
    study = {"table": table_of(table), "phylogeny": tree_of(write_newick(tree)), **SHORT}
    groups = qiime2.Metadata(groups.to_frame().rename_axis("id")).get_column("who")
    study.update(groups=groups, random_seed=1, chains=2)
    results = actions["analyze"](**study, k_values=[3], c_values=[5], num_partitions=2)
    choice, model = results.tuning.view(Tuning).recommendation, results.model.view(Model)
    assert choice.criterion == "prediction" and model.replication.subjects == 16
    assert model.settings.effective_reads == choice.effective_reads > 0
    (_, _, again) = actions["fit_ltnlda"](
        **study, k=3, c=5, effective_reads=choice.effective_reads, how_chosen=model.how_chosen
    )
    assert_same(again.view(Model), model)


def test_the_taxonomy_decides_the_division_in_analyze_and_in_its_steps(actions):
    table, tree, lineages, _ = genera_study()
    frame = lineages.rename_axis("Feature ID").to_frame("Taxon")
    taxonomy = qiime2.Artifact.import_data("FeatureData[Taxonomy]", frame)
    study = {"table": table_of(table), "phylogeny": tree_of(tree), "random_seed": 1}
    results = actions["analyze"](**study, taxonomy=taxonomy)
    model = results.model.view(Model)
    assert (model.settings.k, model.settings.c, model.division.are_genera) == (3, 0, True)
    assert "by prediction" in model.how_chosen
    study["taxonomy"] = taxonomy.view(qiime2.Metadata)
    assert_same(actions["choose_k_c"](**study).tuning.view(Tuning), results.tuning.view(Tuning))
    alone = actions["fit_ltnlda"](**study, k=3, c="auto", effective_reads="auto").model
    assert alone.view(Model).abundance.equals(model.abundance)
    study["taxonomy"] = qiime2.Metadata(frame.rename(columns={"Taxon": "name"}))
    with pytest.raises(InputError, match="a column Taxon"):
        actions["fit_ltnlda"](**study, k=3, c="auto")


@pytest.mark.parametrize("random_seed", [1, None])
def test_the_library_gives_the_model_of_the_action(actions, random_seed):
    table, tree, _, groups = people(subjects=16, visits=2)
    newick = write_newick(tree)
    column = qiime2.Metadata(groups.to_frame().rename_axis("id")).get_column("who")
    of_action = actions["analyze"](
        table_of(table), tree_of(newick), groups=column, random_seed=random_seed
    ).model.view(Model)
    assert_same(analyze(table, newick, groups=groups, random_seed=random_seed), of_action)


def test_without_a_seed_the_samples_names_change_nothing(actions):
    table, tree, _, groups = people(subjects=30)
    settings = {"k_values": [2, 3], "c_values": [5], "chains": 1, **SHORT}
    first, second = (
        actions["analyze"](table_of(each), tree_of(write_newick(tree)), **settings).model.view(
            Model
        )
        for each in (table, renamed(table, groups)[0])
    )
    assert first.standing.equals(second.standing) and first.composition.equals(second.composition)


def test_the_study_is_prepared_once_and_each_warning_is_given_once(actions, monkeypatch):
    prepared, prepare = [], preparing.prepare_study
    monkeypatch.setattr(preparing, "prepare_study", lambda *it: prepared.append(1) or prepare(*it))
    table = table_of(COUNTS.reindex([*COUNTS.index, "blank"], fill_value=0))
    star = tree_of(f"({','.join(COUNTS.columns)},unused);")
    with pytest.warns(LTNLDAWarning) as caught:
        model = actions["analyze"](table, star, **GRID, **SHORT, random_seed=3).model.view(Model)
    said = [str(each.message) for each in caught if issubclass(each.category, LTNLDAWarning)]
    assert len(prepared) == 1 and len(said) == len(set(said))
    assert any("'blank'" in text for text in said) and not any("Pruned" in text for text in said)
    assert {"pruned-tips", "polytomies"} <= {notice.code for notice in model.notices}
    assert model.settings.intervals == "resampled"


def test_only_all_the_parts_of_one_cross_validation_are_collated(actions, study):
    def part(number, **changes):
        settings = {**study, **GRID, **SHORT, "random_seed": 3, **changes}
        return actions["score_partition"](partition=number, num_partitions=30, **settings).scores

    first = part(1)
    with pytest.raises(InputError, match=r"1 to 30 once. These are \[1, 30\]"):
        actions["collate_partitions"]([first, part(30)])
    for other in (part(2, random_seed=4), part(2, table=table_of(COUNTS + 1))):
        with pytest.raises(InputError, match="same input, settings and random seed"):
            actions["collate_partitions"]([first, other])


@from_2024_on
def test_parsl_with_a_recycle_pool_ends_with_the_same_numbers_and_words(expected, tmp_path):
    # parsl starts its workers through scripts that it looks for on PATH.
    path = os.pathsep.join([sysconfig.get_path("scripts"), os.environ["PATH"]])
    settings = json.dumps({**GRID, **SHORT, "random_seed": 3, "num_partitions": 4})
    # In a process of its own, because parsl forks, which can hang a test runner that has threads.
    said = subprocess.run(
        [sys.executable, "-m", "tests.plugin.on_parsl", settings, tmp_path],
        cwd=CHECKOUT,
        env={**os.environ, "PATH": path},
        start_new_session=True,
        timeout=300,
        check=True,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
    ).stdout
    assert "Recommended: K =" in said and "(1 sample: 'blank')" in said
    tuning, abundance = (
        qiime2.Artifact.load(tmp_path / f"{name}.qza").view(pd.DataFrame)
        for name in ("tuning", "abundance")
    )
    assert tuning.equals(expected)
    assert list(abundance.index) == list(COUNTS.index)


@from_2024_on
@pytest.mark.parametrize("random_seed", [3, None])
def test_a_failed_run_resumes(actions, study, expected, random_seed, tmp_path, monkeypatch):
    scored, score = [], Trials.score_partition

    def fail_the_third_once(validation, partition, *rest):
        scored.append(partition)
        if scored == [1, 2, 3]:
            raise MemoryError("the node went down")
        return score(validation, partition, *rest)

    monkeypatch.setattr(Trials, "score_partition", fail_the_third_once)
    settings = {**study, **GRID, **SHORT, "random_seed": random_seed, "num_partitions": 4}
    run = partial(actions["analyze"], **settings)
    cache = qiime2.Cache(tmp_path / "cache")
    with cache, cache.create_pool("recycled"):
        with pytest.raises(MemoryError):
            run()
        tuning = run().tuning.view(pd.DataFrame)
    assert scored == [1, 2, 3, 3, 4]
    assert tuning.equals(expected) == (random_seed == 3)

"""Scores come back from storage exactly as they went in, and other programs can read them."""

import tempfile
from pathlib import Path

import pandas as pd
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from qiime2 import Artifact, Metadata

from q2_ltnlda.types.score_directories import PERPLEXITY, TUNING

from .made_up_models import assert_same
from .made_up_scores import made_up_perplexity, made_up_tuning

ODD_IDS = ["001", "1.10", "1.1", "1e5", "NA", "été", "TRUE", "it's", '"a"\tb']
ids = st.sampled_from(ODD_IDS) | st.text("a1e. #'\"\\,\t\r\n\x85é🦠\ufeff", min_size=1, max_size=6)
seeds = st.integers(0, 2**200)
grids = st.sets(st.integers(1, 5000), min_size=1, max_size=3).map(sorted).map(tuple)


def assert_comes_back(layout, scores):
    with tempfile.TemporaryDirectory() as directory:
        layout.write(scores, Path(directory))
        assert_same(layout.read(Path(directory)), scores)


@settings(max_examples=25)
@given(st.lists(ids, min_size=1, max_size=6, unique=True), seeds)
@example(["001", "1.10", "1e5"], 2**128 - 1)
@example(["\r", "\n", "a\r\nb"], 0)
def test_any_perplexity_comes_back(sample_ids, seed):
    assert_comes_back(PERPLEXITY, made_up_perplexity(sample_ids, seed))


@settings(max_examples=15)
@given(grids, grids, st.integers(2, 4), st.none() | ids, seeds)
def test_any_tuning_comes_back(k_values, c_values, folds, groups, seed):
    assert_comes_back(TUNING, made_up_tuning(k_values, c_values, folds, groups, seed))


@pytest.mark.parametrize(
    ("semantic_type", "scores", "stem", "field"),
    [
        ("SampleData[Perplexity]", made_up_perplexity(ODD_IDS), "perplexity", "by_sample"),
        ("LTNLDATuning", made_up_tuning(), "tuning", "table"),
    ],
)
def test_scores_survive_saving_exporting_and_importing(
    tmp_path, semantic_type, scores, stem, field
):
    saved = Artifact.import_data(semantic_type, scores).save(str(tmp_path / "scores.qza"))
    exported = tmp_path / "exported"
    Artifact.load(saved).export_data(str(exported))
    assert {file.name for file in exported.iterdir()} == {f"{stem}.json", f"{stem}.tsv"}
    imported = Artifact.import_data(semantic_type, str(exported))
    assert_same(imported.view(type(scores)), scores)
    assert_same(imported.view(pd.DataFrame), getattr(scores, field))


def test_perplexity_is_sample_metadata():
    scores = made_up_perplexity(ODD_IDS)
    metadata = Artifact.import_data("SampleData[Perplexity]", scores).view(Metadata)
    assert_same(metadata.to_dataframe(), scores.by_sample.astype(float))


def test_tuning_is_metadata_with_a_row_for_each_fit():
    tuning = made_up_tuning()
    table = Artifact.import_data("LTNLDATuning", tuning).view(Metadata).to_dataframe()
    assert list(table.index) == [f"fit-{number}" for number in range(1, 13)]
    assert list(table.columns) == list(tuning.table.columns)
    assert list(table["perplexity"]) == list(tuning.table["perplexity"])
    assert list(table["recommended"]) == ["FALSE"] * 4 + ["TRUE"] * 2 + ["FALSE"] * 6


def test_pandas_reads_the_tables_as_the_docs_say(tmp_path):
    scores, tuning = made_up_perplexity(ODD_IDS), made_up_tuning()
    PERPLEXITY.write(scores, tmp_path)
    TUNING.write(tuning, tmp_path)
    exact = {"keep_default_na": False, "na_values": [""], "float_precision": "round_trip"}
    by_sample = pd.read_table(tmp_path / "perplexity.tsv", dtype={"sample-id": str}, **exact)
    assert_same(by_sample.set_index("sample-id"), scores.by_sample)
    assert_same(pd.read_table(tmp_path / "tuning.tsv", **exact), tuning.table)

"""A model comes back from storage exactly as it went in."""

import json
import tempfile
from dataclasses import replace
from pathlib import Path

import h5py
from hypothesis import example, given, settings
from hypothesis import strategies as st
from qiime2 import Artifact

from q2_ltnlda import coarsen
from q2_ltnlda.core.heterogeneity import KINDS
from q2_ltnlda.results.model import Model
from q2_ltnlda.types.model_checks import ARRAY_AXES
from q2_ltnlda.types.model_directory import read_model, write_model

from .made_up_models import assert_same, made_up_model, with_division

ODD_IDS = ["001", "1.10", "1.1", "1e5", "NA", "été", "otu_1", "otu 1", "it's", "(a,b);", "\r\n"]
# Whatever means something in Newick or JSON, and some that is not ASCII.
ALPHABET = "aA1e.-_ '\"\\()[]{},:;\t\r\n\0é样🦠\ufeff"
ids = st.sampled_from(ODD_IDS) | st.text(ALPHABET, min_size=1, max_size=8)


@settings(max_examples=25)
@given(
    sample_ids=st.lists(ids, min_size=1, max_size=5, unique=True),
    feature_ids=st.lists(ids, min_size=2, max_size=9, unique=True),
    k=st.integers(1, 4),
    seed=st.integers(0, 2**200),
    kind=st.sampled_from(KINDS),
)
@example(
    sample_ids=ODD_IDS, feature_ids=[*ODD_IDS, "ACGT" * 75], k=2, seed=2**128 - 1, kind="block"
)
def test_any_model_comes_back(sample_ids, feature_ids, k, seed, kind):
    model = made_up_model(sample_ids, feature_ids, k, seed, kind)
    with tempfile.TemporaryDirectory() as directory:
        write_model(model, Path(directory))
        assert_same(read_model(Path(directory)), model)


@settings(max_examples=25)
@given(st.integers(2, 6), st.integers(0, 2**32), st.sampled_from(KINDS), st.data())
def test_any_level_comes_back_and_is_the_same_by_any_route(k, seed, kind, data):
    model = made_up_model(k=k, seed=seed, heterogeneity=kind)
    between = data.draw(st.integers(1, k))
    level = data.draw(st.integers(1, between))
    direct, in_steps = coarsen(model, level), coarsen(coarsen(model, between), level)
    assert_same(in_steps.abundance_estimate, direct.abundance_estimate)
    assert_same(in_steps.replication, direct.replication)
    assert_same(in_steps.parts, direct.parts)
    with tempfile.TemporaryDirectory() as directory:
        write_model(in_steps, Path(directory))
        assert_same(read_model(Path(directory)), in_steps)


def test_a_model_survives_saving_exporting_and_importing(tmp_path):
    model = made_up_model(ODD_IDS, ODD_IDS)
    saved = Artifact.import_data("LTNLDAModel", model).save(str(tmp_path / "model.qza"))
    exported = tmp_path / "exported"
    Artifact.load(saved).export_data(str(exported))
    assert {file.name for file in exported.iterdir()} == {"model.json", "arrays.h5", "tree.nwk"}
    assert_same(Artifact.import_data("LTNLDAModel", str(exported)).view(Model), model)


def test_a_plain_lda_model_is_stored_without_a_tree(tmp_path):
    model = made_up_model(ODD_IDS, ODD_IDS)
    no_tree = {"tree": None, "tree_parameters": None, "parts": None}
    model = replace(model, settings=replace(model.settings, c=None), **no_tree)
    Artifact.import_data("LTNLDAModel", model).export_data(str(tmp_path))
    assert {file.name for file in tmp_path.iterdir()} == {"model.json", "arrays.h5"}
    assert_same(Artifact.import_data("LTNLDAModel", str(tmp_path)).view(Model), model)


def test_a_learnt_division_and_an_order_of_tips_by_reads_come_back(tmp_path):
    write_model(with_division(), tmp_path)
    assert_same(Artifact.import_data("LTNLDAModel", str(tmp_path)).view(Model), with_division())


def test_a_reader_that_has_only_doubles_gets_the_ids_and_the_seed_right(tmp_path):
    write_model(made_up_model(ODD_IDS, seed=2**100 + 1), tmp_path)
    content = json.loads((tmp_path / "model.json").read_bytes(), parse_int=float)
    assert content["format_version"] == 5
    assert content["sample_ids"] == ODD_IDS
    assert int(content["settings"]["random_seed"]) == 2**100 + 1


def test_every_array_has_its_shape_checked_and_is_documented(tmp_path):
    datasets = set()
    for model in (*(made_up_model(heterogeneity=it) for it in KINDS), with_division()):
        write_model(model, tmp_path)
        with h5py.File(tmp_path / "arrays.h5") as file:
            names = []
            file.visit(names.append)
            datasets |= {
                name.replace("/0", "") for name in names if isinstance(file[name], h5py.Dataset)
            }
    assert datasets == set(ARRAY_AXES)

    page = (Path(__file__).parents[2] / "docs" / "formats.md").read_text(encoding="utf-8")
    parts = {part for name in datasets for part in name.split("/")}
    assert [part for part in parts if f"`{part}`" not in page] == []

"""A stored model that cannot be trusted is refused, with the reason."""

import json
import uuid
import zipfile
from dataclasses import replace

import h5py
import numpy as np
import pytest
from qiime2 import Artifact
from qiime2.plugin import ValidationError

from q2_ltnlda.results.model import Model
from q2_ltnlda.types import LTNLDAModelDirectoryFormat
from q2_ltnlda.types.model_directory import read_model, write_model

from .made_up_models import made_up_model, with_division

FILES = ["model.json", "arrays.h5", "tree.nwk"]


@pytest.fixture
def stored(tmp_path):
    write_model(made_up_model(), tmp_path)
    validate(tmp_path)
    return tmp_path


def validate(directory, level="max"):
    LTNLDAModelDirectoryFormat(str(directory), mode="r").validate(level)


def assert_refused(directory, reason, level="max"):
    with pytest.raises(ValidationError, match=reason):
        validate(directory, level)
    with pytest.raises(ValidationError, match=reason):
        read_model(directory)


def edit_json(directory, edit):
    content = json.loads((directory / "model.json").read_bytes())
    edit(content)
    (directory / "model.json").write_text(json.dumps(content))


@pytest.mark.parametrize("name", FILES)
@pytest.mark.parametrize("share", [0, 0.001, 0.1, 0.5, 0.9])
def test_a_truncated_file_is_named(stored, name, share):
    whole = (stored / name).read_bytes()
    (stored / name).write_bytes(whole[: int(len(whole) * share)])
    assert_refused(stored, f"truncated: {name}", level="min")


@pytest.mark.parametrize(
    ("dataset", "values", "reason"),
    [
        ("tree/learnt_upper", None, "only some of"),
        ("tree/learnt_upper", [False, True, False], "upper node below a lower one"),
        ("tree/is_added", [True, False, False], "marks the root"),
        ("division/node", [3], "not in the tree"),
    ],
)
def test_a_damaged_division_is_refused(tmp_path, dataset, values, reason):
    write_model(with_division(), tmp_path)
    with h5py.File(tmp_path / "arrays.h5", "r+") as file:
        del file[dataset]
        if values:
            file[dataset] = values
    assert_refused(tmp_path, reason)


@pytest.mark.parametrize(
    ("dataset", "change", "reason"),
    [
        ("counts/start", lambda start: start[::-1], "does not divide the cells"),
        ("counts/feature", lambda feature: feature + 9, "not in the model"),
        ("counts/reads", lambda reads: reads / 2, "whole numbers"),
    ],
)
def test_damaged_counts_are_refused(stored, dataset, change, reason):
    with h5py.File(stored / "arrays.h5", "r+") as file:
        file[dataset] = change(file.pop(dataset)[()])
    assert_refused(stored, reason)


def test_a_newer_format_is_reported_whatever_else_changed(stored):
    (stored / "model.json").write_text('{"format_version": 6}')
    (stored / "arrays.h5").rename(stored / "arrays.zarr")
    assert_refused(stored, "Update q2-ltnlda.*format version is 6", level="min")


@pytest.mark.parametrize(
    ("name", "change", "reason"),
    [
        ("arrays.h5", lambda data: data[:-100], "truncated: arrays.h5"),
        ("model.json", lambda data: data.replace(b'version": 5', b'version": 6'), "version is 6"),
        ("model.json", lambda data: data.replace(b'"k": 2', b'"k": 3'), "has shape"),
    ],
)
def test_a_saved_artifact_is_checked_when_it_is_viewed(tmp_path, name, change, reason):
    model = Artifact.import_data("LTNLDAModel", made_up_model())
    good = model.save(str(tmp_path / "good.qza"))
    # Under the same UUID, the framework would reuse its unpacked copy of the good one.
    old, new = str(model.uuid), str(uuid.uuid4())
    with zipfile.ZipFile(good) as source, zipfile.ZipFile(tmp_path / "bad.qza", "w") as copy:
        for member in source.namelist():
            data = source.read(member).replace(old.encode(), new.encode())
            damaged = member.endswith(f"/data/{name}")
            copy.writestr(member.replace(old, new), change(data) if damaged else data)
    with pytest.raises(ValidationError, match=reason):
        Artifact.load(str(tmp_path / "bad.qza")).view(Model)


@pytest.mark.parametrize(
    ("edit", "reason"),
    [
        (lambda m: m.pop("format_version"), "no valid format_version"),
        (lambda m: m.update(format_version="1"), "no valid format_version"),
        (lambda m: m.pop("notices"), "notices is missing"),
        (lambda m: m.update(settings=[]), "settings is not a JSON object"),
        (lambda m: m.update(sample_ids="s1"), "sample_ids is not a list"),
        (lambda m: m.update(sample_ids=["s1", 1, "s3"]), "sample_ids/1 is not text"),
        (lambda m: m.update(sample_ids=["s1", "s1", "s3"]), "sample_ids repeats 's1'"),
        (lambda m: m.update(sample_ids=[]), "sample_ids is empty"),
        (lambda m: m.update(sample_ids=["s1", "s2"]), r"sample_reads has shape \(3,\), not \(2,"),
        (lambda m: m["feature_ids"].reverse(), "tips of its tree"),
        (lambda m: m["table_feature_ids"].remove("b"), "lacks the fitted features 'b'"),
        (lambda m: m.update(tree=None), "only some of c, tree and tree_parameters"),
        (lambda m: m["settings"].update(c=None), "only some of c, tree and tree_parameters"),
        (lambda m: m["settings"].update(k=2.5), "settings/k is not a whole number"),
        (lambda m: m["settings"]["priors"].update(alpha=-1), "settings/priors holds an imposs"),
        (lambda m: m["settings"].update(novel=1), "Update q2-ltnlda.*field settings/novel"),
    ],
)
def test_bad_json_content(stored, edit, reason):
    edit_json(stored, edit)
    assert_refused(stored, reason)


@pytest.mark.parametrize(
    ("name", "change", "reason"),
    [
        ("sample_reads", lambda a: None, "has no dataset sample_reads"),
        ("sample_reads", lambda a: a.astype("S20"), "does not hold numbers"),
        ("abundance_estimate/lower", lambda a: a.T, "has shape .*samples by k"),
        ("chains/distance", lambda a: a[0], r"has shape \(\)"),
        ("tree_parameters/touched_log_odds", lambda a: a[:, 1:], "has shape .*k by pairs"),
        ("centroid_estimate/upper", lambda a: a * np.nan, "NaN or infinite"),
        ("chains/log_likelihood", lambda a: a * np.inf, "NaN or infinite"),
        ("abundance_estimate/mean", lambda a: a * 2, "not shares"),
        ("abundance_estimate/mean", lambda a: a + np.array([-2, 2]), "not shares"),
        ("tree_parameters/node_variance", lambda a: -a, "negative"),
        ("tree_parameters/touched_start", lambda a: a + 1, "does not divide"),
        ("tree_parameters/touched_start", lambda a: a[[0, 2, 1, 3]], "does not divide"),
        ("tree_parameters/touched_node", lambda a: a + 3, "not in the tree"),
        ("tree_parameters/touched_node", lambda a: a - 1, "not in the tree"),
        ("tree_parameters/touched_node", lambda a: a / 2, "not in the tree"),
    ],
)
def test_bad_arrays(stored, name, change, reason):
    with h5py.File(stored / "arrays.h5", "r+") as file:
        changed = change(file[name][()])
        del file[name]
        if changed is not None:
            file[name] = changed
    assert_refused(stored, reason)


def test_one_changed_bit_in_an_array_is_noticed(stored):
    data = bytearray((stored / "arrays.h5").read_bytes())
    with h5py.File(stored / "arrays.h5") as file:
        data[file["sample_log_likelihood"].id.get_chunk_info(0).byte_offset] ^= 1
    (stored / "arrays.h5").write_bytes(data)
    assert_refused(stored, "sample_log_likelihood in arrays.h5 cannot be read")


@pytest.mark.parametrize(
    ("name", "reason"),
    [("model.json", "not JSON"), ("arrays.h5", "not an HDF5"), ("tree.nwk", "not a usable tree")],
)
def test_a_file_of_another_kind(stored, name, reason):
    (stored / name).write_text("something else;" * 20)
    assert_refused(stored, reason)


def test_a_missing_tree(stored):
    (stored / "tree.nwk").unlink()
    assert_refused(stored, "tree.nwk is missing")
    with pytest.raises(ValidationError, match="is missing"):
        Artifact.import_data("LTNLDAModel", str(stored))


def test_an_unreadable_model_is_not_written():
    model = replace(made_up_model(), sample_log_likelihood=np.full(3, np.nan))
    with pytest.raises(ValidationError, match="sample_log_likelihood holds NaN"):
        Artifact.import_data("LTNLDAModel", model)


@pytest.mark.parametrize(
    ("part", "changes", "reason"),
    [
        ("nesting", {"mergers": np.array([[0, 1], [1, 3]])}, "each branch once"),
        ("nesting", {"mergers": np.array([[0, 3], [1, 2]])}, "after it was made"),
        ("nesting", {"replication": None}, "only some of its levels"),
        ("replication", {"kinds": ("group", "single", "clique")}, "kinds is not one of"),
        ("replication", {"kinds": ("group",)}, "kinds is not one of"),
        ("parts", {"member_of": np.array([0, 0, 1, 1])}, "each subcommunity its parts"),
        ("parts", {"node_variance": None}, "only one of parts and tree_parameters"),
    ],
)
def test_damaged_levels_are_named(tmp_path, part, changes, reason):
    model = made_up_model(k=3)
    with pytest.raises(ValidationError, match=reason):
        write_model(replace(model, **{part: replace(getattr(model, part), **changes)}), tmp_path)

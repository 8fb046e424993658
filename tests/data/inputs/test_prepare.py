import subprocess
import sys
import time
import warnings
import zipfile

import biom
import pytest

from .support import cells, frame, notices, prepare, refusal, table_of


def test_empties_are_left_out_and_remembered_without_a_warning():
    table = frame([[0, 0, 0, 0], [3, 0, 1, 0]], "bzac", samples=["blank", "four-reads"])
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        study = prepare(table, "((a,c),b);")
    assert (study.sample_ids, study.feature_ids) == (("four-reads",), ("b", "a"))
    assert cells(study) == [[1, 3]]
    assert study.table_sample_ids == ("blank", "four-reads")
    assert study.table_feature_ids == tuple("bzac")
    assert notices(study) == {
        "empty-features": ("c", "z"),
        "empty-samples": ("blank",),
        "pruned-tips": (),
    }


@pytest.mark.parametrize("table", [table_of("a"), frame([[5, 0]])])
def test_one_feature_is_refused(table):
    assert "at least two features have reads" in refusal(table)


def test_ids_are_never_changed():
    samples = ["001", "1.10", "1.1", "1e5", "NA", "été", "</script>"]
    features = ("ACG" * 100, "ACG" * 99 + "ACT")
    study = prepare(frame([[2, 1]] * 7, features, samples), f"({','.join(features)});")
    assert study.sample_ids == tuple(sorted(samples))
    assert study.feature_ids == features


def test_importing_needs_no_heavy_package():
    code = "import sys, q2_ltnlda.data.inputs.prepare; print(*sys.modules)"
    loaded = subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True, check=True
    ).stdout.split()
    assert not {"qiime2", "rachis", "numba", "biom", "skbio"} & set(loaded)


def unpack(archive, name, folder):
    with zipfile.ZipFile(archive) as files:
        (member,) = [path for path in files.namelist() if path.endswith(f"/data/{name}")]
        return files.extract(member, folder)


@pytest.mark.parametrize(
    "name, size, reads, changes",
    [
        ("patient-f", (54, 44), 580_525, set()),
        ("antibiotics", (162, 2582), 1_760_974, set()),
        ("moving-pictures", (34, 770), 153_884, {"polytomies"}),
        ("ecam", (741, 3347), 11_611_128, {"empty-features", "pruned-tips"}),
    ],
)
def test_real_studies_are_ready_in_seconds(studies, tmp_path, name, size, reads, changes):
    table = biom.load_table(unpack(studies / name / "table.qza", "feature-table.biom", tmp_path))
    tree = unpack(studies / name / "rooted-tree.qza", "tree.nwk", tmp_path)
    started = time.process_time()
    study = prepare(table, tree)
    assert time.process_time() - started < 10
    assert (study.counts.shape, study.counts.sum()) == (size, reads)
    assert set(notices(study)) == changes

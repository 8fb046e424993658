"""The tools that q2galaxy makes of the plugin, run as Galaxy runs them."""

import json
import os
import shutil
import subprocess
import sys
from xml.etree import ElementTree

import pandas as pd
import pytest
from qiime2 import Artifact, Visualization

from q2_ltnlda import Model, Tuning
from q2_ltnlda.plugin_setup import plugin
from q2_ltnlda.registration import example_data

from .small_study import TINY_SCHEDULE

pytest.importorskip("q2galaxy")

# The first two ask the network, and q2galaxy's own filter on semantic types trips the others.
SKIPPED_LINTERS = (
    "BioToolsValid,EDAMTermsValid,"
    "InputsDataOptionsFilterAttribFiltersType,InputsDataOptionsFiltersRef"
)
SHORT = {"burn_in": 5, "draws": 4, "thin": 1, "random_seed": 1}
FILES = {
    "LTNLDAModel": {"description": "model.json", "arrays": "arrays.h5", "tree": "tree.nwk"},
    "SampleData[Perplexity]": {"description": "perplexity.json", "table": "perplexity.tsv"},
    "LTNLDATuning": {"description": "tuning.json", "table": "tuning.tsv"},
}


def q2galaxy(folder, *words, **environment):
    folder.mkdir(exist_ok=True)
    done = subprocess.run(
        [sys.executable, "-m", "q2galaxy", *map(str, words)],
        cwd=folder,
        env={**os.environ, **environment},
        capture_output=True,
        encoding="utf-8",
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return folder


def run(folder, suite, tool, inputs):
    path = folder.with_suffix(".json")
    path.write_text(json.dumps(inputs))
    return q2galaxy(folder, "run", suite, tool, path, GALAXY_SLOTS="2")


@pytest.fixture(scope="module")
def tools(tmp_path_factory):
    """Each action's XML file."""
    folder = tmp_path_factory.mktemp("tools")
    (folder / "conda-meta").mkdir()
    q2galaxy(folder, "template", "plugin", "ltnlda", folder, CONDA_PREFIX=str(folder))
    return {path.stem.split("__")[-1]: path for path in folder.glob("suite_*/qiime2__*.xml")}


def untouched_form(tool):
    """What Galaxy sends for the fields that a user leaves alone."""
    form, inputs = {}, ElementTree.parse(tool).find("inputs")
    for field in [*inputs, *inputs.findall("section/*")]:
        name, kind, value = (field.get(key) for key in ("name", "type", "value"))
        if field.tag == "repeat":
            form[name] = []
        elif field.tag == "conditional" and not name.startswith("__"):
            form[name] = {"type": "none"}
        elif kind in ("integer", "float"):
            form[name] = json.loads(value) if value else None
        elif kind == "boolean":
            form[name] = field.get("checked") == "true"
        elif kind == "select":
            form[name] = field.find("option[@selected='true']").get("value")
        elif kind == "data":
            form[name] = None
    return form


def dataset(path):
    return {"source_path": str(path)}


@pytest.fixture(scope="module")
def history(tools, tmp_path_factory):
    """A folder with the results of one job after another."""
    folder = tmp_path_factory.mktemp("history")
    table, tree, new, taxonomy = (
        dataset(getattr(example_data, name)().save(str(folder / name)))
        for name in ("table", "phylogeny", "new_table", "taxonomy")
    )
    sheet = {"type": "tsv", "source": dataset(example_data.metadata().save(str(folder / "md")))}
    model = dataset(folder / "fit_ltnlda" / "model.qza")
    grid = {"k_values": [1, 2], "folds": 3, "groups": {**sheet, "column": ["2"]}, "starts": 1}
    jobs = {
        "fit_ltnlda": {"table": table, "phylogeny": tree, "k": 2, **SHORT, **TINY_SCHEDULE},
        "choose_k_c": {"table": table, "phylogeny": tree, **grid, **SHORT},
        "perplexity": {"table": new, "model": model, **SHORT},
        "summarize": {
            "model": model,
            "taxonomy": taxonomy,
            "perplexity": dataset(folder / "perplexity" / "perplexity.qza"),
            "metadata": [sheet],
        },
        "tree_from_taxonomy": {"taxonomy": taxonomy},
        "assign_reads": {"table": table, "model": model, "taxonomy": taxonomy},
        "associate_members": {
            "table": table,
            "model": model,
            "metadata": [sheet],
            "covariates": ["day"],
            "subject": "subject",
        },
        "associate": {
            "abundance": dataset(folder / "fit_ltnlda" / "abundance.qza"),
            "model": model,
            "metadata": [sheet],
            "covariates": ["day"],
            "subject": "subject",
        },
    }
    for name, given in jobs.items():
        run(folder / name, "ltnlda", name, {**untouched_form(tools[name]), **given})
    return folder


def test_every_action_has_a_whole_form_and_a_test(tools):
    assert tools.keys() == plugin.actions.keys()
    for path in tools.values():
        assert "NOT YET IMPLEMENTED" not in path.read_text(encoding="utf-8")
        assert ElementTree.parse(path).findall("tests/test"), path.name


@pytest.mark.skipif(not shutil.which("planemo"), reason="planemo is not on PATH")
def test_the_tools_pass_planemo(tools):
    command = ["planemo", "lint", "--fail_level", "error", "--skip", SKIPPED_LINTERS]
    done = subprocess.run([*command, *tools.values()], capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    assert done.stdout.count("Linting tool") == len(tools)


def test_a_job_gives_the_numbers_of_the_artifact_api(history, actions):
    study = example_data.table(), example_data.phylogeny()
    expected = actions["fit_ltnlda"](*study, k=2, random_seed=1, **TINY_SCHEDULE).abundance
    found = Artifact.load(str(history / "fit_ltnlda" / "abundance.qza"))
    assert found.view(pd.DataFrame).equals(expected.view(pd.DataFrame))


def test_metadata_and_optional_inputs_arrive(history, tmp_path):
    settings = Artifact.load(str(history / "choose_k_c" / "tuning.qza")).view(Tuning).settings
    assert (settings.groups, settings.k_values) == ("subject", (1, 2))
    Visualization.load(str(history / "summarize" / "visualization.qzv")).export_data(tmp_path)
    data = (tmp_path / "data.js").read_text()
    assert [word for word in ("Blautia", "mouse2", "day8") if word not in data] == []


def test_the_subject_reaches_associate_and_the_taxonomy_its_tree(history, tmp_path):
    Visualization.load(str(history / "associate" / "visualization.qzv")).export_data(tmp_path)
    assert "6 samples of 3 subjects" in (tmp_path / "index.html").read_text(encoding="utf-8")
    Artifact.load(str(history / "tree_from_taxonomy" / "tree.qza")).export_data(tmp_path)
    assert "Blautia" in (tmp_path / "tree.nwk").read_text()


def export(artifact, folder):
    inputs = {"input": str(artifact), "fmt_finder": {"output_format": "None"}}
    return run(folder, "tools", "export", inputs)


def import_back(like, files, folder):
    inputs = {"type": str(like.type), "format": like.format.__name__}
    for part, name in FILES[str(like.type)].items():
        inputs[f"import_{part}"] = {"name": name, "data": str(files / name)}
    return Artifact.load(str(run(folder, "tools", "import", inputs) / "imported_data.qza"))


@pytest.mark.parametrize("name", ["fit_ltnlda/model", "perplexity/perplexity", "choose_k_c/tuning"])
def test_our_types_are_exported_and_imported(history, name, tmp_path):
    original = Artifact.load(str(history / f"{name}.qza"))
    files = export(history / f"{name}.qza", tmp_path / "exported")
    import_back(original, files, tmp_path / "imported").export_data(tmp_path / "again")
    original.export_data(tmp_path / "original")
    for file in FILES[str(original.type)].values():
        again, first = (tmp_path / folder / file for folder in ("again", "original"))
        assert again.read_bytes() == first.read_bytes()


def test_an_lda_model_is_imported_with_the_tree_that_the_form_demands(actions, tmp_path):
    original = actions["fit_lda"](example_data.table(), k=2, **TINY_SCHEDULE).model
    original.export_data(tmp_path / "files")
    (tmp_path / "files" / "tree.nwk").write_text("(any,tree);")
    model = import_back(original, tmp_path / "files", tmp_path / "imported").view(Model)
    assert model.tree is None
    assert model.abundance.equals(original.view(Model).abundance)

"""Every artifact that a release wrote opens whole, and goes wherever its type goes."""

import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from qiime2 import Artifact, Metadata

from q2_ltnlda import InputError
from q2_ltnlda.actions.outputs import as_biom
from q2_ltnlda.plugin_setup import plugin

from ..plugin.small_study import table_of
from .contents import contents, view_of
from .recording import COUNTS, predicted

FILES = sorted(Path(__file__).parent.glob("*/*.qza"))
each_artifact = pytest.mark.parametrize("file", FILES, ids=lambda f: f"{f.parent.name}-{f.stem}")
SHORT = {"burn_in": 5, "draws": 5, "thin": 1, "random_seed": 1}
NEED_SAMPLES = ("coarsen", "perplexity", "sample_compositions")
SHARES = pd.DataFrame({"subcommunity-1": COUNTS["a"] / 100})


def load(folder, name):
    return Artifact.load(str(folder / f"{name}.qza"))


def lost(file, value):
    """List the paths at which ``value`` differs from what the release read in this file."""
    recorded, now = json.loads((file.parent / "contents.json").read_text()), contents(value)
    return [path for path, held in recorded[file.stem].items() if now.get(path) != held]


def other_arguments(action, folder, name=""):
    """Give what an action needs beside the artifact. An action that is new must be added."""
    study = "halves-" * name.startswith("halves-")
    days = Metadata(
        pd.DataFrame({"day": range(6), "who": list("aaabbb")}, COUNTS.index.rename("id"))
    )
    abundance = Artifact.import_data("FeatureTable[RelativeFrequency]", as_biom(SHARES))
    return {
        "coarsen": {"k": 1},
        "perplexity": {"table": table_of(COUNTS), **SHORT},
        "predict": {"table": table_of(COUNTS), **SHORT},
        "sample_compositions": {"subcommunity": 1},
        "summarize": {"model": load(folder, "model-diagonal")},
        "compare": {"models": [load(folder, "model-lda")]},
        "plot_tuning": {},
        "sample_fit": {"table": table_of(COUNTS)},
        "assign_reads": {"table": table_of(COUNTS)},
        "minor_abundance": {"table": table_of(COUNTS)},
        "associate": {"abundance": abundance, "metadata": days, "covariates": ["day"]},
        "associate_members": {"table": table_of(COUNTS), "metadata": days, "covariates": ["day"]},
        "associate_measurements": {"abundance": abundance, "measurements": days},
        "track": {"table": table_of(COUNTS), "metadata": days, "subject": "who", "time": "day"},
        "collate_partitions": {
            "partitions": [load(folder, f"{study}partition-{n}") for n in (1, 2)]
        },
    }[action]


def inputs_taking(artifact):
    for action in plugin.actions.values():
        for name, spec in action.signature.inputs.items():
            is_list = spec.qiime_type.name == "List"
            if artifact.type <= (spec.qiime_type.fields[0] if is_list else spec.qiime_type):
                yield action, name, is_list


def test_the_first_release_left_every_kind():
    assert sum(file.parent.name == "016c3c9" for file in FILES) == 9


@each_artifact
def test_it_validates_and_holds_the_same_numbers(file):
    artifact = load(file.parent, file.stem)
    artifact.validate("max")
    assert lost(file, view_of(artifact)) == []
    assert lost(file, view_of(Artifact.import_data(artifact.type, view_of(artifact)))) == []


@pytest.mark.parametrize(
    "record", sorted(Path(__file__).parent.glob("*/predictions.json")), ids=lambda f: f.parent.name
)
def test_models_predict_as_they_did(record):
    for name, released in json.loads(record.read_text()).items():
        model = view_of(load(record.parents[1], name))
        # Another processor rounds otherwise, and then gives a chain other draws.
        tolerance = 0.1 if model.settings.estimation == "sampled" else 1e-3
        np.testing.assert_allclose(predicted(model), released, atol=tolerance, err_msg=name)


def test_a_changed_number_is_caught():
    file = Path(__file__).parent / "016c3c9" / "model-lda.qza"
    model = view_of(load(file.parent, file.stem))
    assert lost(file, replace(model, sample_reads=model.sample_reads + 1)) == ["/sample_reads"]


@each_artifact
def test_it_goes_into_every_action_that_takes_its_type(file):
    artifact = load(file.parent, file.stem)
    uses = list(inputs_taking(artifact))
    assert uses or file.stem == "sample-fit"
    for action, name, is_list in uses:
        if file.stem == "model-published" and action.id in NEED_SAMPLES:
            continue
        arguments = other_arguments(action.id, file.parent, file.stem)
        if action.id == "coarsen" and (model := view_of(artifact)).nesting is None:
            arguments["k"] = len(model.subcommunity_ids)
        others = [each for each in arguments[name] if each.uuid != artifact.uuid] if is_list else []
        for result in action(**{**arguments, name: [artifact, *others] if is_list else artifact}):
            result.validate()


@pytest.mark.parametrize("folder", sorted({file.parent for file in FILES}), ids=lambda f: f.name)
def test_its_partitions_join_into_its_tuning(folder):
    (joined,) = plugin.actions["collate_partitions"](
        **other_arguments("collate_partitions", folder)
    )
    assert lost(folder / "tuning.qza", view_of(joined)) == []
    for name in ("tuning", "perplexity"):
        artifact = load(folder, name)
        assert artifact.view(Metadata).id_count == len(artifact.view(pd.DataFrame))


def test_partitions_of_format_version_2_keep_their_ratings_when_joined():
    folder = Path(__file__).parent / "774ac2f"
    parts = other_arguments("collate_partitions", folder, "halves-")
    joined = view_of(plugin.actions["collate_partitions"](**parts).tuning)
    released = view_of(load(folder, "halves-tuning"))
    assert joined.replication == released.replication
    assert joined.table["perplexity"].equals(released.table["perplexity"])


def test_a_model_of_format_version_2_has_no_standing_and_is_not_coarsened():
    artifact = load(Path(__file__).parent / "774ac2f", "model-checked")
    model = view_of(artifact)
    assert model.standing is None and len(model.replication.by_subcommunity) == 3
    with pytest.raises(InputError, match=r"^Run analyze or the fit again"):
        plugin.actions["coarsen"](artifact, 2)

"""A small study, and the way from plain values to artifacts and back."""

import tempfile
import zipfile
from pathlib import Path

import biom
import numpy as np
import pandas as pd
import yaml
from qiime2 import Artifact

TINY_SCHEDULE = {"burn_in": 10, "draws": 5, "thin": 1, "chains": 2, "starts": 1}
NEWICK = "((a,b),(c,d));"
COUNTS = pd.DataFrame(
    [[5, 60, 1, 30], [40, 2, 9, 0], [20, 25, 7, 11]],
    index=["s2", "s1", "s3"],
    columns=["d", "a", "c", "b"],
)


def table_of(counts=COUNTS):
    table = biom.Table(counts.to_numpy(float).T, list(counts.columns), list(counts.index))
    return Artifact.import_data("FeatureTable[Frequency]", table)


def tree_of(newick=NEWICK):
    """Import a tree from a file, as users do, so that its text stays as it is."""
    with tempfile.TemporaryDirectory() as directory:
        path = Path(directory, "tree.nwk")
        path.write_bytes(newick.encode())
        return Artifact.import_data("Phylogeny[Rooted]", str(path))


def frame_of(artifact):
    return artifact.view(pd.DataFrame)


def assert_shares(frame, rows, columns):
    assert list(frame.index) == list(rows)
    assert list(frame.columns) == list(columns)
    np.testing.assert_allclose(frame.to_numpy().sum(axis=1), 1, rtol=1e-5)


def recorded_parameters(artifact):
    """The parameters in an artifact's provenance, as text."""
    with tempfile.TemporaryDirectory() as directory:
        saved = artifact.save(str(Path(directory, "artifact.qza")))
        with zipfile.ZipFile(saved) as archive:
            text = archive.read(f"{artifact.uuid}/provenance/action/action.yaml")
    parameters = yaml.load(text, Loader=yaml.BaseLoader)["action"]["parameters"]
    return {name: value for parameter in parameters for name, value in parameter.items()}

"""A tiny made-up study for the usage examples, which need no download."""

from typing import Any

import pandas as pd
from qiime2 import Artifact, Metadata
from skbio import TreeNode

from .. import sampler
from ..actions.outputs import as_biom
from ..api import score_partition
from ..core import Schedule

_NEWICK = "(((asv1,asv2),asv3),((asv4,asv5),asv6));"
# One clade gives way to the other, while asv1 and asv2 trade places.
_COUNTS = pd.DataFrame.from_dict(
    {
        "day1": [62, 9, 24, 3, 1, 1],
        "day2": [11, 55, 23, 6, 3, 2],
        "day3": [38, 10, 17, 18, 9, 8],
        "day4": [5, 21, 9, 33, 15, 17],
        "day5": [7, 2, 3, 41, 24, 23],
        "day6": [1, 2, 1, 50, 22, 24],
    },
    orient="index",
    columns=[f"asv{number}" for number in range(1, 7)],
)
_NEW_COUNTS = pd.DataFrame(
    [[4, 9, 5, 40, 21, 21], [30, 28, 20, 12, 4, 6]], ["day7", "day8"], _COUNTS.columns
)
_GRID: dict[str, Any] = {
    "k_values": [1, 2, 3],
    "c_values": [1, 3],
    "folds": 3,
    "schedule": Schedule(burn_in=20, draws=20, thin=2, starts=1),
    "random_seed": 1,
}


def table() -> Artifact:
    return Artifact.import_data("FeatureTable[Frequency]", as_biom(_COUNTS))


def new_table() -> Artifact:
    return Artifact.import_data("FeatureTable[Frequency]", as_biom(_NEW_COUNTS))


def compositions() -> Artifact:
    genera = ["Bacteroides", "Blautia", "Prevotella"]
    shares = pd.DataFrame([[0.1, 0.2, 0.7], [0.8, 0.2, 0.0]], ["Fibre", "Meat"], genera)
    return Artifact.import_data("FeatureTable[RelativeFrequency]", as_biom(shares))


def metadata() -> Metadata:
    subjects = ["mouse1", "mouse2", "mouse3"] * 2
    columns = {"subject": subjects, "day": range(1, 7), "run": ["run1", "run2"] * 3}
    return Metadata(pd.DataFrame(columns, _COUNTS.index.rename("sample-id")))


def acids() -> Metadata:
    columns = {"butyrate": [21, 24, 15, 9, 4, 3], "propionate": [5, 2, 8, 7, 16, 19]}
    return Metadata(pd.DataFrame(columns, _COUNTS.index.rename("sample-id")))


def phylogeny() -> Artifact:
    return Artifact.import_data("Phylogeny[Rooted]", TreeNode.read([_NEWICK]))


def taxonomy() -> Artifact:
    genera = ["Blautia", "Roseburia", "Dorea", "Bacteroides", "Prevotella", "Alistipes"]
    taxa = pd.Series([f"d__Bacteria; g__{genus}" for genus in genera], _COUNTS.columns)
    return Artifact.import_data(
        "FeatureData[Taxonomy]", taxa.rename("Taxon").rename_axis("Feature ID")
    )


def model(k: int = 2) -> Artifact:
    schedule = Schedule(burn_in=200, draws=100, thin=5, chains=2, starts=4)
    fitted = sampler.fit_ltnlda(_COUNTS, _NEWICK, k, c=3, schedule=schedule, random_seed=1)
    return Artifact.import_data("LTNLDAModel", fitted)


def abundance() -> Artifact:
    shares = model().view(sampler.Model).abundance
    return Artifact.import_data("FeatureTable[RelativeFrequency]", as_biom(shares))


def larger_model() -> Artifact:
    return model(k=3)


def tuning() -> Artifact:
    return Artifact.import_data("LTNLDATuning", sampler.choose_k_c(_COUNTS, _NEWICK, **_GRID))


def tuning_half(number: int) -> Artifact:
    scores = score_partition(_COUNTS, _NEWICK, number, 2, **_GRID)
    return Artifact.import_data("LTNLDATuningPartition", scores)

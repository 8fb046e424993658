"""Write the record of whichever q2_ltnlda is imported, into the folder given as the argument."""

import json
import sys
from pathlib import Path

import pandas as pd
from qiime2 import Artifact
from qiime2.sdk import PluginManager

from q2_ltnlda import predict, simulate
from q2_ltnlda.data.inputs.newick import write_newick

from ..plugin.small_study import table_of, tree_of
from .contents import contents, view_of
from .interface import describe

NEWICK = "(((a,b),c),((d,e),f));"
COUNTS = pd.DataFrame(
    [
        [62, 9, 24, 3, 1, 0, 0],
        [11, 55, 23, 6, 0, 2, 0],
        [38, 10, 17, 18, 9, 8, 0],
        [5, 21, 9, 33, 15, 17, 0],
        [0, 0, 3, 41, 24, 23, 0],
        [1, 2, 1, 50, 22, 24, 0],
    ],
    index=["001", "1.10", "1.1", "1e5", "NA", "s6"],
    columns=[*"abcdef", "unseen"],
)
_SHORT = {"burn_in": 20, "draws": 6, "thin": 2, "starts": 2, "random_seed": 1}


def artifacts():
    actions, table, tree = (
        PluginManager().plugins["ltnlda"].actions,
        table_of(COUNTS),
        tree_of(NEWICK),
    )
    made = {
        f"model-{kind}": actions["fit_ltnlda"](
            table, tree, k=2, c=4, chains=2, heterogeneity=kind, **_SHORT
        ).model
        for kind in ("diagonal", "none", "block", "dirichlet-tree")
    }
    made["model-lda"] = actions["fit_lda"](table, k=3, chains=2, reduce_k=True, **_SHORT).model
    (made["perplexity"],) = actions["perplexity"](table, made["model-diagonal"], random_seed=1)
    grid = {"k_values": [1, 2], "c_values": [1, 2, 4], "folds": 2, **_SHORT}
    (made["tuning"],) = actions["choose_k_c"](table, tree, **grid)
    for number in (1, 2):
        (made[f"partition-{number}"],) = actions["score_partition"](table, tree, number, 2, **grid)
    weighted = {"effective_reads": 50, **_SHORT}
    made["model-checked"] = actions["fit_ltnlda"](
        table, tree, k=3, c=4, chains=2, check_replication=True, **weighted
    ).model
    grid = {"k_values": [2, 3], "c_values": [2, 4], "criterion": "replication", **weighted}
    (made["halves-tuning"],) = actions["choose_k_c"](table, tree, **grid)
    for number in (1, 2):
        (part,) = actions["score_partition"](table, tree, number, 2, **grid)
        made[f"halves-partition-{number}"] = part
    # Large enough to be fitted by its mode.
    study = simulate(4, samples=90, features=100, reads=3000, random_seed=1)
    large = table_of(pd.concat([study.table, COUNTS.iloc[:, :6]]).fillna(0))
    joined = tree_of(f"({write_newick(study.tree).strip()[:-1]},{NEWICK[:-1]});")
    fit = actions["fit_ltnlda"](large, joined, k=4, effective_reads=200, starts=4, random_seed=1)
    made["model-mode"] = fit.model
    made["model-level"] = actions["coarsen"](made["model-checked"], 2).coarse_model
    composition = actions["coarsen"](made["model-checked"], 3)[1]
    (made["model-published"],) = actions["model_from_compositions"](composition, tree)
    (made["sample-fit"],) = actions["sample_fit"](table, made["model-checked"])
    return made


def predicted(model):
    return predict(COUNTS, model, random_seed=1).to_numpy().tolist()


def record(folder):
    made = artifacts()
    held = {name: contents(view_of(artifact)) for name, artifact in made.items()}
    folder.mkdir()
    for name, artifact in made.items():
        artifact.save(str(folder / f"{name}.qza"))
    # Of the earlier releases' models too.
    predictions = {
        f"{file.parent.name}/{file.stem}": predicted(view_of(Artifact.load(str(file))))
        for file in sorted(folder.parent.glob("*/model-*.qza"))
    }
    records = {"contents": held, "interface": describe(), "predictions": predictions}
    for name, content in records.items():
        (folder / f"{name}.json").write_text(json.dumps(content, indent=1) + "\n")


if __name__ == "__main__":
    record(Path(sys.argv[1]))

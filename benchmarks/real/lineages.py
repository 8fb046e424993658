"""Without a phylogeny, without counts, and from one cohort to another."""

from __future__ import annotations

from functools import partial

import pandas as pd

from q2_ltnlda import matched_distance, predict, tree_from_taxonomy

from .. import studies
from ..kept import kept, show
from ..parts import run_parts
from . import mixtures, rivals
from .accuracy import SEEDS, against_truth, of_mixture
from .analysing import analysed


def by_lineage(table: pd.DataFrame, study: str) -> pd.DataFrame:
    return table.T.groupby(studies.taxonomy(study).loc[table.columns]).sum().T


def _percentages(data: mixtures.Mixture) -> dict:
    table = by_lineage(data.table, "hmp-v35")
    table = 100 * table.div(table.sum(axis=1), axis=0)
    model = analysed(table, tree_from_taxonomy(table=table))
    return {"percentages": against_truth(model, data)["TV"]}


def _taxonomy_tree(data: mixtures.Mixture) -> dict:
    tree = tree_from_taxonomy(studies.taxonomy("hmp-v35"), data.table)
    model = analysed(data.table, tree, taxonomy=studies.taxonomy("hmp-v35"))
    return {"counts": against_truth(model, data)["TV"]}


def areas() -> None:
    """TV from the truth at level 4: percentages by lineage; counts on the taxonomy's tree."""
    rows = {}
    for seed in SEEDS:
        data, usual = mixtures.draw("areas", seed), of_mixture("areas", seed)
        rows[seed] = {
            **kept(f"areas-{seed}-percentages", partial(_percentages, data)),
            **kept(f"areas-{seed}-taxonomy", partial(_taxonomy_tree, data)),
            "phylogeny": usual["TV"],
            "NMF on genera": usual["NMF on genera"],
        }
    show(rows)


def _between_cohorts() -> dict:
    name = "vaginal-pregnancy"
    table, metadata = by_lineage(studies.frame(name), name), studies.metadata(name)
    cohorts = {
        cohort: part.loc[:, part.any()] for cohort, part in table.groupby(metadata["Cohort"])
    }
    (first, one), (second, other) = cohorts.items()
    model = analysed(one, tree_from_taxonomy(table=one), groups=metadata["SubjectID"])
    k = model.settings.k
    own = analysed(other, tree_from_taxonomy(table=other), [k], groups=metadata["SubjectID"])
    # The second cohort is spelled as MetaPhlAn would.
    respelled = other.rename(columns=lambda lineage: lineage.replace("; ", "|"))
    predicted = predict(respelled, model, random_seed=1, n_threads=2)
    found = {"fitted": first, "predicted": second, "K": k}
    found["ours"] = matched_distance(predicted.loc[own.abundance.index], own.abundance)
    genera = rivals.genera(studies.frame(name), studies.taxonomy(name))
    for rival, whole in (("NMF", table), ("NMF on genera", genera)):
        fits = (rivals.FittedNMF(whole.loc[part.index], k) for part in (one, other))
        found[rival] = matched_distance(*(fit(whole.loc[other.index]) for fit in fits))
    return found


def cohorts() -> None:
    """TV between one cohort's prediction of the other, and that cohort's own fit at the same K."""
    show({"vaginal-pregnancy": kept("vaginal-pregnancy-cohorts", _between_cohorts)})


if __name__ == "__main__":
    run_parts(areas, cohorts)

"""A model of ASVs, applied to another study's table of lineages."""

import numpy as np
import pandas as pd
import pytest

from q2_ltnlda import (
    InputError,
    LTNLDAWarning,
    analyze,
    perplexity,
    predict,
    sample_fit,
    tree_from_taxonomy,
)

from ...cohorts import GUT, compositions

pytestmark = pytest.mark.filterwarnings("ignore::q2_ltnlda.LTNLDAWarning")


@pytest.fixture(scope="module")
def study():
    rng = np.random.default_rng(0)
    members = pd.concat([compositions(GUT) / 300] * 3, axis=1)
    ids = [f"asv{number}" for number in range(members.shape[1])]
    # As in a classifier's output, only some have a species.
    species = ["; s__alba" if number % 4 == 0 else "" for number in range(len(ids))]
    taxonomy = pd.Series(members.columns + species, ids)
    shares = rng.dirichlet([0.4] * 4, 60) @ members.to_numpy()
    counts = [rng.multinomial(3000, row / row.sum()) for row in shares]
    table = pd.DataFrame(counts, columns=ids).rename(index=str)
    tree = tree_from_taxonomy(taxonomy)
    model = analyze(table, tree, taxonomy, k_values=[4], random_seed=1)
    return model, table.T.groupby(list(members.columns)).sum().T


@pytest.mark.parametrize(
    "spell",
    [
        str,
        lambda lineage: lineage.replace("; ", "|").replace("Phocaeicola", "Bacteroides"),
        lambda lineage: lineage.rpartition("__")[2],
    ],
)
def test_the_collapsed_table_gets_the_abundances_of_the_asvs(study, spell):
    model, genera = study
    with pytest.warns(LTNLDAWarning, match="divided among the model's features"):
        predicted = predict(genera.T.groupby(spell).sum().T, model, random_seed=1)
    assert (predicted - model.abundance).abs().sum(axis=1).mean() / 2 < 0.03


def test_a_genus_that_the_model_lacks_makes_a_sample_atypical(study):
    model, genera = study
    genera = genera.assign(**{"k__Bacteria; f__Neisseriaceae; g__Neisseria": 0})
    genera.iloc[0, -1] = 9000
    fit = sample_fit(genera, model)
    assert fit["verdict"].iloc[0] == "atypical" and fit["unseen"].iloc[0] == pytest.approx(0.75)
    assert (fit["verdict"] == "typical").mean() > 0.9


def test_reads_that_were_divided_by_a_guess_are_not_scored(study):
    model, genera = study
    with pytest.raises(InputError, match="give that to predict"):
        perplexity(genera, model)

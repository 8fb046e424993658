"""One taxon under several databases' names, and true namesakes."""

import numpy as np
import pandas as pd
import pytest

from q2_ltnlda import (
    LTNLDAWarning,
    Schedule,
    fit_lda,
    model_from_compositions,
    predict,
    tree_from_taxonomy,
)
from q2_ltnlda.data.taxonomy.relatives import Relatives
from q2_ltnlda.data.taxonomy.taxa import Taxa

from ...conftest import INPUTS


def table(name):
    return pd.read_table(INPUTS / f"{name}.tsv", index_col=0).T


@pytest.mark.parametrize(
    ("fitted", "new", "shares"),
    [("cohort-ncbi", "cohort-gtdb", [1, 0.05, 0]), ("phyla-old", "phyla-new", [0.1, 0.9])],
)
def test_a_cohort_under_other_names_is_predicted_as_under_the_models(fitted, new, shares):
    model = fit_lda(table(fitted), 2, schedule=Schedule(200, 20, 1, 1, 1), random_seed=1)
    with pytest.warns(LTNLDAWarning, match="matched across databases"):
        found = predict(table(new), model, random_seed=1)
    expected = shares if fitted == "cohort-ncbi" else shares[::-1]
    np.testing.assert_allclose(found[model.abundance.iloc[-1].idxmax()], expected, atol=0.02)
    assert set(found.attrs["share-matched-across-databases"].values()) == {1}
    assert {how for how, _ in found.attrs["matches"].values()} == {"renamed"}


@pytest.mark.parametrize(
    ("own", "theirs", "features"),
    [
        ("k__Bacteria;g__Blautia_A", "d__Bacteria;f__New;g__Blautia", (0,)),
        ("g__Blautia;s__Blautia_wexlerae", "g__Blautia_A;s__Blautia_A wexlerae", (0,)),
        ("g__Blautia;s__wexlerae", "Blautia wexlerae", (0,)),
        ("Prevotella", "d__Bacteria;g__Prevotella_9", (0,)),
        ("d__Bacteria;p__Proteobacteria", "d__Bacteria;p__Pseudomonadota", (0,)),
        ("g__Blautia g__Blautia_A g__Dorea", "f__F;g__Blautia", (0, 1)),
        ("k__Bacteria;g__Morganella", "k__Fungi;g__Morganella", ()),
        (
            "k__Bacteria;g__Morganella k__Eukaryota;k__Fungi;g__Morganella",
            "k__Fungi;g__Morganella",
            (1,),
        ),
        ("g__Clostridium_A", "g__Clostridium_B", ()),
        ("g__Clostridium g__Clostridium_A", "g__Clostridium_B", ()),
        ("f__One;g__Subgroup_1", "f__Other;g__Subgroup_1", ()),
    ],
)
def test_what_is_the_same_taxon(own, theirs, features):
    assert Relatives(own.split(), [theirs]).nearest(theirs).features == features


def test_a_genus_that_the_model_splits_is_divided_as_the_rest_of_the_sample_suggests():
    genera = ["g__Ruminococcus_B", "g__Ruminococcus_E", "g__Veillonella", "g__Alistipes"]
    model = model_from_compositions(
        pd.DataFrame([[7, 0, 3, 0], [0, 7, 0, 3]], ["infant", "adult"], genera)
    )
    lumped = pd.DataFrame(
        [[700, 300, 0], [700, 0, 300]], ["a", "b"], ["g__Ruminococcus", *genera[2:]]
    )
    np.testing.assert_allclose(predict(lumped, model), np.eye(2), atol=0.02)


def test_clostridium_x_is_a_genus_and_dinophyceae_x_is_not():
    taxonomy = pd.read_table(INPUTS / "suffix-x-taxonomy.tsv", index_col=0)["Taxon"]
    tree = tree_from_taxonomy(taxonomy)
    assert "(('x2':1)'Clostridium_X cadaveris':1,'x1':2)'Clostridium_X'" in tree
    assert "('x4':3)'Dinophyceae'" in tree
    assert Taxa(["x1"], taxonomy).names == ["Clostridium_X"]

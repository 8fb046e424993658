import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from q2_ltnlda.data.taxonomy.lineages import are_lineages
from q2_ltnlda.data.taxonomy.names import subcommunity_names
from q2_ltnlda.data.taxonomy.taxa import Taxa

NO_GENUS = [
    *("Incertae_Sedis", "Incertae Sedis", "uncultured; s__gut_metagenome", "Ambiguous_taxa", ""),
    *("Unknown Family", "Other", "uncultured; s__human_gut", "Ruminococcaceae_unclassified"),
    *("Fungi_gen_Incertae_sedis", "unidentified", "Ruminococcaceae_ge", "Ruminococcaceae_XX"),
]


@pytest.mark.parametrize(
    ("taxon", "name"),
    [
        *((f"f__Ruminococcaceae; g__{text}", "Ruminococcaceae") for text in NO_GENUS),
        ("k__Bacteria;p__Firmicutes;g__;s__", "Firmicutes"),
        ("k__Bacteria; g__Blautia; s__obeum", "Blautia obeum"),
        ("d__Bacteria; g__Blautia; s__uncultured_bacterium", "Blautia"),
        ("d__Bacteria; g__Blautia; s__Blautia_sp.", "Blautia"),
        ("d__Bacteria;g__Blautia_A;s__Blautia_A wexlerae", "Blautia_A wexlerae"),
        ("o__Clostridiales; f__Family_X", "Family_X"),
        ("g__Candida;s__Candida_albicans;sh__SH0000002.10FU", "Candida_albicans"),
        ("Eukaryota;TSAR;Alveolata;Syndiniales;Syndiniales_X;Syndiniales_X_sp.;", "Syndiniales"),
        ("k__Bacteria|p__Firmicutes|g__Blautia|s__Blautia_obeum|t__SGB4810", "Blautia_obeum"),
        ("d:Bacteria(1.0000),p:Firmicutes(0.98),g:Blautia(0.7)", "Blautia"),
        ("tax=d:Bacteria,g:Blautia;", "Blautia"),
        ('Bacteria(100);"Firmicutes"(100);Blautia(88);', "Blautia"),
        ("d_Bacteria|g_Blautia", "Blautia"),
        ("D_0__Bacteria;D_1__Firmicutes;__", "Firmicutes"),
        ("Root; Bacteria; Firmicutes; NA;", "Firmicutes"),
        ("Bacteria; Escherichia/Shigella", "Escherichia/Shigella"),
        ("Unassigned", "f"),
        (np.nan, "f"),
    ],
)
def test_a_feature_has_its_finest_real_name(taxon, name):
    taxa = Taxa(["f", "unlisted"], pd.Series({"f": taxon}))
    assert taxa.labels == [name if name == "f" else f"{name} (f)", "unlisted"]
    assert not taxa.not_understood


def test_a_form_that_is_not_understood_is_said_to_be_so():
    assert Taxa(["f"], pd.Series({"f": "k__Bacteria p__Firmicutes g__Blautia"})).not_understood


def ranks(*lineages):
    taxonomy = pd.Series(lineages).rename(index=str)
    return {each.rank: each.labels for each in Taxa(list(taxonomy.index), taxonomy).groupings()[1:]}


def test_the_prefix_decides_the_rank():
    found = ranks("sk__B; k__; o__O; g__G", "sk__B; k__K; o__O; f__F; g__H")
    assert list(found) == ["Genus", "Family", "Order", "Kingdom", "Domain"]
    assert (found["Genus"], found["Family"]) == (["G", "H"], ["O (unresolved)", "F"])


def test_confidences_make_no_second_genus():
    assert ranks("Bacteria(100);Blautia(88);", "Bacteria(99);Blautia(100);")["Phylum"] == [
        "Blautia"
    ]


def test_a_rank_keeps_namesakes_and_the_unresolved_apart():
    taxonomy = pd.Series({"a": "f__X; g__G", "b": "f__X;g__G", "c": "f__Y; g__G", "d": "f__X; g__"})
    genus = Taxa(list("abcde"), taxonomy).groupings()[1]
    assert (genus.rank, genus.labels) == ("Genus", ["G", "G", "X (unresolved)", "e"])
    assert genus.total(np.array([[1, 2, 4, 8, 16]])).tolist() == [[3, 4, 8, 16]]


@given(st.lists(st.text("acf0", min_size=1, max_size=9), min_size=1, unique=True), st.booleans())
def test_different_features_never_share_a_label(middles, is_hash):
    ids = [
        f"{'a' * 32}{it}" if is_hash else f"TACGTAGGGGGC{it}{'CCCGGGACTG' * 3}" for it in middles
    ]
    assert len(set(Taxa(ids, pd.Series("g__G", ids)).labels)) == len(ids)


@pytest.mark.parametrize("name", ["Zotu1;size=12", "gi|123|ref", "otu_1", "a.b", "s_Aureus"])
def test_ordinary_ids_are_not_lineages(name):
    assert not are_lineages([name])


def names(shares, genera):
    ids = list("abcd")
    taxa = Taxa(ids, pd.Series([f"g__{genus}" for genus in genera], ids))
    return subcommunity_names(taxa, np.array(shares) / 10)


def test_a_name_is_what_sets_a_subcommunity_apart_and_no_two_are_alike():
    assert names([[6, 4, 0, 0], [6, 0, 2, 2]], "WXYZ") == ["X", "Y + Z"]
    assert names([[9, 0, 1, 0], [0, 9, 0, 1]], "LLXY") == ["L (a)", "L (b)"]
    assert len(set(names([[5, 5, 0, 0]] * 3, "WXYZ"))) == 3

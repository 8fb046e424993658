"""Taxa under their new names, against published compositions."""

import warnings

import pandas as pd
import pytest

from q2_ltnlda import model_from_compositions, predict, read_compositions, sample_fit
from q2_ltnlda.data.taxonomy.relatives import Relatives

from ...conftest import INPUTS
from .test_databases import table

EXPECTED = {
    "moved-species": [{"vaginosis": 1}, {"iners": 0.6, "vaginosis": 0.4}],
    "renamed-genus": [{"prev": 0.8, "bact": 0.2}, {"prev": 0.4, "bact": 0.3, "firm": 0.3}],
    "gg2-letter": [{"bact": 0.7, "prev": 0.3}, {"bact": 0.5, "firm": 0.5}],
    "gg2-number": [{"bifi": 0.6, "kleb": 0.4}, {"bifi": 1}],
    "unnamed-species": [{"bact": 0.5, "prev": 0.5}, {"bact": 0.5, "firm": 0.5}],
    "joined-genus": [{"bifi": 0.5, "kleb": 0.5}, {"bifi": 1}],
    "family-only": [{"bact": 0.2, "kleb": 0.8}, {"bact": 0.8, "kleb": 0.2}],
}


def model_for(name):
    file = "vaginal-types" if name in ("moved-species", "genus-only") else "gut-signatures"
    return model_from_compositions(read_compositions(INPUTS / f"{file}.tsv"))


def said(action, *arguments):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        return action(*arguments), " ".join(str(it.message) for it in caught)


@pytest.mark.parametrize("name", EXPECTED)
def test_the_shares_are_right_and_the_samples_typical(name):
    found, fit = (said(it, table(name), model_for(name))[0] for it in (predict, sample_fit))
    expected = pd.DataFrame(EXPECTED[name], found.index, found.columns).fillna(0)
    assert (found - expected).abs().max().max() < 0.03
    assert set(fit["verdict"]) == {"typical"} and not fit["unseen"].any()


@pytest.mark.parametrize("genus", ["Hoylesella", "Leyella", "Hallella", "Xylanibacter"])
def test_so_too_for_the_other_genera_of_that_split(genus):
    renamed = table("renamed-genus").rename(columns=lambda it: it.replace("Segatella", genus))
    found, text = said(predict, renamed, model_for("gut"))
    assert found["prev"].tolist() == pytest.approx([0.8, 0.4], abs=0.03)
    assert f"{genus} (54.0%) as Prevotella" in text


@pytest.mark.parametrize(
    ("name", "says"),
    [
        ("moved-species", "Bifidobacterium vaginale (43.5%) as Gardnerella_vaginalis"),
        ("moved-species", "Fannyhessea vaginae (14.0%) as Atopobium_vaginae"),
        ("genus-only", "tells apart the species"),
        ("genus-only", "Lactobacillus (99.5%) among Lactobacillus_crispatus"),
    ],
)
@pytest.mark.parametrize("action", [predict, sample_fit])
def test_a_doubtful_match_is_named_with_where_its_reads_went(action, name, says):
    assert says in said(action, table(name), model_for(name))[1]


def test_every_stranger_over_a_hundredth_is_named():
    strangers = {f"d__Fungi;g__{name}us": 200 for name in ("Aa", "Bb", "Cc", "Dd", "Ee", "Ff")}
    counts = table("gg2-letter").assign(**strangers, **{"d__Fungi;g__Rarus": 10})
    text = said(predict, counts, model_for("gut"))[1]
    assert "Aaus (1.8%)" in text and "Ffus (1.8%); and 1 other" in text


def test_an_atypical_sample_is_told_what_the_model_lacks_or_expects_less_of():
    rows = {"Bacteroides": [900, 900, 900], "Blautia": [100, 9000, 100], "Neisseria": [0, 0, 3000]}
    model = model_from_compositions(pd.DataFrame({"Bacteroides": [99], "Blautia": [1]}, ["bact"]))
    fit, text = said(sample_fit, pd.DataFrame(rows, ["usual", "bloom", "mouth"]), model)
    assert fit.attrs["reasons"] == {
        "bloom": "It has 90.9% Blautia, where the model expects 1.0%.",
        "mouth": "It has 75.0% Neisseria, which the model lacks.",
    }
    assert fit.attrs["reasons"]["mouth"] in text


@pytest.mark.parametrize(
    ("own", "theirs", "features"),
    [
        ("Bacteroides,Phocaeicola", "Bacteroides vulgatus", (1,)),
        ("Bacteroides,Phocaeicola", "Bacteroides fragilis", (0,)),
        ("Bacteroides,Phocaeicola", "g__Bacteroides", (0, 1)),
        ("Bacteroides,Phocaeicola", "g__Bacteroides,g__Phocaeicola", (0,)),
        ("Bacteroides vulgatus,Bacteroides ovatus", "g__Phocaeicola_A_858004;s__vulgatus", (0,)),
        ("Eubacterium,Agathobacter", "[Eubacterium] rectale", (1,)),
        ("Eubacterium rectale,Eubacterium limosum", "g__Agathobacter", (0,)),
        ("Eubacterium,Anaerobutyricum", "g__[Eubacterium]_hallii_group", (1,)),
        ("g_Escherichia.Shigella,g_Proteus", "Shigella sonnei", (0,)),
        ("Escherichia,Shigella,Proteus", "g__Escherichia-Shigella", (0, 1)),
        ("f__Faceae;s__Olda longa,f__Faceae;s__Olda curta", "f__Faceae;s__Novus longus", (0,)),
        ("f__Faceae;s__Olda longa", "f__Gaceae;s__Novus longus", ()),
        (
            "f__Laceae;g__Blautia;s__obeum,f__Laceae;g__Roseburia;s__hominis",
            "f__Laceae;g__Blautia;s__hominis,f__Laceae;g__Roseburia;s__inulinivorans",
            (0,),
        ),
        (
            "f__Baceae;g__Bacteroides,f__Laceae;g__Bacteroides_F,f__Baceae;g__Prevotella",
            "f__Baceae;g__Bacteroides_H,f__Baceae;g__Bacteroides",
            (0,),
        ),
        ("g__Blautia_A_141781,g__Blautia_A_141780", "f__F;g__Blautia_A_141780", (1,)),
    ],
)
def test_what_is_the_same_taxon(own, theirs, features):
    others = theirs.split(",")
    assert Relatives(own.split(","), others).nearest(others[0]).features == features

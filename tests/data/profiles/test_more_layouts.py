"""The rarer layouts and options, and columns that are no samples."""

import numpy as np
import pytest

from q2_ltnlda import InputError, LTNLDAWarning, read_profiles

from ...conftest import INPUTS
from .test_examples import SAVED_AS, column

pytestmark = pytest.mark.filterwarnings("ignore::q2_ltnlda.LTNLDAWarning")
FILES = {
    "plain-lineages": {"Blautia": [610, 90], "Dorea": [140, 420], "Alistipes": [55, 305]},
    "motus": {"obeum": [130, 30], "Dorea sp.": [40, 90], "sedis": [25, 60]},
    "taxpasta": {"obeum": [700, 150], "longicatena": [200, 650], "shahii": [90, 310]},
    "stray-column": {"fragilis": [0.75, 0.4], "ovatus": [0.25, 0.6]},
    "negative-remainder": {"fragilis": [0.75, 0.4], "ovatus": [0.25, 0.5], "uniformis": [0, 0.1]},
    "sylph-viruses": {"fragilis": [0.75, 0.4], "ovatus": [0.25, 0.6]},
    "emu-threshold-copies": {"fragilis": [0.75, 0.4], "ovatus": [0.25, 0.6], "catena": [0, 0]},
}
# Each has 300 and 100 reads of Blautia obeum and Dorea longicatena in A, and 50 and 150 in B.
TEXTS = {
    "intermediate ranks": "#Classification,A,B\nx__cellular_organisms,400,200\n"
    "x__cellular_organisms|k__Bacteria,400,200\n"
    "x__cellular_organisms|k__Bacteria|x__Terrabacteria_group,400,200\n"
    "x__cellular_organisms|k__Bacteria|x__Terrabacteria_group|s__Blautia_obeum,300,50\n"
    "x__cellular_organisms|k__Bacteria|x__Terrabacteria_group|s__Dorea_longicatena,100,150",
    "Bracken at S1": "name,taxonomy_id,taxonomy_lvl,A_num,A_frac,B_num,B_frac\n"
    "Blautia obeum,1,S1,300,0.75,50,0.25\nDorea longicatena,2,S1,100,0.25,150,0.75",
    "Emu, split": "species,A,B\nBlautia obeum,300,50\nDorea longicatena,100,150\n,7,7",
    "kraken-biom": "# Constructed from biom file\n#OTU ID,A,B,taxonomy\n"
    "40520,300.0,50.0,k__Bacteria; g__Blautia; s__obeum\n"
    "88431,100.0,150.0,k__Bacteria; g__Dorea; s__longicatena",
    "short names": '"","A","B"\n"Blautia obeum",300,50\n"Dorea longicatena",100,150',
    "short names with ranks": ",A,B\nspecies:Blautia obeum,300,50\n"
    "species:Dorea longicatena,100,150",
    "mOTUs with lineages": "#mOTU,consensus_taxonomy,A,B\n"
    "ref_mOTU_v3_1,k__Bacteria|g__Blautia|s__Blautia obeum [ref_mOTU_v3_1],300,50\n"
    "ref_mOTU_v3_2,k__Bacteria|g__Dorea|s__Dorea longicatena [ref_mOTU_v3_2],100,150\n"
    "unassigned,unassigned,5,5",
    "taxpasta with names": "taxonomy_id,name,A,B\n0,,9,9\n1,Blautia obeum,300,50\n"
    "2,Dorea longicatena,100,150",
    "taxpasta with all ranks": "taxonomy_id,name,rank,A,B\n7,Blautia,genus,300,50\n"
    "1,Blautia obeum,species,300,50\n2,Dorea longicatena,species,100,150",
    "NCBI's lineages": "taxon,A,B\nBacteria|Bacillati|Bacillota|Clostridia|Lachnospirales|"
    "Lachnospiraceae|Blautia|Blautia obeum,300,50\nBacteria|Dorea|Dorea longicatena,100,150",
    "a total": "id,A,B,Total\ns__Blautia_obeum,300,50,350\ns__Dorea_longicatena,100,150,250",
    "a nameless total": "id,A,B,all\ns__Blautia_obeum,300,50,350\ns__Dorea_longicatena,100,150,250",
}


def read(text, folder, rank=None):
    (folder / "table").write_text(text)
    return read_profiles(folder / "table", rank)


@pytest.mark.parametrize("name", FILES)
def test_a_file_gives_its_values_however_it_is_saved(name, tmp_path):
    table = read_profiles(INPUTS / f"{name}.tsv")
    assert table.shape == (2, len(FILES[name]))
    for ending, expected in FILES[name].items():
        np.testing.assert_allclose(column(table, ending), expected, atol=1e-4)
    for save in SAVED_AS.values():
        (tmp_path / "table").write_bytes(save((INPUTS / f"{name}.tsv").read_text()))
        assert read_profiles(tmp_path / "table").equals(table)


@pytest.mark.parametrize("name", TEXTS)
def test_an_option_gives_the_same_counts(name, tmp_path):
    table = read(TEXTS[name], tmp_path)
    assert list(table.index) == ["A", "B"] and table.shape[1] == 2
    assert [column(table, it).tolist() for it in ("obeum", "catena")] == [[300, 50], [100, 150]]


@pytest.mark.parametrize(
    ("name", "says"),
    [
        ("sylph-viruses", "up to 20.0%, in 'A'"),
        ("motus", "Left out what is unclassified"),
        ("emu-threshold-copies", "'A-threshold-0.0001', 'B-threshold-0.0001'"),
    ],
)
def test_what_is_left_out_is_said(name, says):
    with pytest.warns(LTNLDAWarning, match=says):
        read_profiles(INPUTS / f"{name}.tsv")


def test_a_genus_of_plain_lineages_has_its_remainder_and_its_species(tmp_path):
    above = "Bacteria;Bacillota;Clostridia;Lachnospirales;Lachnospiraceae;Blautia;"
    assert read(f"id\tA\n{above}\t20\n{above}obeum\t300", tmp_path, "genus").iloc[0, 0] == 320


@pytest.mark.parametrize("rows", [(77.25, 25.75, 40, 60), (750.75, 250.25, 400.4, 600.6)])
def test_shares_are_never_rounded(rows, tmp_path):
    table = read("id,A,B\ns__A_b,{0},{2}\ns__A_c,{1},{3}".format(*rows), tmp_path)
    np.testing.assert_allclose(table, [[0.75, 0.25], [0.4, 0.6]])


@pytest.mark.parametrize(
    ("text", "says"),
    [
        ((INPUTS / "thousands.tsv").read_text(), "line 2 has '1,200'"),
        ((INPUTS / "stray-column.tsv").read_text().replace("taxid", "key"), "correct 'key'"),
        (
            "id,key,A,B\n"
            + "".join(f"s__A_b{n},{n * 37 % 41 + 1},{n % 2},{n}\n" for n in range(40)),
            "correct 'key'",
        ),
        ("#clade_name\tNCBI_tax_id\trelative_abundance\tcoverage\ns__A_b\t1\t100.0\t2", "^Merge"),
        ("tax_id,abundance,species,genus,estimated counts\n1,1.0,A b,A,90.5", "^Merge"),
        ("taxonomy_id,A\n1,5", "--add-name"),
        ("#OTU ID,A\n40520,5", "--header-key taxonomy"),
    ],
)
def test_what_cannot_be_read_gets_advice_that_can_be_followed(text, says, tmp_path):
    with pytest.raises(InputError, match=says):
        read(text, tmp_path)


def test_totals_that_leave_much_above_the_species_get_remainders(tmp_path):
    text = "id,A,B\nk__B,100,200\nk__B|g__G,90,100\nk__B|g__G|s__G_a,30,95"
    assert read(text, tmp_path).to_dict("list") == {
        "k__B|__": [10, 100],
        "k__B|g__G|__": [60, 5],
        "k__B|g__G|s__G_a": [30, 95],
    }


def test_rows_that_neither_add_up_nor_stand_alone_are_refused(tmp_path):
    rows = [f"k__B|g__{it},10,10\nk__B|g__{it}|s__{it}_a,10,10" for it in "CDE"]
    with pytest.raises(InputError, match="in 'B', the finest rows add up to 90, and the broadest"):
        read("\n".join(["id,A,B", *rows, "k__B|g__F,10,10\nk__B|g__F|s__F_a,10,60"]), tmp_path)

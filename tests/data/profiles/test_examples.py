"""The profilers' own layouts, with their exact values."""

import gzip

import numpy as np
import pandas as pd
import pytest

from q2_ltnlda import InputError, InputPolicy, LTNLDAWarning, read_profiles, tree_from_taxonomy
from q2_ltnlda.data.inputs.prepare import prepare_study
from q2_ltnlda.data.profiles import text

from ...conftest import INPUTS

METAPHLAN_2 = {
    "fragilis": [0.405, 0.1, 0],
    "ovatus": [0.195, 0.2525, 0.125],
    "hominis": [0.3, 0.6075, 0.5],
    "Escherichia_unclassified": [0.1, 0.04, 0.375],
}
EXPECTED = {
    "metaphlan2": ("A1 A2 A3", METAPHLAN_2),
    "metaphlan2-sampleid": ("A1 A2 A3", METAPHLAN_2),
    "metaphlan3": (
        "B1 B2 B3",
        {
            "fragilis": [0.555, 0, 0.2],
            "ovatus": [0.145, 0.3225, 0.075],
            "hominis": [0.3, 0.6775, 0.725],
        },
    ),
    "metaphlan4-unclassified": (
        "C1 C2 C3",
        {
            "fragilis": [0.5, 0.125, 0],
            "ovatus": [0.125, 0.375, 0.25],
            "hominis": [0.375, 0.5, 0.75],
        },
    ),
    "bracken-combined": (
        "D1 D2 D_3",
        {
            "fragilis": [1200, 0, 450],
            "ovatus": [300, 2500, 50],
            "hominis": [400, 1500, 0],
            "coli": [100, 1000, 500],
        },
    ),
    "kraken-mpa": (
        "E1 E2 E3",
        {
            "fragilis": [700, 0, 90],
            "ovatus": [200, 640, 10],
            "hominis": [80, 300, 850],
            "butyriciproducens": [0, 60, 0],
            "cerevisiae": [20, 0, 50],
        },
    ),
    "sylph-tax": (
        "F1.fastq.gz F2.fastq.gz F3.fastq.gz",
        {
            "fragilis": [0.625, 0, 0.1],
            "Blautia_A wexlerae": [0.25, 0.7025, 0.455],
            "hominis": [0.125, 0.2975, 0.445],
        },
    ),
    "emu-combined": (
        "G1 G2 G3",
        {"fragilis": [0.5, 0, 0.125], "ovatus": [0.25, 0.4, 0], "hominis": [0.25, 0.6, 0.875]},
    ),
    "species-only": (
        "H1 H2 H3",
        {
            "fragilis": [0.455, 0.05, 0.2],
            "ovatus": [0.245, 0.15, 0.3],
            "hominis": [0.2, 0.425, 0.125],
            "intestinalis": [0.1, 0.375, 0.375],
        },
    ),
    "empty-cells": (
        "J1 J2 J3",
        {"fragilis": [0.725, 0, 0.155], "ovatus": [0.275, 0.415, 0], "hominis": [0, 0.585, 0.845]},
    ),
    "all-ranks-zero-rows": (
        "K1 K2 K3",
        {
            "fragilis": [600, 150, 20],
            "ovatus": [100, 250, 80],
            "hominis": [300, 600, 900],
            "coli": [0, 0, 0],
        },
    ),
}
SAVED_AS = {
    "crlf and a mark": lambda it: it.replace("\n", "\r\n").encode("utf-8-sig"),
    "gzip": lambda it: gzip.compress(it.encode()),
    "utf-16": lambda it: it.encode("utf-16"),
    "csv": lambda it: it.replace("\t", ",").encode(),
    "quoted": lambda it: "\n".join(
        '"' + line.replace("\t", '";"') + '"' for line in it.splitlines()
    ).encode(),
    "padded": lambda it: (it.replace("\n", "\t\t\n") + "\t\t\n\n").encode(),
}


def column(table, ending):
    (name,) = (name for name in table if name.endswith(ending))
    return table[name]


def as_it_stands(name):
    return pd.read_table(INPUTS / f"{name}.tsv", index_col=0, comment="#").T


@pytest.mark.parametrize("name", EXPECTED)
def test_a_layout_gives_its_values_and_can_be_fitted(name):
    table, (samples, values) = read_profiles(INPUTS / f"{name}.tsv"), EXPECTED[name]
    assert list(table.index) == samples.split() and table.shape[1] == len(values)
    for ending, expected in values.items():
        np.testing.assert_allclose(column(table, ending), expected)
    study = prepare_study(table, tree_from_taxonomy(table=table), InputPolicy())
    assert study.has_depth == (table.to_numpy().max() > 1)


@pytest.mark.parametrize("form", SAVED_AS)
@pytest.mark.parametrize("name", EXPECTED)
def test_a_table_saved_in_another_way_is_the_same(name, form, tmp_path):
    (tmp_path / "table").write_bytes(SAVED_AS[form]((INPUTS / f"{name}.tsv").read_text()))
    assert read_profiles(tmp_path / "table").equals(read_profiles(INPUTS / f"{name}.tsv"))


@pytest.mark.parametrize(
    ("name", "features", "values"),
    [
        ("metaphlan2", 3, [0.6, 0.3525, 0.125]),
        ("kraken-mpa", 4, [1000, 700, 100]),
        ("emu-combined", 2, [0.75, 0.4, 0.125]),
        ("bracken-combined", 3, [1500, 2500, 500]),
    ],
)
def test_genera(name, features, values):
    table = read_profiles(INPUTS / f"{name}.tsv", rank="genus")
    assert table.shape[1] == features
    np.testing.assert_allclose(column(table, "g__Bacteroides"), values)


def test_what_is_left_out_is_said():
    with pytest.warns(LTNLDAWarning, match="36.7% of the average sample, and up to 50.0%, in 'C3'"):
        read_profiles(INPUTS / "metaphlan4-unclassified.tsv")


def test_emus_estimated_counts_and_other_columns(tmp_path):
    rows = [
        "tax_id,species,genus,clade,007",
        "1,A b,A,x,900.4",
        "2,A b,A,y,100.3",
        "3,,A,,50",
        "unmapped,,,,9",
    ]
    (tmp_path / "emu").write_text("\n".join(rows))
    assert read_profiles(tmp_path / "emu").to_dict() == {
        "g__A|s__A b": {"007": 1001},
        "g__A|__": {"007": 50},
    }
    assert read_profiles(tmp_path / "emu", "genus").to_dict() == {"g__A": {"007": 1051}}


@pytest.mark.parametrize(
    ("content", "says"),
    [
        ("", "line 1 is followed by no row"),
        ("id\ts1\notu1\t3\n", "line 2 starts with 'otu1'"),
        ("s__A_b\t40.5\ns__A_c\t2\n", "line 1 has a taxon, with no header"),
        ("id\ts1\ts1\ns__A_b\t1\t2\n", "line 1 repeats 's1'"),
        ("id\ts1\ts2\ns__A_b\t1\t2\ns__A_c\t1\n", "line 3 has 2 cells"),
        ("id\ts1\ns__A_b\t1\ns__A_b\t1\n", "line 3 repeats line 2"),
        ("id\ts1\ns__A_b\t1\nTotal\t1\n", "line 3 starts with 'Total'"),
        *(
            (f"id\ts1\ns__A_b\t{it}\n", f"line 2 has '{it}'")
            for it in ("-1", "nan", "1_0", "1,200")
        ),
    ],
)
def test_anything_else_is_refused_with_its_line_and_the_layouts(content, says, tmp_path):
    (tmp_path / "table").write_text(content)
    with pytest.raises(InputError, match=f"{says}.*MetaPhlAn.*Bracken and Emu"):
        read_profiles(tmp_path / "table")


def test_a_table_beyond_the_limit_is_refused_before_its_numbers_are_read(tmp_path, monkeypatch):
    monkeypatch.setattr(text, "MOST_CELLS", 3)
    (tmp_path / "table").write_text("id\ts1\ts2\ns__A_b\tbad\t2\n")
    with pytest.raises(InputError, match="at most 3 cells"):
        read_profiles(tmp_path / "table")


def test_species_rows_that_add_up_to_less_are_proportions_but_estimated_counts_are_not():
    species = as_it_stands("metaphlan4-unclassified").filter(regex=r"s__\w+$")
    assert not prepare_study(species, None, InputPolicy()).has_depth
    with pytest.raises(InputError, match="fractional-counts round"):
        prepare_study(3 * species, None, InputPolicy())


@pytest.mark.parametrize("rows", [slice(None), slice(5, 8)])
def test_several_ranks_are_refused_also_with_rows_of_zeros(rows):
    table = as_it_stands("all-ranks-zero-rows").iloc[:, rows]
    with pytest.raises(InputError, match="several ranks"):
        tree_from_taxonomy(table=table)
    with pytest.raises(InputError, match="several ranks"):
        prepare_study(table, None, InputPolicy())


def test_the_remainders_of_taxa_collapse_are_not_several_ranks():
    ids = ["k__B;__;__", "k__B;p__F;__", "k__B;p__F;c__", "k__B;p__F;c__C"]
    table = pd.DataFrame([[40, 20, 10, 10]] * 4, list("abcd"), ids)
    assert prepare_study(table, tree_from_taxonomy(table=table), InputPolicy()).counts.shape == (
        4,
        4,
    )


@pytest.mark.parametrize("prefix", ["s__", ""])
def test_bare_species_get_their_genera(prefix):
    table = as_it_stands("species-only").rename(columns=lambda name: prefix + name[3:])
    assert "Bacteroides_ovatus':1)'Bacteroides':1" in tree_from_taxonomy(table=table)
    with pytest.warns(LTNLDAWarning, match="no genera"):
        tree_from_taxonomy(table=table.rename(columns=lambda name: "s__" + name.split("_")[-1]))

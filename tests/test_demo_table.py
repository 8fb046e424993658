"""The tables that `make demo` is given, as programs and spreadsheets save them."""

import runpy

import pytest

from .conftest import CHECKOUT

SCRIPT = runpy.run_path(str(CHECKOUT / "scripts" / "demo_table.py"))
read, read_text = SCRIPT["read_text_table"], SCRIPT["read_text"]
PLAIN = "#OTU ID\ts1\t003\nNA\t1200\t3\n1.10\t4\t0\n"
SAVED_AS = {
    "plain": PLAIN.encode(),
    "biom": b"# Constructed from biom file\n" + PLAIN.encode(),
    "blank lines": PLAIN.encode() + b"\n\t\t\n \n",
    "empty column": PLAIN.replace("\n", "\t\r\n").encode("utf-8-sig"),
    "utf-16": PLAIN.encode("utf-16"),
    "csv": b'"","s1","003"\n"NA",1200,3\n"1.10",4,0',
    "semicolons": PLAIN.replace("\t", ";").replace("\n", "\r").encode(),
    "write.table": PLAIN.removeprefix("#OTU ID\t").encode(),
    "taxonomy": b"id\ts1\t003\ttaxonomy\nNA\t1200\t3\tk__A; p__B\n1.10\t4\t0\t\n",
}


@pytest.mark.parametrize("form", SAVED_AS)
def test_every_form_gives_the_same_table(form, tmp_path):
    (tmp_path / "table").write_bytes(SAVED_AS[form])
    table = read(tmp_path / "table")
    assert (list(table.ids("observation")), list(table.ids())) == (["NA", "1.10"], ["s1", "003"])
    assert table.matrix_data.toarray().tolist() == [[1200, 3], [4, 0]]


@pytest.mark.parametrize("cell", ["1,2,3", "", "#N/A", "nan"])
def test_a_cell_that_is_no_count_is_named(cell, tmp_path):
    (tmp_path / "table").write_text(PLAIN.replace("1200", cell))
    with pytest.raises(ValueError, match="for 'NA' in 's1'"):
        read(tmp_path / "table")


@pytest.mark.parametrize("cell", ["12.000", "1.250.000", "1,200", "1 200", "1'200"])
def test_a_thousands_separator_is_named(cell, tmp_path):
    (tmp_path / "table").write_text(PLAIN.replace("1200", cell))
    with pytest.raises(ValueError, match=f"{cell[-4]}.. looks like a thousands separator"):
        read(tmp_path / "table")


def test_a_profile_of_lineages_with_three_decimals_is_read(tmp_path):
    rows = ["#mpa_v30", "clade_name,NCBI_tax_id,s1", "k__A;p__B,2|1,99.750", "k__A;p__C,2|3,0.250"]
    (tmp_path / "table").write_text("\n".join(rows))
    assert read(tmp_path / "table").matrix_data.toarray().tolist() == [[99.75], [0.25]]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
def test_a_tree_is_decoded_however_it_was_saved(encoding, tmp_path):
    (tmp_path / "tree").write_bytes("(été,b);".encode(encoding))
    assert read_text(tmp_path / "tree") == "(été,b);"


def test_a_decimal_comma_is_read_and_a_row_of_totals_is_not(tmp_path):
    (tmp_path / "table").write_text(PLAIN.replace("1200", "12,25"))
    assert read(tmp_path / "table").sum() == 19.25
    (tmp_path / "table").write_text(PLAIN + "Total\t1204\t3\n")
    with pytest.raises(ValueError, match="'Total', would count every read twice"):
        read(tmp_path / "table")


def test_a_profilers_table_is_told_from_a_plain_or_collapsed_one(tmp_path):
    assert SCRIPT["is_profile"](CHECKOUT / "tests" / "inputs" / "bracken-combined.tsv")
    for text in (PLAIN, PLAIN.replace("NA", "k__A;__").replace("1.10", "k__A;p__B")):
        (tmp_path / "table").write_text(text)
        assert not SCRIPT["is_profile"](tmp_path / "table")

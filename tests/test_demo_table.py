"""The tables that `make demo` is given, as programs and spreadsheets save them."""

import runpy

import pytest

from .conftest import CHECKOUT

read = runpy.run_path(str(CHECKOUT / "scripts" / "demo_table.py"))["read_text_table"]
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


@pytest.mark.parametrize("cell", ["1,200", "", "#N/A", "nan"])
def test_a_cell_that_is_no_count_is_named(cell, tmp_path):
    (tmp_path / "table").write_text(PLAIN.replace("1200", cell))
    with pytest.raises(ValueError, match="for 'NA' in 's1'"):
        read(tmp_path / "table")

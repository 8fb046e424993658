"""Published compositions, however they were saved."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from q2_ltnlda import InputError, LTNLDAWarning, model_from_compositions, read_compositions

from ...conftest import INPUTS
from .test_examples import SAVED_AS

pytestmark = pytest.mark.filterwarnings("ignore::q2_ltnlda.LTNLDAWarning")
PUBLISHED = pd.read_table(INPUTS / "vaginal-types.tsv", index_col=0).rename_axis(None)
PUBLISHED = PUBLISHED.rename(columns={"iners": "Typ ä", "bifido": "007"})


def read(text, folder):
    (folder / "published").write_bytes(text if isinstance(text, bytes) else text.encode())
    return read_compositions(folder / "published")


@given(
    is_turned=st.booleans(),
    total=st.sampled_from([None, "Total", "Σ"]),
    scale=st.sampled_from([1, 0.01, 1 / 3]),
    saved=st.sampled_from(sorted(SAVED_AS)),
    around=st.sampled_from(["{}", "Table S2\n\n{}\n\nSource: us\n", "# from R\n{}\n"]),
    heading=st.sampled_from([False, "", "taxon"]),
)
def test_any_way_of_saving_gives_the_same(
    tmp_path_factory, is_turned, total, scale, saved, around, heading
):
    table = scale * (PUBLISHED.T if is_turned else PUBLISHED)
    if total:
        table = table.assign(**{total: table.sum(axis=1)})
        table.loc[total] = table.sum()
    text = around.format(table.to_csv(sep="\t", index_label=heading))
    found = read(SAVED_AS[saved](text), tmp_path_factory.getbasetemp())
    pd.testing.assert_frame_equal(found, PUBLISHED.T / 100)


@pytest.mark.parametrize(
    "text",
    [
        "taxon;1;2\nx;75,0;\ny;25,0;40\nz;;60",
        "taxon,1,2\nx,75%,0%\ny,25%,40%\nz,0%,60%\n,100%,100%",
        "1,2,taxon\n3,0,x\n1,2,y\n0,3,z",
        ",taxon,1,2\n,x,3,0\n,y,1,2\n,z,0,3",
        ",taxon,1,2\n0,x,3,0\n1,y,1,2\n2,z,0,3",
        "id,note,1,2\nx,a,3,0\ny,a,1,1\nz,b,0,3\ny,a,0,1",
    ],
)
def test_blanks_signs_row_numbers_and_notes(text, tmp_path):
    found = read(text, tmp_path)
    assert (list(found.index), list(found.columns)) == (["1", "2"], [*"xyz"])
    np.testing.assert_allclose(found, [[0.75, 0.25, 0], [0, 0.4, 0.6]])


@pytest.mark.parametrize(
    ("text", "says"),
    [
        ("", "Give a table of numbers"),
        ("x,0.5,0.1\ny,0.5,0.9", "Add a first line of names"),
        ("t,a,b\nx,1,NA\ny,1,2\nz,1,2", "line 2 has 'NA' under 'b'"),
        ("t,a,b\nx,1,-2\ny,1,2\nz,1,2", "line 2 has '-2'"),
        ("t,a,a\nx,1,2\ny,1,2\nz,3,1", "repeats 'a'"),
        ("t,a,b\nx,1,0\ny,1,0\nz,3,0", "no members: 'b'"),
        ("t\ta\tb\nx\t1,200\t0.5\ny\t1\t2\nz\t3\t1", "'1,200', which could be either"),
    ],
)
def test_a_fault_is_named(text, says, tmp_path):
    with pytest.raises(InputError, match=says):
        read(text, tmp_path)


def test_identical_compositions_are_named():
    with pytest.warns(LTNLDAWarning, match="only one of 'crispatus', 'twin'"):
        model_from_compositions(PUBLISHED.assign(twin=2 * PUBLISHED["crispatus"]).T)

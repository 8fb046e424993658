"""Whatever is written in a layout reads back, and damaged text is only ever refused."""

import gzip
from contextlib import suppress

import numpy as np
import pandas as pd
from hypothesis import given
from hypothesis import strategies as st

from q2_ltnlda import InputError, read_profiles

from ...conftest import INPUTS

SPECIES = [(f"G{'aab'[at % 3]}nus", f"s{'abcdef'[at]}") for at in range(6)]
SAMPLES = st.lists(
    st.sampled_from(["007", "NA", "1.10", "1.1", "1e5", "été", "a_num", "x y", "#3"]),
    min_size=1,
    max_size=4,
    unique=True,
)


@st.composite
def tables(draw):
    samples = draw(SAMPLES)
    cell = st.sampled_from([0, 0, 3, 250, 10**10])
    counts = [[101, *draw(st.lists(cell, min_size=5, max_size=5))] for _ in samples]
    return pd.DataFrame(counts, samples, pd.MultiIndex.from_tuples(SPECIES))


def with_every_rank(table):
    rows = [["clade_name", *table.index], ["k__Bacteria", *table.sum(axis=1)]]
    for genus, own in table.T.groupby(level=0):
        rows.append([f"k__Bacteria|g__{genus}", *own.sum()])
        for (_, name), values in own.iterrows():
            lineage = f"k__Bacteria|g__{genus}|s__{genus} {name}"
            rows += [[lineage, *values], [f"{lineage}|t__SGB1", *values]]
    return rows


def bracken(table):
    header = [f"{sample}_{kind}" for sample in table.index for kind in ("num", "frac")]
    return [["name", "taxonomy_id", "taxonomy_lvl", *header]] + [
        [" ".join(taxon), 1, "S", *(cell for count in values for cell in (count, 0.5))]
        for taxon, values in table.items()
    ]


def emu(table):
    return [["species", "genus", *table.index]] + [
        [" ".join(taxon), taxon[0], *(count or "" for count in values)]
        for taxon, values in table.items()
    ]


@given(tables(), st.sampled_from([with_every_rank, bracken, emu]), st.sampled_from("\t,;"))
def test_what_is_written_reads_back(tmp_path_factory, table, layout, separator):
    path = tmp_path_factory.getbasetemp() / "written"
    path.write_text("\n".join(separator.join(map(str, row)) for row in layout(table)), "utf-8")
    found = read_profiles(path).rename(columns=lambda name: name[-2:])
    assert list(found.index) == list(table.index)
    np.testing.assert_array_equal(found[[name for _, name in SPECIES]], table)


EDITS = st.tuples(
    st.floats(0, 1),
    st.integers(0, 400),
    st.one_of(
        st.binary(max_size=4), st.sampled_from([b"\t", b"\n", b'"', b"|", b"__", b"1e999", b"#"])
    ),
)


@given(st.sampled_from(sorted(INPUTS.iterdir())), st.lists(EDITS, max_size=4), st.booleans())
def test_damaged_text_is_read_or_refused(tmp_path_factory, file, edits, is_zipped):
    data = gzip.compress(file.read_bytes(), mtime=0) if is_zipped else file.read_bytes()
    for place, lost, added in edits:
        at = int(place * len(data))
        data = data[:at] + added + data[at + lost :]
    (path := tmp_path_factory.getbasetemp() / "damaged").write_bytes(data)
    with suppress(InputError):
        values = read_profiles(path).to_numpy()
        assert np.isfinite(values).all() and (values >= 0).all() and values.any()

"""A reader accounts for the whole file: every read, and every column."""

import csv
import io

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from q2_ltnlda import (
    InputError,
    InputPolicy,
    LTNLDAWarning,
    read_compositions,
    read_profiles,
    tree_from_taxonomy,
)
from q2_ltnlda.data.inputs.prepare import prepare_study
from q2_ltnlda.data.taxonomy.taxa import Taxa

from ...conftest import INPUTS
from .test_examples import SAVED_AS

COUNTS, SHARES = [[600, 150], [200, 450]], [[0.75, 0.25], [0.25, 0.75]]
FILES = {
    "nanopore-species.tsv": COUNTS,
    "pr2-genus.tsv": COUNTS,
    "nanopore-genus.tsv": COUNTS,
    "genus-with-remainder.tsv": [*COUNTS, [50, 70]],
    "genus-with-group.tsv": [*COUNTS, [50, 70]],
    "few-species.tsv": [[10, 10], [596, 148], [4, 2], [200, 450]],
    "long-form.tsv": SHARES,
    "two-measures.tsv": SHARES,
    "confidence-column.tsv": SHARES,
    "kaiju-remainder.tsv": COUNTS,
    "na-ranks.csv": COUNTS,
    "kaiju-long.tsv": COUNTS,
    "lineage-last.tsv": COUNTS,
    "samples-as-rows.csv": COUNTS,
}


def as_tsv(name):
    rows = csv.reader(
        io.StringIO((INPUTS / name).read_text()), delimiter="\t,"[name.endswith("csv")]
    )
    return "".join("\t".join(row) + "\n" for row in rows)


@pytest.mark.parametrize("name", FILES)
def test_a_file_gives_its_values_however_it_is_saved_and_can_be_fitted(name, tmp_path, capsys):
    table = read_profiles(INPUTS / name)
    assert list(table.index) == ["A", "B"]
    np.testing.assert_allclose(table.T, FILES[name])
    assert f" of {len(FILES[name])} features " in capsys.readouterr().err
    prepare_study(table, tree_from_taxonomy(table=table), InputPolicy())
    for save in SAVED_AS.values():
        (tmp_path / "table").write_bytes(save(as_tsv(name)))
        assert read_profiles(tmp_path / "table").equals(table)


@pytest.mark.parametrize("name", ["nanopore-genus.tsv", "kaiju-remainder.tsv", "na-ranks.csv"])
def test_what_the_file_calls_unclassified_is_said(name):
    with pytest.warns(LTNLDAWarning, match="30.0% of the average sample, and up to 40.0%, in 'B'"):
        read_profiles(INPUTS / name)


@pytest.mark.parametrize("name", ["nanopore-species.tsv", "pr2-genus.tsv"])
def test_lineages_of_eight_levels_have_genera(name):
    genera = Taxa(list(read_profiles(INPUTS / name)), None).genera.labels
    assert genera in (["Blautia", "Dorea"], ["Oithona", "Acartia"])
    np.testing.assert_allclose(read_profiles(INPUTS / name, "genus").T, COUNTS)


@pytest.mark.parametrize("amounts", [SHARES, COUNTS])
def test_a_score_under_any_heading_is_no_sample(amounts, tmp_path):
    rows = (f"g__{it},{score},{a},{b}" for it, score, (a, b) in zip("BD", (0.96, 1), amounts))
    (tmp_path / "table").write_text("\n".join(["taxon,support,A,B", *rows]))
    with pytest.raises(InputError, match="Delete or correct 'support'"):
        read_profiles(tmp_path / "table")


def taxonomy_in(name):
    return pd.read_table(INPUTS / name, index_col=0)["Taxon"]


def test_a_genome_with_no_name_is_kept_and_unmapped_reads_are_not():
    table, taxonomy = (
        pd.read_table(INPUTS / "mags-table.tsv", index_col=0).T,
        taxonomy_in("mags-taxonomy.tsv"),
    )
    study = prepare_study(table, tree_from_taxonomy(taxonomy), InputPolicy(), taxonomy)
    assert sorted(study.feature_ids) == list(taxonomy.index)
    assert any("left out, 42.5% of all" in notice.message for notice in study.notices)


def test_a_species_hypothesis_is_no_name():
    taxonomy = taxonomy_in("hypothesis-taxonomy.tsv")
    taxa = Taxa(list(taxonomy.index), taxonomy)
    assert taxa.names == ["Fusarium", "Neonectria"] * 2 and taxa.has_genus.all()


@pytest.mark.parametrize("name", ["types-with-ids.tsv", "types-with-rank.tsv"])
def test_ids_and_ranks_beside_published_types_are_no_amounts(name):
    types = read_compositions(INPUTS / name)
    assert list(types.index) == ["A", "B"] and types.shape[1] == 5
    np.testing.assert_allclose(
        [types.at["A", "Bacteroides"], types.at["B", "Prevotella"]], [0.62, 0.7]
    )


@pytest.mark.parametrize(
    ("text", "says"),
    [
        ((INPUTS / "types-with-count.tsv").read_text(), "correct 'n'"),
        ("type,size,Blautia,Dorea,Alistipes\nA,120,62,20,18\nB,85,5,70,25", "correct 'size'"),
        ((INPUTS / "types-with-ids.tsv").read_text().replace("NCBI_ID", "key"), "correct 'key'"),
        ((INPUTS / "types-without-names.tsv").read_text(), "no column names the taxa"),
    ],
)
def test_published_types_with_other_numbers_are_refused(text, says, tmp_path):
    (tmp_path / "types").write_text(text)
    with pytest.raises(InputError, match=says):
        read_compositions(tmp_path / "types")


ABOVE = ["Bacteria", "Bacillota", "Clostridia", "Lachnospirales", "Lachnospiraceae"]
# Two species, a genus that has none, what is left of a genus, and what is left of the family.
TAXA = [("Blautia", "obeum"), ("Blautia", "luti"), ("Dorea",), ("Blautia",), ()]
PREFIXES = "dpcofgs"


def levels_of(taxon):
    return [*ABOVE, *taxon[:1], *([" ".join(taxon)] if taxon[1:] else [])]


def padded(levels, word):
    return levels + [word.format(levels[-1])] * (len(PREFIXES) - len(levels))


def prefixed(levels, separator):
    return separator.join(f"{prefix}__{name}" for prefix, name in zip(PREFIXES, levels))


# Each gives a taxon's cells, and then those of the unclassified reads.
DIALECTS = {
    "MGnify": (lambda it: [prefixed(it, ";")], ["Unassigned"]),
    "SingleM": (lambda it: ["Root; " + prefixed(it, "; ")], ["Root"]),
    "QIIME 2": (lambda it: [prefixed(padded(it, ""), ";")], ["Unassigned;__;__"]),
    "mothur": (lambda it: [";".join(padded(it, "{}_unclassified")) + ";"], ["unknown;unknown;"]),
    "EPI2ME": (
        lambda it: [";".join([it[0], "Bacteria_none", *padded(it, "Unknown")[1:]])],
        [";".join(["Unclassified", *["Unknown"] * 7])],
    ),
    "DADA2": (lambda it: padded(it, "NA"), ["NA"] * 7),
}
RANK_COLUMNS = ["Kingdom", "Phylum", "Class", "Order", "Family", "Genus", "Species"]


def wide(headings, cells, table):
    return [[*headings, *table.index], *([*own, *table[at]] for at, own in enumerate(cells))]


def taxa_last(headings, cells, table):
    rows = ([f"otu{at}", *table[at], *own] for at, own in enumerate(cells))
    return [["#OTU ID", *table.index, *headings], *rows]


def turned(_, cells, table):
    rows = ([sample, *counts, "gut", 7.5] for sample, counts in table.iterrows())
    return [["index", *(";".join(own) for own in cells), "site", "ph"], *rows]


def long(headings, cells, table, sample="sample"):
    rows = ([name, *cells[at], count] for (name, at), count in table.stack().items() if count)
    return [[sample, *headings, "reads"], *rows]


def long_by_values(headings, cells, table):
    return long(headings, cells, table, sample="Probe")


@settings(max_examples=150)
@given(
    dialect=st.sampled_from(sorted(DIALECTS)),
    shape=st.sampled_from([wide, taxa_last, turned, long, long_by_values]),
    samples=st.sampled_from([["a1", "b2", "c3"], ["Alice", "Robert"], ["x y", "été", "NA_1"]]),
    has_unclassified=st.booleans(),
    separator=st.sampled_from("\t,;"),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]),
    seed=st.integers(0, 99),
)
def test_a_known_table_in_any_mix_of_dialects_comes_back_the_same(
    tmp_path_factory, dialect, shape, samples, has_unclassified, separator, encoding, seed
):
    spell, unclassified = DIALECTS[dialect]
    cells = [spell(levels_of(taxon)) for taxon in TAXA] + [unclassified] * has_unclassified
    counts = np.random.default_rng(seed).integers(1, 900, (len(samples), len(cells)))
    # A remainder that outweighed its species in every sample could as well be the clade's total.
    counts[0, 3:5] = 1
    headings = RANK_COLUMNS if dialect == "DADA2" else ["taxonomy"]
    path = tmp_path_factory.getbasetemp() / "dialect"
    with path.open("w", encoding=encoding, newline="") as file:
        csv.writer(file, delimiter=separator).writerows(
            shape(headings, cells, pd.DataFrame(counts, samples))
        )

    table = read_profiles(path)

    assert list(table.index) == samples
    np.testing.assert_array_equal(table, counts[:, : len(TAXA)])
    assert Taxa(list(table), None).names == [
        *("Blautia obeum", "Blautia luti", "Dorea"),
        *("Blautia (unresolved)", "Lachnospiraceae (unresolved)"),
    ]

"""What the pages say, without a browser."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from q2_ltnlda.reports.composition import versions_of
from q2_ltnlda.reports.substitutions import TreeFindings
from q2_ltnlda.reports.taxa import Taxa
from q2_ltnlda.reports.trust import verdict
from q2_ltnlda.sampler import Schedule, fit_ltnlda
from q2_ltnlda.sampler.results.model import ReplicationRecord


@pytest.mark.parametrize(
    ("taxon", "label"),
    [
        ("k__Bacteria; p__Firmicutes; g__Blautia", "Blautia (f)"),
        ("k__Bacteria;p__Firmicutes;g__;s__", "Firmicutes (f)"),
        ("k__Bacteria; g__Blautia; s__obeum", "Blautia obeum (f)"),
        ("d__Bacteria; g__Blautia; s__uncultured_bacterium", "Blautia (f)"),
        ("D_0__Bacteria;D_1__Firmicutes;__", "Firmicutes (f)"),
        ("Bacteria; Firmicutes; NA;", "Firmicutes (f)"),
        ("Unassigned", "f"),
        (np.nan, "f"),
    ],
)
def test_a_feature_is_labelled_by_its_finest_name(taxon, label):
    assert Taxa(["f", "unlisted"], pd.Series({"f": taxon})).labels == [label, "unlisted"]


def test_a_rank_keeps_namesakes_and_the_unresolved_apart():
    taxonomy = pd.Series({"a": "f__X; g__G", "b": "f__X;g__G", "c": "f__Y; g__G", "d": "f__X; g__"})
    genus = Taxa(list("abcde"), taxonomy).groupings()[1]
    assert (genus.rank, genus.labels) == ("Genus", ["G", "G", "X (unresolved)", "e"])
    assert genus.total(np.array([[1, 2, 4, 8, 16]])).tolist() == [[3, 4, 8, 16]]


def test_a_planted_substitution_is_found_and_a_clade_without_reads_is_not():
    swap = np.random.default_rng(0).integers(100, 900, 30)
    table = pd.DataFrame({"a": swap, "b": 1000 - swap, "c": 500, "d": 500, "e": 0, "f": 0})
    table.loc[0, ["e", "f"]] = 1
    schedule = Schedule(100, 50, 2, 1, 1)
    model = fit_ltnlda(table, "(((a,b),(c,d)),(e,f));", 1, 3, schedule=schedule, random_seed=1)
    swapping, steady = TreeFindings(model, model.feature_ids).substitutions(
        0, versions_of(model, 0)
    )
    assert {swapping.first, swapping.second} == {"a", "b"}
    assert swapping.swing == pytest.approx(np.abs(swap - swap.mean()).mean() / 2000, rel=0.05)
    assert steady.swing < 0.002


@pytest.mark.parametrize(
    ("pooled", "distance", "ess", "ratings", "headline"),
    [
        ([True, True], [0, 0], 500, [0.9, 0.8, 0.6], "can be trusted"),
        ([True, True], [0, 0], 500, None, "the answer is unchecked"),
        ([True, True], [0, 0], 500, [0.9, 0.8, 0.3], "with care"),
        ([True, True], [0, 0], 500, [0.4, 0.2, 0.3], "do not replicate"),
        ([True, True], [0, 0], 20, [0.9, 0.8, 0.6], "with care"),
        ([True, False], [0, 0.3], 500, None, "Do not rely"),
    ],
)
def test_the_verdict(model, pooled, distance, ess, ratings, headline):
    ones = np.ones_like(model.abundance_estimate.mean)
    changed = replace(
        model,
        notices=(),
        replication=ratings and ReplicationRecord(np.array([ratings]), np.zeros(1), 30, None),
        chains=replace(model.chains, pooled=np.array(pooled), distance=np.array(distance)),
        abundance_estimate=replace(model.abundance_estimate, rhat=ones, ess=ess * ones),
    )
    assert headline in verdict(changed).headline
    assert ("was not checked" in verdict(changed).evidence) == (ratings is None)

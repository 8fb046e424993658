"""Batches and contaminants, on the summary."""

import pandas as pd
import pytest

from q2_ltnlda import coarsen, fit_ltnlda
from q2_ltnlda.reports.summary import write_summary
from q2_ltnlda.reports.trust import verdict

from ..analysis.batches.biased import contaminated, only_bias
from .conftest import HOSTILE

pytestmark = pytest.mark.xdist_group("browser")
FIT = {"effective_reads": 400, "check_replication": True, "random_seed": 1}


def test_a_subcommunity_of_one_batch_is_named_as_such(open_report):
    table, run, tree = only_bias(4)
    run = run.map(dict(zip(run.unique(), HOSTILE)))
    model = fit_ltnlda(table, tree, 4, batches=run, **FIT)
    report = open_report(write_summary, model)
    assert list(report.numbers("batches")["Batches that it is found in"]).count(1) >= 3
    assert sum(f"Found in only one batch: {name}" in report.text for name in HOSTILE) >= 3
    assert "a cohort of infants is a batch" in report.text
    assert "no batch in common" in report.text and "within batches (run)" in report.text


def test_a_column_that_looks_like_batches_takes_the_green_away():
    table, run, tree = only_bias(2)
    model = fit_ltnlda(table, tree, 2, **FIT)
    assert verdict(model, run.to_frame("diet")).level == "good"
    found = verdict(model, run.to_frame("extraction_kit"))
    assert found.level == "care" and "'extraction_kit'" in found.advice[0]
    assert "--m-batches-column" in found.advice[0]


def test_contaminants_take_the_green_away_and_are_named_by_the_summarys_taxonomy():
    table, tree, kit = contaminated()
    model = fit_ltnlda(table, tree, 4, **FIT)
    found = verdict(model, taxonomy=pd.Series("k__Bacteria; g__Ralstonia", kit))
    assert found.level == "care" and len(found.advice) == 1
    assert "Ralstonia" in found.advice[0] and "decontam" in found.advice[0]
    assert "follows-depth" not in {notice.code for notice in coarsen(model, 1).notices}

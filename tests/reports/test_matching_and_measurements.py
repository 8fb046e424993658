from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest

from q2_ltnlda import fit_lda, model_from_compositions
from q2_ltnlda.questions import screen_measurements
from q2_ltnlda.reports import write_comparison, write_measurements
from q2_ltnlda.reports.alignment import are_of_one_study

from ..cohorts import GUT, OTHER_GUT, SOIL, compositions, published
from ..questions.measurements.test_screening import study as measured
from .conftest import HOSTILE, QUICK

pytestmark = pytest.mark.xdist_group("browser")


def test_two_studies_open_on_a_sentence_and_their_members_side_by_side(open_report):
    parts = compositions(OTHER_GUT)
    lumped = pd.DataFrame({HOSTILE[1]: parts.loc["p"], "be": parts.loc["b"] + parts.loc["e"]}).T
    models = [published(GUT), model_from_compositions(pd.concat([lumped, parts[3:]]))]
    report = open_report(write_comparison, models)
    assert report.frame.inner_text("#headline") == (
        "Both models have 2 subcommunities in common, counting 1 that a model splits; "
        "2 are in only one model."
    )
    assert report.frame.inner_text("#splits") == (
        "Model 1 splits Subcommunity “be” of Model 2 into Subcommunity “B” and Subcommunity “E”."
    )
    report.frame.fill("#names input", "<b>Ours")
    report.frame.press("#names input", "Enter")
    drawn = report.numbers("matches").set_index(["model", "subcommunity", "member"])["share"]
    assert drawn["<b>Ours", "P", "Prevotella"] == 0.75
    printed = ElementTree.parse(report.download("matches", "SVG")).getroot()
    assert "<b>Ours" in "".join(printed.itertext())
    assert (report.errors, report.outside, report.illegible()) == ([], [], [])


def test_ten_studies_open_on_which_has_what(open_report):
    report = open_report(write_comparison, [*map(published, [GUT, OTHER_GUT] * 4 + [GUT, SOIL])])
    assert report.frame.inner_text("#headline") == (
        "No subcommunity is in all 10 models; 5 are in two or more; 2 are in only one model."
    )
    rows = report.numbers("lineup").groupby("match")["subcommunity"].agg("".join)
    assert list(rows) == ["BbBbBbBbB", "PpPpPpPpP", "EeEeEeEeE", "LLLLL", "iiii"]
    assert (report.errors, report.illegible()) == ([], [])


def test_a_subcommunity_that_is_mostly_unnamed_is_pointed_out(open_report):
    vague = compositions(GUT).assign(k__Bacteria=10)
    vague.loc["P", "k__Bacteria"] = 300
    report = open_report(write_comparison, [published(OTHER_GUT), model_from_compositions(vague)])
    assert report.frame.inner_text("#cautions") == (
        "Subcommunity “P” of Model 2 was compared by only 25% of it: the rest has no name below a "
        "kingdom."
    )


def test_samples_are_the_same_only_if_more_than_their_ids_agree(study, lda):
    table = study[0]
    halved = fit_lda(table // 2, 3, **QUICK)
    other = np.random.default_rng(0).multinomial(
        500, np.full(table.shape[1], 1 / table.shape[1]), len(table)
    )
    strangers = fit_lda(pd.DataFrame(other, table.index, table.columns), 2, **QUICK)
    assert are_of_one_study([lda, halved]) and not are_of_one_study([lda, strangers])
    assert not are_of_one_study(
        [lda, replace(lda, sample_ids=tuple(f"x{it}" for it in table.index))]
    )


def test_a_cell_of_the_heat_map_leads_to_its_points_and_text_stays_text(open_report):
    abundance, numbers, metadata = measured(measurements=60)
    numbers["m0"] += 12 * abundance["b"]
    numbers = numbers.rename(columns={"m0": HOSTILE[1]})
    numbers["=cmd()"] = np.exp(numbers["m1"] - 12 * abundance["a"]).mask(numbers["m2"] > 1)
    screening = screen_measurements(abundance, numbers, metadata, "who", ["site"])
    report = open_report(write_measurements, screening, None)
    assert f"goes with more “{HOSTILE[1]}”" in report.text and "add up to 100%" in report.text
    cell = report.numbers("heat").iloc[0]
    box = report.frame.locator("#heat .nsewdrag")
    box.scroll_into_view_if_needed()
    corner = box.bounding_box()
    drawn = report.frame.get_attribute("#points", "data-drawn")
    report.page.mouse.click(corner["x"] + 9, corner["y"] + 5, delay=100)
    report.frame.wait_for_selector(f'#points:not([data-drawn="{drawn}"])')
    points = report.numbers("points", index_col="sample-id")
    assert list(points) == [cell["subcommunity"], cell["measurement"]]
    given = numbers[cell["measurement"].lstrip("'")].dropna()
    np.testing.assert_allclose(points[cell["measurement"]], given[points.index], rtol=1e-5)
    assert len(points) == len(given)
    assert (report.errors, report.outside, report.illegible()) == ([], [], [])


def test_no_finding_is_said_plainly(open_report):
    abundance, numbers, metadata = measured(measurements=1)
    screening = screen_measurements(abundance, numbers, metadata, "who", None)
    report = open_report(write_measurements, screening, None)
    assert report.text.startswith("Nothing found among 1 measurement\n") and not report.errors

"""Kinds and levels in the summary."""

from dataclasses import replace

import pytest

from q2_ltnlda import Schedule, coarsen, fit_ltnlda
from q2_ltnlda.reports.summary import write_summary

from ..people import people, shuffled
from .conftest import HOSTILE

pytestmark = pytest.mark.xdist_group("browser")
TABLE, TREE, _, _ = people(subjects=80)
FIT = {"schedule": Schedule(40, 8, 6, 2, 2), "effective_reads": 200, "check_replication": True}


@pytest.fixture(scope="module")
def generous():
    return fit_ltnlda(TABLE, TREE, 16, **FIT, random_seed=1)


def test_the_answer_comes_before_the_levels_and_every_level_downloads(open_report, generous):
    taxonomy = TABLE.columns.to_series().map(f"k__Bacteria; g__{HOSTILE[1]}{{}}".format)
    report = open_report(write_summary, generous, taxonomy)
    labels = report.page.locator("#levels .annotation-text")
    shown = report.page.locator(".card .kind:visible").all_inner_texts()
    local = (generous.standing["kind"] == "local").sum()
    assert len(shown) == 16 - local < 16 and not any("Local" in text for text in shown)
    assert report.page.locator("#local .card").count() == local
    assert min(each.bounding_box()["y"] for each in labels.all()) > 800
    texts = labels.all_text_contents()
    assert [text.split(":")[0].lower() for text in texts[1::2]] == list(generous.standing["kind"])
    assert all(HOSTILE[1] in text for text in texts[::2])
    levels = report.numbers("levels").set_index(["level", "subcommunity"])
    assert len(levels) == 16 * 17 / 2
    coarse = coarsen(generous, 3)
    assert list(levels.loc[3, "kind"]) == list(coarse.standing["kind"])
    assert list(levels.loc[3, "share"]) == pytest.approx(list(coarse.abundance.mean()))
    assert "independent chains" not in report.text
    assert "were called groups" in report.frame.inner_text("#methods")
    assert (report.errors, report.outside) == ([], [])


def test_a_coarser_level_says_what_it_was_merged_from(open_report, generous):
    report = open_report(write_summary, coarsen(generous, 3))
    methods = report.frame.inner_text("#methods")
    assert "K = 16 subcommunities" in methods and "merged into 3" in methods and "Ward" in methods
    earlier = open_report(write_summary, replace(coarsen(generous, 3), merge_rule=""))
    assert "an earlier release's" in earlier.text and "Ward" not in earlier.text
    assert report.text.startswith("3 subcommunities") and report.errors == []


def test_where_no_group_is_found_the_page_says_so_first(open_report):
    report = open_report(write_summary, fit_ltnlda(shuffled(TABLE), TREE, 5, **FIT, random_seed=1))
    assert report.frame.inner_text("#verdict").startswith("No group of microbes was found")

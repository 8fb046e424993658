import pandas as pd
import pytest

from q2_ltnlda.reports.members import write_members

from ..questions.members.test_members import MODEL, TAXONOMY, cohort, members_of, swapped
from .conftest import HOSTILE

pytestmark = pytest.mark.xdist_group("browser")


def test_the_page_opens_on_the_two_parts_and_words_a_replacement(open_report):
    table, metadata = swapped()
    metadata = metadata.replace("case", HOSTILE[0])
    report = open_report(write_members, members_of(table, metadata), MODEL, TAXONOMY)
    assert "is their members changing" in report.frame.inner_text("#overview")
    assert report.numbers("parts")["members"][0] > 0.8
    (finding,) = report.frame.locator("#findings .findings li").all_inner_texts()
    assert finding.startswith("Genus1 (f03) takes the place of Genus1 (f02) where “status” is ")
    assert "Subcommunity “one”" in finding and "control: in 100% of samples" in finding
    assert report.frame.locator(".by-group .differs").count() == 2
    assert set(report.numbers("members")["name"][:2]) == {"f02", "f03"}
    assert report.frame.locator("main b, main img, main script").count() == 0
    assert (report.errors, report.outside) == ([], [])


def test_nothing_found_is_said_and_the_file_has_every_test_with_its_sizes(tmp_path):
    table, metadata = cohort()
    tests = members_of(table, metadata, "status*age")
    write_members(tmp_path, tests, MODEL, TAXONOMY)
    assert "Nothing found for “status”" in (tmp_path / "index.html").read_text(encoding="utf-8")
    rows = pd.read_table(tmp_path / "members.tsv").set_index(["term", "feature"])
    cases = table[metadata["status"] == "case"]
    assert len(rows) == len(tests.table)
    assert rows.loc[("status::case", "f17"), "group-prevalence"] == (cases["f17"] > 0).mean()

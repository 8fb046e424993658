import numpy as np
import pandas as pd
import pytest

from q2_ltnlda import InputError, LTNLDAWarning
from q2_ltnlda.questions.association.effects import estimate_effects
from q2_ltnlda.reports.association import write_association

from ..questions.association.test_misleading import cohorts, infants
from .conftest import HOSTILE

pytestmark = pytest.mark.xdist_group("browser")


def effects(abundance, covariates):
    rank = abundance.iloc[:, 0].rank().to_numpy()
    columns = {
        "=diet": np.where(rank > 15, HOSTILE[0], HOSTILE[1]),
        "day": np.arange(30) % 3,
        "mouse": (rank - 1) // 3,
    }
    return estimate_effects(
        abundance, pd.DataFrame(columns, abundance.index), covariates, "mouse", []
    )


def test_the_page_opens_on_the_findings_and_shows_the_data(open_report, model, taxonomy):
    found = effects(model.abundance, ["=diet", "day"])
    report = open_report(write_association, found, model, taxonomy)
    findings = report.frame.inner_text("#findings")
    assert f"percentage points lower where “=diet” is {HOSTILE[1]}" in findings
    assert "No subcommunity clearly differs by “day”" in findings and "10 subjects" in report.text
    table = report.numbers("associations")
    np.testing.assert_allclose(table["q"], found.table["q"], rtol=1e-6)
    assert table["term"][0].startswith("'=diet") and table["name"][0] in findings
    report.choose("behind", "Column", "day")
    assert "Each thin line is a subject" in report.text and len(report.numbers("behind")) == 30
    assert report.frame.locator("main b, main img, main script").count() == 0
    assert (report.errors, report.outside) == ([], [])


def test_nothing_found_is_said_and_the_table_is_a_safe_file(model, tmp_path):
    found = effects(model.abundance.rename(columns={"subcommunity-1": "=cmd()"}), ["day"])
    write_association(tmp_path, found, None, None)
    assert "<h1>Nothing found for day" in (tmp_path / "index.html").read_text(encoding="utf-8")
    assert pd.read_table(tmp_path / "associations.tsv")["subcommunity"][0] == "'=cmd()"


def test_another_models_names_are_not_used_silently(model, lda, tmp_path):
    with pytest.raises(InputError, match="only one of the two has 'subcommunity-3'"):
        write_association(tmp_path, effects(model.abundance, ["day"]), lda, None)
    swapped = model.abundance.set_axis(model.subcommunity_ids[::-1], axis=1)
    with pytest.warns(LTNLDAWarning, match="the names here are wrong"):
        write_association(tmp_path, effects(swapped, ["day"]), model, None)


def test_a_curve_is_told_and_drawn_with_its_span(open_report):
    found = estimate_effects(*infants(1, 18), "arm*month", "child", None, curves="month")
    report = open_report(write_association, found, None, None)
    findings = report.frame.inner_text("#findings")
    assert "Subcommunity “a” rises and then falls with “month”" in findings
    assert "“arm” are compared from 0 to 18 in “month”" in findings
    band = report.numbers("curves")
    assert set(band["level"]) == {"a", "b"} and (band["lower"] < band["upper"]).all()
    assert not report.errors


def test_cohorts_that_disagree_are_said_and_drawn(open_report):
    found = estimate_effects(*cohorts([0.1, 0.1, 0]), "status", None, None, "cohort")
    report = open_report(write_association, found, None, None)
    assert "The 3 levels of “cohort” disagree" in report.text
    assert f"“status” explains {found.explained['status']:.1%}" in report.frame.inner_text(
        "#explained"
    )
    assert list(report.numbers("within")["cohort"][:4]) == ["1", "2", "3", "pooled"]
    assert not report.errors

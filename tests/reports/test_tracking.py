import numpy as np
import pandas as pd
import pytest
from qiime2 import Metadata

from q2_ltnlda.api import predict_as_fitted
from q2_ltnlda.questions import Columns, follow_subjects
from q2_ltnlda.reports import write_tracking

from ..courses import MODEL, antibiotic, transplants
from .conftest import HOSTILE

pytestmark = pytest.mark.xdist_group("browser")


def followed(table, metadata, baseline=None, **columns):
    columns = Columns("who", "day", **columns)
    return follow_subjects(table, MODEL, metadata, columns, baseline, predict_as_fitted)


def test_the_page_opens_on_a_sentence_and_a_figure_and_keeps_text_as_text(open_report):
    table, metadata = antibiotic()
    metadata["who"] = metadata["who"].replace(dict(zip(["p1", "p2", "p3", "p4"], HOSTILE[1:])))
    metadata["day"] = pd.Timestamp("2024-02-27") + pd.to_timedelta(metadata["day"], "D")
    metadata = metadata.assign(day=metadata["day"].astype(str), arm=metadata["arm"] + HOSTILE[1])
    report = open_report(
        write_tracking, followed(table, metadata, "2024-02-28", group="arm"), MODEL
    )
    box = report.frame.locator("#subjects .plot").bounding_box()
    assert box["y"] + box["height"] <= 800 and "12 subjects" in report.frame.inner_text("#opening")
    assert "2024-02-29" in report.frame.inner_text("#falls") and "It recovered." in report.text
    drawn = report.numbers("subjects")
    assert len(drawn) == len(table) and "'=cmd()" in set(drawn["subject"])
    for figure in ("subjects", "changes", "flows", "kept"):
        assert b"<svg" in report.download(figure, "SVG").read_bytes()[:100]
    assert (report.errors, report.outside, report.illegible()) == ([], [], [])


@pytest.mark.parametrize("concentration", [0.1, 1000])
def test_transplants_are_claimed_only_where_donors_can_be_told(open_report, concentration):
    tracking = followed(*transplants(concentration=concentration), donor="donor")
    report = open_report(write_tracking, tracking, MODEL)
    is_told = concentration < 1
    assert ("Nothing is claimed" not in report.frame.inner_text("#transplants")) == is_told
    assert report.frame.locator("#recipients, #within").count() == 2 * is_told
    assert (report.errors, report.illegible([800])) == ([], [])


def test_the_changes_are_valid_metadata(tmp_path):
    tracking = followed(*transplants(), donor="donor")
    write_tracking(tmp_path, tracking, MODEL)
    loaded = Metadata.load(str(tmp_path / "changes.tsv"))
    assert {column.type for column in loaded.columns.values()} == {"numeric"}
    np.testing.assert_allclose(loaded.to_dataframe(), tracking.changes, rtol=1e-6)

"""Remake the README's picture. Run it with `make screenshot`."""

import tempfile
from pathlib import Path

from qiime2 import Artifact, Metadata
from qiime2.plugins import ltnlda

from benchmarks import studies
from benchmarks.real import commands
from q2_ltnlda.sampler import Model
from tests.browser import Report, chromium

name = "crc-cohorts"
model = Artifact.import_data("LTNLDAModel", commands.output(name, "model", Model))
taxonomy = Artifact.load(str(studies.folder() / name / "taxonomy.qza"))
metadata = Metadata.load(str(studies.folder() / name / "metadata.tsv"))
(summary,) = ltnlda.actions.summarize(model, taxonomy, metadata=metadata)
with tempfile.TemporaryDirectory() as folder, chromium() as browser:
    summary.export_data(folder)
    page = Report(browser, Path(folder, "index.html").as_uri()).page
    page.wait_for_selector("#division")
    top = {
        "x": 40,
        "y": 0,
        "width": 1200,
        "height": page.locator("#division").bounding_box()["y"] + 190,
    }
    page.screenshot(path=Path(__file__).with_name("summary.png"), full_page=True, clip=top)

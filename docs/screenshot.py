"""Remake the README's picture. Run it with `make screenshot`."""

import tempfile
from pathlib import Path

from qiime2 import Artifact, Metadata
from qiime2.plugins import ltnlda

from benchmarks import studies
from tests.browser import Report, chromium

study = studies.folder() / "patient-f"
table, tree, taxonomy = (
    Artifact.load(str(study / f"{name}.qza")) for name in ("table", "rooted-tree", "taxonomy")
)
model = ltnlda.actions.fit_ltnlda(table, tree, k=3, c=8, random_seed=1, n_threads="auto").model
metadata = Metadata.load(str(study / "metadata.tsv"))
(summary,) = ltnlda.actions.summarize(model, taxonomy, metadata=metadata)
with tempfile.TemporaryDirectory() as folder, chromium() as browser:
    summary.export_data(folder)
    page = Report(browser, Path(folder, "index.html").as_uri()).page
    top = {
        "x": 40,
        "y": 0,
        "width": 1200,
        "height": page.locator("#structure .downloads").bounding_box()["y"],
    }
    page.screenshot(path=Path(__file__).with_name("summary.png"), full_page=True, clip=top)

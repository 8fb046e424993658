"""Remake the manual's pictures. Run it with `make screenshot`."""

import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

from benchmarks import studies
from benchmarks.real import commands
from q2_ltnlda import Model, Tuning
from q2_ltnlda.reports.summary import write_summary
from q2_ltnlda.reports.tuning import write_tuning_plot
from tests.browser import Report, chromium


def picture(name: str, first: str, last: str, write: Callable[..., None], *contents: Any) -> None:
    """Take a page from the top of one element to the bottom of another."""
    with tempfile.TemporaryDirectory() as folder, chromium() as browser:
        write(Path(folder), *contents)
        page = Report(browser, Path(folder, "index.html").as_uri()).page
        page.wait_for_selector("figure[data-drawn]")
        top, bottom = (page.locator(it).first.bounding_box() for it in (first, last))
        height = bottom["y"] + bottom["height"] - top["y"] + 6
        clip = {"x": 60, "y": top["y"] - 6, "width": 1160, "height": height}
        page.screenshot(path=Path(__file__).with_name(f"{name}.png"), full_page=True, clip=clip)


summary = (
    commands.output("ecam", "model", Model),
    studies.taxonomy("ecam"),
    studies.metadata("ecam"),
)
picture("summary", "h1", "#structure .plot", write_summary, *summary)
picture("cards", ".card", ".card", write_summary, *summary)
tuning = commands.output("ecam", "tuning", Tuning)
picture("choice", "#prediction .plot", "#prediction .plot", write_tuning_plot, tuning)

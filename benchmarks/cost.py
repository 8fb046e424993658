"""What a user waits for: the first compile, each kind of model, and a report."""

import os
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

from q2_ltnlda import Model, fit_ltnlda
from q2_ltnlda.analysis.fitting.first_compile import compile_kernels
from q2_ltnlda.core.heterogeneity import DIAGONAL, KINDS
from q2_ltnlda.reports.summary import write_summary
from q2_ltnlda.results.verdicts import converged_share

from . import studies
from .parts import run_parts
from .peer import timed
from .real import commands


def start_up() -> None:
    """A process that only gets the sampler ready, with an empty cache and then again."""
    script = "from q2_ltnlda.analysis.fitting.first_compile import *; compile_kernels(True, False)"
    with tempfile.TemporaryDirectory() as cache:
        settings = {"env": {**os.environ, "NUMBA_CACHE_DIR": cache}, "check": True}
        for run in ("first", "second"):
            took = timed(lambda: subprocess.run([sys.executable, "-c", script], **settings))[1]
            print(f"{run} run: {took:.1f} s", flush=True)


def heterogeneity() -> None:
    """Each model's fit of patient F at K = 4, C = 8, over the time of the default model."""
    data, took = studies.table_and_tree("patient-f"), {}
    for kind in KINDS:
        compile_kernels(True, False, kind)
        fit = partial(
            fit_ltnlda,
            *data,
            4,
            8,
            heterogeneity=kind,
            schedule=studies.FixedSchedule(),
            random_seed=1,
            n_threads=2,
        )
        model, took[kind] = timed(fit)
        print(
            f"{kind}: {took[kind]:.0f} s, {took[kind] / took[DIAGONAL]:.1f}x, "
            f"{model.chains.pooled.sum()} chains pooled, {converged_share(model):.0%} converged",
            flush=True,
        )


def summary() -> None:
    """The summary of the largest study, in Chromium."""
    from tests.browser import Report, chromium

    study = "vaginal-pregnancy"
    model = commands.output(study, "model", Model)
    with tempfile.TemporaryDirectory() as name, chromium() as browser:
        folder = Path(name)
        write_summary(folder, model, studies.taxonomy(study), studies.metadata(study))
        print(f"summary: {sum(file.stat().st_size for file in folder.iterdir()) / 1e6:.1f} MB")
        page = Report(browser, (folder / "index.html").as_uri()).page
        page.locator("#structure").scroll_into_view_if_needed()
        page.wait_for_selector("#structure[data-drawn]")
        text, ready, drawn = page.evaluate(
            "[performance.getEntriesByType('paint')[0].startTime, "
            "performance.getEntriesByType('navigation')[0].domContentLoadedEventEnd, "
            "performance.now()].map((time) => time / 1000)"
        )
        print(f"text at {text:.1f} s, scripts at {ready:.1f} s, first figure at {drawn:.1f} s")


if __name__ == "__main__":
    run_parts(start_up, heterogeneity, summary)

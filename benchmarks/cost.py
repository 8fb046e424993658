"""What a user waits for: the first compile, a default fit of each study, and its report."""

import os
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

import numpy as np

from q2_ltnlda.reports.summary import write_summary
from q2_ltnlda.sampler import Model, fit_ltnlda
from q2_ltnlda.sampler.fitting.first_compile import compile_kernels
from q2_ltnlda.sampler.heterogeneity import DIAGONAL, KINDS
from q2_ltnlda.sampler.results.verdicts import ABUNDANCE_FLOOR, converged_share
from q2_ltnlda.sampler.settings import DEFAULT_C

from . import studies
from .parts import in_fresh_process, run_parts
from .peer import timed


def start_up() -> None:
    """A process that only gets the sampler ready, with an empty cache and then again."""
    script = "from q2_ltnlda.sampler.fitting.first_compile import *; compile_kernels(True, False)"
    with tempfile.TemporaryDirectory() as cache:
        settings = {"env": {**os.environ, "NUMBA_CACHE_DIR": cache}, "check": True}
        for run in ("first", "second"):
            took = timed(lambda: subprocess.run([sys.executable, "-c", script], **settings))[1]
            print(f"{run} run: {took:.1f} s", flush=True)


def _timed_fit(name: str, k: int, c: int) -> tuple[Model, float]:
    data = studies.table_and_tree(name)
    compile_kernels(True, announce=False)
    return timed(lambda: fit_ltnlda(*data, k, c, random_seed=1, n_threads=2))


def _default_fit(name: str, k: int, c: int = DEFAULT_C) -> Model:
    (model, took), peak = in_fresh_process(_timed_fit, name, k, c)
    found = model.abundance_estimate
    ess = np.median(found.ess[found.mean > ABUNDANCE_FLOOR])
    print(
        f"{name}, K = {k}, C = {c}: {took:.0f} s, {peak:.2f} GB, median effective sample size "
        f"{ess:.0f} ({ess / took:.2f} a second), {converged_share(model):.0%} converged, "
        f"{model.chains.pooled.sum()} chains pooled, at {model.chains.distance.round(3)}",
        flush=True,
    )
    return model


def small_studies() -> None:
    """Default fits on two cores."""
    _default_fit("patient-f", 4, 8)
    _default_fit("moving-pictures", 4)


def heterogeneity() -> None:
    """Each model's default fit of patient F at K = 4, C = 8, over the time of the default model."""
    data, took = studies.table_and_tree("patient-f"), {}
    for kind in KINDS:
        compile_kernels(True, False, kind)
        fit = partial(fit_ltnlda, *data, 4, 8, heterogeneity=kind, random_seed=1, n_threads=2)
        model, took[kind] = timed(fit)
        print(
            f"{kind}: {took[kind]:.0f} s, {took[kind] / took[DIAGONAL]:.1f}x, "
            f"{model.chains.pooled.sum()} chains pooled, {converged_share(model):.0%} converged",
            flush=True,
        )


def antibiotics() -> None:
    """The default fit of the whole antibiotics study on two cores."""
    _default_fit("antibiotics", 6)


def ecam() -> None:
    """The default fit of ecam on two cores, and its summary in Chromium."""
    from tests.browser import Report, chromium

    model = _default_fit("ecam", 8)
    with tempfile.TemporaryDirectory() as name, chromium() as browser:
        folder = Path(name)
        write_summary(folder, model, studies.taxonomy("ecam"), studies.metadata("ecam"))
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
    run_parts(start_up, small_studies, heterogeneity, antibiotics, ecam)

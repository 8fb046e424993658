"""Fixtures and settings that all tests share."""

import atexit
import os
import re
import shutil
import tempfile
from pathlib import Path

import pandas as pd
import pytest
from hypothesis import HealthCheck, settings

CHECKOUT = Path(__file__).resolve().parents[1]
STUDIES = Path(os.environ.get("LTNLDA_STUDIES") or CHECKOUT.parent / "shared" / "data").resolve()

# QIIME 2 locks one cache in the temporary folder. A worker that ends while it holds the lock would
# stall every other process for ten minutes, so each has a folder of its own.
os.environ["TMPDIR"] = tempfile.tempdir = tempfile.mkdtemp(prefix="ltnlda-")
atexit.register(shutil.rmtree, tempfile.tempdir, ignore_errors=True)

# The same examples on every run. No time limits, because a kernel's first call compiles it.
settings.register_profile(
    "quick",
    max_examples=50,
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("quick")


@pytest.fixture(scope="session")
def studies() -> Path:
    """The folder of real studies, which are not part of the repository."""
    if not STUDIES.is_dir():
        pytest.skip(f"no real studies at {STUDIES}; set LTNLDA_STUDIES to their folder")
    return STUDIES


@pytest.fixture(scope="session")
def browser():
    # Imported here, since the environments that test only the plugin have no Playwright.
    from .browser import chromium

    with chromium() as running:
        yield running


INPUTS = CHECKOUT / "tests" / "inputs"

_MODELS_FOR_COMPARISON = re.compile(
    r"[\[-](block|dirichlet-tree)[\]-]|model-none|test_other_models"
)


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """These models' cases are spread over many files, and compile kernels of their own."""
    for item in items:
        if _MODELS_FOR_COMPARISON.search(item.nodeid):
            item.add_marker(pytest.mark.broad)


@pytest.fixture(scope="session")
def patient_f(studies):
    """The paper's table and tree."""
    table = pd.read_csv(studies / "patient-f" / "table.tsv", sep="\t", index_col=0)
    return table.T, studies / "patient-f" / "tree.nwk"

"""The plugin's actions, as the Artifact API offers them."""

from functools import partial

import pytest
from qiime2.sdk import PluginManager

from .small_study import TINY_SCHEDULE

# A script that needs parsl, which the search for doctests must not import.
collect_ignore = ["on_parsl.py"]


@pytest.fixture(scope="session")
def actions():
    return PluginManager().plugins["ltnlda"].actions


@pytest.fixture(scope="session")
def fit(actions):
    """fit-ltnlda, seeded and too short to converge."""
    return partial(actions["fit_ltnlda"], k=2, random_seed=1, **TINY_SCHEDULE)

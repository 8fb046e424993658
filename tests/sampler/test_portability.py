"""The library runs without the parts of the standard library that only Unix has."""

import subprocess
import sys

from ..conftest import CHECKOUT

# psutil is loaded first, because on Linux it needs what it does without on Windows.
AS_ON_WINDOWS = """
import os, sys, psutil
sys.modules.update(dict.fromkeys(["resource", "fcntl", "pwd"]))
for name in ("getuid", "geteuid", "sched_getaffinity"):
    vars(os).pop(name, None)

from q2_ltnlda.sampler import *
from q2_ltnlda.sampler.kernels.compiling import cache_folder

study = simulate(k=2, samples=20, random_seed=1)
model = fit_ltnlda(
    study.table, study.tree, k=2, schedule=Schedule(thin=10), random_seed=1, n_threads="auto"
)
assert cache_folder() is not None
print(matched_distance(model.abundance, study.abundance))
"""


def test_a_fit_without_unix():
    distance = subprocess.check_output([sys.executable, "-c", AS_ON_WINDOWS], cwd=CHECKOUT)
    assert float(distance) < 0.1

"""Where compiled code is kept, when the usual places cannot be written."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from q2_ltnlda.sampler.kernels import compiling

# A small kernel goes through the same cache as the large ones, and compiles in a second.
SCRIPT = """
import sys, scipy.sparse
from q2_ltnlda.data import read_tree
from q2_ltnlda.sampler.kernels import cells, pairs
from q2_ltnlda.sampler.kernels.compiling import cache_folder
table = cells.lay_out_cells(scipy.sparse.csr_matrix([[1, 0, 1]]))
assert pairs.count_pairs(table, read_tree("((a,b),c);")) == 2
print(sum(pairs._climb.stats.cache_hits.values()), cache_folder())
"""


@pytest.fixture
def locked_down(tmp_path):
    """Start processes whose installation and home take no files, even from root."""
    package = Path(compiling.__file__).parents[2]
    for source in package.rglob("*.py"):
        copy = tmp_path / package.name / source.relative_to(package)
        copy.parent.mkdir(parents=True, exist_ok=True)
        copy.write_bytes(source.read_bytes())
        (copy.parent / "__pycache__").touch()
    (tmp_path / "home").touch()
    (tmp_path / "scratch").mkdir()
    unusable = dict.fromkeys(["HOME", "XDG_CACHE_HOME", "NUMBA_CACHE_DIR"], str(tmp_path / "home"))
    variables = {**os.environ, **unusable, "TMPDIR": str(tmp_path / "scratch")}
    command = [sys.executable, "-c", SCRIPT]
    return lambda: subprocess.Popen(
        command, cwd=tmp_path, env=variables, stdout=subprocess.PIPE, text=True
    )


def test_two_processes_compile_at_once_and_a_third_loads_the_result(locked_down, tmp_path):
    together = [locked_down(), locked_down()]
    assert all(process.communicate()[0] and process.returncode == 0 for process in together)
    hits, folder = locked_down().communicate()[0].strip().split(" ", 1)
    assert (hits, Path(folder).parent) == ("1", tmp_path / "scratch")


def test_a_folder_of_another_user_is_not_trusted(tmp_path, monkeypatch):
    assert compiling._is_usable(tmp_path)
    monkeypatch.setattr(os, "getuid", lambda: tmp_path.stat().st_uid + 1)
    assert not compiling._is_usable(tmp_path)


def test_a_full_disk_only_costs_the_cache(tmp_path):
    """No file may grow, which gives the same kind of error."""
    limit = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (0, 0))"
    variables = {**os.environ, "NUMBA_CACHE_DIR": str(tmp_path)}
    command = [sys.executable, "-B", "-c", limit + SCRIPT]
    done = subprocess.run(command, env=variables, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert str(tmp_path) in done.stdout and not list(tmp_path.rglob("*.nbc"))

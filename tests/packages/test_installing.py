"""Each kind of package installs into a new venv, and works there."""

import os
import shlex
import shutil
import site
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest
import yaml

from q2_ltnlda import framework

from ..conftest import CHECKOUT

pytestmark = pytest.mark.packaging

RECIPE_TEST = yaml.safe_load((CHECKOUT / "recipe" / "meta.yaml").read_text())["test"]
WITHOUT_QIIME = """
import importlib.util
from q2_ltnlda.sampler import *

assert not importlib.util.find_spec("qiime2")
study = simulate(k=2, samples=20, random_seed=1)
model = fit_ltnlda(study.table, study.tree, k=2, schedule=Schedule(thin=10), random_seed=1)
assert perplexity(study.table, model).overall > 1
print(matched_distance(model.abundance, study.abundance))
"""


def run(*command, cwd):
    """Run a command that can see neither this checkout nor a cache of its commands or kernels."""
    environment = {**os.environ, "XDG_CONFIG_HOME": str(cwd)}
    for name in ("PYTHONPATH", "CONDA_PREFIX", "NUMBA_CACHE_DIR"):
        environment.pop(name, None)
    done = subprocess.run(command, cwd=cwd, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def new_venv(folder):
    run(sys.executable, "-m", "venv", "venv", cwd=folder)
    return folder / "venv" / "bin" / "python"


@pytest.fixture(scope="module")
def packages(tmp_path_factory):
    """What to give pip, for each kind. They are built from a copy of the files that git tracks."""
    source = tmp_path_factory.mktemp("source")
    for name in run("git", "-C", CHECKOUT, "ls-files", "-z", cwd=source).split("\0")[:-1]:
        (source / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(CHECKOUT / name, source / name)
    git = ["git", "-c", "user.name=test", "-c", "user.email=test@example.org"]
    for words in (["init"], ["add", "."], ["commit", "--message", "Copy"]):
        run(*git, *words, cwd=source)
    run(sys.executable, "-m", "build", cwd=source)
    (wheel,), (sdist,) = (source.glob(f"dist/*.{ending}") for ending in ("whl", "tar.gz"))
    return {"wheel": wheel, "sdist": sdist, "git": f"git+{source.as_uri()}"}


@pytest.mark.parametrize("kind", ["wheel", "sdist", "git"])
def test_a_package_passes_the_recipes_test(packages, kind, tmp_path):
    python = new_venv(tmp_path)
    run(python, "-m", "pip", "install", "--no-deps", packages[kind], cwd=tmp_path)
    # QIIME 2 comes from this environment. Its own .pth files, which lead here, are not read.
    (own,) = tmp_path.glob("venv/lib/*/site-packages")
    (own / "qiime.pth").write_text("\n".join(site.getsitepackages()))

    script = f"import {', '.join(RECIPE_TEST['imports'])}; print(q2_ltnlda.__file__)"
    assert Path(run(python, "-c", script, cwd=tmp_path).strip()).is_relative_to(own)
    for command in RECIPE_TEST["commands"]:
        run(python, "-m", framework.CLI, *shlex.split(command)[1:], cwd=tmp_path)
    with zipfile.ZipFile(tmp_path / "summary.qzv") as summary:
        (page,) = (name for name in summary.namelist() if name.endswith("/data/index.html"))
        assert b"subcommunity-2" in summary.read(page)


def test_the_wheel_holds_the_whole_package(packages):
    tracked = run("git", "ls-files", "q2_ltnlda", cwd=CHECKOUT).split()
    with zipfile.ZipFile(packages["wheel"]) as wheel:
        assert {name for name in wheel.namelist() if ".dist-info/" not in name} == set(tracked)


def test_the_sampler_works_without_qiime(packages, tmp_path):
    python = new_venv(tmp_path)
    run(python, "-m", "pip", "install", packages["wheel"], cwd=tmp_path)
    assert float(run(python, "-c", WITHOUT_QIIME, cwd=tmp_path)) < 0.1

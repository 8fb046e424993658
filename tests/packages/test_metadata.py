"""The recipe and the environment files stay in step with setup.py."""

import runpy
from unittest.mock import patch

import pytest
import yaml

from ..conftest import CHECKOUT

# Not on PyPI, or brought by what is not, so setup.py leaves them out.
FROM_QIIME = {"qiime2", "q2-types", "biom-format", "scikit-bio"}
ENVIRONMENTS = sorted((CHECKOUT / "environment-files").glob("*.yml"))


@pytest.fixture(scope="module")
def declared():
    with patch("setuptools.setup") as setup:
        runpy.run_path(str(CHECKOUT / "setup.py"))
    return setup.call_args.kwargs


def read(path):
    return yaml.safe_load(path.read_text(encoding="utf-8"))


def test_the_recipe(declared):
    recipe = read(CHECKOUT / "recipe" / "meta.yaml")
    assert recipe["package"] == {"name": declared["name"], "version": declared["version"]}
    assert recipe["build"]["noarch"] == "python"
    python = f"python {declared['python_requires']}"
    assert set(recipe["requirements"]["run"]) == {
        python,
        *FROM_QIIME,
        *declared["install_requires"],
    }
    assert recipe["about"]["license"] == declared["license"]
    assert recipe["about"]["summary"] == declared["description"]


def test_there_are_environment_files():
    assert ENVIRONMENTS


@pytest.mark.parametrize("path", ENVIRONMENTS, ids=lambda path: path.stem)
def test_an_environment_file(declared, path):
    framework, distribution, release = path.stem.removeprefix("q2-ltnlda-").split("-")
    environment = read(path)
    assert environment.keys() == {"channels", "dependencies"}
    assert environment["channels"][0].endswith(f"/{release}/{distribution}/released")
    *packages, from_pip = environment["dependencies"]
    assert set(packages) == {f"{framework}-{distribution}", "pip", *declared["install_requires"]}
    assert [(path.parent / each).resolve() for each in from_pip["pip"]] == [CHECKOUT]


def test_no_requirement_names_a_version(declared):
    """QIIME 2 checks them as it loads plugins, and one that is unmet breaks every plugin."""
    assert [each for each in declared["install_requires"] if set(each) & set("<>=~")] == []

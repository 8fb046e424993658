"""The real qiime command. Each run takes seconds, so there are few."""

import os
import re
import subprocess
import sys

import pytest
from qiime2 import Artifact

from q2_ltnlda import framework
from q2_ltnlda.results.model import Model
from q2_ltnlda.results.tuning import Tuning

from .small_study import COUNTS, TINY_SCHEDULE, table_of, tree_of

PROGRESS = r"Done: 100%, [\d:]+ gone"
EMPTY_FEATURE_WARNING = "Features with no reads were left out"


@pytest.fixture(scope="module")
def directory(tmp_path_factory):
    directory = tmp_path_factory.mktemp("cli")
    table_of(COUNTS.assign(unseen=0)).save(str(directory / "table.qza"))
    tree_of().save(str(directory / "tree.qza"))
    return directory


def run(directory, action, parameters, *options, status=0):
    # The CLI caches the plugin's signatures until its version changes, so give it a new cache.
    environment = {**os.environ, "XDG_CONFIG_HOME": str(directory)}
    # As in every job of Galaxy.
    environment["PYTHONWARNINGS"] = "ignore"
    environment.pop("CONDA_PREFIX", None)
    command = [sys.executable, "-m", framework.CLI, "ltnlda", action, *options]
    command += ["--i-table", "table.qza", "--i-phylogeny", "tree.qza"]
    for name, value in parameters.items():
        command += [f"--p-{name.replace('_', '-')}", *str(value).split()]
    done = subprocess.run(
        command, cwd=directory, env=environment, capture_output=True, encoding="utf-8"
    )
    assert done.returncode == status, done.stderr
    return done


@pytest.fixture(scope="module")
def run_fit(directory):
    def fit(output, *options):
        parameters = {"k": 2, **TINY_SCHEDULE}
        done = run(directory, "fit-ltnlda", parameters, "--output-dir", output, *options)
        return done, Artifact.load(str(directory / output / "model.qza")).view(Model)

    return fit


def test_verbose_shows_progress_the_seed_and_warnings(run_fit):
    done, model = run_fit("verbose", "--verbose", "--p-n-threads", "auto")
    assert re.search(PROGRESS, done.stderr)
    assert f"seed {model.settings.random_seed}" in done.stdout
    assert done.stderr.count(EMPTY_FEATURE_WARNING) == 1


def test_warnings_are_shown_without_verbose(run_fit):
    done, model = run_fit("plain", "--p-random-seed", str(2**128))
    assert done.stderr.count(EMPTY_FEATURE_WARNING) == 1
    assert not re.search(PROGRESS, done.stderr)
    assert model.settings.random_seed == 2**128


def test_a_warning_is_shown_alone_when_it_arises_though_the_action_then_fails(directory):
    (directory / "people.tsv").write_text("sample-id\tsubject\ns1\tann\ns2\tbob\ns3\tann\n")
    options = "--m-metadata-file", "people.tsv", "--output-dir", "none"
    done = run(directory, "analyze", {"criterion": "perplexity", "folds": 5}, *options, status=1)
    # The first command of a test run also says that it caches the plugins.
    lines = [line for line in done.stderr.splitlines() if not line.startswith("QIIME is caching")]
    assert lines[0].startswith("Warning: Do not assume that other subjects")
    assert "5 folds need" in done.stderr and "framework.py" not in done.stderr


def test_choosing_by_groups_shows_the_recommendation_without_verbose(directory):
    (directory / "metadata.tsv").write_text("sample-id\tcage\ns1\t1\ns2\t2\ns3\t1\n")
    parameters = {"k_values": "1 2", "folds": 2, "burn_in": 5, "draws": 5, "thin": 1, "starts": 1}
    groups = ["--m-groups-file", "metadata.tsv", "--m-groups-column", "cage"]

    done = run(directory, "choose-k-c", parameters, *groups, "--o-tuning", "tuning.qza")

    tuning = Artifact.load(str(directory / "tuning.qza")).view(Tuning)
    assert (tuning.settings.groups, tuning.settings.k_values) == ("cage", (1, 2))
    choice = tuning.recommendation
    assert done.stdout.count(f"K = {choice.k}. {choice.reason}") == 1


def test_analyze_ends_on_what_it_found_its_warnings_and_the_next_command(directory):
    done = run(directory, "analyze", {"k_values": 2, "random_seed": 1}, "--output-dir", "all")
    found, *_, view, _, command = done.stdout.split("\n\n")[-1].splitlines()
    assert found.startswith("Found 2 subcommunities in 3 samples. The largest is Subcommunity 1 (")
    assert "qiime tools view all/summary.qzv" in view and command.startswith("  qiime ltnlda ")
    assert "Add samples" in done.stderr

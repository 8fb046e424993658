import numpy as np
import pytest

from q2_ltnlda import Priors, Schedule, choose_k_c, fit_ltnlda
from q2_ltnlda.reports import alignment
from q2_ltnlda.reports.comparison import write_comparison
from q2_ltnlda.reports.tuning import write_tuning_plot
from q2_ltnlda.results.labels import Solution

from ..people import people
from .conftest import QUICK

pytestmark = pytest.mark.xdist_group("browser")


def test_the_tuning_plot(open_report, study):
    settings = {"schedule": Schedule(5, 5, 1, 1, 1), "priors": Priors(alpha=0.5), "random_seed": 1}
    tuning = choose_k_c(*study, [2, 3], [1, 5], folds=2, criterion="perplexity", **settings)
    report, choice = open_report(write_tuning_plot, tuning), tuning.recommendation
    flags = f"--p-k {choice.k} --p-c {choice.c} --p-effective-reads auto --p-alpha 0.5"
    assert flags in report.frame.inner_text("#command")
    assert choice.reason in report.text
    report.choose("over-k", "C", "1")
    means = tuning.table.query("c != 5").groupby(["model", "k"])["perplexity"].mean()
    shown = report.numbers("over-k").set_index(["model", "k"])
    np.testing.assert_allclose(shown.loc[means.index, "perplexity"], means)
    assert (shown["standard-error"] > 0).all()
    assert len(report.numbers("over-c")) == 4
    np.testing.assert_allclose(report.numbers("fits")["perplexity"], tuning.table["perplexity"])
    assert (report.errors, report.outside) == ([], [])


def test_the_tuning_plot_shows_prediction_and_how_to_repeat_the_fit(open_report):
    table, tree, _, groups = people()
    groups = groups.rename("host <b>id")
    tuning = choose_k_c(
        table, tree, [2, 3], [5], groups=groups, effective_reads=412.5, random_seed=1
    )
    report = open_report(write_tuning_plot, tuning)
    command = report.frame.inner_text("#command")
    assert "--p-k 3 --p-c 5 --p-effective-reads 412.5" in command and "'host <b>id'" in command
    ratings = [point.rating for point in tuning.replication]
    np.testing.assert_allclose(report.numbers("replication")["replication"], ratings)
    predictions = [np.mean(point.explained) for point in tuning.replication if point.c]
    np.testing.assert_allclose(report.numbers("prediction")["prediction"], predictions)
    assert "--p-alpha" not in command
    assert (report.errors, report.outside) == ([], [])


def test_the_comparison(open_report, study, model, lda, taxonomy, metadata):
    smaller = fit_ltnlda(study[0][:-2], study[1], 2, **QUICK)
    report = open_report(write_comparison, [lda, model, smaller], taxonomy, metadata)
    assert "2 samples are not in every model" in report.text
    flow = report.numbers("flow").groupby(["from-model", "to-model"])["share"].sum()
    assert flow.to_dict() == pytest.approx(
        {("Model 3", "Model 2"): 1, ("Model 2", "Model 1"): 1}, abs=0.005
    )
    before = report.plot("side-by-side")
    report.choose("side-by-side", "Group by", "subject")
    assert report.plot("side-by-side") != before
    table = report.numbers("side-by-side", index_col="sample-id")
    assert table.loc["001", "Model 1 subcommunity-2"] == pytest.approx(
        lda.abundance.loc["001"].iloc[1], rel=1e-5
    )
    assert report.download("flow", "PNG").read_bytes().startswith(b"\x89PNG")
    assert (report.errors, report.outside) == ([], [])


def test_a_split_is_matched_and_flows_to_both_parts():
    rng = np.random.default_rng(0)
    abundance, centroid = rng.dirichlet([0.3] * 2, 40), rng.dirichlet([0.2] * 30, 2)
    parts = Solution(abundance[:, [1, 0, 0]] * [1, 0.6, 0.4], centroid[[1, 0, 0]])
    whole = Solution(abundance, centroid)
    first, second = alignment.lineages([whole, parts])
    assert (first, second[0], sorted(second[1:])) == ([0, 1], 1, [0, 2])
    share = abundance.mean(axis=0)
    expected = [[0, 0.6 * share[0], 0.4 * share[0]], [share[1], 0, 0]]
    np.testing.assert_allclose(alignment.flows(whole, parts), expected, atol=1e-9)

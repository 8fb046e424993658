"""Intervals, worst samples, published models and interactions, on their pages."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from q2_ltnlda import fit_ltnlda, model_from_compositions
from q2_ltnlda.questions.association.effects import estimate_effects
from q2_ltnlda.reports.association import write_association
from q2_ltnlda.reports.summary import write_summary

from ..people import people
from ..questions.association.test_designs import trial
from .conftest import HOSTILE

pytestmark = pytest.mark.xdist_group("browser")


@pytest.fixture(scope="module")
def mode():
    table, tree, _, _ = people(subjects=200, noise=1.0)
    table.iloc[7, table.sum().argmin()] = 60_000
    return fit_ltnlda(table, tree, 3, effective_reads="auto", check_replication=True, random_seed=1)


def test_a_mode_shows_members_limits_and_its_worst_sample_and_no_chains(open_report, mode):
    cohort = [f"a rather long name of cohort {at % 7}" for at in range(200)]
    report = open_report(
        write_summary,
        mode,
        None,
        pd.DataFrame({"cohort": cohort, "main": mode.abundance.idxmax(axis=1)}),
    )
    assert "posterior mode" in report.text and "chain" not in report.text
    assert report.numbers("worst")["Sample"][0] == "s007"
    assert (
        report.numbers("limits")["What limits it most"]
        .str.match("Few subjects|Shared members")
        .all()
    )
    top, members = report.numbers("composition").iloc[0], mode.members.loc["subcommunity-1"]
    assert top["share-lower"] == pytest.approx(members.loc[top["feature-id"], "lower"], rel=1e-4)
    assert (
        f"{100 * top['share-lower']:.0f}–{100 * top['share-upper']:.0f}"
        in report.frame.inner_text(".card")
    )
    assert "subcommunity-3-upper" in report.numbers("structure")
    report.choose("groups", "Group by", "cohort")
    boxes = report.frame.eval_on_selector_all(
        "#groups [class$=tick] text, #groups .annotation-text",
        "all => all.map(it => it.getBoundingClientRect()).map(it => [it.left, it.right, "
        "it.top, it.bottom])",
    )
    left, right, top, bottom = np.array(boxes).T
    assert (
        (left[:, None] < right)
        & (left < right[:, None])
        & (top[:, None] < bottom)
        & (top < bottom[:, None])
    ).sum() == len(boxes)
    assert (report.errors, report.outside) == ([], [])


@pytest.mark.parametrize(
    ("from_subjects", "says"), [(0.9, "Few subjects"), (0.1, "Shared members")]
)
def test_the_page_names_the_larger_source_of_error(mode, tmp_path, from_subjects, says):
    write_summary(tmp_path, replace(mode, error_from_subjects=np.full(3, from_subjects)))
    assert says in (tmp_path / "index.html").read_text("utf-8")
    assert pd.read_table(tmp_path / "members.tsv")["certain"].any()


def test_the_papers_intervals_say_what_they_leave_out(model, tmp_path):
    write_summary(tmp_path, model)
    assert "leave out how far people depart" in (tmp_path / "index.html").read_text("utf-8")


def test_a_published_model_shows_its_names_as_text(open_report):
    table = pd.DataFrame(np.eye(5, 6) + 0.1, HOSTILE, [f"g__G{at}" for at in range(6)])
    report = open_report(write_summary, model_from_compositions(table))
    assert (
        all(name in report.text for name in HOSTILE) and "no chains and no standing" in report.text
    )
    assert report.numbers("composition")["label"][0] == "G0"
    assert report.frame.locator("main b, main img, main script").count() == 0
    assert (report.errors, report.outside) == ([], [])


def test_an_interaction_is_put_in_words_and_drawn_with_the_kinds(open_report, mode):
    abundance, metadata = trial()
    abundance = abundance.assign(c=0.0).set_axis(mode.subcommunity_ids, axis=1)
    record = replace(mode.replication, kinds=("local", "group", "group"))
    found = estimate_effects(abundance, metadata, ["week*arm"], "person", [])
    report = open_report(write_association, found, replace(mode, replication=record), None)
    assert "under placebo, as “week” goes from 0 to 3" in report.text
    assert "percentage points higher under probiotic than under placebo" in report.text
    assert "than where it is placebo, where “week” is 1.5, its mean" in report.text
    assert "Local: describes these samples only" in report.frame.inner_text("#findings")
    means = report.numbers("courses").set_index(["subcommunity", "arm", "week"])["mean"]
    expected = abundance.iloc[:24:4, 0].mean()
    assert means["subcommunity-1", "probiotic", 0] == pytest.approx(expected, rel=1e-4)
    assert (report.errors, report.outside) == ([], [])


def test_a_card_says_when_none_of_its_members_is_certain(open_report, mode):
    assert "None of these members is certain" not in open_report(write_summary, mode).text
    draws = mode.member_draws.copy()
    draws[:, 0] = np.eye(draws.shape[-1])[-len(draws) :]
    cards = open_report(write_summary, replace(mode, member_draws=draws)).frame.locator(".card")
    says_so = ["None of these members is certain" in text for text in cards.all_inner_texts()]
    assert says_so == [True, False, False]


def test_the_summary_names_the_samples_of_a_rare_source_of_ordinary_taxa(tmp_path):
    table, tree, _, _ = people(subjects=400, noise=0.3)
    rare, common = table.index[::50], table.sum().nlargest(20).index
    table.loc[rare] //= 3
    table.loc[rare, common[8::2]] += 2200
    model = fit_ltnlda(table, tree, 3, effective_reads="auto", random_seed=1)
    write_summary(tmp_path, model)
    worst = pd.read_csv(tmp_path / "worst-described.tsv", sep="\t", index_col=0)
    assert len(worst) == 20 and set(worst.index[:8]) == set(rare)
    assert (worst.loc[rare, "verdict"] == "typical").any()

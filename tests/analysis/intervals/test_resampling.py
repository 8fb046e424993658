"""Intervals on people who depart from the model, beside the posterior's, which miss."""

import numpy as np
import pandas as pd
import pytest

from q2_ltnlda import (
    InputError,
    Schedule,
    coarsen,
    fit_lda,
    fit_ltnlda,
    matched_distance,
    model_from_compositions,
    predict,
    predict_intervals,
)
from q2_ltnlda.analysis.intervals.refits import Refitter
from q2_ltnlda.api import preparing
from q2_ltnlda.results.labels import match_abundances
from q2_ltnlda.results.levels import members_of

from ...people import people

TABLE, TREE, TRUTH, _ = people(subjects=200)


@pytest.fixture(scope="module")
def model():
    return fit_ltnlda(TABLE, TREE, 3, effective_reads="auto", random_seed=1)


def coverage(model):
    found = model.abundance_estimate
    true = TRUTH[:, match_abundances(found.mean, TRUTH)]
    width = (found.upper - found.lower).mean() / np.abs(found.mean - true).mean()
    return ((found.lower <= true) & (true <= found.upper)).mean(), width


def test_resampled_intervals_cover_the_truth_and_the_posteriors_do_not(model):
    covered, width = coverage(model)
    assert (model.settings.intervals, model.settings.estimation) == ("resampled", "mode")
    assert covered > 0.88 and width < 7
    papers = fit_ltnlda(TABLE, TREE, 3, schedule=Schedule(100, 50, 4, 1, 4), random_seed=1)
    assert papers.settings.intervals == "posterior" and coverage(papers)[0] < 0.6
    assert papers.error_from_subjects is None and papers.members is not None


def test_members_cover_their_shares_and_a_stray_one_is_uncertain(model):
    names = list(model.feature_ids)
    shares = np.linalg.lstsq(TRUTH, TABLE[names] / 20_000, rcond=None)[0]
    true = shares[match_abundances(model.abundance.to_numpy(), TRUTH)].ravel()
    members = model.members
    is_covered = (members["lower"] <= true) & (true <= members["upper"])
    assert is_covered[true > 0.01].mean() > 0.85 and members["certain"][true > 0.05].all()
    assert members["certain"][true < 0.0005].mean() < 0.2


def test_a_subjects_repeats_do_not_narrow_the_members_intervals():
    table, tree, _, groups = people(subjects=12, visits=16)
    fits = (
        fit_ltnlda(table, tree, 3, effective_reads=200, groups=it, random_seed=1)
        for it in (groups, None)
    )
    by_subject, by_sample = (each.error_from_subjects.mean() for each in fits)
    assert by_subject > 2 * by_sample


def test_sources_that_are_fixed_keep_narrow_intervals_though_they_share_members():
    rng = np.random.default_rng(1)
    sources, truth = rng.dirichlet([0.3] * 30, 3), rng.dirichlet([0.3] * 3, 300)
    table = pd.DataFrame([rng.multinomial(20_000, row) for row in truth @ sources]).rename(
        index="s{}".format, columns="f{}".format
    )
    found = fit_lda(table, 3, effective_reads=10_000, random_seed=1).abundance_estimate
    assert (found.upper - found.lower).mean() < 0.06


def test_a_merger_of_unrelated_sources_is_less_sure_than_its_parts_would_say(monkeypatch):
    table, tree, _, _ = people(k=4, subjects=200, noise=0.2)

    def width():
        fit = fit_ltnlda(table, tree, 4, effective_reads=400, random_seed=1)
        found = fit.nesting.abundance_estimate
        return (found.upper - found.lower)[:, :-1].mean()

    refitted = width()
    monkeypatch.setattr(Refitter, "at_level", lambda it, members: it._model.abundance @ members.T)
    assert refitted > 1.3 * width()


def predicted_coverage(model, table, truth):
    found = predict_intervals(table, model, random_seed=1)
    share, lower, upper = (found[name].unstack().loc[table.index] for name in found)
    np.testing.assert_allclose(share, predict(table, model, random_seed=1), atol=1e-6)
    true = truth[:, match_abundances(share.to_numpy(), truth)]
    width = (upper - lower).to_numpy().mean() / np.abs(share - true).to_numpy().mean()
    return ((lower <= true) & (true <= upper)).to_numpy().mean(), width


def test_new_samples_get_intervals_that_cover_and_the_posteriors_do_not():
    old, new = TABLE[:120], (TABLE[:119:-1], TRUTH[:119:-1])
    model = fit_ltnlda(old, TREE, 3, effective_reads="auto", random_seed=1)
    covered, width = predicted_coverage(model, *new)
    assert covered > 0.88 and width < 7
    papers = fit_ltnlda(old, TREE, 3, schedule=Schedule(100, 50, 4, 1, 4), random_seed=1)
    assert 0.05 < predicted_coverage(papers, *new)[0] < 0.6


@pytest.mark.parametrize("level", [1, 2, 3])
def test_a_models_own_samples_are_predicted_with_the_intervals_that_they_have(model, level):
    coarse = coarsen(model, level)
    found, fitted = predict_intervals(TABLE[:20], coarse), coarse.abundance_estimate
    assert found.index.names == ["sample-id", "subcommunity"]
    np.testing.assert_allclose(found["lower"].unstack(), fitted.lower[:20], atol=0.03)
    np.testing.assert_allclose(found["upper"].unstack(), fitted.upper[:20], atol=0.03)


def test_a_shallow_sample_gets_a_wider_interval(model):
    shallow = np.random.default_rng(1).multinomial(15, TABLE.iloc[0] / 20_000)
    table = pd.DataFrame([TABLE.iloc[0].to_numpy(), shallow], ["deep", "shallow"], TABLE.columns)
    width = predict_intervals(table, model).eval("upper - lower").groupby("sample-id").mean()
    assert width["shallow"] > 1.3 * width["deep"]


def test_published_compositions_have_no_error_to_give(model):
    with pytest.raises(InputError, match="Give predict_intervals a fitted model"):
        predict_intervals(TABLE, model_from_compositions(model.composition))


def test_a_coarser_level_has_intervals_of_its_sums(model):
    coarse = coarsen(model, 2)
    merged = members_of(model.nesting.mergers)[3]
    place = coarse.parts.member_of[merged][0]
    width = [
        each.abundance_estimate.upper - each.abundance_estimate.lower for each in (model, coarse)
    ]
    assert 0 < width[1][:, place].mean() < width[0][:, merged].sum(axis=1).mean()
    members = coarse.members
    assert (members["lower"] <= members["share"]).all() and len(coarse.error_from_subjects) == 2


def test_predict_gives_a_modes_own_samples_their_abundances(model):
    assert matched_distance(predict(TABLE, model), model.abundance) < 0.005


def test_a_schedule_that_is_given_is_sampled():
    found = fit_ltnlda(
        TABLE, TREE, 3, effective_reads=300, schedule=Schedule(9, 5, 2, 2, 2), random_seed=1
    )
    assert found.chains.log_likelihood.shape == (2, 5) and found.settings.intervals == "resampled"


def test_a_large_study_is_learnt_from_some_samples_and_keeps_a_rare_subcommunity(monkeypatch):
    monkeypatch.setattr(preparing, "MOST_LEARNING_SAMPLES", 600)
    table, tree, truth, _ = people(subjects=1500, noise=0.3)
    rare = np.arange(0, 1500, 100)
    table.iloc[rare] = table.iloc[rare] // 4
    table.iloc[rare, table.sum().argsort()[:3]] += 5000
    table = table.iloc[::-1]
    one, two = (
        fit_ltnlda(
            table, tree, 4, effective_reads=300, check_replication=True, random_seed=1, n_threads=n
        )
        for n in (1, 2)
    )
    assert one.learning_samples == 600 and one.sample_ids == tuple(table.index)
    abundance = one.abundance.iloc[::-1].to_numpy()
    assert np.flatnonzero(abundance[:, 3] > 0.5).tolist() == rare.tolist()
    assert matched_distance(np.delete(abundance, rare, 0), np.delete(truth, rare, 0)) < 0.08
    assert (one.abundance_estimate.upper > one.abundance_estimate.lower).all()
    assert one.abundance.equals(two.abundance) and one.members.equals(two.members)
    np.testing.assert_allclose(coarsen(one, 2).sample_compositions(1).sum(axis=1), 1)

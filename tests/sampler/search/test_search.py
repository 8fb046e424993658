"""The search for the best mode, the evidence that guides it, and reducing K."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import sparse, special, stats

from q2_ltnlda import LTNLDAWarning, Priors, Schedule, fit_ltnlda, matched_distance, simulate
from q2_ltnlda.data.inputs.newick import write_newick
from q2_ltnlda.data.inputs.phylogeny import random_tree, read_tree
from q2_ltnlda.sampler.kernels.curvature import eliminate_log_odds, new_elimination
from q2_ltnlda.sampler.kernels.layout import TreeLayout
from q2_ltnlda.sampler.models.diagonal import DiagonalSampler
from q2_ltnlda.sampler.search.modes import find_mode
from q2_ltnlda.sampler.search.sketch import prune

STUDY = simulate(2, samples=30, reads=3000, features=20, random_seed=7)
QUICK = Schedule(draws=30, thin=30, chains=2, starts=4)


def test_seeds_agree_on_the_best_mode_of_patient_f_only_with_a_search(patient_f):
    def fits(starts):
        schedule = Schedule(100, 20, 10, 1, starts)
        return [fit_ltnlda(*patient_f, 4, 8, schedule=schedule, random_seed=n) for n in range(3)]

    def spread(models):
        return max(matched_distance(models[0].abundance, each.abundance) for each in models)

    searched = fits(starts=24)
    assert spread(searched) < 0.05 < spread(fits(starts=1))
    assert min(model.sample_log_likelihood.sum() for model in searched) > -1_025_000


# With the second seed, K = 3 can beat K = 2 by less than the noise in the evidence.
@pytest.mark.parametrize("seed", [1, 7])
def test_reduce_k_finds_the_true_k_and_records_the_path(seed):
    # With fewer samples, the posterior mean itself is about 0.06 from the truth.
    study = simulate(2, samples=120, reads=3000, features=20, random_seed=7)
    settings = {"schedule": replace(QUICK, starts=16), "random_seed": seed}
    with pytest.warns(LTNLDAWarning, match="reduced from 4 to 2"):
        model = fit_ltnlda(study.table, study.tree, 4, reduce_k=True, **settings)
    unreduced = fit_ltnlda(study.table, study.tree, 4, **settings)
    path = [(step.k, step.kept) for step in model.reduction_path]
    assert path == [(4, True), (3, True), (2, True), (1, False)]
    assert matched_distance(model.abundance, study.abundance) < 0.06
    assert matched_distance(unreduced.abundance, study.abundance) > 0.06


@pytest.mark.parametrize(("k", "is_flagged"), [(2, False), (4, True)])
def test_without_reduce_k_near_copies_are_kept_and_flagged(k, is_flagged):
    model = fit_ltnlda(STUDY.table, STUDY.tree, k, schedule=QUICK, random_seed=1)
    assert len(model.subcommunity_ids) == k
    assert ("near-copies" in [notice.code for notice in model.notices]) == is_flagged


@pytest.mark.parametrize(("thin", "has_converged"), [(1, False), (250, True)])
def test_a_fit_that_has_not_converged_says_what_to_change(thin, has_converged):
    schedule = Schedule(draws=125, thin=thin, chains=3, starts=4)
    model = fit_ltnlda(STUDY.table, STUDY.tree, 2, schedule=schedule, random_seed=1)
    advice = [notice.message for notice in model.notices if notice.code == "not-converged"]
    assert [text.startswith("Run longer, by raising thin") for text in advice] == [True][
        has_converged:
    ]


def test_the_evidence_is_near_the_exact_integral():
    counts = np.array([[300, 100], [150, 250], [220, 180]])
    priors = Priors(lower_shape=10, variance_scale=5, mean_variance=2)
    layout = TreeLayout(sparse.csr_matrix(counts), read_tree("(a,b);"))
    evidence = find_mode(DiagonalSampler(layout, 1, 3, priors, np.random.default_rng(1)), 2)

    grid, step = np.linspace(-6, 6, 601, retstep=True)
    log_fit = counts @ np.log([special.expit(grid), special.expit(-grid)])
    likelihood = np.exp(log_fit - log_fit.max(axis=1, keepdims=True))
    over_variance = []
    for variance in stats.invgamma(10, scale=5).ppf(np.arange(0.01, 1, 0.02)):
        given_mean = likelihood @ stats.norm.pdf(grid[:, None], grid, np.sqrt(variance)) * step
        over_variance.append(given_mean.prod(axis=0) @ stats.norm.pdf(grid, 0, np.sqrt(2)) * step)
    exact = log_fit.max(axis=1).sum() + np.log(np.mean(over_variance))
    assert evidence == pytest.approx(exact, abs=0.2)
    assert log_fit.max(axis=1).sum() > exact + 5


def test_the_pass_up_the_tree_gives_the_dense_determinant():
    rng = np.random.default_rng(3)
    tree, k = random_tree(7, rng), 3
    layout = TreeLayout(sparse.csr_matrix(rng.integers(1, 90, (1, 7))), tree)
    sampler = DiagonalSampler(layout, k, 9, Priors(), rng)
    sampler.sweep(5)
    reads = sampler.abundance * layout.counts.sum()
    found = new_elimination(layout.pairs, 1, 6, k)
    ours = eliminate_log_odds(layout.pairs, sampler.effects, reads, found, 0)

    log_odds = sampler.effects.log_odds[5::-1].T.astype(float)
    nudges = 1e-6 * np.eye(6 * k).reshape(-1, k, 6) * np.sqrt(sampler.node_variance.T)
    expected = reads[0] @ tree.composition(log_odds)
    slopes = (reads[0] @ tree.composition(log_odds + nudges) - expected) / 1e-6
    dense = np.linalg.slogdet(np.eye(6 * k) + slopes / expected @ slopes.T)[1]
    assert ours == pytest.approx(dense, rel=1e-4)


def test_a_sketch_keeps_each_node_in_its_part_of_the_tree():
    pruned = prune(read_tree("(((a,b),(c,d)),(e,f));"), np.array([1, 0, 0, 1, 0, 1], dtype=bool))
    assert write_newick(pruned) == write_newick(read_tree("((a,d),f);"))
    assert pruned.is_upper(4).tolist() == [True, True]
    assert pruned.is_upper(5).tolist() == [True, False]

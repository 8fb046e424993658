"""The paper's other models: calibration, and all that they share with the default."""

from functools import partial

import numpy as np
import pytest
from scipy import sparse, special

from q2_ltnlda import (
    InputError,
    Priors,
    Schedule,
    fit_ltnlda,
    matched_distance,
    perplexity,
    predict,
    simulate,
)
from q2_ltnlda.core import heterogeneity as kinds
from q2_ltnlda.data.inputs.phylogeny import read_tree
from q2_ltnlda.sampler.kernels.layout import TreeLayout
from q2_ltnlda.sampler.kernels.sweep import Step
from q2_ltnlda.sampler.models import diagonal, dirichlet_tree
from q2_ltnlda.sampler.models.base import Execution
from q2_ltnlda.sampler.models.block import BlockSampler
from q2_ltnlda.sampler.models.choice import TREE_SAMPLERS
from q2_ltnlda.sampler.simulation.prior_draws import g_wishart

from .joint import DENSE, LIMIT, SPARSE, worst_z_score
from .test_calibration import momentum_step, sweep, with_a_mass

OTHERS = ("none", "block", "dirichlet-tree")
QUICK = {"schedule": Schedule(1500, 50, 40, 1, 6), "random_seed": 1}


@pytest.mark.parametrize("design", [DENSE, SPARSE], ids=["dense", "sparse"])
@pytest.mark.parametrize("kind", OTHERS)
def test_sweeps_keep_the_joint_distribution(kind, design):
    assert worst_z_score(design, TREE_SAMPLERS[kind], sweep, 500, kind) < LIMIT


@pytest.mark.slow
@pytest.mark.parametrize("pg_method", ["fast", "exact"])
@pytest.mark.parametrize("design", [DENSE, SPARSE], ids=["dense", "sparse"])
@pytest.mark.parametrize("kind", OTHERS)
def test_many_sweeps_keep_the_joint_distribution(kind, design, pg_method):
    make = partial(TREE_SAMPLERS[kind], execution=Execution(pg_method))
    assert worst_z_score(design, make, lambda sampler: sampler.sweep(40), 4000, kind) < LIMIT


def test_ridge_moves_without_random_effects_keep_it():
    make = partial(with_a_mass, kind=TREE_SAMPLERS["none"])
    assert worst_z_score(DENSE, make, momentum_step, 500, "none") < LIMIT


def with_means_at_their_mode(sampler):
    steps = [Step.MOVE_MEANS if step == Step.DRAW_MEANS else step for step in diagonal.SWEEP]
    steps.remove(Step.DRAW_VARIANCES)
    sampler.run(steps, 10)


def with_half_the_scale(sampler):
    sampler.block = sampler.block._replace(scale=kinds.BLOCK_SCALE / 2)
    sweep(sampler)


def with_proposals_unscored(sampler):
    sampler.run([step for step in dirichlet_tree.SWEEP if step != Step.WEIGH_PROPOSALS], 10)


@pytest.mark.parametrize(
    ("kind", "wrong_sweeps"),
    list(zip(OTHERS, (with_means_at_their_mode, with_half_the_scale, with_proposals_unscored))),
)
def test_a_wrong_sampler_is_caught(kind, wrong_sweeps):
    assert worst_z_score(DENSE, TREE_SAMPLERS[kind], wrong_sweeps, 300, kind) > LIMIT


def graph_sampler(newick, samples):
    tree = read_tree(newick)
    layout = TreeLayout(sparse.csr_matrix(np.ones((samples, len(tree.leaves)), int)), tree)
    sampler = BlockSampler(layout, 1, 3, Priors(), np.random.default_rng(1))
    sampler.block.covariance[:] = np.linalg.inv(sampler.block.precision)
    return sampler


def log_bayes_factor(degrees, scale):
    """The log normalising constant of a 2 by 2 Wishart over that of its diagonal."""
    half = (degrees + 1) / 2
    joined = special.multigammaln(half, 2) - half * np.linalg.slogdet(scale / 2)[1]
    return (
        joined - (special.gammaln(degrees / 2) - degrees / 2 * np.log(scale.diagonal() / 2)).sum()
    )


@pytest.mark.parametrize("correlation", [0.0, 0.45])
@pytest.mark.parametrize(("bias", "is_right"), [(0.0, True), (0.5, False)])
def test_an_edge_has_its_exact_posterior_probability(correlation, bias, is_right):
    sampler = graph_sampler("((a,b),(c,d));", samples=60)
    block, degrees, prior = sampler.block, kinds.block_degrees(2), kinds.BLOCK_SCALE * np.eye(2)
    covariance = 2 * np.array([[1, correlation], [correlation, 1]])
    block.deviation[0] = np.random.default_rng(0).multivariate_normal([0, 0], covariance, 60).T
    block.edge_log_odds[:] += bias
    edges = [sampler.draw_graph() or block.precision[0, 0, 1] != 0 for _ in range(8000)]
    posterior = prior + block.deviation[0] @ block.deviation[0].T
    evidence = log_bayes_factor(degrees + 60, posterior) - log_bayes_factor(degrees, prior)
    exact = special.expit(special.logit(kinds.EDGE_PROBABILITY) + evidence)
    assert (abs(np.mean(edges) - exact) < 0.02) == is_right


def test_graph_draws_keep_the_prior_on_a_graph_with_cycles():
    """The ratio of normalising constants is approximate there, so this measures its error."""
    sampler = graph_sampler(f"({','.join(f'(a{at},b{at})' for at in range(24))});", samples=20)
    block, rng, edges = sampler.block, np.random.default_rng(2), []
    for _ in range(3000):
        noise = rng.standard_normal(block.deviation.shape[1:])
        block.deviation[0] = np.linalg.solve(np.linalg.cholesky(block.precision[0]).T, noise)
        sampler.draw_graph()
        edges.append((block.precision[0] != 0)[np.triu_indices(24, 1)].mean())
    assert np.mean(edges[100:]) == pytest.approx(kinds.EDGE_PROBABILITY, abs=0.006)
    np.testing.assert_allclose(block.covariance @ block.precision, np.eye(24)[None], atol=1e-8)


def test_a_complete_graph_gives_the_wishart():
    rng, complete = np.random.default_rng(0), ~np.eye(3, dtype=bool)
    draws = np.array([g_wishart(complete, 10, rng) for _ in range(600)]) * kinds.BLOCK_SCALE
    np.testing.assert_allclose(draws.mean(axis=0), 12 * np.eye(3), atol=0.7)
    np.testing.assert_allclose(draws.var(axis=0), 12 * (1 + np.eye(3)), rtol=0.25)


@pytest.fixture(scope="module", params=OTHERS)
def fitted(request):
    kind = request.param
    truth = simulate(2, samples=40, reads=3000, features=24, heterogeneity=kind, random_seed=3)
    # Beta splits have no ridge moves and the widest posterior, so they need the default length.
    length = {"schedule": Schedule(chains=1, starts=6)} if kind == "dirichlet-tree" else {}
    return truth, fit_ltnlda(truth.table[:30], truth.tree, 2, heterogeneity=kind, **QUICK | length)


def test_a_model_recovers_its_own_simulation_and_predicts_new_samples(fitted):
    truth, model = fitted
    assert matched_distance(model.abundance, truth.abundance[:30]) < 0.08
    new = predict(truth.table, model, random_seed=1)
    assert matched_distance(new[:30], model.abundance) < 0.03
    assert matched_distance(new[30:], truth.abundance[30:]) < 0.08


def test_a_model_scores_new_samples_better_than_with_one_subcommunity_and_no_variation(fitted):
    truth, model = fitted
    plain = fit_ltnlda(truth.table[:30], truth.tree, 1, heterogeneity="none", **QUICK)
    ours, theirs = (perplexity(truth.table[30:], it, random_seed=1) for it in (model, plain))
    assert ours.overall < 0.95 * theirs.overall


def test_compositions_vary_unless_there_are_no_random_effects(fitted):
    truth, model = fitted
    varies = model.settings.heterogeneity != "none"
    assert (model.sample_compositions(1).std().max() > 1e-3) == varies
    assert (truth.sample_compositions.std(axis=1).max() > 1e-3) == varies


@pytest.mark.parametrize("kind", OTHERS)
def test_threads_do_not_change_the_result(kind):
    truth = simulate(2, samples=120, reads=5000, features=150, random_seed=1)
    settings = {"heterogeneity": kind, "schedule": Schedule(3, 3, 1, 1, 1), "random_seed": 1}
    one, two = (fit_ltnlda(truth.table, truth.tree, 2, n_threads=n, **settings) for n in (1, 2))
    assert one.abundance.equals(two.abundance)


@pytest.mark.parametrize("kind", OTHERS)
@pytest.mark.parametrize("c", [1, 3, 99])
def test_any_threshold_and_a_huge_cell_give_finite_results(kind, c):
    truth = simulate(2, c, samples=4, reads=30, features=6, heterogeneity=kind, random_seed=1)
    truth.table.iloc[0, 0] = 3_000_000_000
    short = Schedule(20, 5, 2, 1, 1)
    model = fit_ltnlda(
        truth.table, truth.tree, 2, c, heterogeneity=kind, schedule=short, random_seed=1
    )
    assert np.isfinite(model.chains.log_likelihood).all()
    scores = perplexity(truth.table, model, schedule=short, random_seed=1)
    assert np.isfinite(scores.by_sample["perplexity"]).all()


def test_a_large_block_is_refused_with_a_c_that_is_accepted():
    truth = simulate(
        2, samples=5, reads=10**6, features=400, priors=Priors(mean_variance=0.01), random_seed=1
    )
    fit = partial(
        fit_ltnlda,
        truth.table,
        truth.tree,
        2,
        heterogeneity="block",
        schedule=Schedule(0, 1, 1, 1, 1),
    )
    with pytest.raises(InputError, match="at most 200 nodes") as refusal:
        fit(50)
    largest = int(str(refusal.value).split("lower c to ")[1].split(":")[0])
    assert fit(largest).tree_parameters.lower_precision.shape[1] <= 200
    with pytest.raises(InputError):
        fit(largest + 1)

"""The samplers of weighted reads, against the distributions that they claim to draw from."""

import numpy as np
import pytest
from scipy import sparse
from scipy.special import expit

from q2_ltnlda import Priors
from q2_ltnlda.data.inputs.phylogeny import read_tree
from q2_ltnlda.sampler.kernels.layout import TreeLayout, lay_out
from q2_ltnlda.sampler.models.choice import new_sampler
from q2_ltnlda.sampler.models.weighted import WeightedMove
from q2_ltnlda.sampler.models.weighted_tree import WeightedTreeMove

from .joint import DENSE, LIMIT, SPARSE, WIDE, worst_z_score

WEIGHTED = np.array([[4.5, 0.3, 0.0], [0.2, 1.7, 2.6]])
PRIORS = Priors(alpha=0.6, upper_shape=12, lower_shape=4, variance_scale=3, mean_variance=1.5)


def with_a_mass(kind):
    """Whole reads are weighted reads too. The mass is learnt at a state unrelated to the truth."""

    def make(layout, k, c, priors, rng):
        layout = TreeLayout(layout.counts.astype(float), layout.tree, True)
        sampler = new_sampler(layout, k, c, priors, rng, heterogeneity=kind)
        sampler.burn_in(0, 1)
        sampler.move.step = 1.4  # so large that the Metropolis rule has much to correct
        return sampler

    return make


def momentum_step(sampler):
    for _ in range(2):
        sampler.advance(4)


@pytest.mark.parametrize(
    ("kind", "design"),
    [("diagonal", DENSE), ("diagonal", SPARSE), ("diagonal", WIDE), ("none", SPARSE)],
    ids=["dense", "sparse", "wide", "none"],
)
def test_trajectories_keep_the_joint_distribution(kind, design):
    assert worst_z_score(design, with_a_mass(kind), momentum_step, 500, kind) < LIMIT


def test_trajectories_without_the_metropolis_rule_are_caught(monkeypatch):
    monkeypatch.setattr(WeightedMove, "_energy", lambda *_: 0.0)
    assert worst_z_score(DENSE, with_a_mass("diagonal"), momentum_step, 300) > LIMIT


def test_a_wrong_draw_of_the_variances_is_caught(monkeypatch):
    right = WeightedTreeMove.draw_variances

    def too_large(move):
        right(move)
        move._sampler.node_variance[:] *= 1.15

    monkeypatch.setattr(WeightedTreeMove, "draw_variances", too_large)
    assert worst_z_score(SPARSE, with_a_mass("diagonal"), momentum_step, 300) > LIMIT


def exact_means(c, draws=400_000):
    """Weigh draws from the prior by the fractional likelihood, on the tree ((a,b),c)."""
    rng = np.random.default_rng(1)
    abundance = rng.dirichlet([PRIORS.alpha] * 2, (draws, 2))
    shares = rng.dirichlet(np.ones(3), (draws, 1, 2))
    if c:
        size = (draws, 1, 2, 2)
        variance = PRIORS.variance_scale / rng.gamma([12, 4], size=size)
        mean = rng.normal(0, np.sqrt(PRIORS.mean_variance), size)
        root, fork = np.moveaxis(expit(rng.normal(mean, np.sqrt(variance), (draws, 2, 2, 2))), 3, 0)
        shares = np.stack([root * fork, root * (1 - fork), 1 - root], axis=-1)
    log_likelihood = (WEIGHTED * np.log((abundance[..., None] * shares).sum(axis=2))).sum((1, 2))
    overlap = (abundance[:, 0] * abundance[:, 1]).sum(axis=1)
    return np.average([log_likelihood, overlap], axis=1, weights=np.exp(log_likelihood))


@pytest.mark.parametrize("c", [3, None], ids=["ltn-lda", "lda"])
def test_fractions_of_reads_give_the_exact_posterior_and_rounding_them_does_not(c):
    tree, exact = read_tree("((a,b),c);"), exact_means(c)
    # The tree's leaves are in its own order, which the exact answer does not share.
    columns = ["abc".index(name) for name in tree.leaves]
    counts = sparse.csr_matrix(WEIGHTED[:, columns])

    def worst_z(fitted):
        layout = lay_out(
            sparse.csr_matrix((fitted, counts.indices, counts.indptr)),
            c and tree,
            fitted.dtype.kind == "f",
        )
        sampler, draws = new_sampler(layout, 2, c, PRIORS, np.random.default_rng(2)), []
        sampler.burn_in(300, 6)
        sampler.move.step = 0.5  # so small a table allows it, and the test gains power
        for _ in range(3000):
            sampler.advance(6)
            draws.append([counts.data @ sampler.cell_log_probability(), np.dot(*sampler.abundance)])
        batches = np.reshape(draws, (40, -1, 2)).mean(axis=1)
        return (abs(batches.mean(axis=0) - exact) / batches.std(axis=0) * np.sqrt(40)).max()

    assert worst_z(counts.data) < 4 < worst_z(np.floor(counts.data))

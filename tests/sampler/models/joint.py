"""A joint-distribution test (Geweke, 2004), in independent replicates.

Parameters drawn from the prior are a posterior draw for data drawn from them.
A right sampler keeps them so: every function of parameters and data has the
same mean after some sweeps as before.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from q2_ltnlda import Priors
from q2_ltnlda.data.inputs.phylogeny import random_tree
from q2_ltnlda.sampler.kernels.layout import TreeLayout
from q2_ltnlda.sampler.simulation.prior_draws import draw_truth

# No value is 1 or equal to another, so that mixing two up shows.
PRIORS = Priors(alpha=0.7, upper_shape=12, lower_shape=4, variance_scale=3, mean_variance=1.5)
C = 4
LIMIT = 4.2


@dataclass(frozen=True)
class Design:
    reads: tuple
    features: int
    k: int


DENSE = Design(reads=(70, 40, 12), features=5, k=2)
SPARSE = Design(reads=(1, 2, 3, 2, 6), features=14, k=3)
WIDE = Design(reads=(30, 8), features=5, k=9)


def load_truth(sampler, abundance, truth, log_odds):
    layout, k = sampler.layout, sampler.k
    sampler.abundance = abundance
    sampler.location[:], sampler.node_variance[:] = truth.mean.T, truth.variance.T
    if truth.log_dispersion is not None:
        sampler.log_dispersion[:] = truth.log_dispersion.T
    if truth.lower_precision is not None:
        sampler.block.precision[:] = truth.lower_precision
        sampler.block.deviation[:] = (log_odds - truth.mean)[..., truth.lower_nodes].transpose(
            1, 2, 0
        )
    real = layout.pairs.sample >= 0
    sampler.effects.log_odds[real] = log_odds[layout.pairs.sample[real], :, layout.pairs.node[real]]
    shares = (
        layout.tree.composition(log_odds)[layout.cells.sample, :, layout.cells.feature] + 1e-300
    )
    sampler.mixture.log_share[: len(shares), :k] = np.log(shares)


def of_spread(sampler, heterogeneity, deviation, node):
    """Functions of the parameters that are the model's own."""
    upper, variance = sampler.layout.tree.is_upper(C), sampler.node_variance
    if heterogeneity == "none":
        assert not variance.any() and abs(deviation).max() < 1e-5
        return []
    if heterogeneity == "dirichlet-tree":
        dispersion = sampler.log_dispersion
        scaled = np.tanh(deviation * np.exp(dispersion[node] / 2) / 4)
        return [dispersion.mean(), (dispersion**2).mean(), scaled.mean(), (scaled**2).mean()]
    if heterogeneity == "block":
        precision, below = sampler.block.precision, sampler.block.deviation
        return [
            np.log(variance[upper]).mean(),
            (deviation**2 / variance[node])[upper[node]].mean(),
            (precision != 0).mean(),
            np.linalg.slogdet(precision)[1].mean(),
            (np.triu(precision, 1) ** 2).mean(),
            (below * (precision @ below)).mean(),
            (below * (np.triu(precision, 1) @ below)).mean(),
        ]
    return [
        np.log(variance[upper]).mean(),
        np.log(variance[~upper]).mean(),
        (np.log(variance) ** 2).mean(),
        (deviation**2 / variance[node]).mean(),
    ]


def statistics(sampler, heterogeneity):
    pairs, upper = sampler.layout.pairs, sampler.layout.tree.is_upper(C)
    real = pairs.sample >= 0
    mean, abundance = sampler.location, sampler.abundance
    log_odds, node = sampler.effects.log_odds[real], pairs.node[real]
    fit = sampler.layout.counts.data * sampler.cell_log_probability()
    return [
        fit.sum(),
        *sampler.layout.sum_by_sample(fit)[:2],
        abundance[:, 0].mean(),
        abundance[:, -1].mean(),
        (abundance**2).mean(),
        np.log(abundance).mean(),
        mean.mean(),
        (mean[upper] ** 2).mean(),
        (mean[~upper] ** 2).mean(),
        (mean[:, 0] * mean[:, -1]).mean(),
        np.log1p(log_odds**2).mean(),
        (np.tanh(log_odds / 3) * mean[node]).mean(),
        *of_spread(sampler, heterogeneity, log_odds - mean[node], node),
    ]


def worst_z_score(design, make_sampler, advance, replicates=700, heterogeneity="diagonal"):
    rng = np.random.default_rng(7)
    tree, samples = random_tree(design.features, rng), len(design.reads)
    changes = []
    for _ in range(replicates):
        truth = draw_truth(tree, design.k, C, PRIORS, heterogeneity, rng)
        log_odds = np.stack([truth.draw_log_odds(k, samples, rng) for k in range(design.k)], 1)
        abundance = rng.dirichlet(np.full(design.k, PRIORS.alpha), samples)
        shares = np.einsum("dk,dkv->dv", abundance, tree.composition(log_odds))
        counts = sparse.csr_matrix(rng.multinomial(design.reads, shares * (1 - 1e-12)))
        sampler = make_sampler(TreeLayout(counts, tree), design.k, C, PRIORS, rng)
        load_truth(sampler, abundance, truth, log_odds)
        before = statistics(sampler, heterogeneity)
        advance(sampler)
        changes.append(np.subtract(statistics(sampler, heterogeneity), before))
    spread = np.std(changes, axis=0)
    moved = spread > 0
    assert moved.sum() >= 10, "a sampler that stands still would pass"
    return np.abs(np.mean(changes, axis=0)[moved] / spread[moved]).max() * np.sqrt(replicates)

"""A joint-distribution test (Geweke, 2004), in independent replicates.

Parameters drawn from the prior are a posterior draw for data drawn from them.
A right sampler keeps them so: every function of parameters and data has the
same mean after some sweeps as before.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from q2_ltnlda.sampler import Priors
from q2_ltnlda.sampler.inputs import random_tree
from q2_ltnlda.sampler.layout import TreeLayout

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


def load_truth(sampler, abundance, mean, variance, log_odds):
    layout, k = sampler.layout, sampler.k
    sampler.abundance = abundance
    sampler.location[:], sampler.node_variance[:] = mean.T, variance.T
    real = layout.pairs.sample >= 0
    sampler.effects.log_odds[real] = log_odds[layout.pairs.sample[real], :, layout.pairs.node[real]]
    shares = layout.tree.composition(log_odds)[layout.cells.sample, :, layout.cells.feature]
    sampler.mixture.log_share[: len(shares), :k] = np.log(shares)


def statistics(sampler):
    pairs, upper = sampler.layout.pairs, sampler.layout.tree.is_upper(C)
    real = pairs.sample >= 0
    mean, variance, abundance = sampler.location, sampler.node_variance, sampler.abundance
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
        np.log(variance[upper]).mean(),
        np.log(variance[~upper]).mean(),
        (np.log(variance) ** 2).mean(),
        (log_odds**2).mean(),
        (log_odds * mean[node]).mean(),
        ((log_odds - mean[node]) ** 2 / variance[node]).mean(),
    ]


def worst_z_score(design, make_sampler, advance, replicates=700):
    rng = np.random.default_rng(7)
    tree, samples = random_tree(design.features, rng), len(design.reads)
    shape = np.where(tree.is_upper(C), PRIORS.upper_shape, PRIORS.lower_shape)
    changes = []
    for _ in range(replicates):
        variance = PRIORS.variance_scale / rng.gamma(shape, size=(design.k, tree.n_nodes))
        mean = rng.normal(0, np.sqrt(PRIORS.mean_variance), variance.shape)
        log_odds = rng.normal(mean, np.sqrt(variance), (samples, *mean.shape))
        abundance = rng.dirichlet(np.full(design.k, PRIORS.alpha), samples)
        shares = np.einsum("dk,dkv->dv", abundance, tree.composition(log_odds))
        counts = sparse.csr_matrix(rng.multinomial(design.reads, shares))
        sampler = make_sampler(TreeLayout(counts, tree), design.k, C, PRIORS, rng)
        load_truth(sampler, abundance, mean, variance, log_odds)
        before = statistics(sampler)
        advance(sampler)
        changes.append(np.subtract(statistics(sampler), before))
    spread = np.std(changes, axis=0)
    moved = spread > 0
    assert moved.sum() >= 10, "a sampler that stands still would pass"
    return np.abs(np.mean(changes, axis=0)[moved] / spread[moved]).max() * np.sqrt(replicates)

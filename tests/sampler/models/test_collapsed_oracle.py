"""Our sampler against the paper's (its section S4), written plainly, a read at a time."""

from dataclasses import replace

import numpy as np
from polyagamma import random_polyagamma
from scipy import sparse

from q2_ltnlda import Priors
from q2_ltnlda.data.inputs.phylogeny import read_tree
from q2_ltnlda.sampler.kernels.layout import TreeLayout
from q2_ltnlda.sampler.models.diagonal import DiagonalSampler

TREE = read_tree("((a,b),(c,(d,e)));")
COUNTS = np.array([[9, 5, 0, 0, 0], [0, 1, 6, 0, 7], [3, 0, 2, 4, 1]])
PRIORS = Priors(alpha=0.6, upper_shape=15, lower_shape=4, variance_scale=3, mean_variance=2)
K, C, SWEEPS = 2, 4, 8000
UNDER = np.array(
    [[first <= leaf < first + size for leaf in range(5)]
     for first, size in zip(TREE.first_leaf, TREE.clade_size)]
)  # fmt: skip
UNDER_LEFT = np.vstack([UNDER, np.eye(5, dtype=bool)])[TREE.left]


def label_free(abundance, mean, variance, cell_probability):
    return [
        *cell_probability,
        *(abundance**2).sum(axis=1),
        abundance[0] @ abundance[1],
        *mean.sum(axis=0),
        *(mean**2).sum(axis=0),
        *np.log(variance).sum(axis=0),
    ]


def oracle_draws():
    rng = np.random.default_rng(1)
    reads = [(d, v) for (d, v), count in np.ndenumerate(COUNTS) for _ in range(count)]
    z = rng.integers(K, size=len(reads))
    assigned = np.zeros((len(COUNTS), K, 5))
    for (d, v), k in zip(reads, z):
        assigned[d, k, v] += 1
    shape = np.where(TREE.is_upper(C), PRIORS.upper_shape, PRIORS.lower_shape)
    psi, mu, tau = np.zeros((len(COUNTS), K, 4)), np.zeros((K, 4)), np.ones((K, 4))
    draws = []
    for _ in range(SWEEPS):
        y, y_left = assigned @ UNDER.T, assigned @ UNDER_LEFT.T
        omega = np.zeros_like(y)
        omega[y > 0] = random_polyagamma(y[y > 0], psi[y > 0], method="devroye", random_state=rng)
        precision = 1 / tau + omega
        psi = rng.normal((mu / tau + y_left - y / 2) / precision, precision**-0.5)
        precision = 1 / PRIORS.mean_variance + len(COUNTS) / tau
        mu = rng.normal(psi.sum(axis=0) / tau / precision, precision**-0.5)
        scale = PRIORS.variance_scale + ((psi - mu) ** 2).sum(axis=0) / 2
        tau = scale / rng.gamma(shape + len(COUNTS) / 2, size=mu.shape)
        beta = TREE.composition(psi)
        totals, shares = assigned.sum(axis=2).tolist(), beta.tolist()
        for read, ((d, v), u) in enumerate(zip(reads, rng.random(len(reads)))):
            assigned[d, z[read], v] -= 1
            totals[d][z[read]] -= 1
            first, second = ((totals[d][k] + PRIORS.alpha) * shares[d][k][v] for k in range(K))
            z[read] = u * (first + second) > first
            assigned[d, z[read], v] += 1
            totals[d][z[read]] += 1
        phi = np.array([rng.dirichlet(np.add(row, PRIORS.alpha)) for row in totals])
        draws.append(label_free(phi, mu, tau, np.einsum("dk,dkv->dv", phi, beta)[COUNTS > 0]))
    return np.array(draws)


def our_draws(priors):
    layout = TreeLayout(sparse.csr_matrix(COUNTS), TREE)
    sampler = DiagonalSampler(layout, K, C, priors, np.random.default_rng(2))
    draws = []
    for _ in range(SWEEPS):
        sampler.sweep(5)
        probability = np.exp(sampler.cell_log_probability())
        state = sampler.abundance, sampler.location.T, sampler.node_variance.T
        draws.append(label_free(*state, probability))
    return np.array(draws)


def worst_z_score(first, second, batches=40):
    one, other = (
        draws.reshape(batches, -1, draws.shape[1]).mean(axis=1)[1:] for draws in (first, second)
    )
    error = np.sqrt((one.var(axis=0, ddof=1) + other.var(axis=0, ddof=1)) / len(one))
    return np.abs((one.mean(axis=0) - other.mean(axis=0)) / error).max()


def test_posterior_means_agree_unless_the_two_shapes_are_swapped():
    oracle = oracle_draws()
    swapped = replace(PRIORS, upper_shape=PRIORS.lower_shape, lower_shape=PRIORS.upper_shape)
    assert worst_z_score(oracle, our_draws(PRIORS)) < 4.5
    assert worst_z_score(oracle, our_draws(swapped)) > 4.5

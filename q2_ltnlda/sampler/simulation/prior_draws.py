"""Draw a model's parameters from their priors, and samples' log-odds given those."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.special import expit

from ...core import BinaryTree, Priors
from ...core import heterogeneity as kinds

# The prior is so tight that its columns are all but independent.
_WISHART_SWEEPS = 10


def log_gamma(shape: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """Draw the logarithm of Gamma(shape, 1). The draw itself underflows at a small shape."""
    return np.asarray(np.log(rng.gamma(shape + 1)) + np.log(rng.random(shape.shape)) / shape)


def g_wishart(edges: np.ndarray, degrees: float, rng: np.random.Generator) -> np.ndarray:
    """Draw a precision on a graph from the block model's prior, by Gibbs sampling its columns."""
    size, scale = len(edges), kinds.BLOCK_SCALE
    precision, covariance = np.zeros((size, size)), np.zeros((size, size))
    np.fill_diagonal(precision, degrees / scale)
    np.fill_diagonal(covariance, scale / degrees)
    for column in np.tile(np.arange(size), _WISHART_SWEEPS):
        own, near, entries = covariance[column], edges[column], np.zeros(size)
        rest = covariance - np.outer(own, own) / own[column]
        if near.any():
            root = np.linalg.cholesky(scale * rest[np.ix_(near, near)])
            entries[near] = np.linalg.solve(root.T, rng.standard_normal(near.sum()))
        product, complement = rest @ entries, rng.chisquare(degrees) / scale
        entries[column], product[column] = complement + entries @ product, -1
        precision[column] = precision[:, column] = entries
        covariance = rest + np.outer(product, product) / complement
    return precision


@dataclass(frozen=True, eq=False)
class Truth:
    """The parameters that samples share, with subcommunities on the first axis."""

    mean: np.ndarray
    variance: np.ndarray  # of the nodes that are independent and normal
    lower_nodes: np.ndarray | None = None
    lower_precision: np.ndarray | None = None
    log_dispersion: np.ndarray | None = None

    def draw_log_odds(self, each: int, samples: int, rng: np.random.Generator) -> np.ndarray:
        """Draw one subcommunity's log-odds, as samples by nodes."""
        mean = np.tile(self.mean[each], (samples, 1))
        if self.log_dispersion is not None:
            dispersion = np.exp(self.log_dispersion[each])
            left, right = (log_gamma(dispersion * expit(side * mean), rng) for side in (1, -1))
            return np.asarray(left - right)
        log_odds = rng.normal(mean, np.sqrt(self.variance[each]))
        if self.lower_precision is not None and self.lower_precision.size:
            root = np.linalg.cholesky(self.lower_precision[each])
            deviation = np.linalg.solve(root.T, rng.standard_normal((len(root), samples)))
            log_odds[:, self.lower_nodes] = mean[:, self.lower_nodes] + deviation.T
        return np.asarray(log_odds)


def draw_truth(
    tree: BinaryTree, k: int, c: int, priors: Priors, heterogeneity: str, rng: np.random.Generator
) -> Truth:
    size = (k, tree.n_nodes)
    if heterogeneity == kinds.DIRICHLET_TREE:
        concentration = np.full(size, kinds.split_concentration(priors.mean_variance))
        mean = log_gamma(concentration, rng) - log_gamma(concentration, rng)
        log_dispersion = rng.uniform(*kinds.LOG_DISPERSION_RANGE, size)
        return Truth(mean, np.zeros(size), log_dispersion=log_dispersion)
    shape = np.where(tree.is_upper(c), priors.upper_shape, priors.lower_shape)
    variance = priors.variance_scale / np.maximum(rng.gamma(shape, size=size), 1e-30)
    mean = rng.normal(scale=np.sqrt(priors.mean_variance), size=size)
    if heterogeneity != kinds.BLOCK:
        return Truth(mean, variance * (heterogeneity != kinds.NONE))
    lower = np.flatnonzero(~tree.is_upper(c))
    edges = np.triu(rng.random((k, len(lower), len(lower))) < kinds.EDGE_PROBABILITY, 1)
    precision = [g_wishart(each | each.T, kinds.block_degrees(len(lower)), rng) for each in edges]
    return Truth(mean, variance, lower, np.array(precision))

"""Laplace approximations to the log evidence of a mode.

The likelihood alone rewards a solution for its freedom to fit noise. The evidence
integrates the parameters out, which charges for that freedom.
"""

import numpy as np
from scipy.special import gammaln

from ...core import Report
from ..kernels.curvature import eliminate_log_odds, new_elimination
from ..kernels.layout import TreeLayout
from ..kernels.logistic_normal import Effects


def _log_determinant(matrices: np.ndarray) -> float:
    return float(np.linalg.slogdet(matrices)[1].sum())


def of_abundance(abundance: np.ndarray, information: np.ndarray, alpha: float) -> float:
    """Integrate φ out, given the reads' information on its logarithm."""
    samples, k = abundance.shape
    prior = k * alpha * abundance[:, :, None] * (np.eye(k) - abundance[:, None, :])
    centring = np.eye(k) - abundance[:, None, :]
    curvature = (centring.transpose(0, 2, 1) @ information @ centring + prior)[:, 1:, 1:]
    # Stirling's version of the Dirichlet's constant makes the result exact with no reads.
    constant = (k * alpha - 0.5) * np.log(k * alpha) - k * (alpha - 0.5) * np.log(alpha)
    log_prior = samples * constant + alpha * np.log(np.maximum(abundance, 1e-30)).sum()
    return float(log_prior - _log_determinant(curvature + 1e-9 * np.eye(k - 1)) / 2)


def of_shares(shares: np.ndarray, reads: np.ndarray, concentration: float) -> float:
    """Integrate LDA's compositions out, as if the allocation were known."""
    total = len(shares) * concentration
    marginal = gammaln(reads + concentration).sum() - gammaln(reads.sum(axis=0) + total).sum()
    prior = shares.shape[1] * (gammaln(total) - len(shares) * gammaln(concentration))
    return float(marginal + prior - (reads * np.log(shares)).sum())


def of_effects(
    layout: TreeLayout, effects: Effects, abundance: np.ndarray, alpha: float, report: Report
) -> tuple[float, np.ndarray]:
    """Integrate φ, ψ, μ and τ out. Also give the variances that would raise the result."""
    nodes, k = layout.tree.n_nodes, abundance.shape[1]
    mean, variance, shape = (
        each[:nodes, :k].astype(float)
        for each in (effects.mean, effects.variance, effects.variance_shape)
    )
    reads = abundance * layout.sum_by_sample(layout.counts.data)[:, None]
    found, cost = new_elimination(layout.pairs, layout.n_samples, nodes, k), 0.0
    for group in range(len(layout.pairs.group_pair) - 1):
        cost += eliminate_log_odds(layout.pairs, effects, reads, found, group)
        report(0)
    cost += (found.deviation / variance).sum() + effects.mean_precision * (mean**2).sum()
    scale = 1 / np.sqrt(effects.mean_precision * variance)
    cost += _log_determinant(np.eye(k) + scale[:, :, None] * found.on_mean * scale[:, None, :])

    fitted = np.einsum("nkk->nk", found.on_mean)
    excess = effects.variance_scale / (shape * variance)
    cost += (2 * shape * (excess - 1 - np.log(excess)) + np.log1p(fitted / (2 * shape))).sum()
    better = (2 * effects.variance_scale + found.deviation) / (2 * shape + fitted)
    return of_abundance(abundance, found.on_abundance, alpha) - cost / 2, better

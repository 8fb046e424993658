"""Run one chain, and keep what the summaries need."""

from dataclasses import dataclass

import numpy as np

from .gibbs import Gibbs
from .kernels.tallies import add_branch_shares, add_informing_samples
from .settings import Schedule


@dataclass(eq=False)
class Chain:
    """A chain's draws and means. Subcommunities are on the last axis."""

    abundance: np.ndarray  # draws, samples, k
    mean_log_odds: np.ndarray  # draws, nodes, k
    node_variance: np.ndarray  # nodes, k
    informing_samples: np.ndarray  # nodes, k
    branch_shares: np.ndarray  # left and right, pairs, k
    log_likelihood: np.ndarray  # draws
    sample_log_likelihood: np.ndarray  # samples

    def relabel(self, order: np.ndarray) -> None:
        """Put the subcommunity ``order[i]`` in place ``i``."""
        for name in vars(self).keys() - {"log_likelihood", "sample_log_likelihood"}:
            setattr(self, name, getattr(self, name)[..., order])


def run_chain(gibbs: Gibbs, schedule: Schedule) -> Chain:
    layout, draws, k = gibbs.layout, schedule.draws, gibbs.k
    n_nodes = layout.tree.n_nodes
    abundance = np.empty((draws, layout.n_samples, k), dtype=np.float32)
    mean_log_odds = np.empty((draws, n_nodes, k), dtype=np.float32)
    log_likelihood, by_sample = np.empty(draws), np.zeros(layout.n_samples)
    variance, informing = np.zeros((n_nodes, k)), np.zeros_like(gibbs.effects.mean)
    shares = np.zeros((2, *gibbs.effects.log_odds.shape), dtype=np.float32)

    gibbs.sweep(schedule.burn_in)
    for draw in range(draws):
        gibbs.sweep(schedule.thin)
        abundance[draw], mean_log_odds[draw] = gibbs.abundance, gibbs.mean_log_odds
        variance += gibbs.node_variance
        add_informing_samples(layout.pairs, gibbs.mixture, gibbs.effects, gibbs.scratch, informing)
        add_branch_shares(layout.pairs, gibbs.effects.log_odds, gibbs.scratch, shares)
        fit = layout.sum_by_sample(layout.counts.data * gibbs.cell_log_probability())
        log_likelihood[draw] = fit.sum()
        by_sample += fit
    shares /= draws
    return Chain(
        abundance=abundance,
        mean_log_odds=mean_log_odds,
        node_variance=variance / draws,
        informing_samples=informing[:n_nodes, :k] / draws,
        branch_shares=shares,
        log_likelihood=log_likelihood,
        sample_log_likelihood=by_sample / draws,
    )

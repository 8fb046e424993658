"""Run one chain, and keep what the summaries need."""

from dataclasses import dataclass

import numpy as np

from ..models.base import Means, Sampler
from ..search.climbing import reach_top
from ..settings import Schedule


@dataclass(eq=False)
class Chain:
    """A chain's draws and means. Subcommunities are on the last axis."""

    abundance: np.ndarray  # draws, samples, k
    location: np.ndarray  # draws, nodes or features, k
    means: Means
    log_likelihood: np.ndarray  # draws
    sample_log_likelihood: np.ndarray  # samples
    evidence: float

    def relabel(self, order: np.ndarray) -> None:
        """Put the subcommunity ``order[i]`` in place ``i``."""
        self.abundance, self.location = self.abundance[..., order], self.location[..., order]
        self.means = {name: mean[..., order] for name, mean in self.means.items()}


def _add_shared(sampler: Sampler, sums: Means) -> None:
    for name, value in sampler.shared().items():
        sums[name] = sums.get(name, 0) + value.astype(float)


def mean_shared(sampler: Sampler, schedule: Schedule) -> Means:
    """Run a chain for the posterior means of its shared parameters alone."""
    sums: Means = {}
    sampler.burn_in(schedule.warm_up, schedule.interval)
    for _ in range(schedule.draws):
        sampler.advance(schedule.interval)
        _add_shared(sampler, sums)
    return {name: total / schedule.draws for name, total in sums.items()}


def run_chain(sampler: Sampler, schedule: Schedule) -> Chain:
    layout, draws = sampler.layout, schedule.draws
    abundance = np.empty((draws, layout.n_samples, sampler.k), dtype=np.float32)
    location = np.empty((draws, *sampler.location.shape), dtype=np.float32)
    log_likelihood, by_sample = np.empty(draws), np.zeros(layout.n_samples)
    sums: Means = {}

    sampler.burn_in(schedule.warm_up, schedule.interval)
    for draw in range(draws):
        sampler.advance(schedule.interval)
        abundance[draw], location[draw] = sampler.abundance, sampler.location
        _add_shared(sampler, sums)
        sampler.add_details(sums)
        fit = layout.sum_by_sample(layout.counts.data * sampler.cell_log_probability())
        log_likelihood[draw] = fit.sum()
        by_sample += fit
        assigned = layout.sum_by_feature(sampler.mixture.cell_reads)[:, : sampler.k]
        sums["assigned_reads"] = sums.get("assigned_reads", 0) + assigned.astype(float)
    for total in sums.values():
        total /= draws
    evidence = reach_top(sampler, most_steps=schedule.sweeps)
    return Chain(abundance, location, sums, log_likelihood, by_sample / draws, evidence)

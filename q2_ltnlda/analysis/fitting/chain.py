"""Run one chain, and keep what the summaries need."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...core import Report, Schedule
from ...sampler import Means, Sampler, reach_mode

# Assigned reads are kept at draws ever further apart, so that a chain of any length keeps few.
_GAP_GROWTH = 1.3


@dataclass(eq=False)
class Chain:
    """A chain's draws and means. Subcommunities are on the last axis."""

    abundance: np.ndarray  # draws, samples, k
    location: np.ndarray  # draws, nodes or features, k
    means: Means
    log_likelihood: np.ndarray  # draws
    sample_log_likelihood: np.ndarray  # samples
    evidence: float
    assigned_reads: np.ndarray  # some of the draws, features, k

    def relabel(self, order: np.ndarray) -> None:
        """Put the subcommunity ``order[i]`` in place ``i``."""
        self.abundance = self.abundance[..., order]
        self.location = self.location[..., order]
        self.assigned_reads = self.assigned_reads[..., order]
        self.means = {name: mean[..., order] for name, mean in self.means.items()}


class Outline(NamedTuple):
    """Enough of a running chain to judge its convergence."""

    abundance: np.ndarray  # draws, samples, k
    mean_location: np.ndarray  # nodes or features, k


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


class _Draws:
    """What is kept of each state of a sampler."""

    def __init__(self, samples: int) -> None:
        self.abundance: list[np.ndarray] = []
        self.location: list[np.ndarray] = []
        self.assigned_reads: list[np.ndarray] = []
        self.log_likelihood: list[float] = []
        self.summed_sample_log_likelihood = np.zeros(samples)
        self.sums: Means = {}

    def add(self, sampler: Sampler) -> None:
        layout = sampler.layout
        self.abundance.append(sampler.abundance.astype(np.float32))
        self.location.append(sampler.location.astype(np.float32))
        _add_shared(sampler, self.sums)
        sampler.add_details(self.sums)

        by_sample = layout.sum_by_sample(layout.counts.data * sampler.cell_log_probability())
        self.log_likelihood.append(by_sample.sum())
        self.summed_sample_log_likelihood += by_sample

        assigned = layout.sum_by_feature(sampler.mixture.cell_reads)[:, : sampler.k]
        self.sums["assigned_reads"] = self.sums.get("assigned_reads", 0) + assigned.astype(float)
        kept = len(self.assigned_reads)
        if len(self.abundance) >= kept + _GAP_GROWTH**kept:
            self.assigned_reads.append(assigned.astype(np.float32))

    def as_chain(self, evidence: float) -> Chain:
        """The sums become means in place, so no draw can be added afterwards."""
        draws = len(self.abundance)
        for total in self.sums.values():
            total /= draws
        return Chain(
            abundance=np.array(self.abundance),
            location=np.array(self.location),
            means=self.sums,
            log_likelihood=np.array(self.log_likelihood),
            sample_log_likelihood=self.summed_sample_log_likelihood / draws,
            evidence=evidence,
            assigned_reads=np.array(self.assigned_reads),
        )


def chain_of_mode(sampler: Sampler) -> Chain:
    """Take the sampler's state for a chain's one draw, and its log posterior for the evidence."""
    log_posterior = sampler.log_posterior()
    draws = _Draws(sampler.layout.n_samples)
    draws.add(sampler)
    return draws.as_chain(evidence=log_posterior)


class ChainRunner:
    """A chain that can go on. Its draws do not depend on where it pauses."""

    def __init__(self, sampler: Sampler, schedule: Schedule) -> None:
        self._sampler = sampler
        self._schedule = schedule
        self._draws = _Draws(sampler.layout.n_samples)
        sampler.burn_in(schedule.warm_up, schedule.interval)

    def draw_until(self, draws: int, report: Report) -> None:
        self._sampler.report = report
        while len(self._draws.abundance) < draws:
            self._sampler.advance(self._schedule.interval)
            self._draws.add(self._sampler)

    def evidence(self, report: Report) -> float:
        """Rate the mode that the chain is in, and leave the chain as it was."""
        with self._sampler.excursion():
            return self._climb(report)

    def _climb(self, report: Report) -> float:
        self._sampler.report = report
        return reach_mode(self._sampler, most_steps=self._schedule.sweeps)

    def outline(self) -> Outline:
        abundance = np.array(self._draws.abundance)
        return Outline(abundance, self._draws.sums["location"] / len(abundance))

    def finish(self, report: Report) -> Chain:
        """Rate the chain's mode, and free the sampler before the draws are copied."""
        evidence = self._climb(report)
        draws = self._draws
        del self._sampler, self._draws
        return draws.as_chain(evidence)


def run_chain(sampler: Sampler, schedule: Schedule) -> Chain:
    runner = ChainRunner(sampler, schedule)
    runner.draw_until(schedule.draws, sampler.report)
    return runner.finish(sampler.report)

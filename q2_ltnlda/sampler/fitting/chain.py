"""Run one chain, and keep what the summaries need."""

from dataclasses import dataclass

import numpy as np

from ..machine.jobs import Report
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


class ChainRunner:
    """A chain that can go on. Its draws do not depend on where it pauses."""

    def __init__(self, sampler: Sampler, schedule: Schedule) -> None:
        self._sampler, self._schedule = sampler, schedule
        self._abundance: list[np.ndarray] = []
        self._location: list[np.ndarray] = []
        self._log_likelihood: list[float] = []
        self._by_sample, self._sums = np.zeros(sampler.layout.n_samples), Means()
        sampler.burn_in(schedule.warm_up, schedule.interval)

    def draw_until(self, draws: int, report: Report) -> None:
        sampler, layout, sums = self._sampler, self._sampler.layout, self._sums
        sampler.report = report
        while len(self._abundance) < draws:
            sampler.advance(self._schedule.interval)
            self._abundance.append(sampler.abundance.astype(np.float32))
            self._location.append(sampler.location.astype(np.float32))
            _add_shared(sampler, sums)
            sampler.add_details(sums)
            fit = layout.sum_by_sample(layout.counts.data * sampler.cell_log_probability())
            self._log_likelihood.append(fit.sum())
            self._by_sample += fit
            assigned = layout.sum_by_feature(sampler.mixture.cell_reads)[:, : sampler.k]
            sums["assigned_reads"] = sums.get("assigned_reads", 0) + assigned.astype(float)

    def evidence(self, report: Report) -> float:
        """Rate the mode that the chain is in, and leave the chain as it was."""
        with self._sampler.excursion():
            return self._climb(report)

    def _climb(self, report: Report) -> float:
        self._sampler.report = report
        return reach_top(self._sampler, most_steps=self._schedule.sweeps)

    def outline(self) -> tuple[np.ndarray, np.ndarray]:
        """Give the draws of the abundances, and the mean location."""
        return np.array(self._abundance), self._sums["location"] / len(self._abundance)

    def finish(self, report: Report) -> Chain:
        draws, evidence = len(self._abundance), self._climb(report)
        del self._sampler
        for total in self._sums.values():
            total /= draws
        abundance, location = np.array(self._abundance), np.array(self._location)
        self._abundance, self._location = [], []
        log_likelihood = np.array(self._log_likelihood)
        return Chain(
            abundance, location, self._sums, log_likelihood, self._by_sample / draws, evidence
        )


def run_chain(sampler: Sampler, schedule: Schedule) -> Chain:
    runner = ChainRunner(sampler, schedule)
    runner.draw_until(schedule.draws, sampler.report)
    return runner.finish(sampler.report)

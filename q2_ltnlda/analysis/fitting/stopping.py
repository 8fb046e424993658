"""Run chains on until their abundances have converged. Only the draws decide, never the clock."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

import numpy as np

from ...core import MOST_DRAWS, Schedule, run_jobs, unplanned_part
from ...results import CONVERGED_SHARE, FitSettings, Solution, group_by_mode, match, share_passing
from ...sampler import Layout
from .chain import ChainRunner
from .convergence import estimate

_GROWTH = 1.5
# For a chain that counts more reads than the table is worth, which length seldom cures.
MOST_OVERWEIGHTED_UPDATES = 10**10


def most_draws(schedule: Schedule, updates_per_sweep: int, is_overweighted: bool) -> int:
    if not is_overweighted:
        return MOST_DRAWS
    affordable = MOST_OVERWEIGHTED_UPDATES // (updates_per_sweep * schedule.interval)
    return min(max(affordable, schedule.draws), MOST_DRAWS)


def _has_converged(
    runners: Sequence[ChainRunner], layout: Layout, has_limit: bool, n_threads: int
) -> bool:
    """Judge the chains that would be pooled."""
    draws, locations = zip(*(runner.outline() for runner in runners))
    solutions = [
        Solution(each.mean(axis=0, dtype=float), layout.centroid(location.T))
        for each, location in zip(draws, locations)
    ]
    groups = group_by_mode(solutions, [0.0] * len(runners))
    if len(groups) > 1:
        groups = group_by_mode(solutions, run_jobs([each.evidence for each in runners], n_threads))
    best = solutions[groups[0][0]]
    pooled = np.array([draws[number][..., match(best, solutions[number])] for number in groups[0]])
    return share_passing(estimate(pooled), has_limit) >= CONVERGED_SHARE


def run_until_converged(
    runners: Sequence[ChainRunner],
    layout: Layout,
    settings: FitSettings,
    limit: int,
    n_threads: int,
    title: str | None,
) -> None:
    """Go on from the schedule's draws, whose sweeps count as the running part of the progress."""
    schedule, has_limit = settings.schedule, settings.effective_reads is not None
    draws = schedule.draws
    while draws < limit and not _has_converged(runners, layout, has_limit, n_threads):
        before, draws = draws, min(round(_GROWTH * draws), limit)
        sweeps = (draws - before) * schedule.interval
        jobs = [partial(runner.draw_until, draws) for runner in runners]
        with unplanned_part(sweeps / schedule.sweeps):
            run_jobs(jobs, n_threads, len(jobs) * sweeps, title)

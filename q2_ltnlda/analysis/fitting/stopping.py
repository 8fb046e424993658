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

# The draws grow by this factor between checks, so that a long chain is checked few times.
_GROWTH = 1.5
# For a chain that counts more reads than the table is worth, which length seldom cures.
MOST_OVERWEIGHTED_UPDATES = 10**10


def most_draws(schedule: Schedule, updates_per_sweep: int, is_overweighted: bool) -> int:
    """Give the number of draws at which a chain stops, converged or not."""
    if not is_overweighted:
        return MOST_DRAWS
    affordable = MOST_OVERWEIGHTED_UPDATES // (updates_per_sweep * schedule.interval)
    return min(max(affordable, schedule.draws), MOST_DRAWS)


def _has_converged(
    runners: Sequence[ChainRunner], layout: Layout, has_read_limit: bool, n_threads: int
) -> bool:
    """Judge the chains that would be pooled."""
    outlines = [runner.outline() for runner in runners]
    solutions = [
        Solution(
            outline.abundance.mean(axis=0, dtype=float), layout.centroid(outline.mean_location.T)
        )
        for outline in outlines
    ]
    # The evidence costs a climb, and matters only if the chains are in different modes.
    groups = group_by_mode(solutions, [0.0] * len(runners))
    if len(groups) > 1:
        evidence = run_jobs([runner.evidence for runner in runners], n_threads)
        groups = group_by_mode(solutions, evidence)
    pooled = groups[0]
    best = solutions[pooled[0]]
    draws = np.array(
        [outlines[number].abundance[..., match(best, solutions[number])] for number in pooled]
    )
    return share_passing(estimate(draws), has_read_limit) >= CONVERGED_SHARE


def run_until_converged(
    runners: Sequence[ChainRunner],
    layout: Layout,
    settings: FitSettings,
    draw_limit: int,
    n_threads: int,
    title: str | None,
) -> None:
    """Go on from the schedule's draws, whose sweeps count as the running part of the progress."""
    schedule = settings.schedule
    has_read_limit = settings.effective_reads is not None
    draws = schedule.draws
    while draws < draw_limit and not _has_converged(runners, layout, has_read_limit, n_threads):
        draws_so_far = draws
        draws = min(round(_GROWTH * draws), draw_limit)
        sweeps = (draws - draws_so_far) * schedule.interval
        jobs = [partial(runner.draw_until, draws) for runner in runners]
        with unplanned_part(sweeps / schedule.sweeps):
            run_jobs(jobs, n_threads, len(jobs) * sweeps, title)

"""Give a fitted model intervals that allow for other subjects and other clades.

A branch's error is how far refits move its abundances. Three variances add up: from the subjects,
from the clades, and from refitting the branch as one subcommunity of a plain mixture. Only the
first shrinks as a study grows. A sample's interval has that error, and the noise of its reads.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple, TypeVar

import numpy as np
import pandas as pd

from ...core import Purpose, Report, generator, run_jobs
from ...data import LEAST_SUBJECTS_TO_HALVE, Study, units_to_divide, weigh
from ...results import (
    ERROR_DRAWS,
    MODE,
    Estimate,
    Model,
    Nesting,
    angle,
    bounds,
    levels_of,
    member_variance,
    members_of,
    noise_of_reads,
    reads_worth,
    typical_variance,
)
from ...sampler import leading_clades
from .refits import NUDGE, Refit, Refitter, nudged

# The sum and the difference of two refits, one of each kind, are two draws of the error.
_OF_EACH_KIND = ERROR_DRAWS // 2
# These keep an error of 0, and a branch of no size, from dividing by zero.
_TINY = 1e-30
_TINY_SIZE = 1e-300

_Branches = TypeVar("_Branches", Model, Nesting)


class _Refits(NamedTuple):
    plain: Refit
    by_subjects: list[Refit]
    by_clades: list[Refit]
    merged: list[np.ndarray]  # each merger's abundances, refitted as one subcommunity


class _Variances(NamedTuple):
    """Of angles, as samples by branches."""

    from_subjects: np.ndarray
    from_clades: np.ndarray
    from_model: np.ndarray


def _reported(work: Callable[[], Any], report: Report) -> Any:
    report(1)
    return work()


def _run_refits(
    refitter: Refitter,
    sample_weights: list[np.ndarray],
    clade_weights: list[np.ndarray],
    mergers: np.ndarray,
    n_threads: int,
    title: str | None,
) -> _Refits:
    """Run every kind of refit in one queue, so that no thread waits."""
    members = members_of(mergers)
    levels = levels_of(mergers)[1:]
    tasks: list[Callable[[], Any]] = [
        refitter.as_it_is,
        *(partial(refitter.with_sample_weights, weight) for weight in sample_weights),
        *(partial(refitter.with_clade_weights, weight) for weight in clade_weights),
        *(partial(refitter.at_level, members[level]) for level in levels),
    ]
    jobs = [partial(_reported, task) for task in tasks]
    results = iter(run_jobs(jobs, n_threads, len(jobs), title))
    return _Refits(
        plain=next(results),
        by_subjects=[next(results) for _ in sample_weights],
        by_clades=[next(results) for _ in clade_weights],
        # A level's last branch is the one that its merger made.
        merged=[abundance[:, -1] for abundance in results],
    )


def _variances(refits: _Refits, abundance: np.ndarray, members: np.ndarray) -> _Variances:
    """Measure how far the refits move each branch. ``abundance`` is the model's own."""
    plain_angle = angle(refits.plain.abundance @ members.T)

    def variance_of(nudged_refits: list[Refit]) -> np.ndarray:
        angles = np.array([angle(refit.abundance @ members.T) for refit in nudged_refits])
        return np.asarray((((angles - plain_angle) / NUDGE) ** 2).mean(axis=0))

    angle_as_one = angle(np.column_stack([refits.plain.abundance, *refits.merged]))
    return _Variances(
        from_subjects=variance_of(refits.by_subjects),
        from_clades=variance_of(refits.by_clades),
        from_model=(angle_as_one - angle(abundance @ members.T)) ** 2,
    )


def _member_draws(model: Model, refits: _Refits) -> np.ndarray:
    """Give draws of the members' shares of the average sample: draws, k, features."""
    fitted = model.usual_abundance[:, None] * model.average_shares()
    plain = np.array([refits.plain.members])
    by_subjects = np.array([refit.members for refit in refits.by_subjects])
    by_clades = np.array([refit.members for refit in refits.by_clades])
    # The learning samples may hold more or less of a subcommunity than all the samples do.
    scale = fitted.sum(axis=1) / (plain[0].sum(axis=1) + _TINY)
    for refitted in (plain, by_subjects, by_clades):
        refitted *= scale[:, None]
    by_subjects -= plain
    by_clades -= plain
    errors = np.concatenate([by_subjects + by_clades, by_subjects - by_clades]) / NUDGE
    # The plain mixture's departure from the model counts as error, in either direction.
    signs = np.resize([1, -1], ERROR_DRAWS)[:, None, None]
    return np.asarray(fitted + errors + signs * (plain - fitted), dtype=np.float32)


def _widened(estimate: Estimate, variance: np.ndarray, keeps_posterior: bool) -> Estimate:
    lower, upper = bounds(estimate.mean, variance)
    if keeps_posterior:
        lower = np.minimum(lower, estimate.lower)
        upper = np.maximum(upper, estimate.upper)
    return replace(estimate, lower=lower, upper=upper)


def _centroid_variance(model: Model, members: np.ndarray) -> np.ndarray:
    """Give the variance of each branch's centroid, as branches by features.

    A branch is a subcommunity or a merger of several. ``members`` marks those that each holds.
    """
    assert model.member_draws is not None
    branch_draws = members @ model.member_draws
    branch_size = members @ model.usual_abundance + _TINY_SIZE
    member_sizes = members * model.usual_abundance
    branch_shares = member_sizes @ model.average_shares() / branch_size[:, None]
    reads = reads_worth(model.sample_reads, model.settings.effective_reads).sum()
    return member_variance(branch_shares, branch_draws, branch_size * reads)


def _with_intervals(
    model: Model, variances: _Variances, learnt_abundance: np.ndarray, members: np.ndarray
) -> Model:
    """Widen the intervals of every subcommunity and merger."""
    limit = model.settings.effective_reads
    is_mode = model.settings.estimation == MODE
    # Where the model fits the table and was sampled, its posterior stands for its own error.
    has_posterior = limit is None and not is_mode
    by_sample = variances.from_subjects + variances.from_clades
    if not has_posterior:
        by_sample = by_sample + variances.from_model
    variance = typical_variance(by_sample, learnt_abundance @ members.T)
    variance = variance + noise_of_reads(model.sample_reads, limit)
    variance[:, -1] = 0  # the last branch is all of every sample
    centroid_variance = _centroid_variance(model, members)
    from_subjects = variances.from_subjects.sum(axis=0)
    from_clades = variances.from_clades.sum(axis=0)
    share_from_subjects = from_subjects / (from_subjects + from_clades + _TINY)

    def widen(record: _Branches, branches: slice) -> _Branches:
        abundance = _widened(record.abundance_estimate, variance[:, branches], has_posterior)
        centroid = _widened(record.centroid_estimate, centroid_variance[branches], not is_mode)
        return replace(
            record,
            abundance_estimate=abundance,
            centroid_estimate=centroid,
            error_from_subjects=share_from_subjects[branches],
        )

    k = members.shape[1]
    if model.nesting is not None:
        model = replace(model, nesting=widen(model.nesting, np.s_[k:]))
    return widen(model, np.s_[:k])


def with_resampled_intervals(
    model: Model, learning: Study, groups: pd.Series | None, n_threads: int, progress: bool
) -> Model:
    """``learning`` holds the samples that the model learnt from, in content order."""
    settings = model.settings
    subject = units_to_divide(learning.sample_ids, groups, LEAST_SUBJECTS_TO_HALVE).number
    weighted = weigh(learning.counts, settings.effective_reads)
    clades = leading_clades(weighted, learning.tree, settings.threshold)
    learnt_abundance = model.abundance.loc[list(learning.sample_ids)].to_numpy()
    refitter = Refitter(weighted, clades, learnt_abundance, model.average_shares())

    rng = generator(settings.random_seed, Purpose.REFITS)
    sample_weights = [nudged(subject.max() + 1, rng)[subject] for _ in range(_OF_EACH_KIND)]
    clade_weights = [nudged(clades.counts.shape[1], rng) for _ in range(_OF_EACH_KIND)]
    mergers = np.empty((0, 2), int) if model.nesting is None else model.nesting.mergers
    title = "Finding intervals" if progress else None
    refits = _run_refits(refitter, sample_weights, clade_weights, mergers, n_threads, title)

    members = members_of(mergers)
    model = replace(model, member_draws=_member_draws(model, refits))
    variances = _variances(refits, learnt_abundance, members)
    return _with_intervals(model, variances, learnt_abundance, members)

"""Give a fitted model intervals that allow for other subjects and other clades.

A share's error has four parts, whose variances add up: which subjects were studied, which clades
tell the subcommunities apart, the plain mixture's disagreement with the model, and the reads.
The first three are never less than the dispute over whose the shared clades are.
"""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import sparse

from ..inputs.study import Study
from ..inputs.subjects import LEAST_SUBJECTS_TO_HALVE, units_to_divide
from ..inputs.weighing import weigh
from ..machine.blocks import blocks_of
from ..machine.jobs import Report, run_jobs
from ..machine.progress import part
from ..results.components import Estimate, Nesting
from ..results.fit_settings import MODE
from ..results.intervals import ERROR_DRAWS, angle, as_angle_variance, bounds, member_variance
from ..results.levels import members_of
from ..results.model import Model
from ..search.clades import in_clades, leading_clades
from ..seeds import Purpose, generator
from .refits import NUDGE, Refit, Refitter, Weights, nudged

_BY_SUBJECTS, _BY_CLADES = np.s_[1 : 1 + ERROR_DRAWS], np.s_[1 + ERROR_DRAWS :]
# A sample's own standard error rests on few clades, so this much of it is the typical one.
_POOLING = 2 / 3
# Shared clades are in dispute only where people depart from the model. Cohorts' samples are worth
# a few hundred reads, and those of fixed sources many thousands, so half counts at this many.
_READS_OF_HALF_DISPUTE = 1000


class _Variances(NamedTuple):
    """Of angles, as samples by branches."""

    from_subjects: np.ndarray
    from_clades: np.ndarray
    from_model: np.ndarray
    dispute: np.ndarray


def _weights(subject: np.ndarray, clades: int, rng: np.random.Generator) -> list[Weights]:
    """Give even weights, and then those of ``_BY_SUBJECTS`` and ``_BY_CLADES``."""
    even, draws = Weights(np.ones(len(subject)), np.ones(clades)), range(ERROR_DRAWS)
    return [
        even,
        *(even._replace(by_sample=nudged(subject.max() + 1, rng)[subject]) for _ in draws),
        *(even._replace(by_clade=nudged(clades, rng)) for _ in draws),
    ]


def _variances(
    refits: list[Refit],
    counts: sparse.csr_matrix,
    abundance: np.ndarray,
    members: np.ndarray,
    effective_reads: float | None,
) -> _Variances:
    angles = np.array([angle(each.describe(counts, abundance) @ members.T) for each in refits])
    squares, shares = ((angles - angles[0]) / NUDGE) ** 2, abundance @ members.T
    if effective_reads is None:
        dispute = np.zeros_like(shares)
    else:
        dispute = as_angle_variance(refits[0].dispute(counts, abundance, members), shares)
        dispute /= 1 + (effective_reads / _READS_OF_HALF_DISPUTE) ** 2
    return _Variances(
        squares[_BY_SUBJECTS].mean(axis=0),
        squares[_BY_CLADES].mean(axis=0),
        (angles[0] - angle(shares)) ** 2,
        dispute,
    )


def _member_draws(model: Model, refitted: np.ndarray) -> np.ndarray:
    own = model.abundance_estimate.mean.mean(axis=0)[:, None] * model.average_shares()
    # The learning samples may hold more or less of a subcommunity than all the samples do.
    refitted *= (own.sum(axis=1) / (refitted[0].sum(axis=1) + 1e-30))[:, None]
    errors = (refitted[_BY_SUBJECTS] + refitted[_BY_CLADES] - 2 * refitted[0]) / NUDGE
    sides = np.resize([1, -1], ERROR_DRAWS)[:, None, None]
    return np.asarray(own + errors + sides * (refitted[0] - own), dtype=np.float32)


def _pooled(variance: np.ndarray, abundance: np.ndarray) -> np.ndarray:
    """A branch's typical error is the median, with samples weighted by their shares of it."""
    error, order = np.sqrt(variance), np.argsort(variance, axis=0)
    running, branches = np.take_along_axis(abundance, order, 0).cumsum(axis=0), range(len(order.T))
    typical = error[order[(running < running[-1] / 2).sum(axis=0), branches], branches]
    return np.asarray((error + _POOLING * (typical - error)) ** 2)


def _widened(found: Estimate, variance: np.ndarray, keeps_posterior: bool) -> Estimate:
    lower, upper = bounds(found.mean, variance)
    if keeps_posterior:
        lower, upper = np.minimum(lower, found.lower), np.maximum(upper, found.upper)
    return replace(found, lower=lower, upper=upper)


def _with_intervals(model: Model, found: _Variances, members: np.ndarray) -> Model:
    k, nesting, size = members.shape[1], model.nesting, model.abundance_estimate.mean.mean(axis=0)
    is_mode = model.settings.estimation == MODE
    # Where the model fits the table and was sampled, its posterior stands for its own error.
    has_posterior = model.settings.effective_reads is None and not is_mode
    variance = found.from_subjects + found.from_clades + found.from_model * (not has_posterior)
    variance = _pooled(variance.clip(found.dispute), model.abundance_estimate.mean @ members.T)
    variance += 1 / (4 * model.sample_reads[:, None])
    variance[:, -1] = 0  # the last branch is all of every sample
    by_subjects = found.from_subjects.sum(axis=0)
    by_clades = found.from_clades.clip(found.dispute).sum(axis=0)
    from_subjects = by_subjects / (by_subjects + by_clades + 1e-30)
    assert model.member_draws is not None
    draws, sizes = (members @ model.member_draws), members @ size + 1e-300
    shares = members * size @ model.average_shares() / sizes[:, None]
    of_members = member_variance(shares, draws, sizes * model.sample_reads.sum(dtype=float))

    def fields(of: Model | Nesting, branches: slice) -> dict:
        return {
            "abundance_estimate": _widened(
                of.abundance_estimate, variance[:, branches], has_posterior
            ),
            "centroid_estimate": _widened(of.centroid_estimate, of_members[branches], not is_mode),
            "error_from_subjects": from_subjects[branches],
        }

    nesting = nesting and replace(nesting, **fields(nesting, np.s_[k:]))
    return replace(model, nesting=nesting, **fields(model, np.s_[:k]))


def with_resampled_intervals(
    model: Model,
    study: Study,
    learning: Study,
    groups: pd.Series | None,
    n_threads: int,
    progress: bool,
) -> Model:
    """``learning`` holds the samples that the model learnt from, in content order."""
    settings, title = model.settings, "Finding intervals" if progress else None
    subjects = units_to_divide(learning.sample_ids, groups, LEAST_SUBJECTS_TO_HALVE)
    weighted, abundance = weigh(learning.counts, settings.effective_reads), model.abundance
    clades = leading_clades(weighted, learning.tree, settings.threshold)
    learnt = abundance.loc[list(learning.sample_ids)].to_numpy()
    refitter = Refitter(weighted, clades, learnt, model.average_shares())
    rng = generator(settings.random_seed, Purpose.REFITS)
    weights = _weights(subjects.number, clades.counts.shape[1], rng)
    members = members_of(np.empty((0, 2), int) if model.nesting is None else model.nesting.mergers)
    position = abundance.index.get_indexer(list(study.sample_ids))

    def refit(own: Weights, report: Report) -> tuple[Refit, np.ndarray]:
        fit = refitter.refit(own)
        report(1)
        return fit, refitter.members(fit, own)

    def describe(rows: slice, report: Report) -> _Variances:
        counts = in_clades(weigh(study.counts[rows], settings.effective_reads), clades.column)
        fitted = model.abundance_estimate.mean[position[rows]]
        found = _variances(refits, counts, fitted, members, settings.effective_reads)
        report(1)
        return found

    # A refit of a sample takes about five times as long as its description.
    refitting = 5 / (5 + len(study.sample_ids) / len(learning.sample_ids))
    with part(refitting):
        jobs = [partial(refit, each) for each in weights]
        refits, refitted = map(list, zip(*run_jobs(jobs, n_threads, len(jobs), title)))
    with part(1 - refitting):
        blocks = [partial(describe, rows) for rows in blocks_of(study.counts)]
        by_block = run_jobs(blocks, n_threads, len(blocks), title)
    found = _Variances(*(np.vstack(each)[np.argsort(position)] for each in zip(*by_block)))
    model = replace(model, member_draws=_member_draws(model, np.array(refitted)))
    return _with_intervals(model, found, members)

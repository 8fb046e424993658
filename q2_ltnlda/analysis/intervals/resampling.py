"""Give a fitted model intervals that allow for other subjects and other clades.

A branch's error is how far refits move its abundances. Three variances add up: from the subjects,
from the clades, and from refitting the branch as one subcommunity of a plain mixture. Only the
first shrinks as a study grows. A sample's interval has that error, and the noise of its reads.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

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
_BY_SUBJECTS, _BY_CLADES = np.s_[1 : 1 + _OF_EACH_KIND], np.s_[1 + _OF_EACH_KIND :]


class _Variances(NamedTuple):
    """Of angles, as samples by branches."""

    from_subjects: np.ndarray
    from_clades: np.ndarray
    from_model: np.ndarray


def _variances(
    refits: list[Refit], merged: list[np.ndarray], abundance: np.ndarray, members: np.ndarray
) -> _Variances:
    angles = np.array([angle(each.abundance @ members.T) for each in refits])
    squares = ((angles - angles[0]) / NUDGE) ** 2
    plain = angle(np.column_stack([refits[0].abundance, *merged]))
    from_model = (plain - angle(abundance @ members.T)) ** 2
    return _Variances(squares[_BY_SUBJECTS].mean(0), squares[_BY_CLADES].mean(0), from_model)


def _member_draws(model: Model, refitted: np.ndarray) -> np.ndarray:
    fitted = model.usual_abundance[:, None] * model.average_shares()
    # The learning samples may hold more or less of a subcommunity than all the samples do.
    refitted *= (fitted.sum(axis=1) / (refitted[0].sum(axis=1) + 1e-30))[:, None]
    by_subjects, by_clades = (refitted[kind] - refitted[0] for kind in (_BY_SUBJECTS, _BY_CLADES))
    errors = np.concatenate([by_subjects + by_clades, by_subjects - by_clades]) / NUDGE
    sides = np.resize([1, -1], ERROR_DRAWS)[:, None, None]
    return np.asarray(fitted + errors + sides * (refitted[0] - fitted), dtype=np.float32)


def _widened(found: Estimate, variance: np.ndarray, keeps_posterior: bool) -> Estimate:
    lower, upper = bounds(found.mean, variance)
    if keeps_posterior:
        lower, upper = np.minimum(lower, found.lower), np.maximum(upper, found.upper)
    return replace(found, lower=lower, upper=upper)


def _with_intervals(
    model: Model, found: _Variances, learnt: np.ndarray, members: np.ndarray
) -> Model:
    k, nesting, size = members.shape[1], model.nesting, model.usual_abundance
    limit, is_mode = model.settings.effective_reads, model.settings.estimation == MODE
    # Where the model fits the table and was sampled, its posterior stands for its own error.
    has_posterior = limit is None and not is_mode
    by_sample = found.from_subjects + found.from_clades + found.from_model * (not has_posterior)
    variance = typical_variance(by_sample, learnt @ members.T)
    variance = variance + noise_of_reads(model.sample_reads, limit)
    variance[:, -1] = 0  # the last branch is all of every sample
    by_subjects, by_clades = found.from_subjects.sum(axis=0), found.from_clades.sum(axis=0)
    from_subjects = by_subjects / (by_subjects + by_clades + 1e-30)
    assert model.member_draws is not None
    draws, sizes = (members @ model.member_draws), members @ size + 1e-300
    shares = members * size @ model.average_shares() / sizes[:, None]
    of_members = member_variance(
        shares, draws, sizes * reads_worth(model.sample_reads, limit).sum()
    )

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


def _reported(work: Callable[[], Any], report: Report) -> Any:
    report(1)
    return work()


def with_resampled_intervals(
    model: Model, learning: Study, groups: pd.Series | None, n_threads: int, progress: bool
) -> Model:
    """``learning`` holds the samples that the model learnt from, in content order."""
    settings, title = model.settings, "Finding intervals" if progress else None
    subjects = units_to_divide(learning.sample_ids, groups, LEAST_SUBJECTS_TO_HALVE)
    weighted = weigh(learning.counts, settings.effective_reads)
    clades = leading_clades(weighted, learning.tree, settings.threshold)
    learnt = model.abundance.loc[list(learning.sample_ids)].to_numpy()
    refitter = Refitter(weighted, clades, learnt, model.average_shares())
    rng = generator(settings.random_seed, Purpose.REFITS)
    mergers = np.empty((0, 2), int) if model.nesting is None else model.nesting.mergers
    members = members_of(mergers)
    by_subjects = [nudged(subjects.number.max() + 1, rng) for _ in range(_OF_EACH_KIND)]
    by_clades = [nudged(clades.counts.shape[1], rng) for _ in range(_OF_EACH_KIND)]
    work: list[Callable[[], Any]] = [
        refitter.as_it_is,
        *(partial(refitter.with_sample_weights, each[subjects.number]) for each in by_subjects),
        *(partial(refitter.with_clade_weights, each) for each in by_clades),
        *(partial(refitter.at_level, members[level]) for level in levels_of(mergers)[1:]),
    ]
    done = run_jobs([partial(_reported, each) for each in work], n_threads, len(work), title)
    # A level's last branch is the one that its merger made.
    refits, merged = done[: 1 + ERROR_DRAWS], [each[:, -1] for each in done[1 + ERROR_DRAWS :]]
    draws = _member_draws(model, np.array([each.members for each in refits]))
    found = _variances(refits, merged, learnt, members)
    return _with_intervals(replace(model, member_draws=draws), found, learnt, members)

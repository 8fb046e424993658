"""Describe samples by their modes under fixed subcommunities, block by block."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy import sparse

from ...core import Report, Result, blocks_of, run_jobs
from ...data import Study, sample_digests
from ...results import Model, certain_estimate, members_of
from ...sampler import (
    Execution,
    Sampler,
    TreeSampler,
    abundance_under,
    climb,
    count_pairs,
    in_clades,
    lay_out_cells,
)
from .learnt import Learnt
from .pooling import LOG_ODDS_OF_MODE, counted_reads

# The climb has the model's own priors, but is short. So a stored model predicts as it did only from
# the start that it always had.
_CLIMBING_STEPS, _PRIOR_OF_START = 14, 0.3
_PAIRS_AT_ONCE = 2**18


def at_modes(
    learnt: Learnt,
    counts: sparse.csr_matrix,
    read: Callable[[Sampler, slice], Result],
    n_threads: int,
    title: str | None,
) -> list[Result]:
    """Climb from a quick fit's abundances, and ``read`` each block's sampler and rows."""
    clade, composition = learnt.by_clade()

    def job(rows: slice, report: Report) -> Result:
        # A climb draws nothing.
        sampler = learnt.sampler(counts[rows], np.random.default_rng(0), Execution())
        by_clade = in_clades(sampler.layout.counts, clade)
        sampler.abundance = abundance_under(composition, by_clade, _PRIOR_OF_START)
        climb(sampler, _CLIMBING_STEPS)
        report(1)
        return read(sampler, rows)

    jobs = [partial(job, rows) for rows in blocks_of(counts)]
    return run_jobs(jobs, n_threads, len(jobs), title)


class Description(NamedTuple):
    abundance: np.ndarray  # samples, k
    log_likelihood_per_read: np.ndarray  # samples
    pairs_in_sample: np.ndarray  # samples
    node: np.ndarray  # pairs
    log_odds: np.ndarray  # k, pairs

    def relabel(self, order: np.ndarray) -> None:
        """In place, since the log-odds can take most of the memory."""
        self.abundance[:] = self.abundance[:, order]
        for first in range(0, len(self.node), _PAIRS_AT_ONCE):
            some = self.log_odds[:, first : first + _PAIRS_AT_ONCE]
            some[:] = some[order]


def describe(learnt: Learnt, study: Study, n_threads: int, progress: bool) -> Description:
    """Each block writes into arrays for the whole study, so that nothing is held twice."""
    counts, tree, first_pair, pairs = study.counts, learnt.tree, {}, 0
    for rows in blocks_of(counts):
        first_pair[rows.start] = pairs
        pairs += 0 if tree is None else count_pairs(lay_out_cells(counts[rows]), tree)
    samples, k = counts.shape[0], learnt.k
    by_sample = np.empty((samples, k)), np.empty(samples), np.zeros(samples, np.int64)
    by_pair = np.empty(pairs, np.int32), np.empty((k, pairs), LOG_ODDS_OF_MODE)
    found = Description(*by_sample, *by_pair)

    def write(sampler: Sampler, rows: slice) -> None:
        layout, reads = sampler.layout, sampler.layout.counts.data
        fit = layout.sum_by_sample(reads * sampler.cell_log_probability())
        found.log_likelihood_per_read[rows] = fit / layout.sum_by_sample(reads)
        found.abundance[rows] = sampler.abundance
        if isinstance(sampler, TreeSampler):
            sample, node = sampler.layout.pairs.sample, sampler.layout.pairs.node
            real = sample >= 0
            place = slice(first_pair[rows.start], first_pair[rows.start] + real.sum())
            found.pairs_in_sample[rows] = np.bincount(sample[real], minlength=layout.n_samples)
            found.node[place] = node[real]
            found.log_odds[:, place] = sampler.effects.log_odds[real].T

    at_modes(learnt, counts, write, n_threads, "Describing every sample" if progress else None)
    return found


def with_samples(model: Model, study: Study, found: Description) -> Model:
    """Put the description of a whole study in the place of the samples that were learnt from."""
    nesting, fitted, k = model.nesting, model.tree_parameters, len(model.subcommunity_ids)
    if nesting is not None:
        sums = found.abundance @ members_of(nesting.mergers)[k:].T
        nesting = replace(nesting, abundance_estimate=certain_estimate(sums.clip(0, 1)))
    if fitted is not None:
        starts = np.cumsum([0, *found.pairs_in_sample])
        fitted = replace(
            fitted, touched_start=starts, touched_node=found.node, touched_log_odds=found.log_odds
        )
    reads = counted_reads(study, model.settings.effective_reads)
    return replace(
        model,
        sample_ids=study.sample_ids,
        sample_reads=reads,
        sample_digests=sample_digests(study.counts),
        sample_log_likelihood=found.log_likelihood_per_read * reads,
        abundance_estimate=certain_estimate(found.abundance),
        tree_parameters=fitted,
        nesting=nesting,
        learning_samples=len(model.sample_ids),
    )

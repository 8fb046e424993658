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
_CLIMBING_STEPS = 14
_PRIOR_OF_START = 0.3
# Bounds the copy that relabelling makes.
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
    """Every sample's mode. A pair is a sample and a node that its reads pass through."""

    abundance: np.ndarray  # samples, k
    log_likelihood_per_read: np.ndarray  # samples
    pairs_in_sample: np.ndarray  # samples
    node: np.ndarray  # pairs
    log_odds: np.ndarray  # k, pairs

    def relabel(self, order: np.ndarray) -> None:
        """In place, since the log-odds can take most of the memory."""
        self.abundance[:] = self.abundance[:, order]
        for first in range(0, len(self.node), _PAIRS_AT_ONCE):
            block = self.log_odds[:, first : first + _PAIRS_AT_ONCE]
            block[:] = block[order]


def describe(learnt: Learnt, study: Study, n_threads: int, progress: bool) -> Description:
    """Each block writes into arrays for the whole study, so that nothing is held twice."""
    counts = study.counts
    samples = counts.shape[0]
    first_pair = {}  # by a block's first row
    pairs = 0
    for rows in blocks_of(counts):
        first_pair[rows.start] = pairs
        if learnt.tree is not None:
            pairs += count_pairs(lay_out_cells(counts[rows]), learnt.tree)
    description = Description(
        abundance=np.empty((samples, learnt.k)),
        log_likelihood_per_read=np.empty(samples),
        pairs_in_sample=np.zeros(samples, np.int64),
        node=np.empty(pairs, np.int32),
        log_odds=np.empty((learnt.k, pairs), LOG_ODDS_OF_MODE),
    )

    def write(sampler: Sampler, rows: slice) -> None:
        layout = sampler.layout
        reads = layout.counts.data
        log_likelihood = layout.sum_by_sample(reads * sampler.cell_log_probability())
        description.log_likelihood_per_read[rows] = log_likelihood / layout.sum_by_sample(reads)
        description.abundance[rows] = sampler.abundance
        if isinstance(sampler, TreeSampler):
            sample = sampler.layout.pairs.sample
            is_real = sample >= 0
            start = first_pair[rows.start]
            place = slice(start, start + is_real.sum())
            by_sample = np.bincount(sample[is_real], minlength=layout.n_samples)
            description.pairs_in_sample[rows] = by_sample
            description.node[place] = sampler.layout.pairs.node[is_real]
            description.log_odds[:, place] = sampler.effects.log_odds[is_real].T

    at_modes(learnt, counts, write, n_threads, "Describing every sample" if progress else None)
    return description


def with_samples(model: Model, study: Study, description: Description) -> Model:
    """Put the description of a whole study in the place of the samples that were learnt from."""
    nesting = model.nesting
    if nesting is not None:
        k = len(model.subcommunity_ids)
        of_mergers = description.abundance @ members_of(nesting.mergers)[k:].T
        nesting = replace(nesting, abundance_estimate=certain_estimate(of_mergers.clip(0, 1)))
    tree_parameters = model.tree_parameters
    if tree_parameters is not None:
        tree_parameters = replace(
            tree_parameters,
            touched_start=np.cumsum([0, *description.pairs_in_sample]),
            touched_node=description.node,
            touched_log_odds=description.log_odds,
        )
    reads = counted_reads(study, model.settings.effective_reads)
    return replace(
        model,
        sample_ids=study.sample_ids,
        sample_reads=reads,
        sample_digests=sample_digests(study.counts),
        sample_log_likelihood=description.log_likelihood_per_read * reads,
        abundance_estimate=certain_estimate(description.abundance),
        tree_parameters=tree_parameters,
        nesting=nesting,
        learning_samples=len(model.sample_ids),
    )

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
    in_clades,
)
from .learnt import Learnt
from .pooling import LOG_ODDS_OF_MODE, as_compositions, counted_reads

# The climb has the model's own priors, but is short. So a stored model predicts as it did only from
# the start that it always had.
_CLIMBING_STEPS = 14
_PRIOR_OF_START = 0.3
# With less, about half a read, a sample's split is as good as the prior's, and is not stored.
_LEAST_PRECISION = 0.1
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
    """Some samples' modes. A pair is a sample and a node at which its reads tell of its split."""

    abundance: np.ndarray  # samples, k
    log_likelihood_per_read: np.ndarray  # samples
    pairs_in_sample: np.ndarray  # samples
    node: np.ndarray  # pairs
    log_odds: np.ndarray  # k, pairs
    assigned_reads: np.ndarray  # k, features

    def relabel(self, order: np.ndarray) -> None:
        """In place, since the log-odds can take most of the memory."""
        self.abundance[:] = self.abundance[:, order]
        self.assigned_reads[:] = self.assigned_reads[order]
        for first in range(0, len(self.node), _PAIRS_AT_ONCE):
            block = self.log_odds[:, first : first + _PAIRS_AT_ONCE]
            block[:] = block[order]


def _description_of_block(sampler: Sampler, _: slice) -> Description:
    layout = sampler.layout
    reads = layout.counts.data
    log_likelihood = layout.sum_by_sample(reads * sampler.cell_log_probability())
    sample = node = np.zeros(0, np.int32)
    log_odds = np.zeros((0, sampler.k))
    if isinstance(sampler, TreeSampler):
        pairs = sampler.layout.pairs
        is_telling = (pairs.sample >= 0) & (sampler.effects.weight.sum(axis=1) >= _LEAST_PRECISION)
        sample = pairs.sample[is_telling]
        node = pairs.node[is_telling].astype(np.int32)
        log_odds = sampler.effects.log_odds[is_telling]
    return Description(
        abundance=sampler.abundance,
        log_likelihood_per_read=log_likelihood / layout.sum_by_sample(reads),
        pairs_in_sample=np.bincount(sample, minlength=layout.n_samples),
        node=node,
        log_odds=log_odds.T.astype(LOG_ODDS_OF_MODE),
        assigned_reads=layout.sum_by_feature(sampler.mixture.cell_reads)[:, : sampler.k].T,
    )


def describe(learnt: Learnt, study: Study, n_threads: int, progress: bool) -> Description:
    title = "Describing every sample" if progress else None
    blocks = at_modes(learnt, study.counts, _description_of_block, n_threads, title)
    return Description(
        abundance=np.concatenate([block.abundance for block in blocks]),
        log_likelihood_per_read=np.concatenate([block.log_likelihood_per_read for block in blocks]),
        pairs_in_sample=np.concatenate([block.pairs_in_sample for block in blocks]),
        node=np.concatenate([block.node for block in blocks]),
        log_odds=np.concatenate([block.log_odds for block in blocks], axis=1),
        assigned_reads=np.sum([block.assigned_reads for block in blocks], axis=0, dtype=float),
    )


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
    learning_samples = len(model.sample_ids)
    return replace(
        model,
        assigned_shares=as_compositions(description.assigned_reads),
        sample_ids=study.sample_ids,
        sample_reads=reads,
        sample_digests=sample_digests(study.counts),
        sample_log_likelihood=description.log_likelihood_per_read * reads,
        abundance_estimate=certain_estimate(description.abundance),
        tree_parameters=tree_parameters,
        nesting=nesting,
        learning_samples=learning_samples if learning_samples < len(reads) else None,
    )

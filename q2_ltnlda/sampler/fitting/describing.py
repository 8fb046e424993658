"""Describe samples by their modes under fixed subcommunities, block by block."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy import sparse

from ..inputs.digests import sample_digests
from ..inputs.study import Study
from ..kernels.layout import TreeLayout
from ..machine.blocks import blocks_of
from ..machine.jobs import Report, Result, run_jobs
from ..models.base import Execution, Sampler
from ..models.on_tree import TreeSampler
from ..results.components import certain_estimate
from ..results.levels import members_of
from ..results.model import Model
from ..search.clades import in_clades
from ..search.climbing import climb
from ..search.quick import abundance_under
from .learnt import Learnt
from .pooling import counted_reads

# The climb has the model's own priors, but is short. So a stored model predicts as it did only from
# the start that it always had.
_CLIMBING_STEPS, _PRIOR_OF_START = 14, 0.3


def at_modes(
    learnt: Learnt,
    counts: sparse.csr_matrix,
    read: Callable[[Sampler], Result],
    n_threads: int,
    title: str | None,
) -> list[Result]:
    """Climb from a quick fit's abundances, and ``read`` each block's sampler."""
    clade, composition = learnt.by_clade()

    def job(rows: slice, report: Report) -> Result:
        # A climb draws nothing.
        sampler = learnt.sampler(counts[rows], np.random.default_rng(0), Execution())
        by_clade = in_clades(sampler.layout.counts, clade)
        sampler.abundance = abundance_under(composition, by_clade, _PRIOR_OF_START)
        climb(sampler, _CLIMBING_STEPS)
        report(1)
        return read(sampler)

    jobs = [partial(job, rows) for rows in blocks_of(counts)]
    return run_jobs(jobs, n_threads, len(jobs), title)


class Description(NamedTuple):
    """By sample, and then by pair. Subcommunities are on the last axis."""

    abundance: np.ndarray
    log_likelihood_per_read: np.ndarray
    pairs_in_sample: np.ndarray
    node: np.ndarray
    log_odds: np.ndarray

    def relabelled(self, order: np.ndarray) -> Description:
        return self._replace(abundance=self.abundance[:, order], log_odds=self.log_odds[:, order])


def _description(sampler: Sampler) -> Description:
    layout, reads = sampler.layout, sampler.layout.counts.data
    fit = layout.sum_by_sample(reads * sampler.cell_log_probability()) / layout.sum_by_sample(reads)
    if not isinstance(layout, TreeLayout) or not isinstance(sampler, TreeSampler):
        none = np.empty(0)
        return Description(sampler.abundance, fit, none, none, np.empty((0, sampler.k)))
    real = layout.pairs.sample >= 0
    pairs = np.bincount(layout.pairs.sample[real], minlength=layout.n_samples)
    # These are most of a large model's size, and three digits are more than is known of them.
    log_odds = sampler.effects.log_odds[real].astype(np.float16)
    node = layout.pairs.node[real].astype(np.int32)
    return Description(sampler.abundance, fit, pairs, node, log_odds)


def describe(learnt: Learnt, study: Study, n_threads: int, progress: bool) -> Description:
    title = "Describing every sample" if progress else None
    blocks = at_modes(learnt, study.counts, _description, n_threads, title)
    return Description(*map(np.concatenate, zip(*blocks)))


def with_samples(model: Model, study: Study, found: Description) -> Model:
    """Put the description of a whole study in the place of the samples that were learnt from."""
    nesting, fitted, k = model.nesting, model.tree_parameters, len(model.subcommunity_ids)
    if nesting is not None:
        sums = found.abundance @ members_of(nesting.mergers)[k:].T
        nesting = replace(nesting, abundance_estimate=certain_estimate(sums.clip(0, 1)))
    if fitted is not None:
        starts = np.cumsum([0, *found.pairs_in_sample])
        fitted = replace(
            fitted, touched_start=starts, touched_node=found.node, touched_log_odds=found.log_odds.T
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

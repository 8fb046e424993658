"""How much of a sample the subcommunities explain, and how much is typical."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import sparse

from ...core import Purpose, Report, add_up, blocks_of, run_jobs
from ...data import ASSUMED_DEPTH, Study, of_cells, read_subjects, reads_by_sample, weigh
from ...results import ATYPICAL_SHARE, TOLERANCE, Model
from ...sampler import abundance_under, clade_of_features, composition_under, in_clades, lightened
from ..replication.halves import Half, Halves
from .learnt import Learnt

_SPLITS = 2
# Where a model explains all of every sample, a trace of something else is still no alarm.
_HIGHEST_LINE = 0.95


class Described(NamedTuple):
    """Each sample's reads, counted clade by clade up to a limit."""

    explained: np.ndarray  # a multiple of those expected, and one more for chance
    matched: np.ndarray  # those expected


def described_reads(by_clade: sparse.csr_matrix, composition: np.ndarray) -> Described:
    abundance, samples = abundance_under(composition, lightened(by_clade)), by_clade.shape[0]
    by_cell = of_cells(by_clade, abundance * reads_by_sample(by_clade)[:, None].astype(np.float32))
    expected = np.einsum("ck,ck->c", by_cell, composition.take(by_clade.indices, axis=0))
    sample, limits = of_cells(by_clade, np.arange(samples)), (TOLERANCE * expected + 1, expected)
    return Described(*(np.bincount(sample, by_clade.data.clip(max=it), samples) for it in limits))


def as_reads(counts: sparse.csr_matrix, has_depth: bool) -> sparse.csr_matrix:
    return counts if has_depth else weigh(counts, ASSUMED_DEPTH)


def described_by(model: Model, reads: sparse.csr_matrix, n_threads: int = 1) -> Described:
    """The table has the model's features."""
    clade, composition = Learnt.of(model).by_clade()

    def job(rows: slice, _: Report) -> Described:
        return described_reads(add_up(reads[rows], clade), composition)

    by_block = run_jobs([partial(job, rows) for rows in blocks_of(reads)], n_threads)
    return Described(*np.hstack(by_block))


def with_explained(model: Model, study: Study, n_threads: int) -> Model:
    reads = as_reads(study.counts, study.has_depth)
    shares = np.array(described_by(model, reads, n_threads)) / reads_by_sample(reads)
    explained, matched = shares[:, study.rows_in_table_order()].clip(0, 1)
    return replace(model, sample_explained=explained, sample_matched=matched)


def with_typical_line(
    model: Model, study: Study, groups: pd.Series | None, n_threads: int
) -> Model:
    """Find how little a model of half the subjects explains of the other half's worst samples."""
    settings, k = model.settings, len(model.subcommunity_ids)
    subject = read_subjects(study.sample_ids, groups).number
    weighing = settings.effective_reads, settings.random_seed
    halves = Halves(study, subject, settings.threshold, *weighing, Purpose.TYPICAL)
    clade = clade_of_features(len(study.feature_ids), study.tree, settings.threshold)
    reads = as_reads(study.counts, study.has_depth)

    def of_others(half: Half, others: np.ndarray) -> np.ndarray:
        own = in_clades(weigh(study.counts[half.rows], settings.effective_reads), clade)
        abundance = abundance_under(half.composition, halves.clades.counts[half.rows])
        composition = composition_under(abundance, own)
        # As for a new sample, a feature that the fitted ones lack is unseen.
        is_seen = study.counts[half.rows].getnnz(axis=0) > 0
        known = add_up(reads[others] @ sparse.diags(is_seen.astype(float)), clade)
        explained = described_reads(known, composition).explained
        return np.asarray(explained / reads_by_sample(reads[others]))

    def job(number: int, _: Report) -> np.ndarray:
        split = next(halves.fit(number, k, k))
        return np.concatenate([of_others(half, rows) for half, rows, _ in split.held_out()])

    found = np.concatenate(run_jobs([partial(job, at) for at in range(_SPLITS)], n_threads))
    least_explained = float(np.quantile(found, ATYPICAL_SHARE))
    return replace(model, typical_line=min(least_explained, _HIGHEST_LINE))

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

# Each split holds out every sample once, and one quantile needs few.
_SPLITS = 2
# Where a model explains all of every sample, a trace of something else is still no alarm.
_HIGHEST_LINE = 0.95


class Described(NamedTuple):
    """Each sample's reads, counted clade by clade up to a limit."""

    explained: np.ndarray  # a multiple of those expected, and one more for chance
    matched: np.ndarray  # those expected


def described_reads(by_clade: sparse.csr_matrix, composition: np.ndarray) -> Described:
    """Compare each sample with the mixture of these compositions that fits it best."""
    samples = by_clade.shape[0]
    abundance = abundance_under(composition, lightened(by_clade))
    depth = reads_by_sample(by_clade)[:, None].astype(np.float32)
    by_cell = of_cells(by_clade, abundance * depth)
    expected = np.einsum("ck,ck->c", by_cell, composition.take(by_clade.indices, axis=0))
    sample = of_cells(by_clade, np.arange(samples))

    def reads_up_to(limit: np.ndarray) -> np.ndarray:
        return np.bincount(sample, weights=by_clade.data.clip(max=limit), minlength=samples)

    return Described(explained=reads_up_to(TOLERANCE * expected + 1), matched=reads_up_to(expected))


def as_reads(counts: sparse.csr_matrix, has_depth: bool) -> sparse.csr_matrix:
    """Give a table of proportions the assumed depth."""
    return counts if has_depth else weigh(counts, ASSUMED_DEPTH)


def described_by(model: Model, reads: sparse.csr_matrix, n_threads: int = 1) -> Described:
    """Count the reads that a model describes, in a table that has the model's features."""
    clade, composition = Learnt.of(model).by_clade()

    def job(rows: slice, _: Report) -> Described:
        return described_reads(add_up(reads[rows], clade), composition)

    blocks = run_jobs([partial(job, rows) for rows in blocks_of(reads)], n_threads)
    return Described(
        explained=np.concatenate([block.explained for block in blocks]),
        matched=np.concatenate([block.matched for block in blocks]),
    )


def with_explained(model: Model, study: Study, n_threads: int) -> Model:
    """Add the shares of each fitted sample's reads that are explained and matched."""
    reads = as_reads(study.counts, study.has_depth)
    described = described_by(model, reads, n_threads)
    depth = reads_by_sample(reads)
    rows = study.rows_in_table_order()
    return replace(
        model,
        sample_explained=(described.explained / depth)[rows].clip(0, 1),
        sample_matched=(described.matched / depth)[rows].clip(0, 1),
    )


def with_typical_line(
    model: Model, study: Study, groups: pd.Series | None, n_threads: int
) -> Model:
    """Find how little a model of half the subjects explains of the other half's worst samples."""
    settings = model.settings
    k = len(model.subcommunity_ids)
    halves = Halves(
        study,
        subject=read_subjects(study.sample_ids, groups).number,
        c=settings.threshold,
        effective_reads=settings.effective_reads,
        seed=settings.random_seed,
        purpose=Purpose.TYPICAL,
    )
    clade = clade_of_features(len(study.feature_ids), study.tree, settings.threshold)
    reads = as_reads(study.counts, study.has_depth)

    def explained_by(half: Half, held_out_rows: np.ndarray) -> np.ndarray:
        by_clade = in_clades(weigh(study.counts[half.rows], settings.effective_reads), clade)
        abundance = abundance_under(half.composition, halves.clades.counts[half.rows])
        composition = composition_under(abundance, by_clade)
        # As for a new sample, a feature that the fitted ones lack is unseen.
        is_seen = study.counts[half.rows].getnnz(axis=0) > 0
        known = add_up(reads[held_out_rows] @ sparse.diags(is_seen.astype(float)), clade)
        explained = described_reads(known, composition).explained
        return np.asarray(explained / reads_by_sample(reads[held_out_rows]))

    def of_split(number: int, _: Report) -> np.ndarray:
        split = next(halves.fit(number, most_k=k, least_k=k))
        return np.concatenate([explained_by(held.half, held.rows) for held in split.held_out()])

    jobs = [partial(of_split, number) for number in range(_SPLITS)]
    explained_shares = np.concatenate(run_jobs(jobs, n_threads))
    least_explained = float(np.quantile(explained_shares, ATYPICAL_SHARE))
    return replace(model, typical_line=min(least_explained, _HIGHEST_LINE))

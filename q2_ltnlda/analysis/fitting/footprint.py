"""Estimate the memory of a fit."""

from __future__ import annotations

from scipy import sparse

from ...core import BinaryTree, Schedule, require_memory
from ...data import Study
from ...results import ERROR_DRAWS, SAMPLED, FitSettings
from ...sampler import ROW, count_pairs, lay_out_cells, round_up


def bytes_to_fit(
    counts: sparse.csr_matrix, tree: BinaryTree | None, k: int, schedule: Schedule, n_threads: int
) -> float:
    samples, features = counts.shape
    # Few fits that run until converged take more than twice the first draws.
    draws = schedule.draws * (1 + schedule.is_open_ended)
    pairs = 0 if tree is None else count_pairs(lay_out_cells(counts), tree)
    state = 4.0 * (8 * pairs * k + (2 * counts.nnz + 35 * features) * round_up(k, ROW))
    kept = 4.0 * k * (2 * pairs + draws * (samples + features))
    centroids = (
        4.0 * draws * features * (k * schedule.chains + n_threads * (4 * schedule.chains + 12))
    )
    summaries = max(4.0 * k * (6 * pairs + schedule.chains * draws * samples), centroids)
    at_once = schedule.chains if schedule.is_open_ended else min(n_threads, schedule.chains)
    sampling = at_once * state
    return 2e8 + 16 * pairs + max(120 * pairs, schedule.chains * kept + max(sampling, summaries))


def require_memory_to_fit(
    counts: sparse.csr_matrix,
    tree: BinaryTree | None,
    k: int,
    schedule: Schedule,
    n_threads: int,
    remedy: str,
) -> None:
    require_memory(bytes_to_fit(counts, tree, k, schedule, n_threads), remedy)


def require_memory_for(
    study: Study, learning: Study, settings: FitSettings, n_threads: int
) -> None:
    k, is_sampled = settings.k, settings.estimation == SAMPLED
    schedule = settings.schedule if is_sampled else Schedule(0, 1, 1, 1)
    samples, features = study.counts.shape
    # Each described cell has up to three pairs.
    described = (6.0 * k + 12) * study.counts.nnz * (samples > len(learning.sample_ids))
    intervals = 160.0 * k * samples + 40.0 * ERROR_DRAWS * k * features
    fitting = bytes_to_fit(learning.counts, study.tree, k, schedule, n_threads)
    remedy = f"Lower k{', draws, chains or n_threads' * is_sampled}, filter out rare features"
    require_memory(fitting + described + intervals, remedy)

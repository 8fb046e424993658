"""Estimate the memory of a fit."""

from __future__ import annotations

from scipy import sparse

from ..kernels.cells import lay_out_cells
from ..kernels.lanes import ROW, round_up
from ..kernels.pairs import count_pairs
from ..machine.memory import require_memory
from ..settings import Schedule
from ..tree import BinaryTree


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


def require_room(
    counts: sparse.csr_matrix,
    tree: BinaryTree | None,
    k: int,
    schedule: Schedule,
    n_threads: int,
    remedy: str,
) -> None:
    require_memory(bytes_to_fit(counts, tree, k, schedule, n_threads), remedy)

"""Estimate the memory of a fit."""

from __future__ import annotations

from scipy import sparse

from ...core import BinaryTree, Schedule, require_memory
from ...data import Study
from ...results import ERROR_DRAWS, SAMPLED, FitSettings
from ...sampler import ROW, count_pairs, lay_out_cells, round_up

_FLOAT_BYTES = 4.0  # single precision
# An allowance for what does not grow with the table.
_FIXED_BYTES = 2e8
# A mode is kept as one draw of one chain.
_SCHEDULE_OF_MODE = Schedule(burn_in=0, draws=1, thin=1, chains=1)


def bytes_to_fit(
    counts: sparse.csr_matrix, tree: BinaryTree | None, k: int, schedule: Schedule, n_threads: int
) -> float:
    """Estimate the peak, which comes in laying out the table, in sampling or in summarising."""
    samples, features = counts.shape
    chains = schedule.chains
    # Few fits that run until converged take more than twice the first draws.
    draws = 2 * schedule.draws if schedule.is_open_ended else schedule.draws
    pairs = 0 if tree is None else count_pairs(lay_out_cells(counts), tree)

    layout = 16 * pairs
    laying_out = 120 * pairs
    kept_by_chain = _FLOAT_BYTES * k * (2 * pairs + draws * (samples + features))
    state = _FLOAT_BYTES * (8 * pairs * k + (2 * counts.nnz + 35 * features) * round_up(k, ROW))
    chains_at_once = chains if schedule.is_open_ended else min(n_threads, chains)
    sampling = chains_at_once * state
    pooling = _FLOAT_BYTES * k * (6 * pairs + chains * draws * samples)
    centroids = _FLOAT_BYTES * draws * features * (k * chains + n_threads * (4 * chains + 12))
    fitting = chains * kept_by_chain + max(sampling, pooling, centroids)
    return _FIXED_BYTES + layout + max(laying_out, fitting)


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
    """Refuse a fit that, with its intervals and its description of every sample, would not fit."""
    k = settings.k
    samples, features = study.counts.shape
    if settings.estimation == SAMPLED:
        schedule = settings.schedule
        remedy = "Lower k, draws, chains or n_threads, filter out rare features"
    else:
        schedule = _SCHEDULE_OF_MODE
        remedy = "Lower k, filter out rare features"
    described = 0.0
    if samples > len(learning.sample_ids):
        # Each described cell has up to three pairs.
        described = (6.0 * k + 12) * study.counts.nnz
    intervals = 160.0 * k * samples + 40.0 * ERROR_DRAWS * k * features
    fitting = bytes_to_fit(learning.counts, study.tree, k, schedule, n_threads)
    require_memory(fitting + described + intervals, remedy)

"""The non-zero cells of a table, laid out for the kernels."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from .lanes import LANES, ROW, round_up, zeros

_MOST_BLOCKS = 16
_LEAST_CELLS_PER_BLOCK = 4096


class Cells(NamedTuple):
    """Cells in the table's order, and again in slots that fill whole vectors.

    A block is the run of samples that one thread handles. Blocks depend on the
    table alone, so sums and random streams are the same for any thread count.
    Within a block, slots are sorted by reads, so that a vector's binomial draws
    take the same route.
    """

    sample: np.ndarray
    feature: np.ndarray
    sample_cell: np.ndarray  # where each sample's cells start
    block_sample: np.ndarray  # where each block starts, likewise
    block_cell: np.ndarray
    block_slot: np.ndarray
    slot_cell: np.ndarray
    slot_reads: np.ndarray


def _block_edges(counts: sparse.csr_matrix) -> np.ndarray:
    # Each block keeps sums for every feature, which must stay cheap beside its cells.
    # The first blocks are worth twice the cost, because they even out the threads' work.
    cells_per_feature = counts.nnz / counts.shape[1]
    affordable = max(cells_per_feature / 2, min(cells_per_feature, _MOST_BLOCKS / 2))
    most = min(affordable, counts.nnz / _LEAST_CELLS_PER_BLOCK, _MOST_BLOCKS)
    blocks = 2 ** int(np.log2(max(most, 1)))
    inner = np.searchsorted(counts.indptr, counts.nnz * np.arange(1, blocks) / blocks)
    whole = LANES // ROW
    return np.unique([0, *(inner // whole * whole), round_up(counts.shape[0], whole)])


def lay_out_cells(counts: sparse.csr_matrix) -> Cells:
    """Lay out a table's stored cells, which may hold zeros."""
    n_samples = counts.shape[0]
    block_sample = _block_edges(counts).astype(np.int64)
    block_cell = counts.indptr[np.minimum(block_sample, n_samples)].astype(np.int64)
    block_slot = np.cumsum([0, *(round_up(size, LANES) for size in np.diff(block_cell))])
    slot_cell, slot_reads = np.zeros(block_slot[-1], dtype=np.uint32), zeros(block_slot[-1])
    for first, last, slot, end in zip(block_cell, block_cell[1:], block_slot, block_slot[1:]):
        order = first + np.argsort(-counts.data[first:last], kind="stable")
        slot_cell[slot:end] = first  # padding must not read what another thread writes
        slot_cell[slot : slot + len(order)] = order
        slot_reads[slot : slot + len(order)] = counts.data[order]
    return Cells(
        sample=np.repeat(np.arange(n_samples, dtype=np.uint32), np.diff(counts.indptr)),
        feature=counts.indices.astype(np.uint32),
        sample_cell=counts.indptr.astype(np.int64),
        block_sample=block_sample,
        block_cell=block_cell,
        block_slot=block_slot,
        slot_cell=slot_cell,
        slot_reads=slot_reads,
    )

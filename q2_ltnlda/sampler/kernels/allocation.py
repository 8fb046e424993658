"""Share each cell's reads among the subcommunities, and draw the abundances."""

from typing import NamedTuple

import numpy as np

from ..cells import Cells
from ..lanes import LANES, zero_rows, zeros
from .binomial import binomial
from .compiling import inline
from .continuous import log_gamma
from .functions import exp, log
from .simd import Floats, load, maximum, store
from .streams import Stream


class Mixture(NamedTuple):
    """The state that every model has. Rows are padded with ``zero_rows``."""

    k: int
    alpha: float
    log_abundance: np.ndarray  # by sample, up to a constant per sample
    log_share: np.ndarray  # by cell: the feature's share of each composition
    cell_reads: np.ndarray  # by cell
    sample_reads: np.ndarray  # by sample
    cell_log_probability: np.ndarray  # set by expect_reads, up to the sample's constant
    tile: np.ndarray  # scratch, by block: a vector of cells for each subcommunity, twice


def new_mixture(cells: Cells, k: int, alpha: float) -> Mixture:
    samples, n_cells = cells.block_sample[-1], len(cells.sample)
    return Mixture(
        k=k,
        alpha=float(alpha),
        log_abundance=zero_rows(samples, k),
        log_share=zero_rows(n_cells, k),
        cell_reads=zero_rows(n_cells, k),
        sample_reads=zero_rows(samples, k),
        cell_log_probability=zeros(n_cells),
        tile=zeros(len(cells.block_sample) - 1, 2 * k + 1, LANES),
    )


@inline
def _gather_weights(cells: Cells, mixture: Mixture, tile: np.ndarray, slot: int) -> Floats:
    """Fill the tile with weights and their running sums; return the weights' log scale."""
    k = mixture.k
    for lane in range(LANES):
        cell = cells.slot_cell[slot + lane]
        sample = cells.sample[cell]
        for each in range(k):
            tile[each, lane] = mixture.log_share[cell, each] + mixture.log_abundance[sample, each]
    largest = load(tile, 0)
    for each in range(1, k):
        largest = maximum(largest, load(tile, each * LANES))
    for each in range(k - 1, -1, -1):
        weight = exp(load(tile, each * LANES) - largest)
        store(tile, each * LANES, weight)
        store(tile, (k + each) * LANES, weight + load(tile, (k + each + 1) * LANES))
    return largest


@inline
def _scatter_reads(cells: Cells, mixture: Mixture, tile: np.ndarray, slot: int, used: int) -> None:
    for lane in range(used):
        cell = cells.slot_cell[slot + lane]
        sample = cells.sample[cell]
        for each in range(mixture.k):
            mixture.cell_reads[cell, each] = tile[each, lane]
            mixture.sample_reads[sample, each] += tile[each, lane]


@inline
def _start_block(cells: Cells, mixture: Mixture, block: int) -> int:
    """Clear the block's totals; return the slot at which its padding starts."""
    for sample in range(cells.block_sample[block], cells.block_sample[block + 1]):
        for each in range(mixture.k):
            mixture.sample_reads[sample, each] = 0.0
    return cells.block_slot[block] + cells.block_cell[block + 1] - cells.block_cell[block]


@inline
def allocate_reads(stream: Stream, cells: Cells, mixture: Mixture, block: int) -> None:
    """Draw each cell from Multinomial(reads, abundance * share), as a chain of binomials."""
    k, tile = mixture.k, mixture.tile[block]
    end = _start_block(cells, mixture, block)
    for slot in range(cells.block_slot[block], end, LANES):
        _gather_weights(cells, mixture, tile, slot)
        left = load(cells.slot_reads, slot)
        for each in range(k - 1):
            later_weight = load(tile, (k + each + 1) * LANES)
            taken = binomial(stream, left, load(tile, each * LANES), later_weight)
            store(tile, each * LANES, taken)
            left -= taken
        store(tile, (k - 1) * LANES, left)
        _scatter_reads(cells, mixture, tile, slot, min(LANES, end - slot))


@inline
def expect_reads(cells: Cells, mixture: Mixture, block: int) -> None:
    """Give each cell the mean of what ``allocate_reads`` draws, and its probability."""
    k, tile = mixture.k, mixture.tile[block]
    end = _start_block(cells, mixture, block)
    for slot in range(cells.block_slot[block], end, LANES):
        log_scale = _gather_weights(cells, mixture, tile, slot)
        total = load(tile, k * LANES)
        reads_per_weight = load(cells.slot_reads, slot) / total
        for each in range(k):
            store(tile, each * LANES, load(tile, each * LANES) * reads_per_weight)
        store(tile, k * LANES, log_scale + log(total))
        used = min(LANES, end - slot)
        _scatter_reads(cells, mixture, tile, slot, used)
        for lane in range(used):
            mixture.cell_log_probability[cells.slot_cell[slot + lane]] = tile[k, lane]


@inline
def _sample_offsets(cells: Cells, mixture: Mixture, block: int) -> range:
    width = mixture.log_abundance.shape[1]
    return range(cells.block_sample[block] * width, cells.block_sample[block + 1] * width, LANES)


@inline
def draw_abundance(stream: Stream, cells: Cells, mixture: Mixture, block: int) -> None:
    """Draw each sample's abundances from Dirichlet(alpha + reads), as gamma variables."""
    for at in _sample_offsets(cells, mixture, block):
        shape = load(mixture.sample_reads, at) + mixture.alpha
        store(mixture.log_abundance, at, log_gamma(stream, shape))


@inline
def expect_abundance(cells: Cells, mixture: Mixture, block: int) -> None:
    """Set each sample's abundances to the mean of what ``draw_abundance`` draws."""
    for at in _sample_offsets(cells, mixture, block):
        store(mixture.log_abundance, at, log(load(mixture.sample_reads, at) + mixture.alpha))

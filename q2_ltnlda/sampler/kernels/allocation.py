"""Share each cell's reads among the subcommunities, and draw the abundances."""

from typing import NamedTuple

import numpy as np

from .binomial import draw_binomials
from .cells import Cells
from .compiling import inline
from .continuous import log_gamma
from .functions import exp, log
from .lanes import LANES, ROW, round_up, zero_rows, zeros
from .queues import new_queues
from .simd import full, load, load_row, maximum, store
from .streams import Stream
from .transposing import transpose_square

# Cells handled together: enough to fill vectors with the rarer kind of binomial draw.
# Rows a power of two apart would share cache lines.
_TILE = 272
# A tile's rows are these three, then the weights, the sums of later weights, and the reads.
_LEFT, _LOG_SCALE, _BY_CELL, _WEIGHTS = 0, 1, 2, 3


class Mixture(NamedTuple):
    """The state that every model has. Rows are padded with ``zero_rows``."""

    k: int
    alpha: float
    log_abundance: np.ndarray  # by sample, up to a constant per sample
    log_share: np.ndarray  # by cell: the feature's share of each composition
    cell_reads: np.ndarray  # by cell
    sample_reads: np.ndarray  # by sample
    cell_log_probability: np.ndarray  # set with the mean reads, up to the sample's constant
    tile: np.ndarray  # scratch by block, as is the next
    queue: np.ndarray


def new_mixture(cells: Cells, k: int, alpha: float) -> Mixture:
    samples, n_cells = cells.block_sample[-1], len(cells.sample)
    blocks = len(cells.block_sample) - 1
    return Mixture(
        k=k,
        alpha=float(alpha),
        log_abundance=zero_rows(samples, k),
        log_share=zero_rows(n_cells, k),
        cell_reads=zero_rows(n_cells, k),
        sample_reads=zero_rows(samples, k),
        cell_log_probability=zeros(n_cells),
        tile=zeros(blocks, _WEIGHTS + 3 * round_up(k, ROW), _TILE),
        queue=new_queues(blocks, _TILE),
    )


@inline
def _parts(tile: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    width = (len(tile) - _WEIGHTS) // 3
    return tile[_WEIGHTS:], tile[_WEIGHTS + width :], tile[_WEIGHTS + 2 * width :]


@inline
def _gather_weights(cells: Cells, mixture: Mixture, tile: np.ndarray, slot: int, size: int) -> None:
    """Fill the tile with each cell's reads, and with its weights scaled to at most 1."""
    k, width, slot_cell = mixture.k, mixture.log_share.shape[1], cells.slot_cell[slot:]
    by_cell, (weights, later, _) = tile[_BY_CELL], _parts(tile)
    for lane in range(0, k, ROW):
        for first in range(0, size + -size % LANES, ROW):
            for place in range(ROW):
                cell = slot_cell[np.uint64(first + place)]
                share = load_row(mixture.log_share, cell * width + lane)
                abundance = load_row(mixture.log_abundance, cells.sample[cell] * width + lane)
                store(by_cell, place * ROW, share + abundance)
            transpose_square(by_cell, 0, ROW, weights, lane * _TILE + first, _TILE)
    for at in range(0, size, LANES):
        largest, total = load(weights, at), full(0.0)
        for each in range(1, k):
            largest = maximum(largest, load(weights, each * _TILE + at))
        for each in range(k - 1, -1, -1):
            weight = exp(load(weights, each * _TILE + at) - largest)
            store(weights, each * _TILE + at, weight)
            store(later, each * _TILE + at, total)
            total += weight
        store(tile[_LOG_SCALE], at, largest)
        store(tile[_LEFT], at, load(cells.slot_reads, slot + at))


@inline
def _scatter_reads(cells: Cells, mixture: Mixture, tile: np.ndarray, slot: int, size: int) -> None:
    width, slot_cell = mixture.log_share.shape[1], cells.slot_cell[slot:]
    by_cell, reads = tile[_BY_CELL], _parts(tile)[2]
    for lane in range(0, mixture.k, ROW):
        for first in range(0, size, ROW):
            transpose_square(reads, lane * _TILE + first, _TILE, by_cell, 0, ROW)
            for place in range(min(ROW, size - first)):
                cell, row = slot_cell[np.uint64(first + place)], load_row(by_cell, place * ROW)
                at = cells.sample[cell] * width + lane
                store(mixture.cell_reads, cell * width + lane, row)
                store(mixture.sample_reads, at, load_row(mixture.sample_reads, at) + row)


@inline
def _draw_tile(stream: Stream, k: int, tile: np.ndarray, queue: np.ndarray, size: int) -> None:
    left, (weights, later, reads) = tile[_LEFT], _parts(tile)
    for each in range(k - 1):
        draw_binomials(stream, size, left, weights[each], later[each], reads[each], queue)
        for at in range(0, size, LANES):
            store(left, at, load(left, at) - load(reads[each], at))
    for at in range(0, size, LANES):
        store(reads[k - 1], at, load(left, at))


@inline
def _expect_tile(k: int, tile: np.ndarray, size: int) -> None:
    weights, later, reads = _parts(tile)
    for at in range(0, size, LANES):
        total = load(weights[0], at) + load(later[0], at)
        reads_per_weight = load(tile[_LEFT], at) / total
        for each in range(k):
            store(reads[each], at, load(weights[each], at) * reads_per_weight)
        store(tile[_LOG_SCALE], at, load(tile[_LOG_SCALE], at) + log(total))


@inline
def allocate_reads(stream: Stream, cells: Cells, mixture: Mixture, block: int, noisy: bool) -> None:
    """Draw each cell from Multinomial(reads, abundance * share), as a chain of binomials.

    Unless ``noisy``, take the mean instead, and record the cell's probability.
    """
    k, tile = mixture.k, mixture.tile[block]
    for at in _sample_offsets(cells, mixture, block):
        store(mixture.sample_reads, at, full(0.0))
    end = cells.block_slot[block] + cells.block_cell[block + 1] - cells.block_cell[block]
    for slot in range(cells.block_slot[block], end, _TILE):
        size = min(_TILE, end - slot)
        _gather_weights(cells, mixture, tile, slot, size)
        if noisy:
            _draw_tile(stream, k, tile, mixture.queue[block], size)
        else:
            _expect_tile(k, tile, size)
            for place in range(size):
                cell = cells.slot_cell[slot + place]
                mixture.cell_log_probability[cell] = tile[_LOG_SCALE, place]
        _scatter_reads(cells, mixture, tile, slot, size)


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

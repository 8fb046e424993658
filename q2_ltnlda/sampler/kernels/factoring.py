"""EM with momentum for a plain mixture of fixed compositions, which is all that a quick fit is."""

from typing import NamedTuple

import numpy as np

from .compiling import inline, kernel
from .dense_slopes import Dense, find_dense_slopes
from .lanes import LANES
from .simd import Floats, full, lane_total, load, maximum, minimum, store

# Momentum multiplies or divides a share by at most this much.
_MOST_CARRIED = 2.7
_TINY = 1e-20
# The first steps are the longest, so they have no momentum.
GENTLE_STEPS, MOMENTUM = 2, 0.8


class Factor(NamedTuple):
    """Abundances by sample, or compositions by clade. A row is padded to whole vectors."""

    shares: np.ndarray  # after the last step
    ahead: np.ndarray  # where momentum carries them
    slope: np.ndarray  # of the log-likelihood there
    prior: np.ndarray  # one row of reads to add, with zeros for padding


class Rows(NamedTuple):
    """A table in compressed rows."""

    start: np.ndarray
    column: np.ndarray
    reads: np.ndarray
    ratio: np.ndarray  # room for the inverse of each chance in a row


@inline
def _find_slopes(
    rows: Rows, abundance: Factor, composition: Factor, width: int, of_composition: bool
) -> None:
    shares, slopes = composition.ahead, composition.slope
    for at in range(0, slopes.size * of_composition, LANES):
        store(slopes, at, full(0.0))
    for sample in range(len(rows.start) - 1):
        row, first, last = sample * width, rows.start[sample], rows.start[sample + 1]
        # In passes of their own, the cells' sums and divisions do not wait for each other.
        cells, first = np.uint64(last - first), np.uint64(first)
        own = load(abundance.ahead, row)
        for cell in range(cells):
            at = rows.column[first + cell] * width
            chance = own * load(shares, at)
            for more in range(LANES, width, LANES):
                chance += load(abundance.ahead, row + more) * load(shares, at + more)
            rows.ratio[cell] = lane_total(chance)
        for cell in range(0, cells, LANES):
            store(rows.ratio, cell, 1.0 / load(rows.ratio, cell))
        for lane in range(0, width, LANES):
            # Two sums take turns, so that neither waits for its last addition.
            own, slope, other = load(abundance.ahead, row + lane), full(0.0), full(0.0)
            for cell in range(cells):
                at = rows.column[first + cell] * width + lane
                ratio = rows.reads[first + cell] * rows.ratio[cell]
                slope, other = other, slope + ratio * load(shares, at)
                if of_composition:
                    store(slopes, at, load(slopes, at) + ratio * own)
            store(abundance.slope, row + lane, slope + other)


@inline
def _expected(factor: Factor, at: int, lane: int) -> Floats:
    return load(factor.ahead, at + lane) * load(factor.slope, at + lane) + load(factor.prior, lane)


@inline
def carried_on(before: Floats, after: Floats, momentum: float) -> Floats:
    """Go on by (after / before) ** momentum, in Padé's approximation, which needs no logarithm."""
    total, change = after + before + _TINY, momentum * (after - before)
    carried = (total + change) / (total - change)
    return after * minimum(maximum(carried, 1 / _MOST_CARRIED), _MOST_CARRIED)


@inline
def _step(factor: Factor, at: int, shares: Floats, momentum: float) -> Floats:
    ahead = carried_on(load(factor.shares, at), shares, momentum)
    store(factor.shares, at, shares)
    store(factor.ahead, at, ahead)
    return ahead


@inline
def _move_abundance(factor: Factor, momentum: float) -> None:
    width = factor.shares.shape[1]
    for at in range(0, factor.shares.size, width):
        total, ahead = full(0.0), full(0.0)
        for lane in range(0, width, LANES):
            total += _expected(factor, at, lane)
        for lane in range(0, width, LANES):
            shares = _expected(factor, at, lane) / lane_total(total)
            ahead += _step(factor, at + lane, shares, momentum)
        for lane in range(0, width, LANES):
            store(factor.ahead, at + lane, load(factor.ahead, at + lane) / lane_total(ahead))


@inline
def _move_composition(factor: Factor, momentum: float) -> None:
    width = factor.shares.shape[1]
    for lane in range(0, width, LANES):
        total, ahead = full(_TINY), full(_TINY)
        for at in range(0, factor.shares.size, width):
            total += _expected(factor, at, lane)
        for at in range(0, factor.shares.size, width):
            ahead += _step(factor, at + lane, _expected(factor, at, lane) / total, momentum)
        for at in range(lane, factor.shares.size, width):
            store(factor.ahead, at, load(factor.ahead, at) / ahead)


@kernel
def climb_factors(
    rows: Rows,
    dense: Dense,
    abundance: Factor,
    composition: Factor,
    steps: int,
    moves_abundance: bool,
    moves_composition: bool,
) -> None:
    """Raise Σ reads log(abundance · composition) + Σ prior log(share).

    ``dense`` is room for the table with its zeros, or else has no samples.
    """
    width = abundance.shares.shape[1]
    is_dense = len(dense.reads) > 0
    for sample in range((len(rows.start) - 1) * is_dense):
        for cell in range(rows.start[sample], rows.start[sample + 1]):
            dense.reads[sample, rows.column[cell]] = rows.reads[cell]
    for step in range(steps):
        momentum = MOMENTUM * (step >= GENTLE_STEPS)
        if is_dense:
            find_dense_slopes(
                dense,
                abundance.ahead,
                composition.ahead,
                abundance.slope,
                composition.slope,
                moves_abundance,
                moves_composition,
            )
        # With constants, the compiler removes the loops over the width, and the test.
        elif width == LANES and moves_composition:
            _find_slopes(rows, abundance, composition, LANES, True)
        elif width == LANES:
            _find_slopes(rows, abundance, composition, LANES, False)
        else:
            _find_slopes(rows, abundance, composition, width, moves_composition)
        if moves_abundance:
            _move_abundance(abundance, momentum)
        if moves_composition:
            _move_composition(composition, momentum)

"""The abundances of a quick fit under several variants of its compositions, one in each lane.

The variants share the table's cells, so no step has to add up the lanes of a vector.
"""

from typing import NamedTuple

import numpy as np

from .compiling import inline, kernel
from .factoring import GENTLE_STEPS, MOMENTUM, Rows, carried_on
from .lanes import ROW
from .simd import Floats, full_row, load_row, store


class Variants(NamedTuple):
    composition: np.ndarray  # clades, k, ROW
    weight: np.ndarray  # clades, ROW: what each clade's reads are multiplied by


@inline
def _cell(rows: Rows, variants: Variants, cell: int, last: int) -> tuple[int, Floats]:
    """Give where a cell's clade starts, and its reads. Beyond the last cell there are none."""
    inside = np.uint64(min(cell, last - 1))
    clade, reads = rows.column[inside] * ROW, rows.reads[inside] * np.float32(cell < last)
    return clade * variants.composition.shape[1], reads * load_row(variants.weight, clade)


@inline
def _add_slopes(
    rows: Rows, variants: Variants, cell: int, last: int, ahead: np.ndarray, slope: np.ndarray
) -> None:
    """Take four cells at once, which keeps the processor busy while it waits for each sum."""
    shares = variants.composition
    a, reads_a = _cell(rows, variants, cell, last)
    b, reads_b = _cell(rows, variants, cell + 1, last)
    c, reads_c = _cell(rows, variants, cell + 2, last)
    d, reads_d = _cell(rows, variants, cell + 3, last)
    chance_a = chance_b = chance_c = chance_d = full_row(1e-30)
    for at in range(0, ahead.size, ROW):
        abundance = load_row(ahead, at)
        chance_a += abundance * load_row(shares, a + at)
        chance_b += abundance * load_row(shares, b + at)
        chance_c += abundance * load_row(shares, c + at)
        chance_d += abundance * load_row(shares, d + at)
    ratio_a, ratio_b = reads_a / chance_a, reads_b / chance_b
    ratio_c, ratio_d = reads_c / chance_c, reads_d / chance_d
    for at in range(0, ahead.size, ROW):
        added = ratio_a * load_row(shares, a + at) + ratio_b * load_row(shares, b + at)
        added += ratio_c * load_row(shares, c + at)
        added += ratio_d * load_row(shares, d + at)
        store(slope, at, load_row(slope, at) + added)


@inline
def _move(
    shares: np.ndarray, ahead: np.ndarray, slope: np.ndarray, prior: float, momentum: float
) -> None:
    total = total_ahead = full_row(0.0)
    for at in range(0, ahead.size, ROW):
        total += load_row(ahead, at) * load_row(slope, at) + prior
    for at in range(0, ahead.size, ROW):
        moved = (load_row(ahead, at) * load_row(slope, at) + prior) / total
        further = carried_on(load_row(shares, at), moved, momentum)
        store(shares, at, moved)
        store(ahead, at, further)
        total_ahead += further
    for at in range(0, ahead.size, ROW):
        store(ahead, at, load_row(ahead, at) / total_ahead)
        store(slope, at, full_row(0.0))


@kernel
def climb_variants(
    rows: Rows,
    variants: Variants,
    abundance: np.ndarray,
    ahead: np.ndarray,
    slope: np.ndarray,
    prior: float,
    steps: int,
) -> None:
    """Raise Σ weight × reads × log(abundance · composition) + Σ prior log(abundance).

    ``abundance`` is shaped (samples, k, ROW). ``ahead`` and ``slope`` are zeros for one sample.
    """
    for sample in range(len(abundance)):
        shares, first, last = abundance[sample], rows.start[sample], rows.start[sample + 1]
        for at in range(0, ahead.size, ROW):
            store(ahead, at, load_row(shares, at))
        for step in range(steps):
            for cell in range(first, last, 4):
                _add_slopes(rows, variants, cell, last, ahead, slope)
            _move(shares, ahead, slope, prior, MOMENTUM * (step >= GENTLE_STEPS))

"""The slopes of a quick fit, for a table with few zeros.

The lanes hold clades, so no cell has to add up a vector. On activated sludge, where 60% of the
cells have reads, that is two to three times as fast as visiting those cells alone.
"""

from typing import NamedTuple

import numpy as np

from .compiling import inline
from .lanes import LANES, round_up, zeros
from .simd import full, lane_total, load, store

# Samples that are taken together, so that each loaded composition serves several.
_BLOCK = 4
# The chance of a clade that only pads a vector.
_TINY = 1e-30


class Dense(NamedTuple):
    """A table with its zeros, and room to work. Clades are padded to vectors, samples to blocks."""

    reads: np.ndarray  # samples, clades
    composition: np.ndarray  # k, clades
    slope: np.ndarray  # k, clades
    ratio: np.ndarray  # one block's samples, clades: the reads over their chance


def is_quicker_dense(samples: int, clades: int, cells: int, k: int) -> bool:
    """As measured, a cell with reads costs 45 when visited alone, and any cell k + 4 here."""
    return samples * round_up(clades, LANES) * (k + 4) < 45 * cells


def new_dense(samples: int, clades: int, k: int) -> Dense:
    width = round_up(clades, LANES)
    reads = zeros(round_up(samples, _BLOCK), width)
    return Dense(reads, zeros(k, width), zeros(k, width), zeros(_BLOCK, width))


@inline
def _find_ratios(dense: Dense, own: tuple, first: int, of_composition: bool) -> None:
    """Fill in one block's ratios, and add its part to the compositions' slopes."""
    k, width = dense.composition.shape
    a, b, c, d = own
    for clade in range(0, width, LANES):
        chance_a = chance_b = chance_c = chance_d = full(_TINY)
        for row in range(k):
            share = load(dense.composition, row * width + clade)
            chance_a += a[row] * share
            chance_b += b[row] * share
            chance_c += c[row] * share
            chance_d += d[row] * share
        at = first * width + clade
        ratio_a = load(dense.reads, at) / chance_a
        ratio_b = load(dense.reads, at + width) / chance_b
        ratio_c = load(dense.reads, at + 2 * width) / chance_c
        ratio_d = load(dense.reads, at + 3 * width) / chance_d
        store(dense.ratio, clade, ratio_a)
        store(dense.ratio, clade + width, ratio_b)
        store(dense.ratio, clade + 2 * width, ratio_c)
        store(dense.ratio, clade + 3 * width, ratio_d)
        for row in range(k * of_composition):
            at = row * width + clade
            slope = load(dense.slope, at) + a[row] * ratio_a + b[row] * ratio_b
            store(dense.slope, at, slope + c[row] * ratio_c + d[row] * ratio_d)


@inline
def _find_abundance_slopes(dense: Dense, first: int, slope: np.ndarray) -> None:
    k, width = dense.composition.shape
    last = len(slope) - 1
    for row in range(k):
        a = b = c = d = full(0.0)
        for clade in range(0, width, LANES):
            share = load(dense.composition, row * width + clade)
            a += load(dense.ratio, clade) * share
            b += load(dense.ratio, clade + width) * share
            c += load(dense.ratio, clade + 2 * width) * share
            d += load(dense.ratio, clade + 3 * width) * share
        # Backwards, so that the last sample overwrites what pads its block.
        slope[min(first + 3, last), row] = lane_total(d)
        slope[min(first + 2, last), row] = lane_total(c)
        slope[min(first + 1, last), row] = lane_total(b)
        slope[first, row] = lane_total(a)


@inline
def find_dense_slopes(
    dense: Dense,
    abundance: np.ndarray,
    composition: np.ndarray,
    abundance_slope: np.ndarray,
    composition_slope: np.ndarray,
    of_abundance: bool,
    of_composition: bool,
) -> None:
    """Give the log-likelihood's slopes. The factors have a row for each sample, or clade."""
    k = len(dense.composition)
    last = len(abundance) - 1
    for clade in range(len(composition)):
        for row in range(k):
            dense.composition[row, clade] = composition[clade, row]
            dense.slope[row, clade] = 0
    for first in range(0, len(abundance), _BLOCK):
        own = (
            abundance[first],
            abundance[min(first + 1, last)],
            abundance[min(first + 2, last)],
            abundance[min(first + 3, last)],
        )
        _find_ratios(dense, own, first, of_composition)
        if of_abundance:
            _find_abundance_slopes(dense, first, abundance_slope)
    for clade in range(len(composition) * of_composition):
        for row in range(k):
            composition_slope[clade, row] = dense.slope[row, clade]

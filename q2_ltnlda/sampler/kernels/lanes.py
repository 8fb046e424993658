"""The vector widths that arrays are padded to."""

import math

import numpy as np

# Numbers that a kernel handles at once. With AVX2, 16 is faster than 8 or 32.
LANES = 16
# For long chains of dependent arithmetic, which two vectors at a time keep busier.
WIDE = 2 * LANES
# Subcommunities that a kernel handles at once, for one cell or node.
ROW = 8


def round_up(size: int, multiple: int) -> int:
    return -(-size // multiple) * multiple


def zeros(*shape: int) -> np.ndarray:
    """Make a float32 array on a cache line, which a vector may overrun at the end."""
    size = math.prod(shape)
    memory = np.zeros(size + 16 + LANES, dtype=np.float32)
    start = -memory.__array_interface__["data"][0] % 64 // 4
    return memory[start : start + size].reshape(shape)


def zero_rows(count: int, k: int) -> np.ndarray:
    """Make a row of subcommunities for each of ``count`` things, in whole vectors."""
    return zeros(round_up(count, LANES // ROW), round_up(k, ROW))

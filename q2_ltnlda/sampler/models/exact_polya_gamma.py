"""Exact Pólya-Gamma draws from the polyagamma package."""

import numpy as np
from polyagamma import random_polyagamma

from ...core import Report

SECONDS_PER_READ = 250e-9
_READS_PER_CALL = 500_000


def draw_exactly(
    reads: np.ndarray, tilt: np.ndarray, rng: np.random.Generator, report: Report
) -> np.ndarray:
    """Draw from PG(reads, tilt), in calls short enough to interrupt.

    Only Devroye's method has the right moments at all parameters (polyagamma 2.0.2).
    Its cost grows with the reads.
    """
    # PG is additive in the reads, so a huge count can be drawn in pieces.
    counts = reads.ravel().astype(float)
    pieces = np.ceil(counts / _READS_PER_CALL).astype(int)
    owner = np.repeat(np.arange(len(counts)), pieces)
    size = np.full(len(owner), float(_READS_PER_CALL))
    last_piece = np.cumsum(pieces)[pieces > 0] - 1
    size[last_piece] = (counts - (pieces - 1) * _READS_PER_CALL)[pieces > 0]
    tilts, drawn = tilt.ravel()[owner].astype(float), np.empty(len(owner))
    cuts = np.flatnonzero(np.diff(np.cumsum(size) // _READS_PER_CALL, prepend=-1))
    for part in map(slice, cuts, [*cuts[1:], len(owner)]):
        drawn[part] = random_polyagamma(size[part], tilts[part], method="devroye", random_state=rng)
        report(0)
    return np.bincount(owner, drawn, len(counts)).reshape(reads.shape)

"""The steps of LTN-LDA's sweeps, and the kernel that runs a list of them."""

from enum import IntEnum

import numpy as np

from ..cells import Cells
from ..pairs import Pairs
from . import allocation, logistic_normal
from .allocation import Mixture
from .compiling import kernel
from .logistic_normal import Effects
from .streams import new_stream, seed
from .tree_passes import Scratch


class Step(IntEnum):
    """Steps from ``DRAW_VARIANCES`` on act on the nodes; the others act on each block."""

    ALLOCATE_READS = 0
    EXPECT_READS = 1
    DRAW_ABUNDANCE = 2
    EXPECT_ABUNDANCE = 3
    DRAW_WEIGHTS = 4
    LEAVE_READS = 5
    EXPECT_WEIGHTS = 6
    POOL_SAMPLES = 7
    DRAW_LOG_ODDS = 8
    EXPECT_LOG_ODDS = 9
    DRAW_VARIANCES = 10
    DRAW_MEANS = 11
    EXPECT_MEANS = 12


@kernel
def run_steps(
    cells: Cells,
    pairs: Pairs,
    mixture: Mixture,
    effects: Effects,
    scratch: Scratch,
    steps: np.ndarray,
    repeats: int,
    key: int,
    clock: int,
    first_block: int,
    last_block: int,
) -> None:
    """Run ``steps`` ``repeats`` times. ``clock`` counts the steps that came before."""
    stream = new_stream()
    for tick in range(repeats * len(steps)):
        step = steps[tick % len(steps)]
        on_nodes = step >= Step.DRAW_VARIANCES
        for block in range(first_block, first_block + 1 if on_nodes else last_block):
            seed(stream, key, clock + tick, block)
            if step == Step.ALLOCATE_READS or step == Step.EXPECT_READS:
                noisy = step == Step.ALLOCATE_READS
                allocation.allocate_reads(stream, cells, mixture, block, noisy)
            elif step == Step.DRAW_ABUNDANCE:
                allocation.draw_abundance(stream, cells, mixture, block)
            elif step == Step.EXPECT_ABUNDANCE:
                allocation.expect_abundance(cells, mixture, block)
            elif step == Step.DRAW_WEIGHTS or step == Step.LEAVE_READS:
                leave = step == Step.LEAVE_READS
                logistic_normal.draw_weights(stream, pairs, mixture, effects, scratch, block, leave)
            elif step == Step.EXPECT_WEIGHTS:
                logistic_normal.expect_weights(pairs, mixture, effects, scratch, block)
            elif step == Step.POOL_SAMPLES:
                logistic_normal.pool_samples(pairs, effects, block)
            elif step == Step.DRAW_LOG_ODDS or step == Step.EXPECT_LOG_ODDS:
                noisy = step == Step.DRAW_LOG_ODDS
                logistic_normal.draw_log_odds(
                    stream, pairs, mixture, effects, scratch, block, noisy
                )
            elif step == Step.DRAW_VARIANCES:
                logistic_normal.draw_variances(stream, effects)
            else:
                logistic_normal.draw_means(stream, effects, step == Step.DRAW_MEANS)

"""The steps that sweeps are made of, and the kernels that run a list of them."""

from enum import IntEnum

from . import allocation, logistic_normal, motion
from .allocation import Mixture
from .cells import Cells
from .compiling import inline, kernel
from .logistic_normal import Effects
from .motion import Motion, Pace
from .pairs import Pairs
from .streams import Stream, new_stream, seed
from .tasks import Work, next_task, take_task
from .tree_passes import Scratch


class Step(IntEnum):
    """Steps from ``DRAW_VARIANCES`` on act on the nodes; the others act on each block."""

    ALLOCATE_READS = 0
    EXPECT_READS = 1
    DRAW_ABUNDANCE = 2
    MOVE_ABUNDANCE = 3
    DRAW_WEIGHTS = 4
    LEAVE_READS = 5
    EXPECT_WEIGHTS = 6
    POOL_SAMPLES = 7
    DRAW_LOG_ODDS = 8
    MOVE_LOG_ODDS = 9
    WEIGH_PROPOSALS = 10
    DRAW_SPLITS = 11
    DRAW_VARIANCES = 12
    DRAW_MEANS = 13
    MOVE_MEANS = 14
    PROPOSE = 15
    JUDGE_PROPOSALS = 16

    @property
    def acts_on_nodes(self) -> bool:
        return self >= Step.DRAW_VARIANCES


@inline
def _mixture_step(
    step: int,
    stream: Stream,
    cells: Cells,
    mixture: Mixture,
    moving: Motion,
    pace: Pace,
    block: int,
) -> None:
    if step == Step.DRAW_ABUNDANCE:
        allocation.draw_abundance(stream, cells, mixture, block)
    elif step == Step.MOVE_ABUNDANCE:
        motion.move_abundance(cells, mixture, moving, pace, block)
    else:
        allocation.allocate_reads(stream, cells, mixture, block, step == Step.ALLOCATE_READS)


@kernel
def run_mixture_steps(
    work: Work, pace: Pace, cells: Cells, mixture: Mixture, moving: Motion
) -> None:
    """Run the steps that every model has."""
    stream = new_stream()
    task = take_task(work)
    while task.size:
        for tick in range(task.first_tick, task.last_tick):
            step, block = work.steps[tick % len(work.steps)], task.block
            seed(stream, work.key, work.clock + tick, block)
            _mixture_step(step, stream, cells, mixture, moving, pace, block)
        task = next_task(work, task)


@kernel
def run_steps(
    work: Work,
    pace: Pace,
    cells: Cells,
    mixture: Mixture,
    moving: Motion,
    pairs: Pairs,
    effects: Effects,
    scratch: Scratch,
) -> None:
    """Run any of LTN-LDA's steps. Many sweeps in one call keep threads off Python's lock."""
    stream = new_stream()
    task = take_task(work)
    while task.size:
        for tick in range(task.first_tick, task.last_tick):
            step, block = work.steps[tick % len(work.steps)], task.block
            seed(stream, work.key, work.clock + tick, block)
            if step <= Step.MOVE_ABUNDANCE:
                _mixture_step(step, stream, cells, mixture, moving, pace, block)
            elif step == Step.DRAW_WEIGHTS or step == Step.LEAVE_READS:
                leave = step == Step.LEAVE_READS
                logistic_normal.draw_weights(stream, pairs, mixture, effects, scratch, block, leave)
            elif step == Step.EXPECT_WEIGHTS:
                motion.expect_weights(pairs, mixture, effects, scratch, pace, block)
            elif step == Step.POOL_SAMPLES:
                logistic_normal.pool_samples(pairs, effects, block)
            elif step == Step.DRAW_LOG_ODDS:
                logistic_normal.draw_log_odds(stream, pairs, mixture, effects, scratch, block)
            elif step == Step.MOVE_LOG_ODDS:
                motion.move_log_odds(pairs, mixture, effects, scratch, moving, pace, block)
            elif step == Step.DRAW_VARIANCES:
                logistic_normal.draw_variances(stream, effects)
            elif step == Step.DRAW_MEANS:
                logistic_normal.draw_means(stream, effects)
            else:
                motion.move_means(effects, moving, pace)
        task = next_task(work, task)

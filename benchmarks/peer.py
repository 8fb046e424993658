"""tomotopy's LDA, the yardstick for every time."""

import time
from collections.abc import Callable
from typing import TypeVar

import numpy as np
import tomotopy

from q2_ltnlda.data.inputs.study import Study

Result = TypeVar("Result")


def timed(work: Callable[[], Result]) -> tuple[Result, float]:
    start = time.perf_counter()
    return work(), time.perf_counter() - start


def seconds(run: Callable[[int], None], sweeps: int) -> float:
    return timed(lambda: run(sweeps))[1]


def tomotopy_sweeps(study: Study, k: int, warm_up: int) -> Callable[[int], None]:
    """Set tomotopy up on the table; return a function that runs sweeps on one core."""
    model = tomotopy.LDAModel(k=k, alpha=1.0, seed=1)
    model.optim_interval = 0
    names = np.array([str(number) for number in range(study.counts.shape[1])], dtype=object)
    for row in study.counts:
        model.add_doc(np.repeat(names[row.indices], row.data).tolist())
    model.train(warm_up, workers=1)
    return lambda count: model.train(count, workers=1)


def seconds_for_tomotopy(study: Study, k: int, sweeps: int) -> float:
    """Scale the time of 200 sweeps, taken once their cost has settled."""
    run = tomotopy_sweeps(study, k, warm_up=100)
    return seconds(run, 200) * sweeps / 200

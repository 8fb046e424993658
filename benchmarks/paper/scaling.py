"""Section S4: how the time of a sweep grows."""

import time
from functools import partial

import numpy as np
import pandas as pd

from q2_ltnlda import Schedule, fit_ltnlda, simulate

from .figures import panels
from .lab import Lab

_BASE = {"samples": 50, "reads": 10_000, "k": 4, "features": 49, "c": 5}
_RANGES = {
    "samples": (25, 50, 100, 200, 400),
    "reads": (1000, 10_000, 100_000, 1_000_000),
    "k": (2, 4, 8, 16),
    "features": (25, 49, 100, 200, 400),
    "c": (3, 5, 10, 20),
}


def _milliseconds(design: dict[str, int], sweeps: int, rounds: int) -> float:
    """Take the difference between a short fit and a long one, which leaves the sweeps alone."""
    study = simulate(**design, random_seed=1)
    fit = partial(fit_ltnlda, study.table, study.tree, design["k"], design["c"], random_seed=1)

    def seconds(burn_in: int) -> float:
        start = time.perf_counter()
        fit(schedule=Schedule(burn_in, 1, 1, 1, 1))
        return time.perf_counter() - start

    short, long = np.min([[seconds(400), seconds(400 + sweeps)] for _ in range(rounds)], axis=0)
    return max(1e3 * (long - short) / sweeps, 1e-6)


def time_of_a_sweep(lab: Lab) -> None:
    """The time of a sweep as samples, reads, K, features and C grow in turn."""
    figure, (axes,) = panels("S4: the time of a sweep", 1, len(_RANGES), sharey=True)
    rows = {}
    for panel, (name, values) in zip(axes, _RANGES.items()):
        values, times = lab.pick(values, values[:2]), []
        for value in values:
            work = partial(_milliseconds, {**_BASE, name: value}, *lab.pick((1500, 3), (400, 1)))
            times.append(lab.once(f"time-{name}-{value}", work))
        panel.loglog(values, times, marker="o")
        panel.set_xticks(values, [f"{value:,}" for value in values])
        panel.set_xticks([], minor=True)
        panel.set(xlabel=name, ylabel="Milliseconds")
        panel.label_outer()
        power = np.polyfit(np.log(values), np.log(times), 1)[0]
        rows[name] = {
            "from": values[0],
            "to": values[-1],
            "first, ms": times[0],
            "last, ms": times[-1],
            "power": power,
        }
    lab.save("S4-time", figure)
    lab.report("S4-time", pd.DataFrame.from_dict(rows, orient="index"))

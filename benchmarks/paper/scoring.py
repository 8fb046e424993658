"""Section 3.2: perplexity, and distance from the truth, over K and C."""

from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from itertools import product
from multiprocessing import get_context
from typing import Optional
from warnings import simplefilter

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from tqdm import tqdm

from q2_ltnlda import LTNLDAWarning, Model, Schedule, Simulation, perplexity

from .figures import order_like, panels
from .lab import LDA, NAMES, TRUE_C, TRUE_K, Data, Lab, fit_kind

Point = tuple[str, int, int]  # kind, K and C
_TRAINING = 50
_DISTANCES = ["abundance", "sample compositions", "centroids"]


def c_values(lab: Lab) -> Sequence[int]:
    return lab.pick((1, 3, 4, 5, 6, 7, 9, 12, 16, 21), (1, 5))


def _distances(model: Model, truth: Simulation) -> dict[str, float]:
    """Give mean Euclidean distances from the truth."""
    true = truth.abundance.to_numpy()[:_TRAINING]
    order = order_like(true, model.abundance.to_numpy())
    versions = np.array([model.sample_compositions(each + 1) for each in order])
    errors = (
        model.abundance.to_numpy()[:, order] - true,
        versions - truth.sample_compositions[:, :_TRAINING],
        model.composition.to_numpy()[order] - truth.composition.to_numpy(),
    )
    return {name: np.linalg.norm(it, axis=-1).mean() for name, it in zip(_DISTANCES, errors)}


def _score(lab: Lab, alter: Optional[Callable[[Data], Data]], job: tuple[int, Point]) -> dict:
    seed, (kind, k, c) = job
    data, truth = lab.simulate(seed, samples=2 * _TRAINING)
    data = alter(data) if alter else data

    def work() -> dict[str, float]:
        schedule = lab.pick(Schedule(500, 60, 25, chains=1, starts=12), lab.schedule)
        model = fit_kind(data._replace(table=data.table[:_TRAINING]), kind, k, c, schedule=schedule)
        short = lab.pick(Schedule(100, 60, 4), lab.schedule)
        score = perplexity(data.table[_TRAINING:], model, schedule=short, random_seed=1).overall
        is_comparable = kind != LDA and k == TRUE_K
        return {"perplexity": score, **(_distances(model, truth) if is_comparable else {})}

    found = lab.once(f"score-{data.name}-{kind}-k{k}-c{c}", work)
    return {"data set": seed, "model": NAMES[kind], "k": k, "c": c, **found}


def held_out_scores(
    lab: Lab, grid: Sequence[Point], alter: Optional[Callable[[Data], Data]] = None
) -> pd.DataFrame:
    """Fit half of each simulated study at each point, and score the other half."""
    jobs, score = list(product(range(1, lab.pick(20, 1) + 1), grid)), partial(_score, lab, alter)
    if lab.is_quick:
        return pd.DataFrame(map(score, jobs))
    with ProcessPoolExecutor(
        2, get_context("spawn"), simplefilter, ("ignore", LTNLDAWarning)
    ) as pool:
        return pd.DataFrame(tqdm(pool.map(score, jobs), total=len(jobs), leave=False, disable=None))


def plot_curve(axes: Axes, curves: pd.DataFrame, across: str, up: str, mark: int) -> None:
    for name, curve in curves.items():
        axes.plot(curve, marker=".", label=name)
    axes.axvline(mark, color="grey", linestyle=":")
    axes.set(xlabel=across, ylabel=up)
    axes.locator_params("x", integer=True)
    axes.legend(fontsize="small")


def perplexity_and_distance(lab: Lab) -> None:
    """Held-out perplexity over K and C, and distance from the truth over C."""
    k_values = lab.pick((2, 3, 4, 5, 6, 8, 10), (3, 4))
    over_k = held_out_scores(lab, list(product(("diagonal", LDA), k_values, [TRUE_C])))
    over_c = held_out_scores(lab, [("diagonal", TRUE_K, c) for c in c_values(lab)])
    by_k = over_k.groupby(["k", "model"])["perplexity"].mean().unstack()[["LTN-LDA", "LDA"]]
    by_c = over_c.groupby("c")[["perplexity", *_DISTANCES]].mean()
    figure, (axes,) = panels("3.2: means over simulated studies; dotted lines mark the truth", 1, 3)
    plot_curve(axes[0], by_k, "K", "Perplexity", TRUE_K)
    plot_curve(axes[1], by_c[["perplexity"]], "C", "Perplexity", TRUE_C)
    plot_curve(axes[2], by_c[_DISTANCES], "C", "Distance from the truth", TRUE_C)
    lab.save("3.2-perplexity", figure)
    lab.report("3.2-over-k", by_k)
    lab.report("3.2-over-c", by_c)

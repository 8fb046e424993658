"""Line up the subcommunities of several models."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from scipy import sparse
from scipy.optimize import linear_sum_assignment, linprog
from scipy.spatial.distance import cdist

from ..core import InputError, some_of
from ..results import Model, Solution

# Below this, two subcommunities are not given the same colour.
_LEAST_SIMILARITY = 0.5


def on_common_ground(models: Sequence[Model]) -> tuple[list[str], list[Solution]]:
    """Give the samples that all the models have, and each model's solution for them."""
    shared = set.intersection(*(set(model.sample_ids) for model in models))
    if not shared:
        raise InputError(
            "Compare models that were fitted to the same samples: these have none in common. The "
            f"first has {some_of(models[0].sample_ids)}; the last {some_of(models[-1].sample_ids)}."
        )
    samples = [name for name in models[0].sample_ids if name in shared]
    features = sorted({name for model in models for name in model.feature_ids})
    return samples, [
        Solution(
            model.abundance.loc[samples].to_numpy(),
            pd.DataFrame(model.centroid_estimate.mean, columns=list(model.feature_ids))
            .reindex(columns=features, fill_value=0.0)
            .to_numpy(),
        )
        for model in models
    ]


def similarity(first: Solution, second: Solution) -> np.ndarray:
    """Rate each pair from 0 to 1: half for composition, half for the samples that they occur in."""
    one, other = (each.abundance / each.abundance.sum(axis=0) for each in (first, second))
    apart = cdist(first.centroid, second.centroid, "cityblock") + cdist(one.T, other.T, "cityblock")
    return np.asarray(1 - apart / 4)


def flows(first: Solution, second: Solution) -> np.ndarray:
    """Move one model's abundance to the other's, between the most similar subcommunities."""
    cost = 1 - similarity(first, second)
    rows, columns = cost.shape
    leaving = sparse.kron(sparse.eye(rows), np.ones((1, columns)))
    arriving = sparse.kron(np.ones((1, rows)), sparse.eye(columns))
    totals = [each.abundance.sum(axis=0) / each.abundance.sum() for each in (first, second)]
    plan = linprog(
        cost.ravel(), A_eq=sparse.vstack([leaving, arriving]), b_eq=np.concatenate(totals)
    )
    return np.asarray(plan.x).reshape(cost.shape)


def lineages(solutions: Sequence[Solution]) -> list[list[int]]:
    """Number the subcommunities so that those that match share a number."""
    latest: list[tuple[np.ndarray, np.ndarray]] = []  # each number's last abundance and centroid
    numbers = []
    for solution in solutions:
        number_of = {}
        if latest:
            abundance, centroid = map(np.array, zip(*latest))
            alike = similarity(Solution(abundance.T, centroid), solution)
            alike[alike < _LEAST_SIMILARITY] = 0
            matched = zip(*linear_sum_assignment(alike, maximize=True))
            number_of = {new: int(old) for old, new in matched if alike[old, new]}
        for row, member in enumerate(zip(solution.abundance.T, solution.centroid)):
            number = number_of.setdefault(row, len(latest))
            latest[number : number + 1] = [member]
        numbers.append([number_of[row] for row in range(len(solution.centroid))])
    return numbers

"""Line up the subcommunities of several models."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import sparse
from scipy.optimize import linear_sum_assignment, linprog
from scipy.spatial.distance import cdist

from ..results import Model, Solution

# Below this, two subcommunities are not given the same colour.
_LEAST_SIMILARITY = 0.5
# Two models of the same samples have some abundances that correlate better than this.
_RELATED = 0.5


def shared_samples(models: Sequence[Model]) -> set[str]:
    return set.intersection(*(set(model.sample_ids) for model in models))


def _are_strangers(first: Model, second: Model, samples: list[str]) -> bool:
    """Two studies may both call their samples S1, S2 and so on."""
    if first.sample_digests is None or second.sample_digests is None:
        return False
    if np.isin(first.sample_digests, second.sample_digests).any():
        return False
    # Another table of the same samples has other counts, but related abundances.
    one, other = (model.abundance.loc[samples] for model in (first, second))
    closest = pd.concat([other.corrwith(one[name]) for name in one]).max()
    return bool(closest < _RELATED)


def are_of_one_study(models: Sequence[Model]) -> bool:
    """Say whether the models can be compared sample by sample."""
    samples = sorted(shared_samples(models))
    if not samples or len(samples) < min(len(model.sample_ids) for model in models) / 2:
        return False
    return not any(_are_strangers(models[0], other, samples) for other in models[1:])


def on_common_ground(models: Sequence[Model]) -> tuple[list[str], list[Solution]]:
    """Give the samples that all the models have, and each model's solution for them."""
    shared = shared_samples(models)
    samples = [name for name in models[0].sample_ids if name in shared]
    features = sorted({name for model in models for name in model.feature_ids})
    solutions = []
    for model in models:
        abundance = model.abundance.loc[samples]
        centroid = pd.DataFrame(model.centroid_estimate.mean, columns=list(model.feature_ids))
        centroid = centroid.reindex(columns=features, fill_value=0.0)
        solutions.append(Solution(abundance.to_numpy(), centroid.to_numpy()))
    return samples, solutions


def _spread_over_samples(solution: Solution) -> np.ndarray:
    return np.asarray(solution.abundance / solution.abundance.sum(axis=0)).T


def similarity(first: Solution, second: Solution) -> np.ndarray:
    """Rate each pair from 0 to 1: half for composition, half for the samples that they occur in."""
    in_composition = cdist(first.centroid, second.centroid, "cityblock")
    in_samples = cdist(_spread_over_samples(first), _spread_over_samples(second), "cityblock")
    # Either distance is at most 2.
    return np.asarray(1 - (in_composition + in_samples) / 4)


def flows(first: Solution, second: Solution) -> np.ndarray:
    """Move one model's abundance to the other's, between the most similar subcommunities."""
    cost = 1 - similarity(first, second)
    rows, columns = cost.shape
    leaving = sparse.kron(sparse.eye(rows), np.ones((1, columns)))
    arriving = sparse.kron(np.ones((1, rows)), sparse.eye(columns))
    totals = [
        solution.abundance.sum(axis=0) / solution.abundance.sum() for solution in (first, second)
    ]
    plan = linprog(
        cost.ravel(), A_eq=sparse.vstack([leaving, arriving]), b_eq=np.concatenate(totals)
    )
    return np.asarray(plan.x).reshape(cost.shape)


class _Subcommunity(NamedTuple):
    abundance: np.ndarray  # samples
    centroid: np.ndarray  # features


def _matches(latest: dict[int, _Subcommunity], solution: Solution) -> dict[int, int]:
    """Give the lineage of each of the solution's rows that continues one."""
    if not latest:
        return {}
    abundance = np.array([subcommunity.abundance for subcommunity in latest.values()])
    centroid = np.array([subcommunity.centroid for subcommunity in latest.values()])
    alike = similarity(Solution(abundance.T, centroid), solution)
    alike[alike < _LEAST_SIMILARITY] = 0
    pairs = zip(*linear_sum_assignment(alike, maximize=True))
    return {row: int(lineage) for lineage, row in pairs if alike[lineage, row]}


def lineages(solutions: Sequence[Solution]) -> list[list[int]]:
    """Number the subcommunities so that those that match share a number."""
    latest: dict[int, _Subcommunity] = {}  # by lineage, in the order of their numbers
    by_solution = []
    for solution in solutions:
        matches = _matches(latest, solution)
        numbers = []
        for row, centroid in enumerate(solution.centroid):
            lineage = matches.get(row, len(latest))
            latest[lineage] = _Subcommunity(solution.abundance[:, row], centroid)
            numbers.append(lineage)
        by_solution.append(numbers)
    return by_solution

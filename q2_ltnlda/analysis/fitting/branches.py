"""Summarise the draws of every branch: each subcommunity, and then each merger."""

from functools import partial

import numpy as np

from ...core import Report, run_jobs
from ...results import Estimate, members_of
from ...sampler import Layout
from .chain import Chain
from .convergence import estimate


def _stacked(estimates: list[Estimate], axis: int) -> Estimate:
    by_field = zip(*(vars(each).values() for each in estimates))
    return Estimate(*(np.stack(field, axis=axis) for field in by_field))


def estimate_abundances(chains: list[Chain], members: np.ndarray, n_threads: int) -> Estimate:
    draws = np.array([chain.abundance for chain in chains])

    def job(own: np.ndarray, _: Report) -> Estimate:
        return estimate(np.minimum(draws[..., own].sum(axis=-1), 1))

    found = _stacked(run_jobs([partial(job, own) for own in members], n_threads), axis=1)
    # In single precision the shares do not quite add up.
    shares = found.mean[:, : members.shape[1]]
    found.mean[:] = shares / shares.sum(axis=1, keepdims=True) @ members.T
    return found


def estimate_centroids(
    chains: list[Chain], layout: Layout, mergers: np.ndarray, size: np.ndarray, n_threads: int
) -> Estimate:
    """A merger's centroid is the mean of its members', weighted by their ``size``.

    Its diagnostics, which cost the most, are those of the member that gives most of each feature.
    """
    k, weights = len(size), members_of(mergers) * size
    weights /= weights.sum(axis=1, keepdims=True)
    draws = np.empty((k, len(chains), len(chains[0].location), layout.counts.shape[1]), np.float32)

    def of_subcommunity(row: int, _: Report) -> Estimate:
        own = np.array([layout.centroid(chain.location[..., row]) for chain in chains])
        draws[row] = own
        return estimate(own)

    found = run_jobs([partial(of_subcommunity, row) for row in range(k)], n_threads)
    fitted = _stacked(found, axis=0)

    def of_merger(weight: np.ndarray, _: Report) -> Estimate:
        mixed = sum(np.float32(weight[row]) * draws[row] for row in np.flatnonzero(weight))
        lower, upper = np.quantile(mixed, [0.025, 0.975], axis=(0, 1)).astype(float)
        main = (weight[:, None] * fitted.mean).argmax(axis=0), np.arange(len(lower))
        return Estimate(weight @ fitted.mean, lower, upper, fitted.rhat[main], fitted.ess[main])

    found += run_jobs([partial(of_merger, weight) for weight in weights[k:]], n_threads)
    return _stacked(found, axis=0)

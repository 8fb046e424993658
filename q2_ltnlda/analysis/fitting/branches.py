"""Summarise the draws of every branch: each subcommunity, and then each merger."""

from functools import partial

import numpy as np

from ...core import Report, run_jobs
from ...results import Estimate, members_of
from ...sampler import Layout
from .chain import Chain
from .convergence import INTERVAL_QUANTILES, estimate


def _stacked(estimates: list[Estimate], axis: int) -> Estimate:
    by_field = zip(*(vars(branch).values() for branch in estimates))
    return Estimate(*(np.stack(field, axis=axis) for field in by_field))


def estimate_abundances(chains: list[Chain], members: np.ndarray, n_threads: int) -> Estimate:
    """Give samples by branches. Each row of ``members`` marks a branch's subcommunities."""
    draws = np.array([chain.abundance for chain in chains])

    def of_branch(is_member: np.ndarray, _: Report) -> Estimate:
        return estimate(np.minimum(draws[..., is_member].sum(axis=-1), 1))

    jobs = [partial(of_branch, is_member) for is_member in members]
    abundance = _stacked(run_jobs(jobs, n_threads), axis=1)
    # In single precision the shares do not quite add up.
    k = members.shape[1]
    shares = abundance.mean[:, :k]
    abundance.mean[:] = shares / shares.sum(axis=1, keepdims=True) @ members.T
    return abundance


def estimate_centroids(
    chains: list[Chain], layout: Layout, mergers: np.ndarray, size: np.ndarray, n_threads: int
) -> Estimate:
    """A merger's centroid is the mean of its members', weighted by their ``size``.

    Its diagnostics, which cost the most, are those of the member that gives most of each feature.
    """
    k = len(size)
    features = layout.counts.shape[1]
    weights = members_of(mergers) * size
    weights /= weights.sum(axis=1, keepdims=True)
    draws = np.empty((k, len(chains), len(chains[0].location), features), np.float32)

    def of_subcommunity(row: int, _: Report) -> Estimate:
        centroids = np.array([layout.centroid(chain.location[..., row]) for chain in chains])
        draws[row] = centroids
        return estimate(centroids)

    of_subcommunities = run_jobs([partial(of_subcommunity, row) for row in range(k)], n_threads)
    fitted = _stacked(of_subcommunities, axis=0)

    def of_merger(weight: np.ndarray, _: Report) -> Estimate:
        mixed = sum(np.float32(weight[row]) * draws[row] for row in np.flatnonzero(weight))
        lower, upper = np.quantile(mixed, INTERVAL_QUANTILES, axis=(0, 1)).astype(float)
        main_member = (weight[:, None] * fitted.mean).argmax(axis=0)
        feature = np.arange(features)
        return Estimate(
            mean=weight @ fitted.mean,
            lower=lower,
            upper=upper,
            rhat=fitted.rhat[main_member, feature],
            ess=fitted.ess[main_member, feature],
        )

    of_mergers = run_jobs([partial(of_merger, weight) for weight in weights[k:]], n_threads)
    return _stacked(of_subcommunities + of_mergers, axis=0)

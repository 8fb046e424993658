"""How many reads' worth of evidence a sample gives, judged by how badly the table is fitted.

A generous mixture is fitted to the clades that the model holds steady. What it leaves
unexplained, beyond the noise of the reads, is as large as the noise of some smaller number of
reads. That number is the limit.
"""

from __future__ import annotations

from functools import cache

import numpy as np
from scipy import optimize, sparse, special

from ...core import DEFAULT_C, Notice, add_up
from ...data import ASSUMED_DEPTH, Study, as_shares, reads_by_sample
from ...sampler import climbed, descend, leading_clades

# A sample is worth at least this many reads, below which the priors would decide the result.
LEAST_EFFECTIVE_READS = 400
# About the most subcommunities that a cohort supports.
_GENEROUS_K = 12
# With less, a generous mixture fits any table, so there is nothing to judge by.
_LEAST_SAMPLES, _LEAST_CLADES = 12, 8
_MOST_SAMPLES, _LOOKS, _STEPS = 200, 5, 100


def _fitted_shares(counts: sparse.csr_matrix, k: int) -> np.ndarray:
    """Every sample has the median depth here, so that the priors add no misfit of their own."""
    even = (as_shares(counts) * np.median(reads_by_sample(counts))).astype(np.float32)
    # The limit belongs to the table, so it does not follow the user's seed.
    fit = climbed(even, next(descend(even, k, k, np.random.default_rng(0))), _STEPS)
    return np.asarray(fit.abundance.astype(float) @ fit.composition.T + 1e-12)


@cache
def _poisson_deviances() -> tuple[np.ndarray, np.ndarray]:
    """Tabulate the logarithm of a Poisson count's mean, and its expected deviance."""
    mean, count = np.logspace(-8, 2, 200), np.arange(250)[:, None]
    chance = np.exp(count * np.log(mean) - mean - special.gammaln(count + 1))
    return np.log(mean), 2 * (chance * special.kl_div(count, mean)).sum(axis=0)


def _noise(fitted: np.ndarray, reads: np.ndarray | float) -> np.ndarray:
    """Give the deviance per read that each sample would have if the fit were the truth."""
    deviance = np.interp(np.log(fitted.T * reads), *_poisson_deviances(), left=0)
    return np.asarray(deviance.sum(axis=0) / reads)


def called_for(study: Study, c: int = DEFAULT_C) -> float | None:
    """Give the limit that a study in content order calls for, or None where the model fits it."""
    order = np.arange(len(study.sample_ids))
    # One draw of samples can be off by a factor of two, so a larger study gets the median of some.
    looks = 1 if len(order) <= _MOST_SAMPLES else _LOOKS
    starts = np.arange(looks) * len(order) // looks
    limits = (_limit_for(study, np.roll(order, -start)[:_MOST_SAMPLES], c) for start in starts)
    return sorted(limits, key=lambda limit: limit or np.inf)[looks // 2]


def _limit_for(study: Study, rows: np.ndarray, c: int) -> float | None:
    clades = add_up(study.counts[rows], leading_clades(study.counts[rows], study.tree, c).column)
    clades = clades[:, clades.getnnz(axis=0) > 0]
    if clades.shape[0] < _LEAST_SAMPLES or clades.shape[1] < _LEAST_CLADES:
        return None
    reads, shares = reads_by_sample(clades), as_shares(clades).toarray()
    fitted = _fitted_shares(clades, min(_GENEROUS_K, len(reads) // 3, clades.shape[1] // 2))
    misfit = np.median(2 * special.kl_div(shares, fitted).sum(axis=1) - _noise(fitted, reads))

    def beyond_misfit(log_reads: float) -> float:
        return float(np.median(_noise(fitted, np.exp(log_reads))) - misfit)

    # A limit that would not halve the typical sample's weight is not worth having.
    least, most = np.log([LEAST_EFFECTIVE_READS, np.median(reads) / 2])
    if most <= least or beyond_misfit(most) >= 0:
        return None
    if beyond_misfit(least) <= 0:
        return float(LEAST_EFFECTIVE_READS)
    return float(f"{np.exp(optimize.brentq(beyond_misfit, least, most, xtol=1e-3)):.2g}")


def about_misfit(study: Study, limit: float | None) -> list[Notice]:
    """Warn, for a fit that asks for no limit, if the table calls for this one."""
    depth = np.median(reads_by_sample(study.counts)) if study.has_depth else ASSUMED_DEPTH
    if limit is None or (not study.has_depth and limit > depth / 2):
        return []
    message = (
        "Use the action analyze, or set effective_reads to auto: these samples differ far more "
        f"than the model allows. A typical one has {depth:,.0f} reads, but they are worth about "
        f"{limit:,.0f}. Counting them all can give wrong subcommunities, with intervals that are "
        "too narrow."
    )
    return [Notice("reads-overweighted", message)]

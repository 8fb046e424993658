"""How many reads' worth of evidence a sample gives, judged by how badly the table is fitted.

A generous mixture is fitted to the clades that the model holds steady. What it leaves
unexplained, beyond the noise of the reads, is as large as the noise of some smaller number of
reads. That number is the limit.
"""

from __future__ import annotations

from functools import cache
from typing import NamedTuple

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
_LEAST_SAMPLES = 12
_LEAST_CLADES = 8
# The fitted shares are dense, so one look at a study takes only so many samples.
_MOST_SAMPLES = 200
# One look can be off by a factor of two, so a larger study gets the median of some.
_LOOKS = 5
_CLIMBING_STEPS = 100
# Keeps the logarithm of a fitted share finite.
_LEAST_SHARE = 1e-12
# On the logarithm of the limit, which is then rounded to two digits.
_ROOT_TOLERANCE = 1e-3


class _PoissonDeviances(NamedTuple):
    log_mean: np.ndarray
    expected_deviance: np.ndarray


def _fitted_shares(counts: sparse.csr_matrix, k: int) -> np.ndarray:
    """Every sample has the median depth here, so that the priors add no misfit of their own."""
    even = (as_shares(counts) * np.median(reads_by_sample(counts))).astype(np.float32)
    # The limit belongs to the table, so it does not follow the user's seed.
    start = next(descend(even, k, k, np.random.default_rng(0)))
    fit = climbed(even, start, _CLIMBING_STEPS)
    return np.asarray(fit.abundance.astype(float) @ fit.composition.T + _LEAST_SHARE)


@cache
def _poisson_deviances() -> _PoissonDeviances:
    """Tabulate a Poisson count's expected deviance, up to a mean at which it has levelled off."""
    mean = np.logspace(-8, 2, 200)
    count = np.arange(250)[:, None]
    chance = np.exp(count * np.log(mean) - mean - special.gammaln(count + 1))
    return _PoissonDeviances(np.log(mean), 2 * (chance * special.kl_div(count, mean)).sum(axis=0))


def _noise(fitted: np.ndarray, reads: np.ndarray | float) -> np.ndarray:
    """Give the deviance per read that each sample would have if the fit were the truth."""
    table = _poisson_deviances()
    deviance = np.interp(np.log(fitted.T * reads), table.log_mean, table.expected_deviance, left=0)
    return np.asarray(deviance.sum(axis=0) / reads)


def called_for(study: Study, c: int = DEFAULT_C) -> float | None:
    """Give the limit that a study in content order calls for, or None where the model fits it."""
    rows = np.arange(len(study.sample_ids))
    looks = 1 if len(rows) <= _MOST_SAMPLES else _LOOKS
    starts = np.arange(looks) * len(rows) // looks
    limits = [_limit_for(study, np.roll(rows, -start)[:_MOST_SAMPLES], c) for start in starts]
    limits.sort(key=lambda limit: np.inf if limit is None else limit)
    return limits[looks // 2]


def _limit_for(study: Study, rows: np.ndarray, c: int) -> float | None:
    counts = study.counts[rows]
    by_clade = add_up(counts, leading_clades(counts, study.tree, c).column)
    by_clade = by_clade[:, by_clade.getnnz(axis=0) > 0]
    samples, clades = by_clade.shape
    if samples < _LEAST_SAMPLES or clades < _LEAST_CLADES:
        return None
    reads = reads_by_sample(by_clade)
    shares = as_shares(by_clade).toarray()
    fitted = _fitted_shares(by_clade, k=min(_GENEROUS_K, samples // 3, clades // 2))
    deviance = 2 * special.kl_div(shares, fitted).sum(axis=1)
    misfit = np.median(deviance - _noise(fitted, reads))

    def beyond_misfit(log_reads: float) -> float:
        return float(np.median(_noise(fitted, np.exp(log_reads))) - misfit)

    # A limit that would not halve the typical sample's weight is not worth having.
    log_least, log_most = np.log([LEAST_EFFECTIVE_READS, np.median(reads) / 2])
    if log_most <= log_least or beyond_misfit(log_most) >= 0:
        return None
    if beyond_misfit(log_least) <= 0:
        return float(LEAST_EFFECTIVE_READS)
    log_limit = optimize.brentq(beyond_misfit, log_least, log_most, xtol=_ROOT_TOLERANCE)
    return float(f"{np.exp(log_limit):.2g}")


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

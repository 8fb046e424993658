"""Signs, in the counts alone, that samples are not of separate subjects."""

from __future__ import annotations

import numpy as np
from scipy import linalg, sparse

from ...core import Notice
from .weighing import as_shares, mean_shares, reads_by_sample

# Every pair of samples is compared, so no more than these are looked at, in their leading features.
_MOST_SAMPLES = 1000
_MOST_FEATURES = 4000
_TINY = 1e-12

# Samples are scaled to these reads, so that depth does not make them alike.
_DEPTH_FOR_TWINS = 2000
# Fewer samples leave too little to compare, once their main patterns are taken out.
_LEAST_SAMPLES_FOR_TWINS = 16
# The main patterns, which unrelated samples share too: one for every few samples, up to a limit.
_SAMPLES_FOR_A_PATTERN = 8
_MOST_PATTERNS = 10
# Real cohorts give up to 0.11 with one sample a subject, and from 0.13 with four.
_TWIN_EXCESS = 0.15

# Copies are told by their commoner features, in which the noise of the reads is small.
_DEPTH_FOR_COPIES = 200
_LEAST_SAMPLES_FOR_COPIES = 8
# A copy's squared distance, over that of a stranger. A second PCR gives about 0.02.
_NEAR_COPY = 0.05
# Strangers that one or two taxa fill are that alike too: 41% of a vaginal cohort, but at most 9% of
# any cohort's diverse samples. Diversity is the inverse Simpson index.
_LEAST_DIVERSITY = 4
_MOST_WITH_COPY = 0.6
_MOST_DIVERSE_WITH_COPY = 0.15


def _twin_excess(shares: np.ndarray) -> float:
    """Measure how far a sample's likest other outdoes its least like, beyond the main patterns.

    What is left of independent samples correlates as often negatively as positively.
    """
    logs = np.log1p(_DEPTH_FOR_TWINS * shares[:, np.count_nonzero(shares, axis=0) > 1])
    logs -= logs.mean(axis=0)
    products = (logs @ logs.T).astype(float)
    samples = len(products)
    patterns = min(_MOST_PATTERNS, samples // _SAMPLES_FOR_A_PATTERN)
    variances, axes = linalg.eigh(products, subset_by_index=(samples - patterns, samples - 1))
    products -= (axes * variances) @ axes.T
    spread = np.sqrt(products.diagonal().clip(_TINY))
    correlation = products / np.outer(spread, spread)
    np.fill_diagonal(correlation, 0)
    return float(np.median(correlation.max(axis=1) + correlation.min(axis=1)))


def _has_copy(shares: np.ndarray, reads: np.ndarray) -> np.ndarray:
    """Mark the samples that differ from another by little more than the noise of their reads."""
    logs = np.log1p(_DEPTH_FOR_COPIES * shares)
    slope = _DEPTH_FOR_COPIES / (1 + _DEPTH_FOR_COPIES * shares)
    noise = (slope**2 * shares * (1 - shares)).sum(axis=1) / reads
    products = logs @ logs.T
    beyond_noise = products.diagonal() - noise
    distance = beyond_noise[:, None] + beyond_noise - 2 * products
    np.fill_diagonal(distance, np.inf)
    distance.sort(axis=1)
    # With four subjects or more, the sample a third of the way along is a stranger's.
    to_stranger = distance[:, len(distance) // 3]
    return np.asarray((distance[:, 0] < _NEAR_COPY * to_stranger) & (to_stranger > noise))


def _are_copies(shares: np.ndarray, reads: np.ndarray) -> bool:
    has_copy = _has_copy(shares, reads)
    is_diverse = (shares**2).sum(axis=1) <= 1 / _LEAST_DIVERSITY
    if has_copy.mean() > _MOST_WITH_COPY:
        return True
    return bool((has_copy & is_diverse).mean() > _MOST_DIVERSE_WITH_COPY)


def about_repeated_measures(counts: sparse.csr_matrix) -> list[Notice]:
    """Warn, for samples with no groups, if many of them have a copy, or most a near twin."""
    counts = counts[:_MOST_SAMPLES]
    samples = counts.shape[0]
    leading = np.argsort(-mean_shares(counts), kind="stable")[:_MOST_FEATURES]
    shares = as_shares(counts)[:, leading].astype(np.float32).toarray()
    if samples >= _LEAST_SAMPLES_FOR_COPIES and _are_copies(shares, reads_by_sample(counts)):
        sign = "technical replicates or repeated measures, since many are near-copies of another"
    elif samples >= _LEAST_SAMPLES_FOR_TWINS and _twin_excess(shares) >= _TWIN_EXCESS:
        sign = "repeated measures, since most have a near twin"
    else:
        return []
    message = (
        "Give the column of subjects as groups (--m-groups-file and --m-groups-column): the "
        f"samples look like {sign}. A subject that is in both halves of the study makes its own "
        "peculiarities seem to replicate."
    )
    return [Notice("repeated-measures", message)]

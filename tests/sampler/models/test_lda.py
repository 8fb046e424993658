"""The baseline's sampler against its posterior, found by listing every allocation."""

from itertools import product

import numpy as np
import pytest
from scipy import sparse
from scipy.special import gammaln, softmax

from q2_ltnlda import Priors
from q2_ltnlda.sampler.kernels.layout import Layout
from q2_ltnlda.sampler.models.lda import CONCENTRATION, LDASampler

COUNTS, ALPHA = np.array([[4, 1, 0], [0, 2, 3]]), 0.4


def exact_overlap():
    """The posterior mean of the dot product of the two samples' abundances."""
    reads = np.array([cell for cell, count in np.ndenumerate(COUNTS) for _ in range(count)])
    log_weights, overlaps = [], []
    for z in product(range(2), repeat=len(reads)):
        assigned = np.zeros((2, 3, 2))
        np.add.at(assigned, (*reads.T, z), 1)
        by_sample, by_feature = assigned.sum(axis=1) + ALPHA, assigned.sum(axis=0) + CONCENTRATION
        log_weights.append(
            gammaln(by_sample).sum() + gammaln(by_feature).sum() - gammaln(by_feature.sum(0)).sum()
        )
        first, second = by_sample / by_sample.sum(axis=1, keepdims=True)
        overlaps.append(first @ second)
    return softmax(log_weights) @ overlaps


@pytest.mark.parametrize(("alpha", "is_right"), [(ALPHA, True), (2 * ALPHA, False)])
def test_against_the_exact_posterior(alpha, is_right):
    sampler = LDASampler(
        Layout(sparse.csr_matrix(COUNTS)), 2, Priors(alpha), np.random.default_rng(1)
    )
    overlaps = []
    for _ in range(8000):
        sampler.sweep()
        overlaps.append(np.dot(*sampler.abundance))
    batches = np.reshape(overlaps, (40, -1)).mean(axis=1)
    assert (abs(batches.mean() - exact_overlap()) < 4 * batches.std() / np.sqrt(40)) == is_right

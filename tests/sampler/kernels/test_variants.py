"""The kernels that score hidden genera, beside the plain ways to the same numbers."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import array_shapes, arrays
from scipy import sparse, stats

from q2_ltnlda.analysis.replication.cohesion import standardised_ranks
from q2_ltnlda.sampler.search.quick import abundance_under, abundances_under


@pytest.mark.parametrize(("variants", "k"), [(1, 1), (3, 5), (8, 19)])
def test_each_variant_has_the_abundances_that_it_would_have_alone(variants, k):
    rng = np.random.default_rng(1)
    counts = rng.poisson(rng.gamma(0.3, 20, (30, 41))) * (np.arange(30) != 4)[:, None]
    compositions = rng.dirichlet([0.5] * 41, (variants, k)).swapaxes(1, 2)
    weights = rng.integers(3, size=(variants, 41))
    found = abundances_under(compositions, weights, sparse.csr_matrix(counts, dtype=np.float32))
    assert len(found) == variants
    for abundance, composition, weight in zip(found, compositions, weights):
        alone = abundance_under(composition, sparse.csr_matrix(counts * weight, dtype=np.float32))
        np.testing.assert_allclose(abundance, alone, atol=1e-4)


@given(arrays(int, array_shapes(min_dims=2, max_dims=2, max_side=20), elements=st.integers(-3, 3)))
def test_ranks_are_scipys_with_ties(values):
    centred = stats.rankdata(values, axis=0) - (len(values) + 1) / 2
    expected = centred / (centred.std(axis=0) + 1e-9)
    np.testing.assert_allclose(standardised_ranks(values), expected, atol=1e-5)

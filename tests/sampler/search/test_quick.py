import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from scipy import sparse

from q2_ltnlda import matched_distance
from q2_ltnlda.core.settings import ABUNDANCE_PRIOR
from q2_ltnlda.core.tree import branch_totals, clade_numbers
from q2_ltnlda.data.inputs.phylogeny import random_tree
from q2_ltnlda.data.inputs.study import Study
from q2_ltnlda.sampler.search import quick
from q2_ltnlda.sampler.search.clades import leading_clades

tables = arrays(int, (6, 9), elements=st.integers(0, 10**6)).map(
    lambda it: it + np.eye(6, 9, 0, int)
)


def mixture(k):
    rng = np.random.default_rng(k)
    shares = rng.dirichlet(np.full(k, 0.1), 200)
    counts = [rng.multinomial(1000, row) for row in shares @ rng.dirichlet(np.full(80, 0.05), k)]
    return sparse.csr_matrix(counts, dtype=np.float32), shares


@pytest.mark.parametrize("k", [3, 16, 19])
def test_a_quick_fit_finds_the_truth_at_a_fixed_point_of_plain_em(k):
    counts, truth = mixture(k)
    fit = quick.best_quick_fit(counts, k, 8, np.random.default_rng(1), lambda _: None)
    assert matched_distance(fit.abundance, truth) < 0.06
    ratio = counts.toarray() / (fit.abundance @ fit.composition.T)
    reads = fit.abundance * (ratio @ fit.composition) + ABUNDANCE_PRIOR
    np.testing.assert_allclose(reads / reads.sum(axis=1, keepdims=True), fit.abundance, atol=1e-3)
    reads = fit.composition * (ratio.T @ fit.abundance) + 15 / 80
    np.testing.assert_allclose(reads / reads.sum(axis=0), fit.composition, atol=1e-3)


@pytest.mark.parametrize(("samples", "k"), [(1, 1), (7, 3), (200, 19)])
@pytest.mark.parametrize("priors", [(0.15, 15), (0.15, None), (None, 15)])
def test_a_climb_is_the_same_with_the_zeros_and_without(samples, k, priors, monkeypatch):
    counts = mixture(k)[0][:samples, :75]
    rng = np.random.default_rng(1)
    start = quick.QuickFit(rng.dirichlet(np.ones(k), samples), rng.dirichlet(np.ones(75), k).T)
    fits = []
    for is_dense in (False, True):
        monkeypatch.setattr(quick, "is_quicker_dense", lambda *_, answer=is_dense: answer)
        fits.append(quick.climbed(counts, start, 6, *priors))
    for sparse_factor, dense_factor in zip(*fits):
        np.testing.assert_allclose(dense_factor, sparse_factor, rtol=1e-3)


def test_merging_down_reaches_the_truth_and_merging_the_least_alike_does_not(monkeypatch):
    def distance():
        (fit,) = quick.descend(counts, 8, 8, np.random.default_rng(1))
        return matched_distance(fit.abundance, truth)

    (counts, truth), pairs = mixture(8), quick.pairs_by_cost
    monkeypatch.setattr(quick, "_STEPS_AFTER_MERGING", 3)
    right = distance()
    monkeypatch.setattr(quick, "pairs_by_cost", lambda *given: pairs(*given)[::-1])
    assert right < 0.05 < distance()


@given(tables, st.integers(1, 10), st.integers(0, 99))
def test_clades_keep_each_samples_shares(counts, c, seed):
    tree = random_tree(9, np.random.default_rng(seed))
    clades, clade = leading_clades(sparse.csr_matrix(counts), tree, c), clade_numbers(tree, c)
    assert np.bincount(clade).max() < max(c, 2) and clade.max() == tree.is_upper(c).sum()
    shares = counts / counts.sum(axis=1, keepdims=True) @ np.eye(clade.max() + 1)[clade]
    reads = np.minimum(counts.sum(axis=1, keepdims=True), 1000)
    np.testing.assert_allclose(clades.counts.toarray() / reads, shares, atol=1.1e-3)


@given(tables, st.integers(0, 99))
def test_a_branch_holds_its_leaves(counts, seed):
    tree = random_tree(9, np.random.default_rng(seed))
    under = [
        counts[:, at:][:, :size].sum(axis=1) for at, size in zip(tree.first_leaf, tree.clade_size)
    ]
    np.testing.assert_array_equal(branch_totals(tree, counts), np.c_[np.transpose(under), counts])


@given(tables, st.permutations(range(6)))
def test_the_order_by_content_forgets_the_order_given(counts, order):
    studies = (
        Study(sparse.csr_matrix(it), tuple("abcdef"), (), None, (), (), ())
        for it in (counts, counts[order])
    )
    first, second = (each.in_content_order().counts.toarray() for each in studies)
    np.testing.assert_array_equal(first, second)

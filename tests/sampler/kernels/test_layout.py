"""The sparse passes against dense arithmetic, on any tree and table."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse

from q2_ltnlda import Priors
from q2_ltnlda.data.inputs.phylogeny import random_tree
from q2_ltnlda.sampler.kernels.layout import TreeLayout
from q2_ltnlda.sampler.kernels.sweep import Step
from q2_ltnlda.sampler.kernels.tallies import add_branch_shares
from q2_ltnlda.sampler.models.diagonal import DiagonalSampler


@st.composite
def samplers(draw):
    rng = np.random.default_rng(draw(st.integers(0, 2**32)))
    samples, features = draw(st.sampled_from([1, 3, 40, 301])), draw(st.integers(2, 60))
    counts = rng.integers(1, 500, (samples, features))
    counts *= rng.random(counts.shape) < draw(st.sampled_from([0.05, 0.5, 1]))
    counts[np.arange(samples), rng.integers(features, size=samples)] += 1
    layout = TreeLayout(sparse.csr_matrix(counts), random_tree(features, rng))
    sampler = DiagonalSampler(layout, draw(st.sampled_from([1, 2, 5, 8, 9, 17])), 4, Priors(), rng)
    sampler.sweep(2)
    return sampler


def sum_under_nodes(by_leaf, tree):
    """Give the totals of every node, then of every leaf."""
    spans = zip(tree.first_leaf, tree.clade_size)
    totals = [by_leaf[..., first : first + size].sum(axis=-1) for first, size in spans]
    return np.concatenate([np.stack(totals, axis=-1), by_leaf], axis=-1)


@given(samplers())
def test_reads_are_conserved_and_counted_at_touched_nodes_only(sampler):
    layout, k = sampler.layout, sampler.k
    sampler.run([Step.ALLOCATE_READS, Step.LEAVE_READS])
    dense = np.zeros((layout.n_samples, k, len(layout.tree.leaves)))
    allocated = sampler.mixture.cell_reads[: layout.counts.nnz, :k]
    dense[layout.cells.sample, :, layout.cells.feature] = allocated
    assert allocated.min() >= 0
    np.testing.assert_array_equal(dense.sum(axis=1), layout.counts.toarray())
    np.testing.assert_array_equal(sampler.mixture.sample_reads[: len(dense), :k], dense.sum(axis=2))

    under, real = sum_under_nodes(dense, layout.tree), layout.pairs.sample >= 0
    sample, node = layout.pairs.sample[real], layout.pairs.node[real]
    assert real.sum() == np.count_nonzero(under.sum(axis=1)[:, : layout.tree.n_nodes])
    left, right = (under[sample, :, child[node]] for child in (layout.tree.left, layout.tree.right))
    np.testing.assert_array_equal(sampler.effects.weight[real], left + right)
    np.testing.assert_array_equal(sampler.effects.pull[real], (left - right) / 2)


@given(samplers())
def test_shares_are_products_along_the_tree(sampler):
    layout, tree, real = sampler.layout, sampler.layout.tree, sampler.layout.pairs.sample >= 0
    sample, node = layout.pairs.sample[real], layout.pairs.node[real]
    log_odds = np.zeros((layout.n_samples, sampler.k, tree.n_nodes))
    log_odds[sample, :, node] = sampler.effects.log_odds[real]
    shares = tree.composition(log_odds)
    mixed = np.einsum("dk,dkv->dv", sampler.abundance, shares)
    expected = np.log(mixed[layout.cells.sample, layout.cells.feature])
    np.testing.assert_allclose(sampler.cell_log_probability(), expected, atol=2e-5)

    tally = np.zeros((2, *sampler.effects.log_odds.shape), dtype=np.float32)
    add_branch_shares(layout.pairs, sampler.effects.log_odds, sampler.scratch, tally)
    under = sum_under_nodes(shares, tree)
    for side, child in zip(tally, (tree.left, tree.right)):
        np.testing.assert_allclose(side[real], under[sample, :, child[node]], rtol=1e-4)

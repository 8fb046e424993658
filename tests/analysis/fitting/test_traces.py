import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from scipy import sparse

from q2_ltnlda import fit_ltnlda, matched_distance
from q2_ltnlda.data import without_traces
from q2_ltnlda.data.inputs import weighing

from ...people import people


@given(arrays(float, (5, 12), elements=st.floats(0.001, 1000)), st.floats(0.001, 0.05))
def test_rounding_traces_keeps_every_clade_within_a_trace(counts, trace_share):
    rounded = without_traces(sparse.csr_matrix(counts), trace_share).toarray()
    depth = counts.sum(axis=1, keepdims=True)
    assert (np.abs((rounded - counts).cumsum(axis=1)) / depth <= trace_share * 1.001).all()
    assert (
        rounded[rounded > 0] >= (trace_share * 0.999 * depth * (rounded > 0))[rounded > 0]
    ).all()


def test_a_fit_that_learns_without_traces_still_describes_the_whole_table(monkeypatch):
    table, tree, _, _ = people()
    settings = {"effective_reads": 400, "random_seed": 1}
    whole = fit_ltnlda(table, tree, 3, **settings)
    monkeypatch.setattr(weighing, "_CELLS_TO_LEARN_FROM", 100)
    rounded = fit_ltnlda(table, tree, 3, **settings)
    assert 0 < matched_distance(rounded.abundance, whole.abundance) < 0.03
    assert rounded.learning_samples is None
    average = table.div(table.sum(axis=1), axis=0).mean()
    added_up = rounded.abundance.mean() @ rounded.composition
    assert added_up.to_numpy() == pytest.approx(average[added_up.index].to_numpy(), abs=1e-3)

"""A sample's subcommunities add up to the sample."""

from dataclasses import replace

import numpy as np
import pytest

from q2_ltnlda import Schedule, coarsen, fit_ltnlda

from ...genera import genera_study

TABLE, TREE, TAXONOMY, _ = genera_study(40)
SHARES = TABLE.div(TABLE.sum(axis=1), axis=0)


@pytest.fixture(scope="module")
def model():
    return fit_ltnlda(
        TABLE[::-1], TREE, 3, "auto", taxonomy=TAXONOMY, effective_reads=400, random_seed=1
    )


def added_up(model):
    parts = (
        model.sample_compositions(name).mul(it, axis=0) for name, it in model.abundance.items()
    )
    return sum(parts).loc[TABLE.index]


def furthest(model):
    return (added_up(model) - SHARES).abs().sum(axis=1).max() / 2


def test_the_parts_are_the_samples_own_reads_where_the_posterior_means_are_not(model):
    assert furthest(model) < 0.005 and furthest(coarsen(model, 2)) < 0.005
    assert (added_up(model) > 0).equals(TABLE > 0)
    assert furthest(replace(model, counts=None)) > 0.1


def test_a_feature_goes_to_its_own_subcommunity(model):
    """Each of the first six features is in the first true subcommunity alone."""
    home = model.composition.iloc[:, :6].sum(axis=1).idxmax()
    part = model.sample_compositions(home).mul(model.abundance[home], axis=0)
    assert part.iloc[:, :6].sum().sum() > 0.97 * SHARES.iloc[:, :6].sum().sum()


def test_the_papers_posterior_keeps_its_centroids_and_no_counts(model):
    papers = fit_ltnlda(TABLE, TREE, 3, schedule=Schedule(20, 10, 1, 1, 1), random_seed=1)
    fitted = papers.sample_compositions(1)[list(papers.feature_ids)]
    assert papers.counts is None and (fitted > 0).all(axis=None)
    centroid = papers.composition[list(papers.feature_ids)]
    np.testing.assert_array_equal(centroid, papers.centroid_estimate.mean)
    assert model.composition.equals(model.average_composition)

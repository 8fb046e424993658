import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from scipy import sparse

from q2_ltnlda import (
    InputError,
    LTNLDAWarning,
    Priors,
    Schedule,
    fit_lda,
    fit_ltnlda,
    matched_distance,
    perplexity,
    predict,
    simulate,
)
from q2_ltnlda.data.inputs.weighing import weigh
from q2_ltnlda.results.labels import match_abundances

from ..people import people

TABLE, TREE, TRUTH, _ = people()
SHORT = {"schedule": Schedule(240, 40, 12, 2, 4), "random_seed": 1}
TINY = {"schedule": Schedule(10, 5, 2, 1, 2), "random_seed": 1}


def codes(model):
    return [notice.code for notice in model.notices]


@pytest.fixture(scope="module")
def limited():
    return fit_ltnlda(TABLE, TREE, 3, effective_reads="auto", **SHORT)


@given(arrays(int, (4, 7), elements=st.integers(0, 10**9)), st.floats(1, 1e6))
def test_weighing_keeps_every_cell_and_rounding_every_clade(counts, limit):
    weighted = weigh(sparse.csr_matrix(counts), limit).toarray()
    np.testing.assert_array_equal(weighted > 0, counts > 0)
    np.testing.assert_allclose(weighted.sum(axis=1), np.minimum(counts.sum(axis=1), limit))
    rounded = weigh(sparse.csr_matrix(counts), limit, "block").toarray()
    assert abs((rounded - weighted).cumsum(axis=1)).max() <= 0.5 + 1e-6


def test_a_limit_makes_the_intervals_cover_far_more(limited):
    def coverage(model):
        found = model.abundance_estimate
        truth = TRUTH[:, match_abundances(found.mean, TRUTH)]
        return np.mean((found.lower <= truth) & (truth <= found.upper))

    with pytest.warns(LTNLDAWarning, match="Use the action analyze"):
        unlimited = fit_ltnlda(TABLE, TREE, 3, **SHORT)
    assert unlimited.settings.effective_reads is None
    assert 150 <= limited.settings.effective_reads < 2000
    assert "reads-overweighted" not in codes(limited)
    assert coverage(limited) > 3 * coverage(unlimited)
    assert matched_distance(limited.abundance, TRUTH) < 0.1


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_auto_sets_no_limit_where_the_model_fits(seed):
    study = simulate(4, random_seed=seed)
    auto, plain = (
        fit_ltnlda(study.table, study.tree, 4, effective_reads=limit, **TINY)
        for limit in ("auto", "all")
    )
    assert auto.settings.effective_reads is None and auto.abundance.equals(plain.abundance)
    assert "reads-overweighted" not in codes(plain)


def test_the_worse_the_fit_the_lower_the_limit():
    fits = [fit_ltnlda(*people(noise=s)[:2], 2, effective_reads="auto", **TINY) for s in (0.3, 0.6)]
    assert fits[0].settings.effective_reads > 2 * fits[1].settings.effective_reads


def test_predict_honours_the_limit_so_that_more_reads_change_nothing(limited):
    found, deeper = (predict(TABLE[:9] * times, limited, random_seed=1) for times in (1, 64))
    pd.testing.assert_frame_equal(found, deeper)
    assert matched_distance(found, limited.abundance[:9]) < 0.03


def test_a_rare_feature_keeps_its_share():
    table = TABLE.assign(**{TABLE.columns[0]: 2})
    model = fit_ltnlda(table, TREE, 1, effective_reads=100, **TINY)
    shares = table.div(table.sum(axis=1), axis=0).mean()
    np.testing.assert_allclose(model.average_composition.iloc[0], shares, rtol=1e-3)


@pytest.mark.parametrize("kind", ["diagonal", "none", "block", "dirichlet-tree", "lda"])
def test_every_model_takes_a_limit_whatever_the_threads(kind):
    def fit(**settings):
        if kind == "lda":
            return fit_lda(TABLE, 3, **settings)
        return fit_ltnlda(TABLE, TREE, 3, heterogeneity=kind, **settings)

    settings = {"effective_reads": 300, "schedule": Schedule(100, 10, 6, 2, 4), "random_seed": 1}
    model = fit(**settings)
    assert model.abundance.equals(fit(**settings, n_threads=3).abundance)
    assert matched_distance(model.abundance, TRUTH) < 0.15
    assert ("rounded-weights" in codes(model)) == (kind in ("block", "dirichlet-tree"))
    fitted = np.exp(-model.sample_log_likelihood.sum() / model.sample_reads.sum())
    assert perplexity(TABLE, model, **TINY).overall == pytest.approx(fitted, rel=0.15)


@pytest.mark.parametrize("value", [0, 0.5, -3, np.nan, np.inf, True, "none", None])
def test_a_bad_limit_is_named(value):
    with pytest.raises(InputError, match="Set effective_reads"):
        fit_lda(TABLE, 2, effective_reads=value)


def test_the_average_is_what_a_subcommunity_holds_and_the_centroid_is_not():
    study = simulate(2, 30, samples=40, reads=2000, random_seed=3)
    model = fit_ltnlda(study.table, study.tree, 2, 30, **SHORT)
    pooled = model.abundance.mean() @ model.average_composition
    np.testing.assert_allclose(pooled, study.table.sum() / 80_000, atol=2e-3)
    off_centre = model.abundance.mean() @ model.composition - pooled
    assert off_centre.abs().sum() > 0.05


@pytest.mark.parametrize(
    ("given", "limit", "used"),
    [
        (None, "all", Priors()),
        (None, 200, Priors(alpha=0.5, mean_variance=4)),
        ({"alpha": 2}, 200, Priors(alpha=2, mean_variance=4)),
        (Priors(), 200, Priors()),
    ],
)
def test_a_limit_weakens_only_the_priors_that_were_not_given(given, limit, used):
    model = fit_ltnlda(TABLE, TREE, 2, priors=given, effective_reads=limit, **TINY)
    assert model.settings.priors == used


def test_an_unknown_prior_is_named():
    with pytest.raises(InputError, match="not 'beta'"):
        fit_ltnlda(TABLE, TREE, 2, priors={"beta": 1})

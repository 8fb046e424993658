"""Perplexity and prediction."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, sparse, special, stats

from q2_ltnlda import (
    InputError,
    LTNLDAWarning,
    Priors,
    Schedule,
    fit_lda,
    fit_ltnlda,
    perplexity,
    predict,
    simulate,
)
from q2_ltnlda.analysis.held_out.completion import Completion, Learnt
from q2_ltnlda.analysis.held_out.halves import scored_half
from q2_ltnlda.data.inputs.phylogeny import read_tree
from q2_ltnlda.data.inputs.table import CountTable
from q2_ltnlda.results.labels import total_variation
from q2_ltnlda.sampler.models.base import Execution

QUICK = Schedule(burn_in=300, draws=60, thin=30, chains=1, starts=4)
STUDY = simulate(3, samples=30, reads=3000, features=24, random_seed=5)
TRAINING, NEW = STUDY.table[:24], STUDY.table[24:]
TWO_LEAVES = read_tree("(a,b);")


@pytest.fixture(scope="module")
def model():
    return fit_ltnlda(TRAINING, STUDY.tree, 3, schedule=QUICK, random_seed=1)


@pytest.fixture(scope="module")
def lda():
    return fit_lda(TRAINING, 3, schedule=QUICK, random_seed=1)


def score(table, model, **settings):
    return perplexity(table, model, **{"schedule": QUICK, "random_seed": 1, **settings})


def complete(learnt, seen, scored, draws=20, thin=2):
    rng, schedule = np.random.default_rng(1), Schedule(20, draws, thin)
    both, scored = sparse.csr_matrix(np.add(seen, scored)), sparse.csr_matrix(scored)
    return Completion(learnt, schedule, rng, Execution()).log_likelihood(both, scored)


def test_a_known_composition_gives_the_perplexity_worked_out_by_hand():
    fitted = fit_lda(pd.DataFrame({"a": [1], "b": [1], "c": [1]}), 1, schedule=Schedule(0, 1, 1))
    known = replace(fitted.centroid_estimate, mean=np.array([[1 / 2, 1 / 8, 3 / 8]]))
    table = pd.DataFrame({"a": [20, 0], "b": [0, 10]}, index=["x", "y"])
    result = score(table, replace(fitted, centroid_estimate=known))
    expected = [[2, 10 * np.log(1 / 2), 10, 0], [8, 5 * np.log(1 / 8), 5, 0]]
    np.testing.assert_allclose(result.by_sample, expected, rtol=1e-5)
    assert result.overall == pytest.approx(2 ** (25 / 15), rel=1e-5)


def test_the_score_is_the_mean_of_the_log_likelihood():
    """Pure subcommunities and reads (3, 1) make φ Beta(4, 2), with a known mean logarithm."""
    learnt = Learnt(None, 2, None, Priors(), {"location": np.eye(2)})
    found = complete(learnt, [[3, 1]] * 200, [[0, 4]] * 200, draws=200).mean()
    assert found == pytest.approx(4 * (special.digamma(2) - special.digamma(6)), abs=0.05)
    assert found != pytest.approx(4 * np.log(2 / 6), abs=0.5)


@pytest.mark.parametrize("thin", [2, 30], ids=["gibbs", "ridge-moves"])
def test_log_odds_are_sampled_with_the_mean_and_variance_fixed(thin):
    shared = {"location": np.array([[0.5]]), "node_variance": np.array([[2.0]])}
    learnt = Learnt(TWO_LEAVES, 1, 3, Priors(), shared)
    grid = np.linspace(-12, 12, 2001)
    density = stats.norm.pdf(grid, 0.5, np.sqrt(2)) * special.expit(grid) ** 5
    exact = integrate.trapezoid(density * -np.logaddexp(0, grid)) / integrate.trapezoid(density)
    both, scored = sparse.csr_matrix([[5, 1]] * 200), sparse.csr_matrix([[0, 1]] * 200)
    chain = Completion(learnt, Schedule(150, 150, thin), np.random.default_rng(1), Execution())
    assert chain.log_likelihood(both, scored).mean() == pytest.approx(exact, abs=0.03)


def test_the_scored_half_cannot_leak_into_the_fit(model):
    """With the seen half fixed, the score is linear in the scored half only if that is unseen."""
    learnt, seen = Learnt.of(model), NEW.to_numpy() + 1
    rng = np.random.default_rng(0)
    first, second = rng.integers(1, 500, (2, *seen.shape))

    def gap(leak):
        one, other, both = (
            complete(learnt, seen + leak * half, half) for half in (first, second, first + second)
        )
        return np.abs((one + other) / both - 1).max()

    assert gap(leak=0) < 1e-9 < 1e-3 < gap(leak=1)


@given(st.lists(st.integers(0, 10**4) | st.just(3 * 10**9), min_size=2, max_size=8), st.randoms())
def test_the_split_depends_only_on_the_seed_and_the_sample(reads, random):
    names = [f"f{number}" for number in range(len(reads))]
    alone = CountTable(sparse.csr_matrix([reads]), ("s",), tuple(names))
    among = CountTable(sparse.csr_matrix([[7] * len(reads), reads]), ("r", "s"), tuple(names))
    half = scored_half(alone, 1).counts.toarray()[0]
    shuffled = scored_half(among.with_features(random.sample(names, len(names))), 1)
    assert shuffled.with_features(names).counts.toarray()[1].tolist() == half.tolist()
    assert ((half >= 0) & (half <= reads)).all()
    assert half.sum() == pytest.approx((sum(reads) + 1) // 2, rel=1e-4 * (sum(reads) > 10**9))


def test_cells_are_split_at_random_not_in_the_middle():
    table = CountTable(
        sparse.csr_matrix([[100, 100]] * 500), tuple(map(str, range(500))), ("a", "b")
    )
    first = scored_half(table, 1).counts.toarray()[:, 0]
    assert first.var() == pytest.approx(stats.hypergeom(200, 100, 100).var(), rel=0.2)


def test_ltn_lda_beats_lda_on_the_same_reads(model, lda):
    ours, theirs = score(NEW, model), score(NEW, lda)
    assert ours.by_sample["reads-scored"].equals(theirs.by_sample["reads-scored"])
    assert ours.overall < theirs.overall


@pytest.mark.parametrize("name", ["model", "lda"])
def test_predicting_the_training_samples_gives_back_their_abundances(name, request):
    fitted = request.getfixturevalue(name)
    predicted = predict(TRAINING[::-1], fitted, random_seed=1, schedule=QUICK)[::-1]
    assert list(predicted.columns) == list(fitted.subcommunity_ids)
    assert total_variation(predicted.to_numpy(), fitted.abundance.to_numpy()) < 0.03


def test_unseen_features_are_dropped_counted_and_warned_of_above_5_percent(model):
    assert score(NEW.assign(novel=100), model).notices == ()
    with pytest.warns(LTNLDAWarning, match="6.2% of the reads were dropped"):
        result = score(NEW.assign(novel=200), model)
    assert (result.by_sample["reads-dropped"] == 200).all()
    with pytest.raises(InputError, match="seen none"):
        score(NEW.add_prefix("other-"), model)


def test_a_sample_with_only_unseen_features(model):
    table = pd.concat([NEW, pd.DataFrame({"novel": [9]}, index=["odd"])]).fillna(0)
    with pytest.warns(LTNLDAWarning, match="no perplexity"):
        result = score(table, model)
    np.testing.assert_array_equal(result.by_sample.loc["odd"], [np.nan, 0, 0, 9])
    assert result.overall == score(NEW, model).overall
    with pytest.warns(LTNLDAWarning, match="dropped"):
        assert "odd" not in predict(table, model, schedule=QUICK).index

import numpy as np
import pandas as pd
import pytest

from q2_ltnlda import analyze, choose_k_c, simulate, tree_from_taxonomy
from q2_ltnlda.analysis.tuning import ceiling

from ...people import people


def habitats(count, samples_of_each, seed, noise=0.7, genera_of_each=20):
    """Each has genera of its own, and all share a few."""
    rng = np.random.default_rng(seed)
    genera = count * genera_of_each
    own = np.kron(np.eye(count), np.ones(genera_of_each)) * rng.gamma(0.6, size=genera)
    usual = 0.97 * own / own.sum(axis=1, keepdims=True) + 0.03 * rng.dirichlet([0.02] * genera)
    shares = np.repeat(usual, samples_of_each, axis=0)
    shares *= rng.lognormal(0, noise, shares.shape)
    counts = [rng.multinomial(10_000, row / row.sum()) for row in shares]
    names = [f"k__B;p__P{number % 7};f__F{number % 49};g__G{number}" for number in range(genera)]
    table = pd.DataFrame(counts, columns=names).rename(index=str)
    table = table.loc[:, table.any()]
    return table, tree_from_taxonomy(table=table)


def codes(result):
    return [notice.code for notice in result.notices]


def test_twenty_habitats_get_twenty_subcommunities(monkeypatch):
    table, tree = habitats(20, 10, seed=1)
    model = analyze(table, tree, random_seed=1)
    leaders = model.abundance.idxmax(axis=1).to_numpy().reshape(20, 10)
    assert model.settings.k == 20 and "local" not in model.replication.kinds
    assert (leaders == leaders[:, :1]).all() and len(set(leaders[:, 0])) == 20
    monkeypatch.setattr(ceiling, "_STILL_GAINING", np.inf)
    assert choose_k_c(table, tree, random_seed=1).recommendation.k <= 16


def test_a_study_of_few_habitats_tries_no_more():
    tuning = choose_k_c(*habitats(6, 10, seed=1), random_seed=1)
    assert (max(tuning.settings.k_values), tuning.recommendation.k) == (16, 6)


def sequenced_again(subjects, times, noise):
    table, tree, _, _ = people(subjects=subjects)
    rng = np.random.default_rng(1)
    shares = np.repeat(table.to_numpy(float), times, axis=0)
    shares *= rng.lognormal(0, noise, shares.shape)
    counts = [rng.multinomial(5000, row / row.sum()) for row in shares]
    return pd.DataFrame(counts, columns=table.columns).rename(index=str), tree


@pytest.mark.parametrize(
    ("subjects", "times", "noise"), [(12, 6, 0), (12, 6, 0.1), (5, 10, 0.1), (4, 3, 0), (40, 1, 0)]
)
def test_technical_replicates_are_warned_of(subjects, times, noise):
    table, tree = sequenced_again(subjects, times, noise)
    tuning = choose_k_c(table, tree, [2], random_seed=1)
    assert ("repeated-measures" in codes(tuning)) == (times > 1)
    messages = " ".join(notice.message for notice in tuning.notices)
    assert ("technical replicates" in messages) == (times > 1)


def test_the_finer_description_is_offered_and_given():
    # Each subject's own microbes predict a little of other subjects, and do not replicate.
    table, tree = habitats(3, 12, seed=2, noise=0.3)
    rng = np.random.default_rng(2)
    weak = np.exp(rng.normal(0, 0.3, (len(table), 12)) @ rng.normal(size=(12, table.shape[1])))
    table = (table * weak).round()
    default = choose_k_c(table, tree, random_seed=1).recommendation
    finer = choose_k_c(table, tree, criterion="prediction", random_seed=1).recommendation
    assert 3 <= default.k < finer.k
    assert f"finer description by {finer.k}," in default.reason
    assert "--p-criterion prediction" in default.reason and "--p-criterion" not in finer.reason


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_the_study_of_the_demo_gets_the_k_that_was_simulated(seed):
    study = simulate(4, random_seed=seed)
    assert choose_k_c(study.table, study.tree, random_seed=seed).recommendation.k == 4

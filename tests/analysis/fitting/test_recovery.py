"""The sampler finds what is known to be there."""

import numpy as np
import pandas as pd
import pytest

from q2_ltnlda import Priors, Schedule, fit_ltnlda, matched_distance, simulate

SHORT = Schedule(draws=40, chains=1, starts=4)


def test_the_papers_simulation(studies):
    truth = simulate(4, 5, phylogeny=studies / "simulation-tree.nwk", random_seed=1)

    def error(c):
        model = fit_ltnlda(truth.table, truth.tree, 4, c, schedule=SHORT, random_seed=1)
        return matched_distance(model.abundance, truth.abundance)

    # A sampler that lets every node vary is the control.
    assert error(c=5) < 0.05 < error(c=50)


def test_the_published_solution_is_a_mode(studies, patient_f):
    published = pd.read_csv(studies / "patient-f" / "published-abundance.tsv", sep="\t")
    published = published[(published["model"] == "ltn-lda") & (published["k"] == 4)]
    start = published.pivot(index="sample-id", columns="subcommunity", values="abundance")

    def drift(priors):
        settings = {"schedule": Schedule(1000, 100, 20, 1), "start": start, "random_seed": 1}
        model = fit_ltnlda(*patient_f, 4, 8, priors=priors, **settings)
        return matched_distance(model.abundance, start.loc[model.abundance.index])

    # The control has the two shapes swapped.
    assert drift(Priors()) < 0.03 < drift(Priors(upper_shape=10, lower_shape=1e4))


def test_sample_compositions_follow_each_sample():
    truth = simulate(1, 6, samples=12, reads=200_000, features=12, random_seed=3)
    model = fit_ltnlda(
        truth.table, truth.tree, 1, 6, schedule=Schedule(100, 50, 2, 1, 1), random_seed=1
    )
    observed = truth.table / 200_000
    assert np.abs(model.sample_compositions(1) - observed).to_numpy().max() < 0.002
    assert np.abs(model.composition.to_numpy() - observed).to_numpy().max() > 0.05


def test_node_variances_are_learnt():
    wide = Priors(lower_shape=3, variance_scale=2)
    truth = simulate(1, 20, samples=300, reads=20_000, features=6, priors=wide, random_seed=2)
    settings = {"priors": wide, "schedule": Schedule(200, 50, 2, 1, 1), "random_seed": 1}
    model = fit_ltnlda(truth.table, truth.tree, 1, 20, **settings)
    on_left = truth.table.iloc[:, : np.append(truth.tree.clade_size, [1] * 6)[truth.tree.left[0]]]
    root_log_odds = np.log(on_left.sum(axis=1) / (20_000 - on_left.sum(axis=1)))
    fitted = model.tree_parameters
    assert fitted.node_variance[0, 0] == pytest.approx(root_log_odds.var(), rel=0.1)
    assert fitted.mean_log_odds[0, 0] == pytest.approx(root_log_odds.mean(), abs=0.05)
    assert fitted.informing_samples[0, 0] == pytest.approx(300, rel=0.05)

import copy

import numpy as np
import pytest

from q2_ltnlda import InputPolicy, Priors, Schedule, simulate
from q2_ltnlda.analysis.fitting.chain import run_chain
from q2_ltnlda.analysis.fitting.pooling import pool
from q2_ltnlda.data.inputs.prepare import prepare_study
from q2_ltnlda.results import verdicts
from q2_ltnlda.results.fit_settings import FitSettings
from q2_ltnlda.sampler.kernels.layout import TreeLayout
from q2_ltnlda.sampler.models.diagonal import DiagonalSampler
from q2_ltnlda.sampler.search.climbing import start_at

SETTINGS = FitSettings(3, 5, Priors(), Schedule(50, 20, 1, 2), InputPolicy(), "fast", 1)


@pytest.fixture
def setting():
    truth = simulate(3, samples=12, reads=2000, features=20, random_seed=4)
    study = prepare_study(truth.table, truth.tree, InputPolicy())
    layout = TreeLayout(study.counts, study.tree)
    sampler = DiagonalSampler(layout, 3, 5, Priors(), np.random.default_rng(1))
    start_at(sampler, truth.abundance.to_numpy())
    chain = run_chain(sampler, SETTINGS.schedule)
    return chain, lambda *chains: pool(copy.deepcopy(list(chains)), study, layout, SETTINGS, 1)


def test_labels_are_matched_before_pooling(setting):
    chain, pooled = setting
    shuffled = copy.deepcopy(chain)
    shuffled.relabel(np.array([2, 0, 1]))
    alone, together = pooled(chain), pooled(shuffled, chain)
    assert together.chains.pooled.all()
    np.testing.assert_allclose(together.abundance, alone.abundance)
    np.testing.assert_allclose(together.composition, alone.composition)
    np.testing.assert_allclose(together.sample_compositions(2), alone.sample_compositions(2))
    assert together.abundance.mean().is_monotonic_decreasing


@pytest.mark.parametrize("part", ["abundance", "location"])
def test_a_chain_in_another_mode_is_left_out_with_a_warning(setting, part):
    chain, pooled = setting
    worse = copy.deepcopy(chain)
    setattr(worse, part, getattr(chain, part)[:, ::-1])
    worse.means["location"] = worse.location.mean(axis=0)
    # The evidence ranks chains, even against the likelihood.
    worse.evidence, worse.log_likelihood = chain.evidence - 50, chain.log_likelihood + 500
    model = pooled(worse, chain)
    assert model.chains.pooled.tolist() == [False, True]
    np.testing.assert_array_equal(model.abundance, pooled(chain).abundance)
    (rival,) = model.rivals
    assert (rival.chains, rival.score) == ((0,), worse.evidence)
    assert model.chains.reproducibility.min() == 0.5
    assert "chains-disagree" in [notice.code for notice in verdicts.about_result(model)]

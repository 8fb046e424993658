import numpy as np
import pytest

from q2_ltnlda import Priors, Schedule, fit_ltnlda
from q2_ltnlda.analysis.fitting import fit
from q2_ltnlda.analysis.fitting.stopping import most_draws
from q2_ltnlda.results.components import Estimate
from q2_ltnlda.results.verdicts import CONVERGED_SHARE, converged_share, share_passing

from ...people import people
from ...plugin.made_up_models import assert_same

TABLE, TREE, _, _ = people(k=2, subjects=16, noise=0.1, reads=300)


def fitted(schedule, **more):
    return fit_ltnlda(TABLE, TREE, 2, schedule=schedule, priors=Priors(), random_seed=1, **more)


@pytest.fixture(autouse=True)
def demanding(monkeypatch):
    """Ask for more effective draws than the first 125 of each chain can give."""
    monkeypatch.setattr("q2_ltnlda.core.settings.MOST_THIN", 12)
    monkeypatch.setattr("q2_ltnlda.results.verdicts.LEAST_ESS", 400)
    monkeypatch.setattr("q2_ltnlda.results.verdicts.MONTE_CARLO_ERROR", 0.001)


@pytest.mark.parametrize("effective_reads", ["all", 200])
def test_a_default_run_goes_on_until_converged_and_its_settings_repeat_it(
    effective_reads, monkeypatch
):
    if effective_reads == 200:  # these chains reach 400 only at about their last draw
        monkeypatch.setattr("q2_ltnlda.results.verdicts.LEAST_ESS", 200)
    # With a limit on the reads, only another number of chains asks for any.
    model = fitted(
        Schedule(chains=4 - (effective_reads == 200), starts=4), effective_reads=effective_reads
    )
    used = model.settings.schedule
    assert 125 < used.draws < 1000 and converged_share(model) >= CONVERGED_SHARE
    assert_same(fitted(used, effective_reads=effective_reads, n_threads=3), model)


def test_a_given_schedule_is_kept_even_if_it_is_too_short():
    model = fitted(Schedule(thin=1, starts=4))
    assert model.settings.schedule.draws == 125
    assert "not-converged" in [notice.code for notice in model.notices]


def test_the_limit_ends_a_run_that_does_not_converge(monkeypatch):
    monkeypatch.setattr(fit, "most_draws", lambda *_: 140)
    assert fitted(Schedule(starts=4)).chains.log_likelihood.shape == (4, 140)


def test_only_an_overweighted_fit_is_limited_by_its_size():
    limits = [most_draws(Schedule(thin=16), 10**7, flag) for flag in (False, True)]
    assert limits == [1000, 125]


@pytest.mark.parametrize(
    ("width", "is_weighted", "passing"), [(0.01, True, 1), (0.1, True, 0), (0.01, False, 0)]
)
def test_only_a_weighted_fit_passes_by_a_small_monte_carlo_error(width, is_weighted, passing):
    slow = Estimate(*(np.full((3, 2), each) for each in (0.5, 0.5, 0.5 + width, 1.2, 16)))
    assert share_passing(slow, is_weighted) == passing

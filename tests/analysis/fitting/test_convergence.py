import numpy as np
import pytest
from scipy import signal

from q2_ltnlda.analysis.fitting.convergence import estimate

arviz = pytest.importorskip("arviz_stats.base").array_stats


def autoregressive(chains, draws, memory):
    noise = np.random.default_rng(draws).normal(size=(chains, draws, 20))
    return signal.lfilter([1], [1, -memory], noise, axis=1)


@pytest.mark.parametrize(
    "draws",
    [
        autoregressive(4, 250, 0),
        autoregressive(4, 251, 0.9),
        autoregressive(2, 100, -0.6),
        autoregressive(3, 60, 0.999),
        autoregressive(2, 9, 0.3),
        np.exp(3 * autoregressive(4, 100, 0.5)),
        np.round(autoregressive(4, 100, 0.5)),
        autoregressive(4, 100, 0.2) * np.array([1, 1, 1, 5])[:, None, None],
    ],
    ids=["free", "slow", "antithetic", "stuck", "short", "skewed", "tied", "unequal"],
)
def test_against_arviz(draws):
    ours, axes = estimate(draws), {"chain_axis": 0, "draw_axis": 1}
    np.testing.assert_allclose(ours.rhat, arviz.rhat(draws, method="rank", **axes), rtol=1e-6)
    np.testing.assert_allclose(ours.ess, arviz.ess(draws, method="bulk", **axes), rtol=1e-6)


def test_a_chain_apart_is_caught():
    draws = autoregressive(4, 250, 0)
    assert estimate(draws).rhat.max() < 1.02
    draws[0] += 1
    assert estimate(draws).rhat.min() > 1.05


def test_intervals_hold_95_percent():
    summary = estimate(np.arange(1001.0).reshape(1, -1, 1))
    assert (summary.lower[0], summary.mean[0], summary.upper[0]) == pytest.approx((25, 500, 975))


@pytest.mark.parametrize("draws", [np.ones((2, 50, 1)), autoregressive(2, 3, 0)])
def test_no_diagnostics_for_a_constant_or_too_few_draws(draws):
    summary = estimate(draws)
    assert np.isnan(summary.rhat).all()
    assert np.isnan(summary.ess).all()

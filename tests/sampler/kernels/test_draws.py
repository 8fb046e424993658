"""Every hand-written draw against scipy or polyagamma."""

import numpy as np
import pytest
from polyagamma import random_polyagamma
from scipy import special, stats

from q2_ltnlda.core.jobs import ignore_progress
from q2_ltnlda.sampler.kernels import functions
from q2_ltnlda.sampler.kernels.beta_splits import log_gamma_ratio
from q2_ltnlda.sampler.kernels.binomial import draw_binomials
from q2_ltnlda.sampler.kernels.compiling import kernel
from q2_ltnlda.sampler.kernels.continuous import log_gamma, normal, two_normals
from q2_ltnlda.sampler.kernels.lanes import LANES
from q2_ltnlda.sampler.kernels.polya_gamma import polya_gamma, unit_moments
from q2_ltnlda.sampler.kernels.queues import new_queues
from q2_ltnlda.sampler.kernels.simd import load, store
from q2_ltnlda.sampler.kernels.streams import new_stream, seed, uniform
from q2_ltnlda.sampler.models.exact_polya_gamma import draw_exactly

SIZE = 200_000
# Kolmogorov's distance exceeds this once in 10,000 samples from the right distribution.
LIMIT = 2.23 / np.sqrt(SIZE)
UNIFORM, NORMAL, LOG_GAMMA, BINOMIAL, PG, EXP, LOG, LOG1P, SIDE, OTHER_NORMAL, MEAN, VARIANCE = (
    range(12)
)


@kernel
def fill(out, what, first, second, name):
    stream = new_stream()
    seed(stream, name[0], name[1], name[2])
    for at in range(0, len(out), LANES):
        x, y = load(first, at), load(second, at)
        if what == UNIFORM:
            value = uniform(stream)
        elif what == NORMAL:
            value = normal(stream)
        elif what == LOG_GAMMA:
            value = log_gamma(stream, x)
        elif what == PG:
            value = polya_gamma(stream, x, y)
        elif what == EXP:
            value = functions.exp(x)
        elif what == LOG:
            value = functions.log(x)
        elif what == LOG1P:
            value = functions.log1p(x)
        elif what == SIDE:
            value = functions.log_likelier_side(x)
        elif what == OTHER_NORMAL:
            value = two_normals(stream)[0]
        else:
            mean, variance = unit_moments(x)
            value = mean if what == MEAN else variance
        store(out, at, value)


@kernel
def fill_binomials(out, trials, chance, other_chance, queue):
    stream = new_stream()
    seed(stream, 1, 2, 3)
    draw_binomials(stream, len(out), trials, chance, other_chance, out, queue)


def draw(what, first=0.0, second=0.0, name=(1, 2, 3)):
    out, *parameters = (np.resize(np.float32(each), SIZE) for each in (0, first, second))
    if what == BINOMIAL:
        fill_binomials(out, *parameters, 1 - parameters[1], new_queues(1, SIZE)[0])
    else:
        fill(out, what, *parameters, name)
    return out.astype(float)


def distance(values, cdf):
    """Kolmogorov's distance, right for a discrete distribution too."""
    points, counts = np.unique(values, return_counts=True)
    return np.abs(np.cumsum(counts) / len(values) - cdf(points)).max()


def pg_moments(tilt):
    """From the definition as a sum of gammas, which neither cancels nor overflows."""
    terms = 200_000
    weights = 2 / (np.pi**2 * (2 * np.arange(1, terms + 1) - 1.0) ** 2 + tilt**2)
    return weights.sum() + 1 / (2 * np.pi**2 * terms), (weights**2).sum()


@pytest.mark.parametrize(
    ("what", "exact", "points", "tolerance"),
    [
        (EXP, np.exp, np.linspace(-60, 60, SIZE), 5e-6),
        (LOG, np.log, np.geomspace(1e-30, 1e30, SIZE), 5e-7),
        (LOG1P, np.log1p, np.geomspace(1e-12, 1e6, SIZE), 5e-7),
        (LOG1P, np.log1p, -np.geomspace(1e-12, 0.999, SIZE), 5e-7),
        (SIDE, lambda x: -np.logaddexp(0, -np.abs(x)), np.linspace(-50, 50, SIZE), 5e-6),
    ],
)
def test_functions_have_single_precision(what, exact, points, tolerance):
    points = np.float32(points).astype(float)
    np.testing.assert_allclose(draw(what, points), exact(points), rtol=tolerance)


def test_uniform():
    values = draw(UNIFORM)
    assert 0 < values.min() < values.max() < 1
    assert distance(values, stats.uniform.cdf) < LIMIT < distance(values**1.03, stats.uniform.cdf)


def test_lanes_and_neighbouring_streams_are_uncorrelated():
    names = [(1, 2, 3), (2, 2, 3), (1, 3, 3), (1, 2, 4), (1, 3, 2)]
    lanes = np.hstack([draw(NORMAL, name=name).reshape(-1, LANES) for name in names])

    def worst(columns):
        correlation = np.corrcoef(np.hstack([columns[1:], columns[:-1]]).T)
        return np.abs(np.triu(correlation, 1)).max() * np.sqrt(len(columns))

    assert worst(lanes) < 5 < worst(lanes + 0.3 * lanes[:, :1])


def test_the_two_normals_of_a_draw_are_independent():
    first, second = draw(NORMAL), draw(OTHER_NORMAL)
    assert distance(first**2 + second**2, stats.chi2(2).cdf) < LIMIT
    assert distance((first + second) / np.sqrt(2), stats.norm.cdf) < LIMIT


@pytest.mark.parametrize("what", [NORMAL, OTHER_NORMAL])
def test_normal(what):
    values = draw(what)
    assert distance(values, stats.norm.cdf) < LIMIT < distance(1.04 * values, stats.norm.cdf)
    assert stats.binomtest(int((abs(values) > 3).sum()), SIZE, 2 * stats.norm.sf(3)).pvalue > 1e-4


@pytest.mark.parametrize("shape", [0.03, 0.5, 1, 1.5, 10, 1e4, 1e6])
def test_log_gamma(shape):
    cdf, wrong = stats.loggamma(shape).cdf, shape + 0.05 * min(shape, np.sqrt(shape))
    assert distance(draw(LOG_GAMMA, shape), cdf) < LIMIT < distance(draw(LOG_GAMMA, wrong), cdf)


@pytest.mark.parametrize("shape", [1e-6, 3e9])
def test_log_gamma_at_extreme_shapes(shape):
    standard = (draw(LOG_GAMMA, shape) - special.digamma(shape)) / special.polygamma(
        1, shape
    ) ** 0.5
    assert standard.mean() == pytest.approx(0, abs=0.1)
    assert standard.std() == pytest.approx(1, abs=0.02)


@pytest.mark.parametrize(
    ("trials", "chance"),
    [
        *[(1, 0.3), (5, 0.5), (27, 0.5), (28, 0.5), (100, 0.9), (300, 0.75), (1e4, 0.3)],
        *[(1e4, 0.0013), (1e4, 0.0015), (1e6, 0.5), (3e9, 1e-9), (3e9, 1e-7), (3e9, 0.25)],
    ],
)
def test_binomial(trials, chance):
    cdf = stats.binom(int(trials), chance).cdf
    wrong = chance + 0.05 * np.sqrt(chance * (1 - chance) / trials)
    assert distance(draw(BINOMIAL, trials, chance), cdf) < LIMIT
    assert distance(draw(BINOMIAL, trials, wrong), cdf) > LIMIT


def test_binomial_lanes_in_different_regimes():
    trials = np.array([0, 1, 7, 60, 5000, 9, 9, 200])
    chance = np.array([0.5, 0.5, 0.1, 0.5, 0.2, 0, 1, 0.99])
    values = draw(BINOMIAL, trials, chance).reshape(-1, 8)
    for column, n, p in zip(values.T, trials, chance):
        assert distance(column, stats.binom(n, p).cdf) < LIMIT * np.sqrt(8)


@pytest.mark.parametrize("tilt", [0, 1e-6, 1e-3, 0.3, 0.999, 1.001, -4, 40, 800])
def test_polya_gamma_moments_neither_cancel_nor_overflow(tilt):
    computed = draw(MEAN, tilt)[0], draw(VARIANCE, tilt)[0]
    np.testing.assert_allclose(computed, pg_moments(tilt), rtol=1e-5)


@pytest.mark.parametrize("tilt", [0, 1.5, -5, 40])
@pytest.mark.parametrize("reads", [1, 2, 3, 10, 29, 30, 60])
def test_polya_gamma_against_devroye(reads, tilt):
    size = min(100_000, 400_000 // reads)
    exact = random_polyagamma(reads, tilt, size=size, method="devroye", random_state=reads)
    mean, variance = np.multiply(reads, pg_moments(tilt))
    # The paper's normal approximation lacks the skew, which costs up to 0.025.
    limit = 2.23 * np.sqrt(1 / size + 1 / SIZE) + 0.025 * (reads >= 30)
    values = draw(PG, reads, tilt)
    assert stats.ks_2samp(values, exact, method="asymp").statistic < limit
    assert stats.ks_2samp(values + 0.2 * variance**0.5, exact, method="asymp").statistic > limit
    assert values.mean() == pytest.approx(mean, abs=4.5 * np.sqrt(variance / SIZE))
    assert values.var() == pytest.approx(variance, rel=0.03)


@pytest.mark.parametrize(("reads", "tilt"), [(3e9, 0), (3e9, 20), (1, 800), (1000, -800)])
def test_polya_gamma_at_extremes(reads, tilt):
    mean, variance = np.multiply(reads, pg_moments(tilt))
    standard = (draw(PG, reads, tilt) - mean) / np.sqrt(variance)
    assert standard.mean() == pytest.approx(0, abs=0.1)
    assert standard.std() == pytest.approx(1, abs=0.02)


def test_polya_gamma_of_no_reads_is_zero():
    assert not draw(PG, [0, 1], 2.0)[::2].any()


def test_exact_draws_add_up_the_pieces_of_a_large_count():
    reads, tilt = np.array([[0, 1_200_000], [500_000, 400]]), np.array([[1.0, 0], [3, -9]])
    drawn = draw_exactly(reads, tilt, np.random.default_rng(0), ignore_progress)
    for value, count, each in zip(drawn.ravel(), reads.ravel(), tilt.ravel()):
        mean, variance = np.multiply(count, pg_moments(each))
        assert abs(value - mean) <= 4.5 * np.sqrt(variance)


@kernel
def fill_log_gamma_ratios(out, new, old, reads):
    for at in range(0, len(out), LANES):
        store(out, at, log_gamma_ratio(load(new, at), load(old, at), load(reads, at)))


@pytest.mark.parametrize("reads", [0, 1, 7, 1e3, 1e6, 3e9])
def test_a_ratio_of_gamma_functions_keeps_its_precision(reads):
    rng = np.random.default_rng(0)
    old = np.exp(rng.uniform(-12, 7, 64 * LANES)).astype(np.float32)
    new = (old * np.exp(rng.normal(0, 0.3, len(old)))).astype(np.float32)
    found = np.empty_like(old)
    fill_log_gamma_ratios(found, new, old, np.full_like(old, reads))
    ends = [special.gammaln(each.astype(float) + reads) for each in (new, old)]
    np.testing.assert_allclose(found, ends[0] - ends[1], rtol=1e-5, atol=3e-5)

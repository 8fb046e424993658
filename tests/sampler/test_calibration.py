from functools import partial

import pytest

from q2_ltnlda.sampler.gibbs import SWEEP, Gibbs
from q2_ltnlda.sampler.kernels.sweep import Step

from .joint import DENSE, LIMIT, SPARSE, WIDE, worst_z_score

SWEEPS = 10


def sweep(gibbs):
    gibbs.sweep(SWEEPS)


@pytest.mark.parametrize(
    ("design", "pg_method"),
    [(DENSE, "fast"), (SPARSE, "fast"), (WIDE, "fast"), (DENSE, "exact"), (SPARSE, "exact")],
    ids=["dense-fast", "sparse-fast", "wide-fast", "dense-exact", "sparse-exact"],
)
def test_sweeps_keep_the_joint_distribution(design, pg_method):
    assert worst_z_score(design, partial(Gibbs, pg_method=pg_method), sweep) < LIMIT


@pytest.mark.slow
@pytest.mark.parametrize("design", [DENSE, SPARSE], ids=["dense", "sparse"])
def test_many_sweeps_keep_the_joint_distribution(design):
    assert worst_z_score(design, Gibbs, lambda gibbs: gibbs.sweep(100), 10_000) < LIMIT


def with_weights_too_high(gibbs):
    after = SWEEP.index(Step.DRAW_WEIGHTS) + 1
    for _ in range(SWEEPS):
        gibbs.run(SWEEP[:after])
        gibbs.effects.weight[:] *= 1.05
        gibbs.run(SWEEP[after:])


def replacing(right, wrong):
    return lambda gibbs: gibbs.run([wrong if step == right else step for step in SWEEP], SWEEPS)


@pytest.mark.parametrize(
    ("design", "wrong_sweeps"),
    [
        (DENSE, with_weights_too_high),
        (SPARSE, replacing(Step.DRAW_MEANS, Step.EXPECT_MEANS)),
        (SPARSE, replacing(Step.DRAW_ABUNDANCE, Step.EXPECT_ABUNDANCE)),
    ],
    ids=["weights", "means", "abundance"],
)
def test_a_wrong_sampler_is_caught(design, wrong_sweeps):
    assert worst_z_score(design, Gibbs, wrong_sweeps, replicates=500) > LIMIT

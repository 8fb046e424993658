from functools import partial

import pytest

from q2_ltnlda.sampler.kernels.sweep import Step
from q2_ltnlda.sampler.models.base import Execution
from q2_ltnlda.sampler.models.diagonal import SWEEP, DiagonalSampler
from q2_ltnlda.sampler.models.ridge import RidgeMove

from .joint import DENSE, LIMIT, SPARSE, WIDE, worst_z_score

SWEEPS = 10


def sweep(sampler):
    sampler.sweep(SWEEPS)


@pytest.mark.parametrize(
    ("design", "pg_method"),
    [(DENSE, "fast"), (SPARSE, "fast"), (WIDE, "fast"), (DENSE, "exact"), (SPARSE, "exact")],
    ids=["dense-fast", "sparse-fast", "wide-fast", "dense-exact", "sparse-exact"],
)
def test_sweeps_keep_the_joint_distribution(design, pg_method):
    assert (
        worst_z_score(design, partial(DiagonalSampler, execution=Execution(pg_method)), sweep)
        < LIMIT
    )


@pytest.mark.slow
@pytest.mark.parametrize("design", [DENSE, SPARSE], ids=["dense", "sparse"])
def test_many_sweeps_keep_the_joint_distribution(design):
    assert (
        worst_z_score(design, DiagonalSampler, lambda sampler: sampler.sweep(100), 10_000) < LIMIT
    )


def with_weights_too_high(sampler):
    after = SWEEP.index(Step.DRAW_WEIGHTS) + 1
    for _ in range(SWEEPS):
        sampler.run(SWEEP[:after])
        sampler.effects.weight[:] *= 1.05
        sampler.run(SWEEP[after:])


def replacing(right, wrong):
    return lambda sampler: sampler.run([wrong if step == right else step for step in SWEEP], SWEEPS)


def with_a_mass(layout, k, c, priors, rng, kind=DiagonalSampler):
    """The mass must not depend on the truth, so it is learnt at an unrelated state."""
    sampler = kind(layout, k, c, priors, rng)
    sampler.sweep(3)
    sampler.ridge.learn_mass()
    sampler.ridge.step = 0.9  # so large that the Metropolis rule has much to correct
    return sampler


def momentum_step(sampler):
    for _ in range(2):
        sampler.ridge.momentum_step(4)


@pytest.mark.parametrize("design", [DENSE, SPARSE], ids=["dense", "sparse"])
def test_ridge_moves_keep_the_joint_distribution(design):
    assert worst_z_score(design, with_a_mass, momentum_step, replicates=700) < LIMIT


def test_sweeps_and_ridge_moves_together_keep_it():
    assert worst_z_score(DENSE, with_a_mass, lambda each: each.advance(20), 500) < LIMIT


def test_ridge_moves_without_the_metropolis_rule_are_caught(monkeypatch):
    monkeypatch.setattr(RidgeMove, "_energy", lambda *_: 0.0)
    assert worst_z_score(DENSE, with_a_mass, momentum_step, replicates=500) > LIMIT


@pytest.mark.parametrize(
    ("design", "wrong_sweeps"),
    [
        (DENSE, with_weights_too_high),
        (SPARSE, replacing(Step.DRAW_MEANS, Step.MOVE_MEANS)),
        (SPARSE, replacing(Step.DRAW_ABUNDANCE, Step.MOVE_ABUNDANCE)),
    ],
    ids=["weights", "means", "abundance"],
)
def test_a_wrong_sampler_is_caught(design, wrong_sweeps):
    assert worst_z_score(design, DiagonalSampler, wrong_sweeps, replicates=500) > LIMIT

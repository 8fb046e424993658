"""Climb to a nearby mode of the posterior: EM with Nesterov's momentum."""

import math
from itertools import accumulate

import numpy as np

from ...results import Climb, total_variation
from ..kernels.motion import Pace
from ..models.base import Sampler

_GENTLE_STEPS = 10
_STAGES = (25, 35, 60, 80, 100)
_SETTLING = (*_STAGES, *[_STAGES[-1]] * 5)
_SMALL_GAIN = 2.0
# In total variation: well inside any interval.
_SMALL_CHANGE = 0.01


def start_at(sampler: Sampler, abundance: np.ndarray, steps: int = 10) -> None:
    """Take these abundances, and fit compositions to them afresh."""
    sampler.reset()
    sampler.abundance = abundance
    sampler.step_uphill(steps, Pace(), move_abundance=False)


def climb(sampler: Sampler, steps: int) -> None:
    for count, keep in ((_GENTLE_STEPS, 0.5), (steps - _GENTLE_STEPS, 0.9 if steps < 40 else 0.95)):
        sampler.step_uphill(count, Pace(keep=keep, kick=1.0, drift=keep, top_speed=0.5))


def reach_mode(sampler: Sampler, to_beat: float = -math.inf, most_steps: float = math.inf) -> float:
    """Climb until the evidence settles, or has no prospect of passing ``to_beat``; return it."""
    evidence = -math.inf
    stages = [steps for steps, total in zip(_STAGES, accumulate(_STAGES)) if total <= most_steps]
    for steps in stages or [_GENTLE_STEPS]:
        climb(sampler, steps)
        before, evidence = evidence, sampler.appraise()
        gain = evidence - before
        if gain < _SMALL_GAIN or evidence + 2 * gain < to_beat:
            break
    return evidence


def settle(sampler: Sampler) -> Climb:
    """Climb until the abundances hardly move. This spares the evidence, which costs K³."""
    for total, steps in zip(accumulate(_SETTLING), _SETTLING):
        before = sampler.abundance
        climb(sampler, steps)
        sampler.refit_variances()
        sampler.report(steps)
        change = total_variation(before, sampler.abundance)
        if (found := Climb(total, change, change < _SMALL_CHANGE)).has_converged:
            break
    return found

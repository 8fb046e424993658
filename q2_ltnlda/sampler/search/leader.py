"""The best mode that a search has reached, and its nearest rivals."""

import math
from typing import NamedTuple

import numpy as np

from ...results import matched_distance
from ..models.base import Sampler
from .climbing import reach_mode

_DISTINCT = 0.03


class Mode(NamedTuple):
    height: float
    abundance: np.ndarray


class Leader:
    def __init__(self, sampler: Sampler) -> None:
        self.sampler = sampler
        self.height, self._state = -math.inf, sampler.snapshot()

    def challenge(self) -> Mode:
        """Climb from the sampler's state, and leave it at the better of the two modes."""
        found = Mode(reach_mode(self.sampler, self.height), self.sampler.abundance)
        if found.height > self.height:
            self.height, self._state = found.height, self.sampler.snapshot()
        self.sampler.restore(self._state)
        return found


def finalists(found: list[Mode], count: int) -> list[Mode]:
    chosen: list[Mode] = []
    for mode in sorted(found, key=lambda mode: -mode.height):
        is_new = (matched_distance(mode.abundance, each.abundance) > _DISTINCT for each in chosen)
        if len(chosen) < count and all(is_new):
            chosen.append(mode)
    return chosen

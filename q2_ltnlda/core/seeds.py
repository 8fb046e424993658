"""Random seeds, and the generators made from them."""

import secrets
from enum import IntEnum
from typing import Union

import numpy as np

from .settings import require_whole

Seed = Union[int, np.random.Generator, None]


class Purpose(IntEnum):
    CHAIN = 0
    SIMULATION = 1
    HALVES = 2
    COMPLETION = 3
    FOLDS = 4
    TRIAL = 5
    REDUCTION = 6
    SPLITS = 7
    SEARCH = 8
    CHECKING = 9
    REFITS = 10
    TYPICAL = 11
    THINNING = 12
    MINOR = 13


def settle_seed(random_seed: Seed) -> int:
    """Give the whole number to store with a result, drawing one if need be."""
    if random_seed is None:
        return secrets.randbelow(2**31)
    if isinstance(random_seed, np.random.Generator):
        return int(random_seed.integers(2**31))
    require_whole("random_seed", random_seed, 0)
    return int(random_seed)


def generator(seed: int, purpose: Purpose, *which: int) -> np.random.Generator:
    """Make the generator for one purpose, independent of those for all others."""
    return np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(int(purpose), *which)))

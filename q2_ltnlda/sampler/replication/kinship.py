"""Signs that two subcommunities are forms of one, whatever a merger would cost the fit.

Forms of one share their minor members, and keep the same company. They either rise together, or
take each other's place. Separate habitats do none of that.
"""

import numpy as np

from .cohesion import standardised_ranks

# About one read of the few hundred that a sample is worth. A much smaller share is as good as none.
LEAST_SHARE = 0.003
# A composition rests on many samples, so a feature counts as its member from a tenth of that.
_LEAST_MEMBER = LEAST_SHARE / 10


def _cosine(one: np.ndarray, other: np.ndarray) -> float:
    return float(one @ other / (np.linalg.norm(one) * np.linalg.norm(other) + 1e-30))


def displacement(one: np.ndarray, other: np.ndarray) -> float:
    """Give how far ``other`` falls, within what ``one`` leaves of a sample, as ``one`` rises.

    Shares that add up to 1 all fall as one rises. This is 0 for a share that only does that.
    """
    left = 1 + LEAST_SHARE - one
    roots = np.sqrt([one, other / left])
    centred = roots - np.average(roots, axis=1, weights=left)[:, None]
    return -_cosine(*(centred * np.sqrt(left)))


def _difference_in_company(one: np.ndarray, other: np.ndarray, rest: np.ndarray) -> float:
    """Give how far the rest of a sample differs between the two, beyond chance, in deviations."""
    size = rest.sum(axis=1) + LEAST_SHARE
    roots = np.sqrt(rest / (rest.sum(axis=1, keepdims=True, dtype=float) + 1e-30))
    spread = np.average((roots - np.average(roots, 0, size)) ** 2, 0, size).sum()
    weights = np.array([one, other]) * size + 1e-30
    weights /= weights.sum(axis=1, keepdims=True)
    apart = (np.subtract(*(weights @ roots)) ** 2).sum() / (spread + 1e-9)
    return float(np.sqrt(max(apart - (weights**2).sum(), 0)))


def unlikeness(shares: np.ndarray, abundance: np.ndarray, rest: np.ndarray) -> float:
    """Give the factor by which a pair speaks against its merger.

    ``shares`` and ``abundance`` have a row for each of the pair, and ``rest`` holds the other
    subcommunities' abundances, by sample. docs/standing.md says how the powers were set.
    """
    one, other = abundance
    same_members = _cosine(*np.log1p(shares / _LEAST_MEMBER))
    same_ranks = _cosine(*map(standardised_ranks, abundance.clip(LEAST_SHARE)))
    overlap = _cosine(*np.sqrt(abundance))
    displaced = max((displacement(one, other) + displacement(other, one)) / 2, 0)
    against = 2 * overlap - 3 * displaced + _difference_in_company(one, other, rest)
    return float(((1 - same_members) * (1 - same_ranks)) ** 2 * np.exp(against))

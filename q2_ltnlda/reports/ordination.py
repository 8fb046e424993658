"""The samples in the space of abundances, flattened."""

from __future__ import annotations

from typing import Any

import numpy as np
from scipy.cluster.hierarchy import leaves_list, linkage

from .page import rounded

# With a smaller second singular value, the samples lie on a line.
_LEAST_SECOND_AXIS = 1e-6


def _ring(abundance: np.ndarray) -> np.ndarray:
    """Place the subcommunities round a circle, with those that occur together side by side."""
    over_samples = abundance.T / abundance.sum(axis=0)[:, None]
    tree = linkage(over_samples, method="average", metric="cityblock", optimal_ordering=True)
    angle = 2 * np.pi * np.argsort(leaves_list(tree)) / abundance.shape[1]
    return np.array([np.sin(angle), np.cos(angle)])


def ordinate(abundance: np.ndarray) -> list[dict[str, Any]]:
    """Give views, each with where the pure subcommunities lie. A sample is at their mean."""
    if min(abundance.shape) < 3:
        return []
    _, singular_values, axes = np.linalg.svd(
        abundance - abundance.mean(axis=0), full_matrices=False
    )
    if singular_values[1] < _LEAST_SECOND_AXIS:
        return []
    explained = singular_values**2 / (singular_values**2).sum()
    titles = [f"Principal component {axis + 1} ({explained[axis]:.0%})" for axis in (0, 1)]
    # Two components hide all but the largest subcommunities, so the ring comes first.
    return [
        {"name": "ring", "pure": rounded(_ring(abundance)), "axes": None},
        {"name": "principal components", "pure": rounded(axes[:2]), "axes": titles},
    ]

"""The samples in the space of abundances, flattened."""

from __future__ import annotations

from typing import Any

import numpy as np
from scipy.cluster.hierarchy import leaves_list, linkage

from .page import rounded


def _ring(abundance: np.ndarray) -> np.ndarray:
    """Place the subcommunities round a circle, with those that occur together side by side."""
    tree = linkage(abundance.T / abundance.sum(axis=0)[:, None], "average", "cityblock", True)
    angle = 2 * np.pi * np.argsort(leaves_list(tree)) / abundance.shape[1]
    return np.array([np.sin(angle), np.cos(angle)])


def ordinate(abundance: np.ndarray) -> list[dict[str, Any]]:
    """Give views, each with where the pure subcommunities lie. A sample is at their mean."""
    if min(abundance.shape) < 3:
        return []
    _, size, axes = np.linalg.svd(abundance - abundance.mean(axis=0), full_matrices=False)
    if size[1] < 1e-6:
        return []
    explained = size**2 / (size**2).sum()
    titles = [f"Principal component {at + 1} ({explained[at]:.0%})" for at in (0, 1)]
    # Two components hide all but the largest subcommunities, so the ring comes first.
    return [
        {"name": "ring", "pure": rounded(_ring(abundance)), "axes": None},
        {"name": "principal components", "pure": rounded(axes[:2]), "axes": titles},
    ]

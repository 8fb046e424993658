"""How far the other genera of a sample predict a balance, in subjects that were left out."""

from typing import NamedTuple

import numpy as np

from ..thresholds import COMPONENTS, TURNS


class Variation(NamedTuple):
    """Sums of squares, one for each balance."""

    predicted: np.ndarray
    total: np.ndarray


def company_of(visible: np.ndarray) -> np.ndarray:
    """Give a constant and the leading principal components of the genera's square roots."""
    roots = np.sqrt(visible / (visible.sum(axis=1, keepdims=True) + 1e-30))
    roots -= roots.mean(axis=0)
    scores = roots @ np.linalg.eigh(roots.T @ roots)[1][:, -COMPONENTS:]
    return np.column_stack([np.ones(len(roots)), scores / (scores.std() + 1e-30)])


def variation(
    company: np.ndarray, left: np.ndarray, right: np.ndarray, subject: np.ndarray
) -> Variation:
    """Regress the angle of each balance between two shares on the company, with a ridge.

    A sample counts by its share of the two together. The ridge is worth a sample a component.
    """
    angle, size = np.arctan2(np.sqrt(left), np.sqrt(right)), (left + right).mean(axis=0) + 1e-30
    weight, width = (left + right) / size, company.shape[1]
    products = (company[:, :, None] * company[:, None, :]).reshape(len(company), -1)
    ridge, errors = np.diag([1e-9, *[COMPONENTS] * (width - 1)]), np.zeros((2, len(size)))
    for is_left_out in subject % TURNS == np.arange(TURNS)[:, None]:
        fitted = weight * ~is_left_out[:, None]
        normal = (fitted.T @ products).reshape(-1, width, width) + ridge
        sums = (fitted * angle).T @ company
        slopes = np.linalg.solve(normal, sums[..., None])[..., 0]
        guesses = (company[is_left_out] @ slopes.T).clip(0, np.pi / 2), sums[:, 0] / normal[:, 0, 0]
        errors += [(weight[is_left_out] * (angle[is_left_out] - it) ** 2).sum(0) for it in guesses]
    return Variation((errors[1] - errors[0]) * size, errors[1] * size)

"""How far the other genera of a sample predict a balance, in subjects that were left out."""

from typing import NamedTuple

import numpy as np

# The other genera are summed up in this many principal components: about the most subcommunities
# that a cohort supports.
COMPONENTS = 12
# In samples. It keeps a balance that few samples hold from being fitted by chance.
_RIDGE = 12
_FOLDS = 8


class Predicted(NamedTuple):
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
) -> Predicted:
    """Regress the angle of each balance between two shares on the company, with a ridge.

    A sample counts by its share of the two together.
    """
    angle, size = np.arctan2(np.sqrt(left), np.sqrt(right)), (left + right).mean(axis=0) + 1e-30
    weight, width = (left + right) / size, company.shape[1]
    products = (company[:, :, None] * company[:, None, :]).reshape(len(company), -1)
    ridge, errors = np.diag([1e-9, *[_RIDGE] * (width - 1)]), np.zeros((2, len(size)))
    for is_left_out in subject % _FOLDS == np.arange(_FOLDS)[:, None]:
        fitted = weight * ~is_left_out[:, None]
        normal = (fitted.T @ products).reshape(-1, width, width) + ridge
        sums = (fitted * angle).T @ company
        slopes = np.linalg.solve(normal, sums[..., None])[..., 0]
        guesses = (company[is_left_out] @ slopes.T).clip(0, np.pi / 2), sums[:, 0] / normal[:, 0, 0]
        errors += [(weight[is_left_out] * (angle[is_left_out] - it) ** 2).sum(0) for it in guesses]
    return Predicted((errors[1] - errors[0]) * size, errors[1] * size)

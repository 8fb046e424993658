"""How far the other genera of a sample predict a balance, in subjects that were left out."""

from typing import NamedTuple

import numpy as np

# The other genera are summed up in this many principal components: about the most subcommunities
# that a cohort supports.
COMPONENTS = 12
# In samples. It keeps a balance that few samples hold from being fitted by chance.
_RIDGE = 12
# The constant is all but free, yet can be solved for where no sample holds the balance.
_RIDGE_OF_CONSTANT = 1e-9
# The subjects are left out in this many turns.
_FOLDS = 8
# Keeps an empty sample or balance from dividing by zero.
_TINY = 1e-30


class Variation(NamedTuple):
    """Sums of squares, one for each balance."""

    predicted: np.ndarray
    total: np.ndarray


def company_of(visible: np.ndarray) -> np.ndarray:
    """Give a constant and the leading principal components of the genera's square roots."""
    roots = np.sqrt(visible / (visible.sum(axis=1, keepdims=True) + _TINY))
    roots -= roots.mean(axis=0)
    _, axes = np.linalg.eigh(roots.T @ roots)
    scores = roots @ axes[:, -COMPONENTS:]
    return np.column_stack([np.ones(len(roots)), scores / (scores.std() + _TINY)])


def variation(
    company: np.ndarray, left: np.ndarray, right: np.ndarray, subject: np.ndarray
) -> Variation:
    """Regress the angle of each balance between two shares on the company, with a ridge.

    A sample counts by its share of the two together.
    """
    angle = np.arctan2(np.sqrt(left), np.sqrt(right))
    size = (left + right).mean(axis=0) + _TINY
    weight = (left + right) / size
    samples, width = company.shape
    products = (company[:, :, None] * company[:, None, :]).reshape(samples, -1)
    ridge = np.diag([_RIDGE_OF_CONSTANT] + [_RIDGE] * (width - 1))

    def squared_error(guess: np.ndarray, is_left_out: np.ndarray) -> np.ndarray:
        return np.asarray((weight[is_left_out] * (angle[is_left_out] - guess) ** 2).sum(axis=0))

    error_of_regression = np.zeros(len(size))
    error_of_mean = np.zeros(len(size))
    for fold in range(_FOLDS):
        is_left_out = subject % _FOLDS == fold
        fitted_weight = weight * ~is_left_out[:, None]
        normal = (fitted_weight.T @ products).reshape(-1, width, width) + ridge
        sums = (fitted_weight * angle).T @ company
        slopes = np.linalg.solve(normal, sums[..., None])[..., 0]
        predicted_angle = (company[is_left_out] @ slopes.T).clip(0, np.pi / 2)
        mean_angle = sums[:, 0] / normal[:, 0, 0]
        error_of_regression += squared_error(predicted_angle, is_left_out)
        error_of_mean += squared_error(mean_angle, is_left_out)
    return Variation(
        predicted=(error_of_mean - error_of_regression) * size, total=error_of_mean * size
    )

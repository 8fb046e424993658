"""Test many pairs of columns, each by itself, as ``LinearModel`` would test one.

A ``LinearModel`` for each pair takes minutes once every measurement lacks other samples. Here
all pairs share one fit of the adjusters. The weights, the least error and the degrees of freedom
are the same. Each subject's score is corrected by one leverage, in place of CR2's matrix: that is
as unbiased, and identical where subjects have one sample.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy import sparse, special

from ..association.regression import (
    LEAST_OF_MODEL_ERROR,
    NEAR_WHOLE,
    satterthwaite_freedom,
    span_of,
    whitened,
)

# Ranks of which the adjusters leave a smaller sum of squares do not vary beyond them.
_NOTHING_LEFT = 1e-9
# Keeps a perfect correlation from having an error of 0.
_TINY = 1e-30


class PairTests(NamedTuple):
    """Each is regressors by outcomes. Where either column does not vary, they are 0 and 1."""

    correlation: np.ndarray
    p: np.ndarray


def _unit_residuals(basis: np.ndarray, values: np.ndarray) -> np.ndarray:
    residual = values - basis @ (basis.T @ values)
    squares = np.einsum("ij,ij->j", residual, residual)
    return np.asarray(residual / np.sqrt(np.where(squares > _NOTHING_LEFT, squares, np.inf)))


def _products_by_subject(
    first: np.ndarray, second: np.ndarray, by_subject: sparse.csr_matrix
) -> np.ndarray:
    """Give subjects by the columns of ``first`` by those of ``second``."""
    products = (first[:, :, None] * second[:, None, :]).reshape(len(first), -1)
    return np.asarray(by_subject @ products).reshape(-1, first.shape[1], second.shape[1])


def pair_tests(
    regressors: np.ndarray,
    outcomes: np.ndarray,
    adjusters: np.ndarray,
    by_subject: sparse.csr_matrix,
    correlation_within: float,
) -> PairTests:
    """``adjusters`` hold the intercept. ``correlation_within`` subjects sets the weights."""
    columns = (adjusters, regressors, outcomes)
    weighted = whitened(np.hstack(columns), by_subject, correlation_within)
    ends = np.cumsum([block.shape[1] for block in columns[:-1]])
    adjusters, regressors, outcomes = np.split(weighted, ends, axis=1)
    basis = span_of(adjusters).basis
    x = _unit_residuals(basis, regressors)
    y = _unit_residuals(basis, outcomes)
    # Both have a length of 1, so their correlation is also the slope.
    slope = x.T @ y

    weight = by_subject @ x**2  # subjects, regressors
    shared = np.dstack([_products_by_subject(x, basis, by_subject), weight])
    leverage = np.einsum("gkp,gkp->gk", shared, shared) / (weight + _TINY)
    stretch = 1 / np.sqrt(np.maximum(1 - leverage, NEAR_WHOLE))
    freedom = satterthwaite_freedom(
        (weight * stretch**2).T, (shared * stretch[:, :, None]).swapaxes(0, 1)
    )
    scores = _products_by_subject(x, y, by_subject) - weight[:, :, None] * slope
    robust_error = np.sqrt(np.einsum("gkm,gkm,gk->km", scores, scores, stretch**2) + _TINY)
    spare = len(x) - basis.shape[1] - 1
    least_error = LEAST_OF_MODEL_ERROR * np.sqrt(np.maximum(1 - slope**2, _TINY) / spare)

    robust_p = 2 * special.stdtr(freedom[:, None], -abs(slope) / robust_error)
    least_p = 2 * special.ndtr(-abs(slope) / least_error)
    return PairTests(correlation=slope.clip(-1, 1), p=np.maximum(robust_p, least_p))

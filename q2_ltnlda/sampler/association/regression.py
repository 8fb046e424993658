"""Linear regression of several outcomes, with the subject as the unit of evidence.

Samples are weighted as a random intercept would weigh them, which is efficient. The errors do not
rely on that model: they are the CR2 cluster-robust ones, with Satterthwaite's degrees of freedom
(Bell and McCaffrey, 2002; Pustejovsky and Tipton, 2018). statsmodels has neither correction.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse, special

_MOST_CORRELATION = 0.99
# A small group can miss a subcommunity's few high values by chance, and then has a small robust
# error just when its effect is large. So the error is at least this share of the model's own.
_LEAST_OF_MODEL_ERROR = 0.9
# Variances below this are rounding error: the outcomes are shares, in percent.
_NO_VARIANCE = 1e-20


class Regression(NamedTuple):
    """Results by column of the design, and then by outcome."""

    effect: np.ndarray
    covariance: np.ndarray  # columns, outcomes, outcomes
    freedom: np.ndarray
    least_covariance: np.ndarray  # a share of what the random intercept's own model gives
    # Whether the column's effect could not be estimated without one of the subjects.
    rests_on_one: np.ndarray
    correlation: float

    @property
    def error(self) -> np.ndarray:
        return np.asarray(np.sqrt(np.einsum("jkk->jk", self.covariance) + _NO_VARIANCE))

    @property
    def least_error(self) -> np.ndarray:
        return np.asarray(np.sqrt(np.einsum("jkk->jk", self.least_covariance) + _NO_VARIANCE))

    @property
    def margin(self) -> np.ndarray:
        """Half the width of each 95% interval."""
        robust = special.stdtrit(self.freedom, 0.975)[:, None] * self.error
        return np.asarray(np.maximum(robust, special.ndtri(0.975) * self.least_error))

    @property
    def p(self) -> np.ndarray:
        robust = special.stdtr(self.freedom[:, None], -abs(self.effect) / self.error)
        return np.asarray(
            2 * np.maximum(robust, special.ndtr(-abs(self.effect) / self.least_error))
        )

    @property
    def p_of_all(self) -> np.ndarray:
        """Test all outcomes at once, by the ANOVA-type statistic of Brunner et al. (1997).

        Unlike Wald's test it inverts no covariance, which few subjects could not estimate.
        """
        robust, directions = self._statistic(self.covariance)
        of_model, model_directions = self._statistic(self.least_covariance)
        return np.asarray(
            np.maximum(
                special.fdtrc(directions, directions * self.freedom, robust),
                special.chdtrc(model_directions, model_directions * of_model),
            )
        )

    def _statistic(self, covariance: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Give it for each column, and the number of directions in which it can vary."""
        spread = np.einsum("jkk->j", covariance) + _NO_VARIANCE
        directions = np.maximum(spread**2 / ((covariance**2).sum((1, 2)) + _NO_VARIANCE**2), 1)
        return (self.effect**2).sum(axis=1) / spread, directions


def _within_subject_correlation(residual: np.ndarray, by_subject: sparse.csr_matrix) -> float:
    """Estimate one correlation for all outcomes, so that effects on shares add up to zero."""
    size = by_subject.getnnz(axis=1)
    if size.max() == 1:
        return 0.0
    means = by_subject @ residual / size[:, None]
    within = ((residual - by_subject.T @ means) ** 2).sum() / (size.sum() - len(size))
    between = max(means.var(axis=0, ddof=1).sum() - within * np.mean(1 / size), 0.0)
    return float(min(between / (between + within + _NO_VARIANCE), _MOST_CORRELATION))


def _whitened(values: np.ndarray, by_subject: sparse.csr_matrix, correlation: float) -> np.ndarray:
    size = by_subject.getnnz(axis=1)
    removed = 1 - np.sqrt((1 - correlation) / (1 - correlation + size * correlation))
    return np.asarray(values - by_subject.T @ (by_subject @ values * (removed / size)[:, None]))


def regress(design: np.ndarray, outcomes: np.ndarray, subject: np.ndarray) -> Regression:
    """``design`` has full rank and holds the intercept. Subjects are numbered from 0."""
    samples = np.arange(len(subject))
    by_subject = sparse.csr_matrix((np.ones(len(subject)), (subject, samples)))
    correlation = 0.0
    for is_last in (False, False, True):
        basis, triangle = np.linalg.qr(_whitened(design, by_subject, correlation))
        whitened, contrasts = _whitened(outcomes, by_subject, correlation), np.linalg.inv(triangle)
        effect = contrasts @ (basis.T @ whitened)
        if not is_last:
            correlation = _within_subject_correlation(outcomes - design @ effect, by_subject)

    def by_column(values: np.ndarray) -> np.ndarray:
        return np.stack([by_subject @ (column[:, None] * values) for column in basis.T], axis=1)

    # In the basis, a subject's block of the hat matrix shrinks to columns by columns.
    leverage, axes = np.linalg.eigh(by_column(basis))
    is_whole = leverage > 1 - 1e-8
    along = axes.transpose(0, 2, 1) @ contrasts.T
    stretched = along * (~is_whole / np.sqrt(np.maximum(1 - leverage, 1e-8)))[:, :, None]
    residual = whitened - basis @ triangle @ effect
    scores = (axes @ stretched).transpose(0, 2, 1) @ by_column(residual)
    spread = np.atleast_2d(np.cov(residual.T, ddof=len(contrasts)))
    of_model = np.multiply.outer((contrasts**2).sum(axis=1), spread)

    own = (leverage[:, :, None] * stretched**2).sum(axis=1)
    shared = (axes @ (leverage[:, :, None] * stretched)).transpose(2, 0, 1)
    length, products = (shared**2).sum(axis=2).T, shared.transpose(0, 2, 1) @ shared
    square = (own * (own - 2 * length)).sum(axis=0) + (products**2).sum(axis=(1, 2))
    unseen = (is_whole[:, :, None] * along**2).sum(axis=(0, 1)) / (contrasts**2).sum(axis=1)
    return Regression(
        effect=effect,
        covariance=np.einsum("gjk,gjl->jkl", scores, scores),
        freedom=np.maximum((own - length).sum(axis=0) ** 2 / np.maximum(square, 1e-300), 1.0),
        least_covariance=_LEAST_OF_MODEL_ERROR**2 * of_model,
        rests_on_one=unseen > 1e-6,
        correlation=correlation,
    )

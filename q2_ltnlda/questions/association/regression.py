"""Linear regression of several outcomes, with the subject as the unit of evidence.

Samples are weighted as a random intercept would weigh them, which is efficient. The errors do not
rely on that model: they are the CR2 cluster-robust ones, with Satterthwaite's degrees of freedom
(Bell and McCaffrey, 2002; Pustejovsky and Tipton, 2018). statsmodels has neither correction.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy import linalg, sparse, special

from ...core import indicator

# At 1, whitening would remove the subjects' means altogether.
_MOST_CORRELATION = 0.99
# A small group can miss a subcommunity's few high values by chance, and then has a small robust
# error just when its effect is large. So the error is at least this share of the model's own.
LEAST_OF_MODEL_ERROR = 0.9
# Variances below this are rounding error: the outcomes are shares, in percent.
_NO_VARIANCE = 1e-20
# The quantile at the upper end of a 95% interval.
_UPPER = 0.975
_Z = special.ndtri(_UPPER)
# A direction with less of the largest singular value is rounding error: among a design's columns,
_LEAST_DIRECTION = 1e-6
# and among contrasts.
_LEAST_CONTRAST = 1e-8
# A contrast is unknowable if more than this share of it lies outside the design's span.
_MOST_LOST = 1e-4
# A leverage this near to 1 is whole: the subject is fitted exactly, and leaves no residual.
NEAR_WHOLE = 1e-8
# An effect rests on one subject if more than this share of its variance has a whole leverage.
_MOST_ON_ONE = 1e-6
# Keeps the degrees of freedom from being 0 / 0.
_TINY = 1e-300


def _anova_type(
    squares: np.ndarray,
    covariance: np.ndarray,
    freedom: np.ndarray | None = None,
    contrasts: int = 1,
) -> np.ndarray:
    """Test several effects at once, by their sum of squares over the trace of their covariance.

    Unlike Wald's test it inverts no covariance, which few subjects could not estimate. The
    numerator's degrees of freedom are Box's (1954). Each outcome that varies on its own adds
    ``freedom`` to the denominator's, but further contrasts add none: they share the residuals.
    Without ``freedom``, the covariance is taken as known.
    """
    spread = np.einsum("...kk->...", covariance) + _NO_VARIANCE
    directions = np.maximum(spread**2 / ((covariance**2).sum((-1, -2)) + _NO_VARIANCE**2), 1)
    if freedom is None:
        return np.asarray(special.chdtrc(directions, directions * squares / spread))
    outcomes = np.maximum(directions / contrasts, 1)
    return np.asarray(special.fdtrc(directions, outcomes * freedom, squares / spread))


class Regression(NamedTuple):
    """Results by contrast, and then by outcome."""

    effect: np.ndarray
    freedom: np.ndarray
    # Between contrasts: a share of what the random intercept's own model gives for unit variance.
    least_covariance: np.ndarray
    # Between contrasts: what the outcomes' resolution gives, however little they vary.
    finest_covariance: np.ndarray
    # Whether the effect could not be estimated without one of the subjects.
    rests_on_one: np.ndarray
    weights: np.ndarray  # contrasts, samples: what each residual adds to its subject's score
    linear_model: LinearModel

    @property
    def _scores(self) -> np.ndarray:
        """Contrasts by subjects by outcomes."""
        by_subject = self.linear_model.by_subject
        residual = self.linear_model.residual
        return np.stack([by_subject @ (weight[:, None] * residual) for weight in self.weights])

    @property
    def error(self) -> np.ndarray:
        return np.asarray(np.sqrt((self._scores**2).sum(axis=1) + _NO_VARIANCE))

    @property
    def least_error(self) -> np.ndarray:
        of_model = np.outer(self.least_covariance.diagonal(), self.linear_model.variance)
        finest = self.finest_covariance.diagonal()[:, None]
        return np.asarray(np.sqrt(np.maximum(of_model, finest) + _NO_VARIANCE))

    @property
    def margin(self) -> np.ndarray:
        """Half the width of each 95% interval."""
        robust = special.stdtrit(self.freedom, _UPPER)[:, None] * self.error
        return np.asarray(np.maximum(robust, _Z * self.least_error))

    @property
    def joint_p(self) -> np.ndarray:
        """Test all contrasts at once, in each outcome."""
        scores = self._scores
        robust = np.einsum("igk,jgk->kij", scores, scores)
        of_model = np.multiply.outer(self.linear_model.variance, self.least_covariance)
        return self._most_cautious(self.effect**2, robust, of_model)

    @property
    def joint_p_of_all(self) -> float:
        """Test all contrasts in all outcomes at once."""
        scores = np.hstack(list(self._scores))
        of_model = np.kron(self.least_covariance, self.linear_model.covariance)
        by_contrast = (self.effect**2).sum(axis=1)
        return float(self._most_cautious(by_contrast, scores.T @ scores, of_model))

    def _most_cautious(
        self, squared_effects: np.ndarray, robust: np.ndarray, of_model: np.ndarray
    ) -> np.ndarray:
        """Give the largest p-value of the robust, the model's and the finest covariance.

        The freedom is that of the contrasts in which the effect lies. So a very small group makes
        the test cautious of its own differences, and not of all the others'.
        """
        squares = squared_effects.sum(axis=0)
        weights = squared_effects + _NO_VARIANCE
        freedom = weights.sum(axis=0) / ((1 / self.freedom) @ weights)
        p_values = (
            _anova_type(squares, robust, freedom, len(self.freedom)),
            _anova_type(squares, of_model),
            _anova_type(squares, self.finest_covariance),
        )
        return np.asarray(np.max(p_values, axis=0))


class Scatter(NamedTuple):
    """Variances between subjects and within them."""

    between: np.ndarray
    within: np.ndarray

    def pooled(self) -> Scatter:
        return Scatter(self.between.sum(), self.within.sum())

    @property
    def correlation(self) -> np.ndarray:
        """That of two samples of one subject."""
        between = np.maximum(self.between, 0.0)
        share = between / (between + self.within + _NO_VARIANCE)
        return np.asarray(np.minimum(share, _MOST_CORRELATION))


def scatter_of(residual: np.ndarray, by_subject: sparse.csr_matrix) -> Scatter:
    """Give each column's. Some subject must have several samples."""
    size = by_subject.getnnz(axis=1)
    means = by_subject @ residual / size[:, None]
    within = ((residual - by_subject.T @ means) ** 2).sum(axis=0) / (size.sum() - len(size))
    return Scatter(between=means.var(axis=0, ddof=1) - within * np.mean(1 / size), within=within)


def whitened(values: np.ndarray, by_subject: sparse.csr_matrix, correlation: float) -> np.ndarray:
    """Take away so much of each subject's mean that its samples are uncorrelated."""
    if not correlation:
        return values
    size = by_subject.getnnz(axis=1)
    removed = 1 - np.sqrt((1 - correlation) / (1 - correlation + size * correlation))
    return np.asarray(values - by_subject.T @ (by_subject @ values * (removed / size)[:, None]))


def satterthwaite_freedom(diagonal: np.ndarray, shared: np.ndarray) -> np.ndarray:
    """The subjects' scores have the covariance ``diag(diagonal) - shared @ shared.T``.

    Its trace and its sum of squares give the freedom, without that matrix being formed. Several
    may be stacked along a first axis.
    """
    shared_diagonal = np.einsum("...gp,...gp->...g", shared, shared)
    trace = (diagonal - shared_diagonal).sum(axis=-1)
    squares = (diagonal * (diagonal - 2 * shared_diagonal)).sum(axis=-1)
    squares += ((shared.swapaxes(-1, -2) @ shared) ** 2).sum(axis=(-1, -2))
    return np.asarray(np.maximum(trace**2 / np.maximum(squares, _TINY), 1.0))


class Span(NamedTuple):
    """A singular value decomposition."""

    basis: np.ndarray  # rows, rank
    size: np.ndarray  # rank
    directions: np.ndarray  # rank, columns

    @property
    def rank(self) -> int:
        return len(self.size)


def span_of(columns: np.ndarray) -> Span:
    """Give the singular value decomposition, less the directions in which nothing varies."""
    basis, size, directions = np.linalg.svd(columns, full_matrices=False)
    is_kept = size > _LEAST_DIRECTION * size.max(initial=1)
    return Span(basis=basis[:, is_kept], size=size[is_kept], directions=directions[is_kept])


def beyond(design: np.ndarray, values: np.ndarray) -> np.ndarray:
    """Give what the design leaves of these columns."""
    basis = span_of(design).basis
    return np.asarray(values - basis @ (basis.T @ values))


class _Correction(NamedTuple):
    """One contrast's CR2 weight for each residual, and its degrees of freedom."""

    weights: np.ndarray
    freedom: float


class _Leverages(NamedTuple):
    """Each subject's block of the hat matrix, as eigenvalues and their axes among the columns."""

    size: np.ndarray  # axes
    axes: np.ndarray  # axes, columns
    by_subject: sparse.csr_matrix  # subjects, axes


def _leverages(basis: np.ndarray, subject: np.ndarray) -> _Leverages:
    """Subjects with as many samples are decomposed together, so that none is padded."""
    samples = np.bincount(subject)
    order = np.argsort(subject, kind="stable")
    sizes, axes, owners = [], [], []
    for count in np.unique(samples):
        rows = order[samples[subject[order]] == count].reshape(-1, count)
        _, roots, directions = np.linalg.svd(basis[rows], full_matrices=False)
        sizes.append(roots.ravel() ** 2)
        axes.append(directions.reshape(-1, basis.shape[1]))
        owners.append(np.repeat(subject[rows[:, 0]], roots.shape[1]))
    return _Leverages(
        size=np.concatenate(sizes),
        axes=np.vstack(axes),
        by_subject=indicator(np.concatenate(owners)),
    )


class LinearModel:
    """A fitted regression, from which any contrast of the design's columns can be estimated.

    ``design`` holds the intercept, and may repeat itself. Subjects are numbered from 0. A
    difference of ``resolution`` between two equal groups is the smallest that can have p = 0.05.
    """

    def __init__(
        self, design: np.ndarray, outcomes: np.ndarray, subject: np.ndarray, resolution: float = 0
    ) -> None:
        samples, self.width = design.shape
        self.subject = subject
        self.by_subject = indicator(subject)
        plain = span_of(design)
        self._directions = plain.directions
        self._to_plain = plain.directions.T / plain.size
        self._finest = samples * (resolution / _Z / 2) ** 2

        # The fit needs the correlation, and the correlation needs the fit's residuals.
        has_repeats = subject.max() + 1 != samples
        passes = 3 if has_repeats else 1
        self.correlation = 0.0
        for passes_left in reversed(range(passes)):
            weighted_basis = whitened(plain.basis, self.by_subject, self.correlation)
            self._basis, triangle = np.linalg.qr(weighted_basis)
            weighted = whitened(outcomes, self.by_subject, self.correlation)
            inverse = np.linalg.inv(triangle)
            self._fitted = self._basis.T @ weighted
            if passes_left:
                residual = outcomes - plain.basis @ (inverse @ self._fitted)
                # One for all outcomes, so that effects on shares add up to zero.
                self.correlation = float(scatter_of(residual, self.by_subject).pooled().correlation)

        self._to_basis = self._to_plain @ inverse
        self.residual = weighted - self._basis @ self._fitted
        self._spare = max(samples - plain.rank, 1)
        self.variance = (self.residual**2).sum(axis=0) / self._spare
        self._leverages = _leverages(self._basis, subject)

    @property
    def covariance(self) -> np.ndarray:
        return np.asarray(self.residual.T @ self.residual / self._spare)

    def unknowable(self, contrasts: np.ndarray) -> np.ndarray:
        """Mark the columns that these samples confound in each contrast."""
        lost = contrasts - contrasts @ self._directions.T @ self._directions
        return np.asarray(abs(lost) > _MOST_LOST * abs(contrasts).max(axis=1, keepdims=True))

    def _corrected(self, stretched: np.ndarray) -> _Correction:
        """``stretched`` is a contrast along the leverages' axes, over the root of 1 - leverage."""
        leverage, axes, by_subject = self._leverages
        direction = by_subject.multiply(stretched).tocsr() @ axes
        weights = np.einsum("ip,ip->i", self._basis, direction[self.subject])
        diagonal = by_subject @ (leverage * stretched**2)
        shared = by_subject.multiply(leverage * stretched).tocsr() @ axes
        return _Correction(weights=weights, freedom=float(satterthwaite_freedom(diagonal, shared)))

    def estimate(self, contrasts: np.ndarray) -> Regression:
        """``contrasts`` has a row for each, over the design's columns."""
        in_basis = contrasts @ self._to_basis
        in_plain = contrasts @ self._to_plain
        leverage = self._leverages.size
        along_axes = in_basis @ self._leverages.axes.T
        is_whole = leverage > 1 - NEAR_WHOLE
        stretched = along_axes * ~is_whole / np.sqrt(np.maximum(1 - leverage, NEAR_WHOLE))
        corrections = [self._corrected(contrast) for contrast in stretched]
        return Regression(
            effect=in_basis @ self._fitted,
            freedom=np.array([correction.freedom for correction in corrections]),
            least_covariance=LEAST_OF_MODEL_ERROR**2 * in_basis @ in_basis.T,
            finest_covariance=self._finest * in_plain @ in_plain.T,
            rests_on_one=along_axes**2 @ is_whole > _MOST_ON_ONE * (in_basis**2).sum(axis=1),
            weights=np.array([correction.weights for correction in corrections]),
            linear_model=self,
        )

    def together(self, contrasts: np.ndarray) -> Regression:
        """Estimate uncorrelated contrasts with the same span, so that each counts alike.

        Their degrees of freedom depend on their axes. These follow the samples of most leverage,
        so that the choice of a baseline plays no part.
        """
        mixing, size, _ = np.linalg.svd(contrasts @ self._to_basis, full_matrices=False)
        is_kept = size > _LEAST_CONTRAST * size[0]
        uncorrelated = (mixing[:, is_kept] / size[is_kept]).T @ contrasts
        by_sample = uncorrelated @ self._to_basis @ self._basis.T
        axes, _, _ = linalg.qr(by_sample, mode="economic", pivoting=True)
        return self.estimate(axes.T @ uncorrelated)


def gain_from(
    added: np.ndarray,
    design: np.ndarray,
    outcomes: np.ndarray,
    subject: np.ndarray,
    resolution: float = 0,
) -> Regression | None:
    """Estimate what these columns add to the design. None if it holds them already."""
    scale = added.std(axis=0)
    new = span_of(beyond(design, added[:, scale > 0] / scale[scale > 0])).basis
    if not 0 < new.shape[1] < len(subject) - design.shape[1]:
        return None
    whole = np.hstack([design, new * np.sqrt(len(subject))])
    of_new_columns = np.eye(whole.shape[1])[design.shape[1] :]
    return LinearModel(whole, outcomes, subject, resolution).together(of_new_columns)


def false_discovery_rates(p: np.ndarray) -> np.ndarray:
    """Give Benjamini and Hochberg's q. scipy has it only from 1.11."""
    falling = np.argsort(-p)
    q = np.empty(len(p))
    q[falling] = np.minimum.accumulate(p[falling] * len(p) / np.arange(len(p), 0, -1))
    return q

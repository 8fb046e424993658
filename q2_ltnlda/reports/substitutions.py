"""Where on the tree a subcommunity varies, and which relatives stand in for each other."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..core import Priors
from ..core import heterogeneity as kinds
from ..results import FitSettings, Model
from .composition import Versions
from .page import rounded

# A variance is reported only where the reads have at least this share of the say in it.
LEAST_WEIGHT_OF_DATA = 0.2
_LEAST_SAMPLES = 2
_COLUMNS = [
    *("Subcommunity", "This taxon", "Trades mostly with", "Low", "High", "Set's share"),
    *("Changes hands", "Variance", "Samples behind it", "Features in set"),
]


@dataclass(frozen=True)
class Substitution:
    """One substitution set in one subcommunity.

    ``swing`` is the share of the subcommunity that changes hands within the set in a
    typical sample. ``low`` to ``high`` spans ``first``'s share of the set in 80% of them.
    """

    row: int
    first: str
    second: str
    members: list[str]
    share: float
    swing: float
    low: float
    high: float
    variance: float
    informing_samples: float


def _prior(settings: FitSettings, is_upper: np.ndarray) -> tuple[np.ndarray, float]:
    """Give the samples that the prior on each node's variance is worth, and a typical variance."""
    priors = settings.priors
    if settings.heterogeneity == kinds.DIRICHLET_TREE:
        # This prior is flat, so ask for as many samples as the default model does.
        return np.full(len(is_upper), 2 * Priors.lower_shape), kinds.TYPICAL_BETA_VARIANCE
    # An inverse gamma prior counts as much as twice its shape.
    below, variance = 2 * priors.lower_shape, priors.variance_scale / priors.lower_shape
    if settings.heterogeneity == kinds.BLOCK:
        below = kinds.block_degrees(int((~is_upper).sum()))
        variance = kinds.BLOCK_SCALE / below
    return np.where(is_upper, 2 * priors.upper_shape, below), variance


class TreeFindings:
    def __init__(self, model: Model, labels: Sequence[str]) -> None:
        tree, fitted, c = model.tree, model.tree_parameters, model.settings.c
        assert tree is not None and fitted is not None and c is not None
        self._tree, self._fitted, self._labels, self._upper = tree, fitted, labels, tree.is_upper(c)
        self.has_upper_tree = model.settings.heterogeneity in kinds.WITH_THRESHOLD
        self.has_lower_tree = not self._upper.all()
        of_prior, self.prior_variance = _prior(model.settings, self._upper)
        weight = fitted.informing_samples / (fitted.informing_samples + of_prior)
        self._is_learnt = weight >= LEAST_WEIGHT_OF_DATA

    def for_figure(self) -> dict[str, Any]:
        tree = self._tree
        return {
            "isUpper": (self._upper & self.has_upper_tree).astype(int).tolist(),
            "left": tree.left.tolist(),
            "right": tree.right.tolist(),
            "size": tree.clade_size.tolist(),
            "firstLeaf": tree.first_leaf.tolist(),
            "ids": tree.leaves,
            "labels": self._labels,
            "priorVariance": self.prior_variance,
            # Without an upper tree, variances span several powers of ten.
            "doublingsPerTick": 1 if self.has_upper_tree else 3,
            "variance": rounded(np.where(self._is_learnt, self._fitted.node_variance, np.nan)),
        }

    def substitutions(self, row: int, versions: Versions) -> Iterator[Substitution]:
        tree, fitted = self._tree, self._fitted
        children = np.append(tree.left[self._upper], tree.right[self._upper])
        tops = np.sort([0, *children[children < tree.n_nodes]])
        for top in tops[~self._upper[tops]]:
            size, first_leaf = tree.clade_size[top], tree.first_leaf[top]
            # In preorder, a clade's inner nodes follow its top.
            learnt = top + np.flatnonzero(self._is_learnt[row, top : top + size - 1])
            if not len(learnt):
                continue
            shares = versions.shares[:, first_leaf : first_leaf + size]
            abundance, has_set = versions.abundance / versions.abundance.sum(), shares.any(axis=1)
            if has_set.sum() < _LEAST_SAMPLES:
                continue
            shares, abundance = shares[has_set], abundance[has_set]
            totals, weights = shares.sum(axis=1), abundance / abundance.sum()
            within = shares / totals[:, None]
            change = within - weights @ within
            covariance = (change.T * weights) @ change
            first = int(covariance.diagonal().argmax())
            second = int(np.where(np.arange(size) == first, np.inf, covariance[first]).argmin())
            low, high = np.quantile(within[:, first], [0.1, 0.9])
            widest = learnt[fitted.node_variance[row, learnt].argmax()]
            yield Substitution(
                row=row,
                first=self._labels[first_leaf + first],
                second=self._labels[first_leaf + second],
                members=list(tree.leaves[first_leaf : first_leaf + size]),
                share=float(abundance @ totals),
                swing=float(abundance @ (totals * np.abs(change).sum(axis=1)) / 2),
                low=float(low),
                high=float(high),
                variance=float(fitted.node_variance[row, widest]),
                informing_samples=float(fitted.informing_samples[row, widest]),
            )


def substitution_rows(substitutions: list[Substitution], titles: list[str]) -> list[list[Any]]:
    """Give the download, with its headings. ``titles`` are the subcommunities'."""
    rows: list[list[Any]] = [_COLUMNS]
    for each in substitutions:
        taxa = titles[each.row], each.first, each.second
        sizes = rounded([each.low, each.high, each.share, each.swing, each.variance])
        rows.append([*taxa, *sizes, round(each.informing_samples), ", ".join(each.members)])
    return rows

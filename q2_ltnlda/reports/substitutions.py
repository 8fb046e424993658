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
_LEAST_SAMPLES = 2  # one sample shows no change
_COLUMNS = [
    "Subcommunity",
    "This taxon",
    "Trades mostly with",
    "Low",
    "High",
    "Set's share",
    "Changes hands",
    "Variance",
    "Samples behind it",
    "Features in set",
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
    lower_worth = 2 * priors.lower_shape
    variance = priors.variance_scale / priors.lower_shape
    if settings.heterogeneity == kinds.BLOCK:
        lower_worth = kinds.block_degrees(int((~is_upper).sum()))
        variance = kinds.BLOCK_SCALE / lower_worth
    return np.where(is_upper, 2 * priors.upper_shape, lower_worth), variance


class TreeFindings:
    """What a model with random effects learnt of the variance at its tree's nodes."""

    def __init__(self, model: Model, labels: Sequence[str]) -> None:
        tree = model.tree
        fitted = model.tree_parameters
        c = model.settings.c
        assert tree is not None and fitted is not None and c is not None
        self._tree = tree
        self._fitted = fitted
        self._labels = labels
        self._is_upper = tree.is_upper(c)
        self.has_upper_tree = model.settings.heterogeneity in kinds.WITH_THRESHOLD
        self.has_lower_tree = not self._is_upper.all()
        prior_worth, self.prior_variance = _prior(model.settings, self._is_upper)
        weight = fitted.informing_samples / (fitted.informing_samples + prior_worth)
        self._is_learnt = weight >= LEAST_WEIGHT_OF_DATA

    def for_figure(self) -> dict[str, Any]:
        tree = self._tree
        return {
            "isUpper": (self._is_upper & self.has_upper_tree).astype(int).tolist(),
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
        """Describe each of a subcommunity's substitution sets that the data say enough about."""
        for top in self._tops_of_sets():
            if (substitution := self._substitution(row, top, versions)) is not None:
                yield substitution

    def _tops_of_sets(self) -> np.ndarray:
        """Give the nodes at which the lower tree begins."""
        tree = self._tree
        children = np.append(tree.left[self._is_upper], tree.right[self._is_upper])
        root_and_children = np.sort([0, *children[children < tree.n_nodes]])
        return np.asarray(root_and_children[~self._is_upper[root_and_children]])

    def _substitution(self, row: int, top: int, versions: Versions) -> Substitution | None:
        size = self._tree.clade_size[top]
        first_leaf = self._tree.first_leaf[top]
        leaves = slice(first_leaf, first_leaf + size)
        # In preorder, a clade's inner nodes follow its top.
        learnt = top + np.flatnonzero(self._is_learnt[row, top : top + size - 1])
        if not len(learnt):
            return None
        has_set = versions.shares[:, leaves].any(axis=1)
        if has_set.sum() < _LEAST_SAMPLES:
            return None

        shares = versions.shares[:, leaves][has_set]
        abundance = (versions.abundance / versions.abundance.sum())[has_set]
        totals = shares.sum(axis=1)
        weights = abundance / abundance.sum()
        within = shares / totals[:, None]
        change = within - weights @ within

        # The member that varies most is paired with the one that most goes against it.
        covariance = (change.T * weights) @ change
        first = int(covariance.diagonal().argmax())
        second = int(np.where(np.arange(size) == first, np.inf, covariance[first]).argmin())
        low, high = np.quantile(within[:, first], [0.1, 0.9])
        widest = learnt[self._fitted.node_variance[row, learnt].argmax()]
        return Substitution(
            row=row,
            first=self._labels[first_leaf + first],
            second=self._labels[first_leaf + second],
            members=list(self._tree.leaves[leaves]),
            share=float(abundance @ totals),
            swing=float(abundance @ (totals * np.abs(change).sum(axis=1)) / 2),
            low=float(low),
            high=float(high),
            variance=float(self._fitted.node_variance[row, widest]),
            informing_samples=float(self._fitted.informing_samples[row, widest]),
        )


def substitution_rows(substitutions: list[Substitution], titles: list[str]) -> list[list[Any]]:
    """Give the download, with its headings. ``titles`` are the subcommunities'."""
    rows: list[list[Any]] = [_COLUMNS]
    for substitution in substitutions:
        sizes = [
            substitution.low,
            substitution.high,
            substitution.share,
            substitution.swing,
            substitution.variance,
        ]
        rows.append(
            [
                titles[substitution.row],
                substitution.first,
                substitution.second,
                *rounded(sizes),
                round(substitution.informing_samples),
                ", ".join(substitution.members),
            ]
        )
    return rows

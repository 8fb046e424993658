"""How much of a difference is subcommunities growing, and how much their members changing."""

from __future__ import annotations

import numpy as np

from ..association.design import Design
from ..association.regression import LinearModel, beyond, span_of
from ..association.terms import AnyTerm, family_of
from .testing import MemberTests

# A taxon's change is weighed against its usual share, as in a chi-square, but no more than this.
_RAREST = 0.001


def _contrasts(design: Design, terms: list[AnyTerm]) -> np.ndarray:
    """Span what a column's terms add to the other columns. No choice of a baseline changes that."""
    is_own = [any(owner is term for term in terms) for owner in design.owners]
    others = design.without([column.name for column in terms[0].columns])
    directions = span_of(beyond(others, design.matrix[:, is_own]))[0]
    return np.asarray(directions.T @ design.matrix)


def share_from_members(tests: MemberTests) -> dict[str, float]:
    """Give, for each tested column, the share of its effect that the abundances leave unexplained.

    Each part is a sum of squared effects on the taxa, less what chance alone would give.
    """
    design, shares = tests.design, tests.taxa.shares[:, : tests.taxa.features]
    expected, weight = tests.abundance @ tests.composition, shares.mean(axis=0)
    parts = (it / np.sqrt(weight + _RAREST) for it in (expected, shares - expected))
    solutions, found = [LinearModel(design.matrix, it, design.subject) for it in parts], {}
    for family in dict.fromkeys(map(family_of, design.terms)):
        terms = [term for term in design.terms if family_of(term) == family]
        contrasts, sizes = _contrasts(design, terms), []
        for solution in solutions:
            fit = solution.estimate(contrasts)
            sizes.append(max((fit.effect**2 - fit.error**2).sum(), 0.0))
        found[family] = sizes[1] / sum(sizes) if sum(sizes) else np.nan
    return found

"""How much of a difference is subcommunities growing, and how much their members changing."""

from __future__ import annotations

import numpy as np

from ..association.design import Design
from ..association.regression import LinearModel, beyond, span_of
from ..association.terms import AnyTerm
from .testing import MemberTests

# A taxon's change is weighed against its usual share, as in a chi-square, but no more than this.
_RAREST = 0.001


def _contrasts(design: Design, terms: list[AnyTerm]) -> np.ndarray:
    """Span what a column's terms add to the other columns. No choice of a baseline changes that."""
    other_columns = design.without_family(terms[0])
    added = beyond(other_columns, design.matrix[:, design.is_owned_by(terms)])
    return np.asarray(span_of(added).basis.T @ design.matrix)


def _size_beyond_chance(linear_model: LinearModel, contrasts: np.ndarray) -> float:
    fit = linear_model.estimate(contrasts)
    return max((fit.effect**2 - fit.error**2).sum(), 0.0)


def share_from_members(tests: MemberTests) -> dict[str, float]:
    """Give, for each tested column, the share of its effect that the abundances leave unexplained.

    Each part is a sum of squared effects on the taxa, less what chance alone would give.
    """
    design = tests.design
    shares = tests.taxa.feature_shares
    expected = tests.abundance @ tests.composition
    scale = np.sqrt(shares.mean(axis=0) + _RAREST)
    of_abundances = LinearModel(design.matrix, expected / scale, design.subject)
    of_members = LinearModel(design.matrix, (shares - expected) / scale, design.subject)
    share_of_family = {}
    for family, terms in design.families.items():
        contrasts = _contrasts(design, terms)
        from_abundances = _size_beyond_chance(of_abundances, contrasts)
        from_members = _size_beyond_chance(of_members, contrasts)
        total = from_abundances + from_members
        share_of_family[family] = from_members / total if total else np.nan
    return share_of_family

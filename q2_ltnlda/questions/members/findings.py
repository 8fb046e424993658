"""Gather the tests into findings: one for each taxon, or for a relative that replaces another."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
import pandas as pd

from ..association.effects import SIGNIFICANT
from ..association.regression import LinearModel
from ..association.terms import AnyTerm
from .candidates import Candidates
from .testing import MemberTests

# One relative takes another's place if it gains between this share of the loss and its inverse.
_COMPARABLE = 1 / 4


class Finding(NamedTuple):
    """``taxon`` and ``replaced`` number the candidates. ``effect`` is NaN for a curve.

    A minor subcommunity's finding ``stands_for`` those of its members that go the same way.
    """

    term: AnyTerm
    taxon: int
    replaced: int | None
    subcommunity: str
    effect: float
    q: float
    stands_for: tuple[int, ...] = ()


class _Swap(NamedTuple):
    """Two relatives that move in opposite ways, and the share that one can have taken over."""

    share: float
    rising: int
    falling: int


def _swaps(taxa: Candidates, rows: pd.DataFrame, change: np.ndarray) -> list[_Swap]:
    """Pair each clear feature with every relative that moves about as far in the other way."""
    effect, p, q = (rows[name].to_numpy()[: taxa.features] for name in ("effect", "p", "q"))
    change = change[: taxa.features]
    # A change counts only if the shares and their ranks agree on its direction.
    change = np.where(effect * change > 0, change, 0)
    swaps = []
    for feature in np.flatnonzero((q <= SIGNIFICANT) & (change != 0)):
        is_relative = (taxa.genus == taxa.genus[feature]) | (taxa.clade == taxa.clade[feature])
        # Having found the one, only its relatives are searched for the other.
        is_clear = (q <= SIGNIFICANT) | (p <= SIGNIFICANT / is_relative.sum())
        ratio = -change / change[feature]
        is_comparable = (ratio >= _COMPARABLE) & (ratio <= 1 / _COMPARABLE)
        for relative in np.flatnonzero(is_relative & is_clear & is_comparable):
            rising, falling = (feature, relative) if change[feature] > 0 else (relative, feature)
            share = min(change[rising], -change[falling])
            swaps.append(_Swap(share=share, rising=int(rising), falling=int(falling)))
    return swaps


def _replacements(taxa: Candidates, rows: pd.DataFrame, change: np.ndarray) -> dict[int, int]:
    """Give the feature that each rising one replaces. ``change`` is in their shares."""
    replaced: dict[int, int] = {}
    for swap in sorted(_swaps(taxa, rows, change), reverse=True):
        if swap.rising not in replaced and swap.falling not in replaced.values():
            replaced[swap.rising] = swap.falling
    return replaced


def _repeats_a_feature(taxa: Candidates, rows: pd.DataFrame, taxon: int) -> bool:
    """A genus adds nothing if most of it is features that are findings of the same direction."""
    if not taxa.features <= taxon < taxa.first_minor:
        return False
    features = taxa.holds[taxon].indices
    mean_share = taxa.shares.mean(axis=0)
    effect = rows["effect"].to_numpy()
    is_clear = rows["q"].to_numpy()[features] <= SIGNIFICANT
    is_opposite = effect[features] * effect[taxon] < 0
    repeated = features[is_clear & ~is_opposite]
    return bool(mean_share[repeated].sum() > mean_share[taxon] / 2)


def _with_members_folded(taxa: Candidates, findings: list[Finding]) -> list[Finding]:
    """Members that move with their minor subcommunity are that one finding, and take its place."""
    of_minor = {finding.taxon: finding for finding in findings if finding.taxon >= taxa.first_minor}
    if not of_minor:
        return findings
    folded: dict[int, Finding] = {}
    for finding in findings:
        whole = of_minor.get(taxa.minor_holding(finding.taxon) or -1)
        if whole is None or finding.replaced is not None or finding.effect * whole.effect < 0:
            folded[finding.taxon] = finding
            continue
        so_far = folded.setdefault(whole.taxon, whole)
        if finding is not whole:
            folded[whole.taxon] = so_far._replace(stands_for=(*so_far.stands_for, finding.taxon))
    return list(folded.values())


def _findings_of_term(tests: MemberTests, term: AnyTerm, change: np.ndarray) -> list[Finding]:
    rows = tests.table[tests.table["term"] == term.name].reset_index(drop=True)
    replaced = _replacements(tests.taxa, rows, change)
    clear = set(rows.index[rows["q"] <= SIGNIFICANT])
    # A replacement is one finding, under the feature that rises.
    named = (clear - set(replaced.values())) | set(replaced)
    findings = []
    least_p = {}
    for taxon in sorted(named):
        if _repeats_a_feature(tests.taxa, rows, taxon):
            continue
        row = rows.iloc[taxon]
        with_replaced = rows.iloc[[taxon, replaced.get(taxon, taxon)]]
        least_p[taxon] = with_replaced["p"].min()
        findings.append(
            Finding(
                term=term,
                taxon=taxon,
                replaced=replaced.get(taxon),
                subcommunity=row["subcommunity"],
                effect=row["effect"],
                q=with_replaced["q"].min(),
            )
        )
    findings.sort(key=lambda finding: least_p[finding.taxon])
    return _with_members_folded(tests.taxa, findings)


def findings_of(tests: MemberTests) -> list[Finding]:
    """Give each term's findings, from the clearest."""
    design = tests.design
    of_shares = LinearModel(design.matrix, tests.taxa.shares, design.subject)
    findings = []
    for term in design.terms:
        change = of_shares.estimate(design.contrasts(term)).effect[0]
        findings += _findings_of_term(tests, term, change)
    return findings

"""Gather the tests into findings: one for each taxon, or for a relative that replaces another."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
import pandas as pd

from ..association.effects import SIGNIFICANT
from ..association.regression import LinearModel
from ..association.terms import AnyTerm
from .testing import MemberTests

# One relative takes another's place if it gains between this share of the loss and its inverse.
_COMPARABLE = 1 / 4


class Finding(NamedTuple):
    """``taxon`` and ``replaced`` number the candidates. ``effect`` is NaN for a curve."""

    term: AnyTerm
    taxon: int
    replaced: int | None
    subcommunity: str
    effect: float
    q: float


def _replacements(tests: MemberTests, rows: pd.DataFrame, change: np.ndarray) -> dict[int, int]:
    """Give the feature that each rising one replaces. ``change`` is in their shares."""
    taxa, pairs = tests.taxa, list[tuple[float, int, int]]()
    effect, p, q = (rows[name].to_numpy()[: taxa.features] for name in ("effect", "p", "q"))
    change = np.where(effect * change[: taxa.features] > 0, change[: taxa.features], 0)
    for one in np.flatnonzero((q <= SIGNIFICANT) & (change != 0)):
        is_relative = (taxa.genus == taxa.genus[one]) | (taxa.clade == taxa.clade[one])
        # Having found the one, only its relatives are searched for the other.
        is_clear = (q <= SIGNIFICANT) | (p <= SIGNIFICANT / is_relative.sum())
        ratio = -change / change[one]
        is_comparable = (ratio >= _COMPARABLE) & (ratio <= 1 / _COMPARABLE)
        for other in np.flatnonzero(is_relative & is_clear & is_comparable):
            falling, rising = sorted((int(one), int(other)), key=change.__getitem__)
            pairs.append((min(change[rising], -change[falling]), rising, falling))
    found: dict[int, int] = {}
    for _, rising, falling in sorted(pairs, reverse=True):
        if rising not in found and falling not in found.values():
            found[rising] = falling
    return found


def _repeats_a_feature(tests: MemberTests, rows: pd.DataFrame, taxon: int) -> bool:
    """A genus adds nothing if most of it is features that are findings of the same direction."""
    if taxon < tests.taxa.features:
        return False
    own, size = tests.taxa.holds[taxon].indices, tests.taxa.shares.mean(axis=0)
    effect, q = rows["effect"].to_numpy(), rows["q"].to_numpy()
    told = own[(q[own] <= SIGNIFICANT) & ~(effect[own] * effect[taxon] < 0)]
    return bool(size[told].sum() > size[taxon] / 2)


def findings_of(tests: MemberTests) -> list[Finding]:
    """Give each term's findings, from the clearest."""
    design, found = tests.design, []
    shares = LinearModel(design.matrix, tests.taxa.shares, design.subject)
    for term in design.terms:
        rows = tests.table[tests.table["term"] == term.name].reset_index(drop=True)
        replaced = _replacements(tests, rows, shares.estimate(design.contrasts(term)).effect[0])
        clear = set(rows.index[rows["q"] <= SIGNIFICANT]) - set(replaced.values()) | set(replaced)
        own = []
        for at in (it for it in sorted(clear) if not _repeats_a_feature(tests, rows, it)):
            row, pair = rows.iloc[at], rows.iloc[[at, replaced.get(at, at)]]
            finding = (
                term,
                at,
                replaced.get(at),
                row["subcommunity"],
                row["effect"],
                pair["q"].min(),
            )
            own.append((pair["p"].min(), Finding(*finding)))
        found += [finding for _, finding in sorted(own, key=lambda it: it[0])]
    return found

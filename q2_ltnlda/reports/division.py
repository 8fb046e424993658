"""In which genera or clades relatives replace each other, and in which they keep apart."""

from __future__ import annotations

from collections import defaultdict
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..core import LEARNT_C
from ..data import Taxa
from ..results import Division, Model
from .page import percent, rounded

REPLACE, COMPANY, DOMINATE, STEADY = "replace", "company", "dominate", "steady"
FINDINGS = {
    REPLACE: "replace each other",
    COMPANY: "keep different company",
    DOMINATE: "each dominate samples alone",
    STEADY: "are much the same in everyone",
}
# These only word the page. The model lets the members of a steady clade vary too.
_LEAST_TURNOVER, LEAST_SHARE = 0.1, 0.001
_LEADERS = 3
# What a clade may lack of its genus is lost in the rounding of its share.
_WHOLE = 0.995
_COLUMNS = [
    *("Its members", "Share of a sample", "Changes hands", "Told by the rest"),
    *("Features", "Who fills it"),
]


class Clade(NamedTuple):
    """``part`` is the share of its ``taxon``'s reads that it holds: a tree may scatter a genus."""

    taxon: str
    part: float
    finding: str
    share: float
    features: int
    leaders: list[tuple[str, float]]  # with their shares of the clade
    predictability: float
    turnover: float

    @property
    def name(self) -> str:
        return self.taxon if self.part > _WHOLE else f"Part of {self.taxon}"


def _finding(division: Division, at: int, counts_apart: bool) -> str:
    if counts_apart:
        return COMPANY if division.predictability[at] > division.needed else DOMINATE
    return REPLACE if division.turnover[at] >= _LEAST_TURNOVER else STEADY


def examined_clades(model: Model, taxa: Taxa) -> list[Clade]:
    """List those with at least ``LEAST_SHARE`` of the average sample, the largest first."""
    if (division := model.division) is None or (tree := model.tree) is None:
        return []
    size = model.usual_abundance @ model.average_shares()
    genera = taxa.genera if division.are_genera else None
    is_upper, clades = tree.is_upper(LEARNT_C), []
    for at, node in enumerate(division.node):
        members = tree.first_leaf[node] + np.arange(tree.clade_size[node])
        if size[members].sum() < LEAST_SHARE:
            continue
        members = members[np.argsort(-size[members], kind="stable")]
        taxon, part = f"{taxa.labels[members[0]]} and relatives", 1.0
        if genera is not None:
            labels = np.array(genera.labels)[genera.group_of]
            taxon = pd.Series(size[members]).groupby(labels[members]).sum().idxmax()
            # An older model may have other genera in the clade, which the name does not cover.
            members = members[labels[members] == taxon]
            part = size[members].sum() / size[labels == taxon].sum()
        share = float(size[members].sum())
        clades.append(
            Clade(
                taxon=str(taxon),
                part=float(part),
                finding=_finding(division, at, is_upper[node]),
                share=share,
                features=len(members),
                leaders=[(taxa.labels[it], float(size[it] / share)) for it in members[:_LEADERS]],
                predictability=max(float(division.predictability[at]), 0.0),
                turnover=float(division.turnover[at]),
            )
        )
    return sorted(clades, key=lambda clade: -clade.share)


def taxa_where(clades: list[Clade], findings: set[str]) -> list[str]:
    """Name the taxa that lie mostly in clades with one of these findings."""
    parts: defaultdict[str, float] = defaultdict(float)
    for clade in clades:
        if clade.finding in findings:
            parts[clade.taxon] += clade.part
    return [taxon for taxon, part in parts.items() if part > 0.5]


def describe_division(model: Model, taxa: Taxa) -> dict[str, Any] | None:
    if model.division is None:
        return None
    clades, unit = examined_clades(model, taxa), "genus" if model.division.are_genera else "clade"
    rows: list[list[Any]] = [[unit.capitalize(), *_COLUMNS]]
    for clade in clades:
        sizes = rounded([clade.share, clade.turnover, clade.predictability])
        leaders = ", ".join(f"{name} {percent(share)}" for name, share in clade.leaders)
        rows.append([clade.name, FINDINGS[clade.finding], *sizes, clade.features, leaders])
    return {
        "unit": unit,
        "clades": clades,
        "findings": FINDINGS,
        "replacing": taxa_where(clades, {REPLACE}),
        "apart": taxa_where(clades, {COMPANY, DOMINATE}),
        "rows": rows,
    }

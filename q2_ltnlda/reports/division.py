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
_LEAST_TURNOVER = 0.1
LEAST_SHARE = 0.001
_LEADERS = 3
# What a clade may lack of its genus is lost in the rounding of its share.
_WHOLE = 0.995
_COLUMNS = [
    "Its members",
    "Share of a sample",
    "Changes hands",
    "Told by the rest",
    "Features",
    "Who fills it",
]


class Leader(NamedTuple):
    name: str
    share: float  # of its clade


class Clade(NamedTuple):
    """``part`` is the share of its ``taxon``'s reads that it holds: a tree may scatter a genus."""

    taxon: str
    part: float
    finding: str
    share: float
    features: int
    leaders: list[Leader]
    predictability: float
    turnover: float

    @property
    def name(self) -> str:
        return self.taxon if self.part > _WHOLE else f"Part of {self.taxon}"


def _finding(division: Division, place: int, counts_apart: bool) -> str:
    if counts_apart:
        return COMPANY if division.predictability[place] > division.needed else DOMINATE
    return REPLACE if division.turnover[place] >= _LEAST_TURNOVER else STEADY


def examined_clades(model: Model, taxa: Taxa) -> list[Clade]:
    """List those with at least ``LEAST_SHARE`` of the average sample, the largest first."""
    if (division := model.division) is None or (tree := model.tree) is None:
        return []
    feature_share = model.usual_abundance @ model.average_shares()
    genera = taxa.genera if division.are_genera else None
    is_upper = tree.is_upper(LEARNT_C)
    clades = []
    for place, node in enumerate(division.node):
        members = tree.first_leaf[node] + np.arange(tree.clade_size[node])
        if feature_share[members].sum() < LEAST_SHARE:
            continue
        members = members[np.argsort(-feature_share[members], kind="stable")]
        if genera is None:
            taxon = f"{taxa.labels[members[0]]} and relatives"
            part = 1.0
        else:
            labels = np.array(genera.labels)[genera.group_of]
            taxon = pd.Series(feature_share[members]).groupby(labels[members]).sum().idxmax()
            # An older model may have other genera in the clade, which the name does not cover.
            members = members[labels[members] == taxon]
            part = feature_share[members].sum() / feature_share[labels == taxon].sum()
        share = float(feature_share[members].sum())
        leaders = [
            Leader(name=taxa.labels[feature], share=float(feature_share[feature] / share))
            for feature in members[:_LEADERS]
        ]
        clades.append(
            Clade(
                taxon=str(taxon),
                part=float(part),
                finding=_finding(division, place, is_upper[node]),
                share=share,
                features=len(members),
                leaders=leaders,
                predictability=max(float(division.predictability[place]), 0.0),
                turnover=float(division.turnover[place]),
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
    clades = examined_clades(model, taxa)
    unit = "genus" if model.division.are_genera else "clade"
    rows: list[list[Any]] = [[unit.capitalize(), *_COLUMNS]]
    for clade in clades:
        sizes = rounded([clade.share, clade.turnover, clade.predictability])
        leaders = ", ".join(f"{leader.name} {percent(leader.share)}" for leader in clade.leaders)
        rows.append([clade.name, FINDINGS[clade.finding], *sizes, clade.features, leaders])
    return {
        "unit": unit,
        "clades": clades,
        "findings": FINDINGS,
        "replacing": taxa_where(clades, {REPLACE}),
        "apart": taxa_where(clades, {COMPANY, DOMINATE}),
        "rows": rows,
    }

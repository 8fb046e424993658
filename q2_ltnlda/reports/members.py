"""The report on which microbes fill a subcommunity, and in whom."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ..data import Column
from ..questions import (
    AMONG_RELATIVES,
    SIGNIFICANT,
    WHOLE,
    AnyTerm,
    Finding,
    Interaction,
    MemberTests,
    family_of,
    findings_of,
    members_in,
    share_from_members,
)
from ..results import Model
from .association import cautions, identities_of
from .association_methods import members_paragraph
from .compared import sides
from .findings import findings, heading, where_compared
from .levels import KINDS
from .member_findings import compared, sizes, tell
from .page import write_page, write_tsv

_LEADING_MEMBERS = 5
_MOST_MEMBERS = 9  # on a card, with those that differ
_MOST_ROWS = 300  # on the page; the file has all


def _overview(tests: MemberTests, member_findings: list[Finding]) -> list[dict[str, Any]]:
    """A difference is divided only if the tests bear out its larger part."""
    family = {term.name: family_of(term) for term in tests.design.terms}

    def with_findings(table: pd.DataFrame) -> set[str]:
        return set(table.loc[table["q"] <= SIGNIFICANT, "term"].map(family))

    of_members = with_findings(tests.table)
    of_whole = with_findings(tests.whole.table)
    overview = []
    for name, share in share_from_members(tests).items():
        is_borne_out = name in (of_whole if share < 0.5 else of_whole | of_members)
        overview.append(
            {
                "column": name.replace("*", " by "),
                "members": share if is_borne_out and share >= 0 else None,
                "findings": sum(family_of(finding.term) == name for finding in member_findings),
                "whole": name in of_whole,
            }
        )
    return overview


def _differing_features(findings_here: list[Finding], column: Column, features: int) -> list[int]:
    """List the single features, not the wider taxa, that have a finding on this column."""
    differing = []
    for finding in findings_here:
        if column not in finding.term.columns:
            continue
        for taxon in (finding.taxon, finding.replaced, *finding.stands_for):
            if taxon is not None and taxon < features:
                differing.append(taxon)
    return differing


def _side_by_side(
    tests: MemberTests, column: Column, member_findings: list[Finding]
) -> dict[str, Any]:
    """Give each subcommunity's leading members, and those that differ, in each group."""
    taxa = tests.taxa
    abundance = tests.whole.abundance
    groups = {side.label: side.is_in for side in sides(column, tests.design)}
    shares = tests.observed[:, : taxa.features]
    compositions = [
        members_in(shares[is_in], abundance.to_numpy()[is_in], tests.composition)
        for is_in in groups.values()
    ]
    cards = []
    for row, name in enumerate(abundance):
        findings_here = [finding for finding in member_findings if finding.subcommunity == name]
        differing = _differing_features(findings_here, column, taxa.features)
        leading = np.argsort(-tests.composition[row], kind="stable")[:_LEADING_MEMBERS].tolist()
        shown = list(dict.fromkeys(leading + differing))[:_MOST_MEMBERS]
        members = [
            {
                "name": taxa.labels[feature],
                "shares": [min(composition[row, feature], 1) for composition in compositions],
                "differs": feature in differing,
            }
            for feature in shown
        ]
        size = [abundance[name][is_in].mean() for is_in in groups.values()]
        most = max(share for member in members for share in member["shares"]) or 1
        cards.append({"id": name, "size": size, "members": members, "most": most})
    return {"column": column.name, "groups": list(groups), "cards": cards}


def _roles(term: AnyTerm, labels: list[str]) -> dict[str, str]:
    """Name the file's columns for these sets of samples, which start with the baseline.

    An interaction's group and baseline are those of its last occasion.
    """
    group = labels[-1]
    baseline = labels[-2] if isinstance(term, Interaction) else labels[0]
    others = (label for label in labels if label not in (group, baseline))
    numbered = {f"other-{number}": label for number, label in enumerate(others, 1)}
    return {"group": group, "baseline": baseline, **numbered}


def _with_sizes(tests: MemberTests) -> pd.DataFrame:
    """Give the tests from the least p-value, with the sizes in each set of samples compared."""
    parts = []
    for term in tests.design.terms:
        rows = tests.table[tests.table["term"] == term.name].assign(name=tests.taxa.labels)
        groups = compared(term, tests.design)
        for role, label in _roles(term, list(groups)).items():
            prevalence, share = sizes(tests.observed[groups[label]])
            rows = rows.assign(
                **{role: label, f"{role}-prevalence": prevalence, f"{role}-share": share}
            )
        parts.append(rows)
    table = pd.concat(parts).sort_values("p", kind="stable")
    return table[[*table.columns.drop(AMONG_RELATIVES), AMONG_RELATIVES]]


def _sections(tests: MemberTests, member_findings: list[Finding]) -> list[dict[str, Any]]:
    """Give each term's findings about members, and about whole subcommunities."""
    of_whole = {section["term"]: section["sentences"] for section in findings(tests.whole)}
    return [
        {
            "heading": heading(term),
            "members": [
                tell(tests, finding) for finding in member_findings if finding.term is term
            ],
            "whole": [
                sentence
                for sentence in of_whole.get(term.name, [])
                if sentence.subcommunity != WHOLE
            ],
        }
        for term in tests.design.terms
    ]


def write_members(
    folder: Path, tests: MemberTests, model: Model, taxonomy: pd.Series | None
) -> None:
    design = tests.design
    member_findings = findings_of(tests)
    table = _with_sizes(tests)
    cards = identities_of(list(tests.whole.abundance), model, taxonomy)
    overview = _overview(tests, member_findings)
    write_tsv(folder / "members.tsv", table)
    write_page(
        folder,
        "members",
        ["members.js"],
        {"overview": [row for row in overview if row["members"] is not None]},
        design=design,
        overview=overview,
        terms=_sections(tests, member_findings),
        by_group=[
            _side_by_side(tests, column, member_findings) for column in design.covariates.columns
        ],
        by_id={card["id"]: card for card in cards},
        rows=table[:_MOST_ROWS].to_dict("records"),
        tests=len(table),
        taxa=len(tests.taxa.ids),
        cautions=cautions(tests.whole, tests.notices),
        kinds=KINDS,
        allowance=tests.allowance,
        among_relatives=AMONG_RELATIVES,
        spans=where_compared(design),
        significant=SIGNIFICANT,
        methods=members_paragraph(tests),
    )

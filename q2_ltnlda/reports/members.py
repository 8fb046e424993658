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
from .member_findings import compared, sentence, sizes
from .page import write_page, write_tsv

_LEADING_MEMBERS, _MOST_MEMBERS, _MOST_ROWS = 5, 9, 300


def _overview(tests: MemberTests, found: list[Finding]) -> list[dict[str, Any]]:
    """A difference is divided only if the tests bear out its larger part."""
    family = {term.name: family_of(term) for term in tests.design.terms}

    def with_findings(table: pd.DataFrame) -> set[str]:
        return set(table.loc[table["q"] <= SIGNIFICANT, "term"].map(family))

    of_members, of_whole = with_findings(tests.table), with_findings(tests.whole.table)
    overview = []
    for name, share in share_from_members(tests).items():
        is_borne_out = name in (of_whole if share < 0.5 else of_whole | of_members)
        overview.append(
            {
                "column": name.replace("*", " by "),
                "members": share if is_borne_out and share >= 0 else None,
                "findings": sum(family_of(finding.term) == name for finding in found),
                "whole": name in of_whole,
            }
        )
    return overview


def _side_by_side(tests: MemberTests, column: Column, found: list[Finding]) -> dict[str, Any]:
    """Give each subcommunity's leading members, and those that differ, in each group."""
    taxa, abundance = tests.taxa, tests.whole.abundance
    shown = {side.label: side.is_in for side in sides(column, tests.design)}
    shares = tests.observed[:, : taxa.features]
    filled = [
        members_in(shares[it], abundance.to_numpy()[it], tests.composition) for it in shown.values()
    ]
    cards = []
    for row, name in enumerate(abundance):
        differing = [
            at
            for it in found
            if it.subcommunity == name and column in it.term.columns
            for at in (it.taxon, it.replaced)
            if at is not None and at < taxa.features
        ]
        leading = np.argsort(-tests.composition[row], kind="stable")[:_LEADING_MEMBERS].tolist()
        members = [
            {
                "name": taxa.labels[at],
                "shares": [min(it[row, at], 1) for it in filled],
                "differs": at in differing,
            }
            for at in list(dict.fromkeys(leading + differing))[:_MOST_MEMBERS]
        ]
        size = [abundance[name][it].mean() for it in shown.values()]
        most = max(share for it in members for share in it["shares"]) or 1
        cards.append({"id": name, "size": size, "members": members, "most": most})
    return {"column": column.name, "groups": list(shown), "cards": cards}


def _roles(term: AnyTerm, labels: list[str]) -> dict[str, str]:
    """Name the file's columns for these sets of samples, which start with the baseline.

    An interaction's group and baseline are those of its last occasion.
    """
    group, baseline = labels[-1], labels[-2 if isinstance(term, Interaction) else 0]
    others = (label for label in labels if label not in (group, baseline))
    numbered = {f"other-{number}": label for number, label in enumerate(others, 1)}
    return {"group": group, "baseline": baseline, **numbered}


def _with_sizes(tests: MemberTests) -> pd.DataFrame:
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


def write_members(
    folder: Path, tests: MemberTests, model: Model, taxonomy: pd.Series | None
) -> None:
    design, found, table = tests.design, findings_of(tests), _with_sizes(tests)
    subcommunities = identities_of(list(tests.whole.abundance), model, taxonomy)
    overview, whole = _overview(tests, found), {it["term"]: it for it in findings(tests.whole)}
    write_tsv(folder / "members.tsv", table)
    write_page(
        folder,
        "members",
        ["members.js"],
        {"overview": [it for it in overview if it["members"] is not None]},
        design=design,
        overview=overview,
        terms=[
            {
                "heading": heading(term),
                "members": [(it, sentence(tests, it)) for it in found if it.term is term],
                "whole": [
                    it for it in whole.get(term.name, {}).get("sentences", []) if it[0] != WHOLE
                ],
            }
            for term in design.terms
        ],
        by_group=[_side_by_side(tests, column, found) for column in design.covariates.columns],
        by_id={each["id"]: each for each in subcommunities},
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

"""A finding about a member, in a sentence with sizes that a biologist can read."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from markupsafe import Markup

from ..questions import AnyTerm, Curve, Design, Finding, Interaction, MemberTests
from .compared import (
    Side,
    at_references,
    change,
    crossings,
    each_groups_change,
    group_first,
    partners,
    sides_of,
)
from .findings import rate
from .lettering import italic, minor_in_a_sentence, some_names
from .page import percent, small_percent

_MOST_NAMED = 8


class ToldFinding(NamedTuple):
    """A finding, its sentence, and a line of sizes for each taxon in it."""

    finding: Finding
    sentence: Markup
    sizes: list[Markup]


def compared(term: AnyTerm, design: Design) -> dict[str, np.ndarray]:
    """Label the sets of samples that show a term, from its baseline to its group."""
    if not isinstance(term, Interaction):
        sides = sides_of(term, design, at_references(term.column, design))
        return {side.label + _under_references(term, design): side.is_in for side in sides}
    first, second = group_first(term)
    cells = {
        f"{group.label}, {occasion.label}": group.is_in & occasion.is_in
        for occasion in sides_of(second, design)
        for group in sides_of(first, design)
    }
    return {label: is_in for label, is_in in cells.items() if is_in.any()}


def _under_references(term: AnyTerm, design: Design) -> str:
    groups = [column for column in partners(term.columns[0], design) if not column.is_numeric]
    return "".join(f", under {design.covariates.references[column.name]}" for column in groups)


def sizes(shares: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Give each taxon's prevalence and mean share."""
    return (shares > 0).mean(axis=0), shares.mean(axis=0)


def _amounts(tests: MemberTests, term: AnyTerm, taxon: int) -> str:
    """Give a taxon's prevalence and mean share in each set of samples that shows a term."""
    parts = []
    for label, is_in in compared(term, tests.design).items():
        prevalence, share = map(float, sizes(tests.observed[is_in, taxon]))
        parts.append(
            f"{label}: in {percent(prevalence)} of samples, {small_percent(share)} on average"
        )
    return "; ".join(parts)


def _direction(shares: np.ndarray, baseline: Side, group: Side) -> int:
    """Give 1 or -1 as the rounded averages rise or fall, and 0 if they are the same."""
    before = shares[baseline.is_in].mean()
    after = shares[group.is_in].mean()
    if small_percent(before) == small_percent(after):
        return 0
    return 1 if after > before else -1


def _between(tests: MemberTests, taxon: int, rises: bool, sides: list[Side]) -> str:
    """The test allows for the subcommunities, so the plain averages may go the other way."""
    baseline, group = sides
    shares = tests.observed[:, taxon]
    before = shares[baseline.is_in].mean()
    after = shares[group.is_in].mean()
    where = f"where “{group.column.name}” is {group.value}"
    direction = _direction(shares, baseline, group)
    if direction == (1 if rises else -1):
        return (
            f"is {'more' if rises else 'less'} abundant {where} than where it is {baseline.value}: "
            f"{small_percent(after)} against {small_percent(before)}"
        )
    moves = f"{change(before, after, small_percent)} {where}, against {baseline.value}"
    home = tests.whole.abundance[tests.table["subcommunity"].iloc[taxon]].to_numpy()
    # This is positive if the taxon grows by a larger factor than its subcommunity.
    lead = after * home[baseline.is_in].mean() - before * home[group.is_in].mean()
    if direction and (lead > 0) == rises:
        return f"{moves}, but less than its subcommunity does"
    return f"{moves}, but tests as {'higher' if rises else 'lower'} there once adjusted"


def _course(tests: MemberTests, term: AnyTerm, taxon: int, rises: bool) -> str:
    """Say what a taxon does along a term, to follow its name."""
    design = tests.design
    shares = tests.observed[:, taxon]
    if isinstance(term, Interaction):
        if shown := crossings(term, design):
            return each_groups_change(shown, shares, small_percent)
        first, second = group_first(term)
        return f"changes with “{second.column.name}” in a way that depends on “{first.column.name}”"
    sides = sides_of(term, design, at_references(term.column, design))
    if isinstance(term, Curve):
        means = ", ".join(
            f"{small_percent(shares[side.is_in].mean())} at {side.span}" for side in sides
        )
        text = f"changes with “{term.name}”: it averages {means}"
    else:
        text = _between(tests, taxon, rises, sides)
    return text + _under_references(term, design)


def _replacement(tests: MemberTests, finding: Finding, replaced: int) -> Markup:
    """One taxon is said to take another's place only if their plain averages show it."""
    term = finding.term
    design = tests.design
    rising = italic(tests.taxa.labels[finding.taxon])
    falling = italic(tests.taxa.labels[replaced])
    if not isinstance(term, Interaction):
        baseline, group = sides_of(term, design, at_references(term.column, design))
        is_seen_to_rise = _direction(tests.observed[:, finding.taxon], baseline, group) == 1
        is_seen_to_fall = _direction(tests.observed[:, replaced], baseline, group) == -1
        if is_seen_to_rise and is_seen_to_fall:
            where = f"where “{term.column.name}” is {group.value}, against {baseline.value}"
            where += _under_references(term, design)
            return Markup("{} takes the place of {} {}").format(rising, falling, where)
    of_rising = _course(tests, term, finding.taxon, rises=True)
    of_falling = _course(tests, term, replaced, rises=False)
    return Markup("{} {}. Its relative {} {}").format(rising, of_rising, falling, of_falling)


def _called(tests: MemberTests, taxon: int) -> Markup:
    taxa = tests.taxa
    if taxon < taxa.first_minor:
        return italic(taxa.labels[taxon])
    minor = taxa.minor[taxon - taxa.first_minor]
    return minor_in_a_sentence(minor.number, minor.names)


def tell(tests: MemberTests, finding: Finding) -> ToldFinding:
    term = finding.term
    labels = tests.taxa.labels
    end = f" ({rate(finding.q)})."
    if finding.replaced is None:
        course = _course(tests, term, finding.taxon, rises=finding.effect > 0)
        sentence = _called(tests, finding.taxon) + f" {course}{end}"
        lines = [Markup.escape(_amounts(tests, term, finding.taxon))]
        if finding.stands_for:
            members = some_names([labels[taxon] for taxon in finding.stands_for], _MOST_NAMED)
            lines.append(
                Markup("Findings of their own within it: {}.").format(italic(members, 999))
            )
    else:
        sentence = _replacement(tests, finding, finding.replaced) + end
        lines = [
            italic(labels[taxon]) + f" – {_amounts(tests, term, taxon)}"
            for taxon in (finding.taxon, finding.replaced)
        ]
    return ToldFinding(finding=finding, sentence=sentence, sizes=lines)

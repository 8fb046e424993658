"""A finding about a member, in a sentence with sizes that a biologist can read."""

from __future__ import annotations

import numpy as np
from markupsafe import Markup

from ..sampler.association.design import Design
from ..sampler.association.terms import AnyTerm, Interaction, is_curved
from ..sampler.inputs.metadata import Column, naturally, spelled
from ..sampler.members.findings import Finding
from ..sampler.members.testing import MemberTests
from .findings import group_first, rate, two_digits
from .lettering import italic

# Labels, each with the samples that it marks.
Groups = dict[str, np.ndarray]


def sides(column: Column, design: Design) -> Groups:
    """Give a column's levels from its reference, or else its halves; for a curve, its thirds."""
    values = column.values.to_numpy()
    if not column.is_numeric:
        reference = design.covariates.references[column.name]
        levels = sorted({*values}, key=lambda it: (it != reference, naturally(it)))
        return {level: values == level for level in levels}
    places = [1 / 3, 2 / 3] if column.name in design.question.curves else [1 / 2]
    cuts = np.minimum(np.quantile(values, places), values[values < values.max()].max())
    part, found = np.searchsorted(cuts, values), {}
    for own in (part == it for it in np.unique(part)):
        ends = (spelled(column, end, True) for end in (values[own].min(), values[own].max()))
        found[f"{column.name} {' to '.join(dict.fromkeys(ends))}"] = own
    return found


def compared(term: AnyTerm, design: Design) -> Groups:
    """Give the samples that show a term: a group, and then its baseline."""
    if isinstance(term, Interaction):
        first, second = (compared(it, design) for it in group_first(term))
        cells = {
            f"{a}, {b}": one & other for b, other in second.items() for a, one in first.items()
        }
        return {label: own for label, own in cells.items() if own.any()}
    groups = sides(term.column, design)
    if term.level is None:
        return dict(reversed(groups.items()))
    return {str(level): groups[str(level)] for level in (term.level, term.reference)}


def sizes(shares: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Give each taxon's prevalence and mean share."""
    return (shares > 0).mean(axis=0), shares.mean(axis=0)


def _where(finding: Finding) -> str:
    term = finding.term
    if isinstance(term, Interaction):
        first, second = group_first(term)
        under = f"under {first.level}" if first.level else f"at higher “{first.column.name}”"
        return f"{under}, {'at ' + second.level if second.level else f'as “{second.name}” rises'}"
    if term.level is None:
        return f"as “{term.name}” rises"
    return f"where “{term.column.name}” is {term.level}"


def _amounts(tests: MemberTests, finding: Finding, taxon: int) -> str:
    def of_group(label: str, is_in: np.ndarray) -> str:
        prevalence, share = sizes(tests.taxa.shares[is_in, taxon])
        size = "under 0.001" if 0 < share < 1e-5 else two_digits(100 * float(share))
        return f"{label}: in {prevalence:.0%} of samples, {size}% on average"

    groups = list(compared(finding.term, tests.design).items())
    return "; ".join(of_group(*it) for it in groups[::-1])


def sentence(tests: MemberTests, finding: Finding) -> tuple[Markup, list[Markup]]:
    """Give what was found, and a line of sizes for each taxon in it."""
    name, where = italic(tests.taxa.labels[finding.taxon]), _where(finding)
    amounts = _amounts(tests, finding, finding.taxon)
    if finding.replaced is not None:
        other = italic(tests.taxa.labels[finding.replaced])
        text = Markup("{} takes the place of {} {}").format(name, other, where)
        lines = [name + f" – {amounts}", other + f" – {_amounts(tests, finding, finding.replaced)}"]
        return text + f" ({rate(finding.q)}).", lines
    if is_curved(finding.term):
        along = " and ".join(f"“{it.name}”" for it in finding.term.columns)
        text = name + f" changes with {along}"
    else:
        text = name + f" is {'more' if finding.effect > 0 else 'less'} abundant {where}"
    return text + f" ({rate(finding.q)}).", [Markup.escape(amounts)]

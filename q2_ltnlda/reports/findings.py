"""An association's results, and how they were reached, in sentences."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import Any

from .. import __version__
from ..sampler.association.effects import SIGNIFICANT, WHOLE, Association
from ..sampler.association.terms import AnyTerm, Interaction, Term
from ..sampler.inputs.metadata import DATES, Column
from .sample_data import spelled

_UNIT = re.compile("(?:^|[^a-z])(hour|day|week|month|year|visit)s?(?:[^a-z]|$)", re.IGNORECASE)


def _two_digits(value: float) -> str:
    return f"{float(f'{value:.2g}'):g}"


def _rate(q: float) -> str:
    return "q < 0.001" if q < 0.001 else f"q = {q:.2g}"


def _step(column: Column) -> str:
    """Say what a rise of 1 is, as a unit of time where the column's name gives one."""
    if column.kind == DATES:
        return "a day"
    unit = _UNIT.search(column.name)
    if unit is None:
        return f"for each rise of 1 in “{column.name}”"
    return "an hour" if unit[1].lower() == "hour" else f"a {unit[1].lower()}"


def _group_first(term: Interaction) -> tuple[Term, Term]:
    return (
        (term.second, term.first)
        if term.first.level is None and term.second.level
        else (term.first, term.second)
    )


def heading(term: AnyTerm) -> str:
    if isinstance(term, Interaction):
        first, second = _group_first(term)
        by = second.column.name if second.level is None else heading(second)
        return f"{heading(first)}, by {by}"
    if term.level is not None:
        return f"{term.column.name}: {term.level} against {term.reference}"
    return f"{term.column.name}: for each {'day' if term.column.kind == DATES else 'rise of 1'}"


def _comparison(term: Term) -> str:
    name = term.column.name
    if term.level is not None:
        return f"where “{name}” is {term.level} than where it is {term.reference}"
    return (
        f"for each day later in “{name}”"
        if term.column.kind == DATES
        else f"for each rise of 1 in “{name}”"
    )


def _interaction(term: Interaction, title: str, effect: float, slope: float) -> str:
    """``slope`` is the second term's own effect, which holds at the first one's reference."""
    (first, second), size = _group_first(term), _two_digits(abs(effect))
    if first.level is None or second.level is not None:
        what = (
            f"slope in “{second.column.name}”"
            if second.level is None
            else f"difference of {second.level} from {second.reference}"
        )
        side = "higher" if effect > 0 else "lower"
        return f"For {title}, the {what} is {size} percentage points {side} {_comparison(first)}"
    under, amount = f"under {first.level}", f"{size} points {_step(second.column)}"
    own, other = ("rises" if each > 0 else "falls" for each in (slope + effect, slope))
    if own != other:
        return (
            f"{title} {own} {under} and {other} under {first.reference}, a difference of {amount}"
        )
    pace = "faster" if (effect > 0) == (slope > 0) else "more slowly"
    return f"{title} {own} {amount} {pace} {under} than under {first.reference}"


def _effect_sentence(found: Association, term: AnyTerm, row: Any, title: str) -> str:
    low, high = sorted((abs(row.lower), abs(row.upper)))
    evidence = f"(95% interval {_two_digits(low)} to {_two_digits(high)}; {_rate(row.q)})."
    if isinstance(term, Interaction):
        effects = found.table.set_index(["term", "subcommunity"])["effect"]
        slope = effects[_group_first(term)[1].name, row.subcommunity]
        return f"{_interaction(term, title, row.effect, slope)} {evidence}"
    return (
        f"{title} is {_two_digits(abs(row.effect))} percentage points "
        f"{'higher' if row.effect > 0 else 'lower'} {_comparison(term)} {evidence}"
    )


def without_findings(found: Association) -> list[str]:
    def named(term: AnyTerm) -> str:
        if not isinstance(term, Interaction):
            return term.name
        first, second = _group_first(term)
        between = (
            f"between {first.level} and {first.reference}"
            if first.level
            else f"with “{first.column.name}”"
        )
        return f"whether the change with “{second.name}” differs {between}"

    least = found.table.groupby("term")["q"].min()
    return [named(term) for term in found.terms if least[term.name] > SIGNIFICANT]


def where_main_effects_hold(found: Association) -> list[str]:
    def at(column: Column) -> str:
        if not column.is_numeric:
            return f"where “{column.name}” is {found.covariates.references[column.name]}"
        return f"where “{column.name}” is {spelled(column, column.values.mean(), True)}, its mean"

    return [
        f"The main effect of “{one.name}” holds {at(other)}, and that of “{other.name}” {at(one)}."
        for one, other in found.covariates.interactions
    ]


def findings(found: Association, titles: Mapping[str, str]) -> list[dict[str, Any]]:
    """Give, for each term with any finding, its sentences from the largest effect down."""
    by_term = []
    for term in sorted(found.terms, key=lambda term: not isinstance(term, Interaction)):
        rows = found.table[(found.table["term"] == term.name) & (found.table["q"] <= SIGNIFICANT)]
        single = rows[rows["subcommunity"] != WHOLE].sort_values("effect", key=abs, ascending=False)
        sentences = [
            (row.subcommunity, _effect_sentence(found, term, row, titles[row.subcommunity]))
            for row in single.itertuples()
        ]
        for q in rows.loc[rows["subcommunity"] == WHOLE, "q"]:
            alone = "" if sentences else ", though no single subcommunity clearly does"
            differs = "changes differently" if isinstance(term, Interaction) else "differs"
            sentences.append((WHOLE, f"The composition as a whole {differs} ({_rate(q)}){alone}."))
        if sentences:
            by_term.append({"term": term.name, "heading": heading(term), "sentences": sentences})
    return by_term


def methods_paragraph(found: Association) -> str:
    samples, subjects = len(found.abundance), found.covariates.subject.nunique()
    references = found.covariates.references
    columns = ", ".join(
        column.name + ("" if column.is_numeric else f" (reference {references[column.name]})")
        for column in found.covariates.columns
    )
    pairs = [f"{one.name} by {other.name}" for one, other in found.covariates.interactions]
    columns += f" and the interaction of {', and of '.join(pairs)}" * bool(pairs)
    apart = ", apart for main effects and for interactions," * bool(pairs)
    errors = (
        "Samples were taken to be independent. Standard errors were heteroscedasticity-robust (HC2)"
        if found.subject is None
        else f"The {samples:,} samples were of {subjects:,} subjects ({found.subject}). They were "
        "weighted for a common correlation within subjects, and standard errors were "
        "cluster-robust by subject (CR2)"
    )
    return (
        f"Each subcommunity's relative abundance in {samples:,} samples was regressed linearly "
        f"on {columns}, using q2-ltnlda {__version__}. {errors}, with Satterthwaite degrees of "
        "freedom (Pustejovsky and Tipton, 2018); no interval was narrower than 0.9 of the normal "
        "model-based one. Each term's effect on the whole composition was "
        "tested with an ANOVA-type statistic (Brunner et al., 1997), under the same bound. "
        f"P-values were adjusted over all {len(found.table)} tests{apart} by the method of "
        "Benjamini and Hochberg, and q ≤ "
        f"{SIGNIFICANT} was called a finding."
    )

"""An association's results, and how they were reached, in sentences."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from .. import __version__
from ..sampler.association.effects import SIGNIFICANT, WHOLE, Association
from ..sampler.association.terms import Term
from ..sampler.inputs.metadata import DATES


def _two_digits(value: float) -> str:
    return f"{float(f'{value:.2g}'):g}"


def _rate(q: float) -> str:
    return "q < 0.001" if q < 0.001 else f"q = {q:.2g}"


def heading(term: Term) -> str:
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


def _effect_sentence(term: Term, row: Any, title: str) -> str:
    low, high = sorted((abs(row.lower), abs(row.upper)))
    return (
        f"{title} is {_two_digits(abs(row.effect))} percentage points "
        f"{'higher' if row.effect > 0 else 'lower'} {_comparison(term)} (95% interval "
        f"{_two_digits(low)} to {_two_digits(high)}; {_rate(row.q)})."
    )


def findings(found: Association, titles: Mapping[str, str]) -> list[dict[str, Any]]:
    """Give, for each term with any finding, its sentences from the largest effect down."""
    by_term = []
    for term in found.terms:
        rows = found.table[(found.table["term"] == term.name) & (found.table["q"] <= SIGNIFICANT)]
        single = rows[rows["subcommunity"] != WHOLE].sort_values("effect", key=abs, ascending=False)
        sentences = [
            (row.subcommunity, _effect_sentence(term, row, titles[row.subcommunity]))
            for row in single.itertuples()
        ]
        for q in rows.loc[rows["subcommunity"] == WHOLE, "q"]:
            alone = "" if sentences else ", though no single subcommunity clearly does"
            sentences.append((WHOLE, f"The composition as a whole differs ({_rate(q)}){alone}."))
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
        "tested with an ANOVA-type statistic (Brunner et al., 1997). P-values were adjusted over "
        f"all {len(found.table)} tests by the method of Benjamini and Hochberg, and q ≤ "
        f"{SIGNIFICANT} was called a finding."
    )

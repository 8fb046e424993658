"""An association's results in sentences, each of which follows a subcommunity's name."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from ..data import DATES, Column, spelled
from ..questions import (
    SIGNIFICANT,
    WHOLE,
    AnyTerm,
    Association,
    Curve,
    Design,
    Interaction,
    Term,
    family_of,
    is_curved,
    shared_span,
)
from .compared import (
    allowing_for,
    at_references,
    change,
    crossings,
    each_groups_change,
    group_first,
    occasions,
    sides_of,
    where_it_holds,
)
from .page import percent, two_digits

# A change of direction is told if it is this much of the curve's height.
_A_TURN = 0.15
# In percentage points. A smaller effect is told for a rise of 10, 100 and so on.
_READABLE_EFFECT = 0.1


class Sentence(NamedTuple):
    subcommunity: str  # its ID, or WHOLE
    text: str


class _Disagreement(NamedTuple):
    subcommunity: str
    rate: str


def rate(q: float) -> str:
    """Spell a false discovery rate."""
    return "q < 0.001" if q < 0.001 else f"q = {q:.2g}"


def heading(term: AnyTerm) -> str:
    if isinstance(term, Interaction):
        first, second = group_first(term)
        by = second.column.name if second.level is None else heading(second)
        return f"{heading(first)}, by {by}"
    if isinstance(term, Curve):
        return f"{term.name}: as a curve"
    if term.level is not None:
        return f"{term.column.name}: {term.level} against {term.reference}"
    return f"{term.column.name}: for each {'day' if term.column.kind == DATES else 'rise of 1'}"


def _step(column: Column, effect: float) -> tuple[int, str]:
    """Give a rise that makes a readable effect, and its words."""
    size = int(10 ** max(np.ceil(np.log10(_READABLE_EFFECT / abs(effect))), 0))
    if column.kind == DATES:
        days = f"{size:,} days" if size > 1 else "day"
        return size, f"for each {days} later in “{column.name}”"
    return size, f"for each rise of {size:,} in “{column.name}”"


def _amount(row: Any, size: int) -> str:
    side = "higher" if row.effect > 0 else "lower"
    return f"{two_digits(size * abs(row.effect))} percentage points {side}"


def _interval(row: Any, size: int) -> str:
    low, high = sorted((size * abs(row.lower), size * abs(row.upper)))
    return f"(95% interval {two_digits(low)} to {two_digits(high)}; {rate(row.q)})"


def _straight(term: Term, row: Any, shares: np.ndarray, design: Design) -> str:
    """Tell a slope, or a difference between two levels."""
    conditions = where_it_holds(term, design) + allowing_for(term, design)
    if term.level is None:
        size, step = _step(term.column, row.effect)
        return f"is {_amount(row, size)} {step}{conditions} {_interval(row, size)}."
    baseline, group = sides_of(term, design, at_references(term.column, design))
    means = " and ".join(percent(shares[side.is_in].mean()) for side in (group, baseline))
    return (
        f"is {_amount(row, 1)} where “{term.column.name}” is {term.level} than where it is "
        f"{term.reference}{conditions} {_interval(row, 1)}. Its plain averages there are {means}."
    )


def _turn(curve: np.ndarray) -> int:
    """Give 1 for a peak between the ends, -1 for a dip, and 0 for neither."""
    peak = curve.max() - max(curve[0], curve[-1])
    dip = min(curve[0], curve[-1]) - curve.min()
    if max(peak, dip) <= _A_TURN * np.ptp(curve):
        return 0
    return 1 if peak >= dip else -1


def _curve(term: Curve, row: Any, association: Association) -> str:
    """Tell the plain averages at the ends, and at a turn that the fitted curve has too."""
    design = association.design
    references = design.covariates.references
    name = term.column.name
    shares = association.abundance[row.subcommunity].to_numpy()
    fitted = next(
        course
        for course in association.courses
        if course.along is term.column
        and (course.by is None or course.level == references[course.by.name])
    )
    told = occasions(term, [at_references(term.column, design)], design)
    means = np.array([shares[side.is_in].mean() for side in told])
    turn = _turn(fitted.mean[:, association.abundance.columns.get_loc(row.subcommunity)])
    end = f"{where_it_holds(term, design)} ({rate(row.q)})."
    if not turn or turn != _turn(means):
        moves = change(means[0], means[-1], percent)
        return f"{moves} as “{name}” goes from {told[0].span} to {told[-1].span}{end}"
    turning_point = (turn * means).argmax()
    first, middle, last = (
        f"{percent(means[place])} at {told[place].span}" for place in (0, turning_point, -1)
    )
    moves = "rises and then falls" if turn > 0 else "falls and then rises"
    return f"{moves} with “{name}”: from {first} to {middle}, and then to {last}{end}"


def _fitted_difference(term: Interaction, row: Any, design: Design) -> str:
    first, second = group_first(term)
    if second.level is None:
        size, step = _step(second.column, row.effect)
    else:
        size = 1
        step = f"from {second.reference} to {second.level}"
    where = f"under {first.level} than under {first.reference}"
    if first.level is None:
        where = f"for each rise of 1 in “{first.column.name}”"
    conditions = allowing_for(term, design)
    amount = _amount(row, size)
    return f"fitted change {step} is {amount} {where}{conditions} {_interval(row, size)}."


def _interaction(term: Interaction, row: Any, shares: np.ndarray, design: Design) -> str:
    shown = crossings(term, design)
    plain = each_groups_change(shown, shares, percent) if shown else ""
    if is_curved(term):
        first, second = group_first(term)
        fitted = f"has a curve along “{second.name}” that differs by “{first.column.name}”"
        return f"{plain or fitted} ({rate(row.q)})."
    fitted = _fitted_difference(term, row, design)
    return f"{plain}. Its {fitted}" if plain else f"differs in its course: its {fitted}"


def _sentence(association: Association, term: AnyTerm, row: Any) -> str:
    shares = association.abundance[row.subcommunity].to_numpy()
    if isinstance(term, Interaction):
        return _interaction(term, row, shares, association.design)
    if isinstance(term, Curve):
        return _curve(term, row, association)
    return _straight(term, row, shares, association.design)


def _difference(term: AnyTerm, design: Design, is_whole_column: bool) -> str:
    """Say what a term asks, to follow "differs"."""

    def of_term(term: Term | Curve) -> str:
        if term.level is None or is_whole_column:
            return f"by “{term.column.name}”"
        return f"between {term.level} and {term.reference}"

    if not isinstance(term, Interaction):
        return of_term(term) + where_it_holds(term, design)
    first, second = group_first(term)
    along = f"from {second.reference} to {second.level}"
    if second.level is None or is_whole_column:
        along = f"with “{second.column.name}”"
    return f"{of_term(first)} in how it changes {along}"


def without_findings(association: Association) -> list[str]:
    """Give a sentence for each column that has no finding, or else for each such term."""
    design = association.design
    least_q = association.table.groupby("term")["q"].min()
    with_findings = {family_of(term) for term in design.terms if least_q[term.name] <= SIGNIFICANT}
    differences = (
        _difference(term, design, family_of(term) not in with_findings)
        for term in design.terms
        if least_q[term.name] > SIGNIFICANT
    )
    return [f"No subcommunity clearly differs {text}." for text in dict.fromkeys(differences)]


def where_compared(design: Design) -> list[str]:
    """Say over which span of a number the groups that interact with it are compared."""
    sentences = []
    for pair in design.covariates.interactions:
        if span := shared_span(*pair):
            groups, number, *ends = span
            low, high = (spelled(number, end, True) for end in ends)
            sentences.append(
                f"The levels of “{groups.name}” are compared from {low} to {high} in "
                f"“{number.name}”, as far as the samples of all reach."
            )
    return sentences


def variation_explained(association: Association) -> str:
    parts = [
        f"“{name}” explains {percent(max(share, 0))}"
        for name, share in association.explained.items()
    ]
    has_other_columns = len(association.design.values) > 1
    given = ", once the other columns are allowed for" if has_other_columns else ""
    return f"Of the variation in the subcommunities' shares{given}, {'; '.join(parts)}."


def agreements(association: Association) -> list[dict[str, Any]]:
    """Give, for each term and each column that is adjusted for, the effects that disagree."""
    return [
        {
            "heading": heading(within.term),
            "column": within.column.name,
            "levels": len(within.effects),
            "differing": [
                _Disagreement(subcommunity=name, rate=rate(q))
                for name, q in zip(association.abundance, within.q)
                if q <= SIGNIFICANT
            ],
        }
        for within in association.within
    ]


def _sentences_on(association: Association, term: AnyTerm) -> list[Sentence]:
    table = association.table
    rows = table[(table["term"] == term.name) & (table["q"] <= SIGNIFICANT)]
    is_whole = rows["subcommunity"] == WHOLE
    by_effect = rows[~is_whole].sort_values("effect", key=abs, ascending=False)
    sentences = [
        Sentence(row.subcommunity, _sentence(association, term, row))
        for row in by_effect.itertuples()
    ]
    for q in rows.loc[is_whole, "q"]:
        alone = "" if sentences else ", though no single subcommunity clearly does"
        differs = _difference(term, association.design, is_whole_column=False)
        text = f"The composition as a whole differs {differs} ({rate(q)}){alone}."
        sentences.append(Sentence(WHOLE, text))
    return sentences


def findings(association: Association) -> list[dict[str, Any]]:
    """Give, for each term with any finding, its sentences from the largest effect down."""
    interactions_first = sorted(
        association.design.terms, key=lambda term: not isinstance(term, Interaction)
    )
    by_term = []
    for term in interactions_first:
        if sentences := _sentences_on(association, term):
            by_term.append({"term": term.name, "heading": heading(term), "sentences": sentences})
    return by_term

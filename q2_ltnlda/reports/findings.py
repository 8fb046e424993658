"""An association's results in sentences, each of which follows a subcommunity's name."""

from __future__ import annotations

from typing import Any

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
from .page import percent

# A change of direction is told if it is this much of the curve's height.
_A_TURN = 0.15


def two_digits(value: float) -> str:
    return np.format_float_positional(float(f"{value:.2g}"), trim="-")


def rate(q: float) -> str:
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
    size = int(10 ** max(np.ceil(np.log10(0.1 / abs(effect))), 0))
    if column.kind == DATES:
        return size, f"for each {f'{size:,} days' if size > 1 else 'day'} later in “{column.name}”"
    return size, f"for each rise of {size:,} in “{column.name}”"


def _amount(row: Any, size: int) -> str:
    side = "higher" if row.effect > 0 else "lower"
    return f"{two_digits(size * abs(row.effect))} percentage points {side}"


def _interval(row: Any, size: int) -> str:
    low, high = sorted((size * abs(row.lower), size * abs(row.upper)))
    return f"(95% interval {two_digits(low)} to {two_digits(high)}; {rate(row.q)})"


def _straight(term: Term, row: Any, shares: np.ndarray, design: Design) -> str:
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
    peak, dip = curve.max() - max(curve[0], curve[-1]), min(curve[0], curve[-1]) - curve.min()
    if max(peak, dip) <= _A_TURN * np.ptp(curve):
        return 0
    return 1 if peak >= dip else -1


def _curve(term: Curve, row: Any, found: Association) -> str:
    """Tell the plain averages at the ends, and at a turn that the fitted curve has too."""
    design, shares = found.design, found.abundance[row.subcommunity].to_numpy()
    references, name = design.covariates.references, term.column.name
    course = next(
        it
        for it in found.courses
        if it.along is term.column and (it.by is None or it.level == references[it.by.name])
    )
    told = occasions(term, [at_references(term.column, design)], design)
    means = np.array([shares[side.is_in].mean() for side in told])
    turn = _turn(course.mean[:, found.abundance.columns.get_loc(row.subcommunity)])
    end = f"{where_it_holds(term, design)} ({rate(row.q)})."
    if not turn or turn != _turn(means):
        moves = change(means[0], means[-1], percent)
        return f"{moves} as “{name}” goes from {told[0].span} to {told[-1].span}{end}"
    first, middle, last = (
        f"{percent(means[at])} at {told[at].span}" for at in (0, (turn * means).argmax(), -1)
    )
    moves = "rises and then falls" if turn > 0 else "falls and then rises"
    return f"{moves} with “{name}”: from {first} to {middle}, and then to {last}{end}"


def _fitted_difference(term: Interaction, row: Any, design: Design) -> str:
    first, second = group_first(term)
    size, change_is = 1, f"change from {second.reference} to {second.level}"
    if second.level is None:
        size, step = _step(second.column, row.effect)
        change_is = f"change {step}"
    where = f"under {first.level} than under {first.reference}"
    if first.level is None:
        where = f"for each rise of 1 in “{first.column.name}”"
    conditions = allowing_for(term, design)
    return f"fitted {change_is} is {_amount(row, size)} {where}{conditions} {_interval(row, size)}."


def _interaction(term: Interaction, row: Any, shares: np.ndarray, design: Design) -> str:
    shown = crossings(term, design)
    plain = shown and each_groups_change(shown, shares, percent)
    if is_curved(term):
        first, second = group_first(term)
        fitted = f"has a curve along “{second.name}” that differs by “{first.column.name}”"
        return f"{plain or fitted} ({rate(row.q)})."
    fitted = _fitted_difference(term, row, design)
    return f"{plain}. Its {fitted}" if plain else f"differs in its course: its {fitted}"


def _sentence(found: Association, term: AnyTerm, row: Any) -> str:
    shares = found.abundance[row.subcommunity].to_numpy()
    if isinstance(term, Interaction):
        return _interaction(term, row, shares, found.design)
    if isinstance(term, Curve):
        return _curve(term, row, found)
    return _straight(term, row, shares, found.design)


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


def without_findings(found: Association) -> list[str]:
    """Give a sentence for each column that has no finding, or else for each such term."""
    design, least = found.design, found.table.groupby("term")["q"].min()
    with_findings = {family_of(term) for term in design.terms if least[term.name] <= SIGNIFICANT}
    differences = (
        _difference(term, design, family_of(term) not in with_findings)
        for term in design.terms
        if least[term.name] > SIGNIFICANT
    )
    return [f"No subcommunity clearly differs {text}." for text in dict.fromkeys(differences)]


def where_compared(design: Design) -> list[str]:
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


def variation_explained(found: Association) -> str:
    parts = [f"“{name}” explains {percent(max(it, 0))}" for name, it in found.explained.items()]
    given = ", once the other columns are allowed for" * (len(found.design.values) > 1)
    return f"Of the variation in the subcommunities' shares{given}, {'; '.join(parts)}."


def agreements(found: Association) -> list[dict[str, Any]]:
    """Give, for each term and each column that is adjusted for, the effects that disagree."""
    return [
        {
            "heading": heading(each.term),
            "column": each.column.name,
            "levels": len(each.effects),
            "differing": [
                (name, rate(q)) for name, q in zip(found.abundance, each.q) if q <= SIGNIFICANT
            ],
        }
        for each in found.within
    ]


def findings(found: Association) -> list[dict[str, Any]]:
    """Give, for each term with any finding, its sentences from the largest effect down."""
    by_term = []
    for term in sorted(found.design.terms, key=lambda term: not isinstance(term, Interaction)):
        rows = found.table[(found.table["term"] == term.name) & (found.table["q"] <= SIGNIFICANT)]
        single = rows[rows["subcommunity"] != WHOLE].sort_values("effect", key=abs, ascending=False)
        sentences = [(row.subcommunity, _sentence(found, term, row)) for row in single.itertuples()]
        for q in rows.loc[rows["subcommunity"] == WHOLE, "q"]:
            alone = "" if sentences else ", though no single subcommunity clearly does"
            differs = _difference(term, found.design, is_whole_column=False)
            sentences.append(
                (WHOLE, f"The composition as a whole differs {differs} ({rate(q)}){alone}.")
            )
        if sentences:
            by_term.append({"term": term.name, "heading": heading(term), "sentences": sentences})
    return by_term

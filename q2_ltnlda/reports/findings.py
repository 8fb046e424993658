"""An association's results in sentences, each of which follows a subcommunity's name."""

from __future__ import annotations

import re
from typing import Any

import numpy as np

from ..sampler.association.abundances import WHOLE
from ..sampler.association.curves import Course
from ..sampler.association.design import Design
from ..sampler.association.effects import SIGNIFICANT, Association
from ..sampler.association.interactions import shared_span
from ..sampler.association.terms import AnyTerm, Curve, Interaction, Term, is_curved
from ..sampler.inputs.metadata import DATES, Column, spelled
from .page import percent

_UNIT = re.compile("(?:^|[^a-z])(hour|day|week|month|year|visit)s?(?:[^a-z]|$)", re.IGNORECASE)
# A change of direction is told if it is this much of the curve's height.
_A_TURN = 0.15


def two_digits(value: float) -> str:
    return np.format_float_positional(float(f"{value:.2g}"), trim="-")


def rate(q: float) -> str:
    return "q < 0.001" if q < 0.001 else f"q = {q:.2g}"


def _step(column: Column, effect: float) -> tuple[int, str]:
    """Give a rise that makes a readable effect, as time where the column's name has a unit."""
    size = int(10 ** max(np.ceil(np.log10(0.1 / abs(effect))), 0))
    unit = "day" if column.kind == DATES else (it := _UNIT.search(column.name)) and it[1].lower()
    if not unit:
        return size, f"for each rise of {size:,} in “{column.name}”"
    return size, f"every {size:,} {unit}s" if size > 1 else f"a{'n' * (unit == 'hour')} {unit}"


def group_first(term: Interaction) -> tuple[Term | Curve, Term | Curve]:
    is_turned = term.first.level is None and term.second.level is not None
    return (term.second, term.first) if is_turned else (term.first, term.second)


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


def _comparison(term: Term | Curve, effect: float) -> tuple[int, str]:
    name = term.column.name
    if term.level is not None:
        return 1, f"where “{name}” is {term.level} than where it is {term.reference}"
    size = _step(term.column, effect)[0]
    if term.column.kind == DATES:
        return size, f"for each {f'{size:,} days' if size > 1 else 'day'} later in “{name}”"
    return size, f"for each rise of {size:,} in “{name}”"


def _interaction(term: Interaction, effect: float, slope: float) -> tuple[int, str]:
    """``slope`` is the second term's own effect, which holds at the first one's reference."""
    first, second = group_first(term)
    if first.level is None or second.level is not None:
        size, where = _comparison(first, effect)
        what = (
            f"slope in “{second.column.name}”"
            if second.level is None
            else f"difference of {second.level} from {second.reference}"
        )
        side, amount = "higher" if effect > 0 else "lower", two_digits(size * abs(effect))
        return size, f"has a {what} that is {amount} percentage points {side} {where}"
    size, step = _step(second.column, effect)
    under, amount = f"under {first.level}", f"{two_digits(size * abs(effect))} points {step}"
    own, other = ("rises" if each > 0 else "falls" for each in (slope + effect, slope))
    if own != other:
        return size, f"{own} {under} and {other} under {first.reference}, a difference of {amount}"
    pace = "faster" if (effect > 0) == (slope > 0) else "more slowly"
    return size, f"{own} {amount} {pace} {under} than under {first.reference}"


def shape_of(course: Course, outcome: int) -> str:
    """Tell a curve by its ends, and by a peak or a dip between them."""
    y = course.mean[:, outcome].clip(0, 100)

    def at(place: int) -> str:
        x = course.places[place]
        digits = 1 - int(np.floor(np.log10(np.ptp(course.places))))
        value = spelled(course.along, round(x, max(digits, 0)))
        unit = course.along.kind != DATES and _UNIT.search(course.along.name)
        return f"{percent(y[place] / 100)} at {f'{unit[1].lower()} ' if unit else ''}{value}"

    peak, dip = y.max() - max(y[0], y[-1]), min(y[0], y[-1]) - y.min()
    name = f"with “{course.along.name}”"
    if max(peak, dip) <= _A_TURN * np.ptp(y):
        return f"{'rises' if y[-1] > y[0] else 'falls'} {name}, from {at(0)} to {at(-1)}"
    moves, turn = ("rises and then falls", y.argmax())
    if dip > peak:
        moves, turn = "falls and then rises", y.argmin()
    return f"{moves} {name}: from {at(0)} to {at(int(turn))}, and then to {at(-1)}"


def _curve_sentence(found: Association, term: AnyTerm, row: Any) -> str:
    if isinstance(term, Interaction):
        first, second = group_first(term)
        where = f"under {first.level} than under {first.reference}"
        where = where if first.level else f"as “{first.column.name}” changes"
        return f"takes another course with “{second.column.name}” {where} ({rate(row.q)})."
    references = found.design.covariates.references
    course = next(
        it
        for it in found.courses
        if it.along is term.column and (it.by is None or it.level == references[it.by.name])
    )
    shape = shape_of(course, found.abundance.columns.get_loc(row.subcommunity))
    return f"{shape}{f', under {course.level}' * bool(course.by)} ({rate(row.q)})."


def _sentence(found: Association, term: AnyTerm, row: Any) -> str:
    if is_curved(term):
        return _curve_sentence(found, term, row)
    if isinstance(term, Interaction):
        effects = found.table.set_index(["term", "subcommunity"])["effect"]
        slope = effects[group_first(term)[1].name, row.subcommunity]
        size, text = _interaction(term, row.effect, slope)
    else:
        size, where = _comparison(term, row.effect)
        side = "higher" if row.effect > 0 else "lower"
        text = f"is {two_digits(size * abs(row.effect))} percentage points {side} {where}"
    low, high = sorted((size * abs(row.lower), size * abs(row.upper)))
    return f"{text} (95% interval {two_digits(low)} to {two_digits(high)}; {rate(row.q)})."


def question_of(term: AnyTerm) -> str:
    if not isinstance(term, Interaction):
        return term.name
    first, second = group_first(term)
    between = f"between {first.level} and {first.reference}"
    between = between if first.level else f"with “{first.column.name}”"
    return f"whether the change with “{second.name}” differs {between}"


def without_findings(found: Association) -> list[str]:
    least = found.table.groupby("term")["q"].min()
    return [question_of(term) for term in found.design.terms if least[term.name] > SIGNIFICANT]


def where_effects_hold(design: Design) -> list[str]:
    def at(column: Column) -> str:
        if not column.is_numeric:
            return f"where “{column.name}” is {design.covariates.references[column.name]}"
        if column.name in design.question.curves:
            return f"on average over “{column.name}”"
        return f"where “{column.name}” is {spelled(column, column.values.mean(), True)}, its mean"

    sentences = []
    for one, other in design.covariates.interactions:
        if span := shared_span(one, other):
            groups, number, *ends = span
            low, high = (spelled(number, end, True) for end in ends)
            sentences.append(
                f"The levels of “{groups.name}” are compared from {low} to {high} in "
                f"“{number.name}”, the span in which all were sampled."
            )
        sentences.append(
            f"The main effect of “{one.name}” holds {at(other)}, and that of “{other.name}” "
            f"{at(one)}."
        )
    return sentences


def variation_explained(found: Association) -> str:
    parts = [f"“{name}” explains {percent(max(it, 0))}" for name, it in found.explained.items()]
    given = ", once the other columns are allowed for" * (len(found.design.values) > 1)
    return f"Of the variation between samples{given}, {'; '.join(parts)}."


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
            differs = "changes differently" if isinstance(term, Interaction) else "differs"
            sentences.append((WHOLE, f"The composition as a whole {differs} ({rate(q)}){alone}."))
        if sentences:
            by_term.append({"term": term.name, "heading": heading(term), "sentences": sentences})
    return by_term

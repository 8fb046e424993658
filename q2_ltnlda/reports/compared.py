"""The sets of samples that a sentence compares, so that its numbers are plain averages."""

from __future__ import annotations

from collections.abc import Callable
from itertools import combinations
from typing import NamedTuple

import numpy as np

from ..data import Column, spelled
from ..questions import AnyTerm, Curve, Design, Interaction, Term

# A number with up to this many values is told value by value, and any other in stretches.
_MOST_SINGLE_VALUES = 12
_STRETCHES_OF_A_LINE = 3
_STRETCHES_OF_A_CURVE = 8  # enough to show a turn

Spell = Callable[[float], str]


class Side(NamedTuple):
    """A level of a column or a stretch of its numbers, and the samples that are in it."""

    column: Column
    ends: tuple[str, ...]
    is_in: np.ndarray

    @property
    def value(self) -> str:
        return " to ".join(self.ends)

    @property
    def label(self) -> str:
        return f"{self.column.name} {self.value}" if self.column.is_numeric else self.value

    @property
    def span(self) -> str:
        """Spell it for a sentence that has a "to" of its own."""
        has_hyphen = len(self.ends) > 1 and "-" in self.value
        return f"({self.value})" if has_hyphen else "–".join(self.ends)


def group_first(term: Interaction) -> tuple[Term | Curve, Term | Curve]:
    """Give an interaction's two terms, with a group before a number."""
    is_turned = term.first.level is None and term.second.level is not None
    return (term.second, term.first) if is_turned else (term.first, term.second)


def partners(column: Column, design: Design) -> list[Column]:
    """Give the columns that this one interacts with."""
    pairs = design.covariates.interactions
    interacting = [partner for pair in pairs if column in pair for partner in pair]
    return [partner for partner in interacting if partner is not column]


def at_references(column: Column, design: Design) -> np.ndarray:
    """Mark the samples in which a main effect holds: the reference of each group it meets."""
    is_in = np.ones(len(design.subject), dtype=bool)
    for partner in partners(column, design):
        if not partner.is_numeric:
            is_in &= partner.values.to_numpy() == design.covariates.references[partner.name]
    return is_in


def _stretch(column: Column, is_in: np.ndarray) -> Side:
    values = column.values.to_numpy()[is_in]
    ends = (spelled(column, end, True) for end in (values.min(), values.max()))
    return Side(column, tuple(dict.fromkeys(ends)), is_in)


def stretches(column: Column, count: int, among: np.ndarray) -> list[Side]:
    """Divide these samples by a number into at most ``count`` parts of about one size."""
    values = column.values.to_numpy()
    kept = values[among]
    # No cut is at the top value, so that it is always parted from the lowest.
    below_top = kept[kept < kept.max()].max(initial=kept.min())
    cuts = np.minimum(np.quantile(kept, np.arange(1, count) / count), below_top)
    part = np.searchsorted(cuts, values)
    return [_stretch(column, among & (part == number)) for number in np.unique(part[among])]


def sides(column: Column, design: Design, among: np.ndarray | None = None) -> list[Side]:
    """Give a column's levels from its reference, or else its halves; for a curve, its thirds."""
    values = column.values.to_numpy()
    among = np.ones(len(values), dtype=bool) if among is None else among
    if column.is_numeric:
        return stretches(column, 3 if column.name in design.question.curves else 2, among)
    reference = design.covariates.references[column.name]
    levels = sorted(column.levels, key=lambda level: level != reference)
    return [Side(column, (level,), among & (values == level)) for level in levels]


def sides_of(term: Term | Curve, design: Design, among: np.ndarray | None = None) -> list[Side]:
    """Give the samples that show a term, from its baseline."""
    all_sides = sides(term.column, design, among)
    if term.level is None:
        return all_sides
    return [all_sides[0], next(side for side in all_sides if side.value == term.level)]


def occasions(term: Term | Curve, groups: list[np.ndarray], design: Design) -> list[Side]:
    """Give the values or stretches of a term at which each of these groups has samples."""
    among = np.any(groups, axis=0)
    if term.level is not None:
        return sides_of(term, design, among)

    def shared(candidates: list[Side], least_samples: int) -> list[Side]:
        return [
            side
            for side in candidates
            if all((side.is_in & in_group).sum() >= least_samples for in_group in groups)
        ]

    values = term.column.values.to_numpy()
    distinct = np.unique(values[among])
    if len(distinct) <= _MOST_SINGLE_VALUES:
        by_value = [_stretch(term.column, among & (values == value)) for value in distinct]
        by_value = shared(by_value, least_samples=2)
        if len(by_value) > 1:
            return by_value
    count = _STRETCHES_OF_A_CURVE if isinstance(term, Curve) else _STRETCHES_OF_A_LINE
    return shared(stretches(term.column, count, among), least_samples=1)


class Crossing(NamedTuple):
    """What shows an interaction: a group and its baseline, on two occasions."""

    group: Side
    baseline: Side
    start: Side
    end: Side

    def _cells(self) -> list[np.ndarray]:
        return [
            side.is_in & occasion.is_in
            for side in (self.group, self.baseline)
            for occasion in (self.start, self.end)
        ]

    def means(self, shares: np.ndarray) -> np.ndarray:
        """Give the group's and then the baseline's, at the start and at the end."""
        return np.array([shares[is_in].mean() for is_in in self._cells()]).reshape(2, 2)

    def clearness(self, shares: np.ndarray) -> float:
        """Weigh the difference between the two changes by the samples that show it."""
        sizes = np.array([is_in.sum() for is_in in self._cells()])
        of_group, of_baseline = np.diff(self.means(shares)).ravel()
        return float(abs(of_group - of_baseline) / np.sqrt(np.sum(1 / sizes)))


def crossings(term: Interaction, design: Design) -> list[Crossing]:
    """Lines are told by their ends. Curves may part between any two occasions."""
    first, second = group_first(term)
    baseline, *_, group = sides_of(first, design)
    shared = occasions(second, [group.is_in, baseline.is_in], design)
    if not isinstance(second, Curve) and len(shared) > 1:
        shared = [shared[0], shared[-1]]
    return [Crossing(group, baseline, start, end) for start, end in combinations(shared, 2)]


def change(start: float, end: float, spell: Spell) -> str:
    """Tell a change as its rounded numbers show it.

    >>> change(0.05, 0.65, "{:.0%}".format), change(0.101, 0.102, "{:.0%}".format)
    ('rises from 5% to 65%', 'stays at 10%')
    """
    if spell(start) == spell(end):
        return f"stays at {spell(start)}"
    return f"{'rises' if end > start else 'falls'} from {spell(start)} to {spell(end)}"


def _under(side: Side) -> str:
    if side.column.is_numeric:
        return f"where “{side.column.name}” is {side.value}"
    return f"under {side.value}"


def each_groups_change(candidates: list[Crossing], shares: np.ndarray, spell: Spell) -> str:
    """Say what each group does, by how much and when."""
    crossing = max(candidates, key=lambda candidate: candidate.clearness(shares))
    of_group, of_baseline = (change(start, end, spell) for start, end in crossing.means(shares))
    return (
        f"{of_group} {_under(crossing.group)}, and {of_baseline} {_under(crossing.baseline)}, as "
        f"“{crossing.start.column.name}” goes from {crossing.start.span} to {crossing.end.span}"
    )


def where_it_holds(term: AnyTerm, design: Design) -> str:
    """Give the condition on a main effect that is part of an interaction, to end a sentence."""
    if isinstance(term, Interaction):
        return ""
    conditions = []
    for partner in partners(term.column, design):
        if not partner.is_numeric:
            conditions.append(f"under {design.covariates.references[partner.name]}")
        elif partner.name in design.question.curves:
            conditions.append(f"on average over “{partner.name}”")
        else:
            mean = spelled(partner, partner.values.mean(), True)
            conditions.append(f"where “{partner.name}” is {mean}, its mean")
    return "".join(f", {condition}" for condition in conditions)


def allowing_for(term: AnyTerm, design: Design) -> str:
    """Name what makes a fitted effect differ from the plain averages, to end a sentence."""
    covariates = design.covariates
    told = [*term.columns, *partners(term.columns[0], design)]
    columns = [*covariates.columns, *covariates.adjusters]
    names = [column.name for column in columns if column not in told]
    if design.question.subject and covariates.subject.duplicated().any():
        names.append(design.question.subject)
    if not names:
        return ""
    return ", allowing for " + " and ".join(f"“{name}”" for name in names)

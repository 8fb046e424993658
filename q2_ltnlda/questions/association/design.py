"""The regression that answers a user's question, checked before anything is fitted."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from ...core import InputError, some_of
from ...data import Column, counted, frame_of
from .covariates import Covariates, Question, read_covariates
from .regression import LinearModel
from .terms import SHARED_BENDS, TESTED_BENDS, AnyTerm, Curve, Interaction, Term, Values, curve_of


@dataclass(frozen=True, eq=False)
class Design:
    """``terms`` are tested, and ``allowed`` only allowed for. ``metadata`` has the used samples."""

    question: Question
    covariates: Covariates
    metadata: pd.DataFrame
    terms: tuple[AnyTerm, ...]
    allowed: tuple[AnyTerm, ...]

    @property
    def unit(self) -> str:
        return "sample" if self.question.subject is None else "subject"

    @cached_property
    def subject(self) -> np.ndarray:
        return np.asarray(pd.factorize(self.covariates.subject)[0])

    @cached_property
    def values(self) -> dict[str, np.ndarray]:
        used = self.covariates
        return {it.name: it.values.to_numpy() for it in (*used.columns, *used.adjusters)}

    @cached_property
    def _blocks(self) -> list[np.ndarray]:
        return [term.at(self.values) for term in (*self.terms, *self.allowed)]

    @cached_property
    def owners(self) -> list[AnyTerm | None]:
        """Give the term behind each column of the matrix. The intercept has none."""
        terms = zip((*self.terms, *self.allowed), self._blocks)
        return [None, *(term for term, block in terms for _ in block.T)]

    @property
    def is_tested(self) -> np.ndarray:
        return np.array([any(it is term for term in self.terms) for it in self.owners])

    @cached_property
    def _standard(self) -> tuple[np.ndarray, np.ndarray]:
        values = np.hstack(self._blocks)
        scale = values.std(axis=0)
        # A constant term is then confounded with the mean.
        return values.mean(axis=0), np.where(scale > 0, scale, 1)

    def rows(self, values: Values) -> np.ndarray:
        """Give the intercept and the standardised terms at these values."""
        terms = np.hstack([term.at(values) for term in (*self.terms, *self.allowed)])
        mean, scale = self._standard
        return np.column_stack([np.ones(len(terms)), (terms - mean) / scale])

    @cached_property
    def matrix(self) -> np.ndarray:
        return self.rows(self.values)

    def contrasts(self, term: AnyTerm, width: int | None = None) -> np.ndarray:
        """Pick out a term, in its own units, from a matrix that starts with this one."""
        own = np.flatnonzero([owner is term for owner in self.owners])
        return np.eye(width or len(self.owners))[own] / self._standard[1][own - 1, None]

    def without(self, names: Sequence[str]) -> np.ndarray:
        """Give the matrix less each term that holds all of these columns."""
        return self.matrix[
            :, [not it or not {*names} <= {own.name for own in it.columns} for it in self.owners]
        ]


def _read_metadata(metadata: Any) -> pd.DataFrame:
    frame = frame_of(metadata) if hasattr(metadata, "to_dataframe") else metadata
    if not isinstance(frame, pd.DataFrame):
        raise InputError(
            f"Give the metadata as a DataFrame indexed by sample ID, not a {type(frame).__name__}."
        )
    frame = frame.rename(index=str, columns=str)
    if frame.index.has_duplicates:
        repeated = some_of(frame.index[frame.index.duplicated()].unique())
        raise InputError(f"Give each sample one row of the metadata. It repeats {repeated}.")
    return frame


def _terms_of(column: Column, used: Covariates, curves: Sequence[str]) -> list[Term | Curve]:
    if column.name not in curves:
        reference = used.references.get(column.name)
        if column.is_numeric:
            return [Term(column)]
        levels = [it for it in column.levels if it != reference]
        return [Term(column, level, reference) for level in levels]
    if not column.is_numeric:
        raise InputError(
            f"Take {column.name!r} out of curves: it holds groups, and a curve needs numbers or "
            f"dates. {column.note}".strip()
        )
    if (curve := curve_of(column, used, TESTED_BENDS, has_line=True)) is None:
        raise InputError(
            f"Take {column.name!r} out of curves: a curve needs at least three different values, "
            "in each group that is compared."
        )
    return [curve]


def _about_confounding(design: Design, solution: LinearModel) -> str:
    contrasts = np.vstack([design.contrasts(term) for term in design.terms])
    involved = zip(design.owners, solution.unknowable(contrasts).any(axis=0))
    names = {column.name: 0 for term, it in involved if it and term for column in term.columns}
    if not names:
        return ""
    return (
        f"These samples cannot tell {some_of(names)} apart: they are confounded, which means that "
        "one follows from the other. Dropping one credits its effect to the other, and does not "
        "show which is the cause. Add samples in which they differ, or test one and report that "
        "it may stand for both."
    )


def _checked(design: Design) -> Design:
    subjects, unit, terms = design.subject.max() + 1, design.unit, len(design.terms)
    if subjects < terms + 2:
        raise InputError(
            f"Test fewer covariates or levels, or add {unit}s: {counted(terms, 'term')} and "
            f"the mean need at least {terms + 2} {unit}s, and {subjects:,} can be used."
        )
    solution = LinearModel(design.matrix, np.zeros((len(design.subject), 1)), design.subject)
    if message := _about_confounding(design, solution):
        raise InputError(message)
    if lone := [
        it.name for it in design.terms if solution.estimate(design.contrasts(it)).rests_on_one.any()
    ]:
        raise InputError(
            f"Test fewer covariates, or add {unit}s: once the others are allowed for, the effect "
            f"of {some_of(lone)} rests on a single {unit}, so its error cannot be estimated."
        )
    return design


def plan_design(metadata: Any, sample_ids: Sequence[str], question: Question) -> Design:
    frame = _read_metadata(metadata)
    used = read_covariates(frame, sample_ids, question)
    of_column = {it: _terms_of(it, used, question.curves) for it in used.columns + used.adjusters}
    pairs = (product(*map(of_column.__getitem__, pair)) for pair in used.interactions)
    main = [term for column in used.columns for term in of_column[column]]
    terms = (*main, *(Interaction(*pair) for each in pairs for pair in each))
    allowed = tuple(term for column in used.adjusters for term in of_column[column])
    straight = Design(question, used, frame.loc[used.subject.index], terms, allowed)
    # Two lines fitted to different stretches of one curve differ. So the groups share its bends.
    numbers = {
        it: curve_of(it, used, SHARED_BENDS, has_line=False)
        for pair in used.interactions
        for it in pair
        if it.is_numeric and it.name not in question.curves
    }
    # Another column may hold the bends already, or the samples be too few for them.
    with suppress(InputError):
        return _checked(replace(straight, allowed=(*allowed, *filter(None, numbers.values()))))
    return _checked(straight)

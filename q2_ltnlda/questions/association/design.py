"""The regression that answers a user's question, checked before anything is fitted."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ...core import InputError, some_of
from ...data import Column, counted
from ..tables import read_metadata
from .covariates import Covariates, Question, read_covariates
from .regression import LinearModel
from .terms import (
    SHARED_BENDS,
    TESTED_BENDS,
    AnyTerm,
    Curve,
    Interaction,
    Term,
    Values,
    curve_of,
    family_of,
)


class _Standard(NamedTuple):
    """What standardises each column of the matrix, apart from the intercept."""

    mean: np.ndarray
    scale: np.ndarray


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
        """Number each sample's subject, from 0."""
        number, _ = pd.factorize(self.covariates.subject)
        return np.asarray(number)

    @cached_property
    def values(self) -> dict[str, np.ndarray]:
        return {column.name: column.values.to_numpy() for column in self.covariates.all_columns}

    @property
    def families(self) -> dict[str, list[AnyTerm]]:
        """Give the terms of each tested column or interaction."""
        families: dict[str, list[AnyTerm]] = {}
        for term in self.terms:
            families.setdefault(family_of(term), []).append(term)
        return families

    @cached_property
    def _blocks(self) -> list[np.ndarray]:
        return [term.at(self.values) for term in (*self.terms, *self.allowed)]

    @cached_property
    def owners(self) -> list[AnyTerm | None]:
        """Give the term behind each column of the matrix. The intercept has none."""
        terms = zip((*self.terms, *self.allowed), self._blocks)
        return [None, *(term for term, block in terms for _ in block.T)]

    def is_owned_by(self, terms: Sequence[AnyTerm]) -> np.ndarray:
        """Mark the columns of the matrix that code these terms."""
        return np.array([any(owner is term for term in terms) for owner in self.owners])

    @property
    def is_tested(self) -> np.ndarray:
        return self.is_owned_by(self.terms)

    @cached_property
    def _standard(self) -> _Standard:
        values = np.hstack(self._blocks)
        scale = values.std(axis=0)
        # A constant term is then confounded with the mean.
        return _Standard(mean=values.mean(axis=0), scale=np.where(scale > 0, scale, 1))

    def rows(self, values: Values) -> np.ndarray:
        """Give the intercept and the standardised terms at these values."""
        terms = np.hstack([term.at(values) for term in (*self.terms, *self.allowed)])
        mean, scale = self._standard
        return np.column_stack([np.ones(len(terms)), (terms - mean) / scale])

    @cached_property
    def matrix(self) -> np.ndarray:
        return self.rows(self.values) if self._blocks else np.ones((len(self.subject), 1))

    def contrasts(self, term: AnyTerm, width: int | None = None) -> np.ndarray:
        """Pick out a term, in its own units, from a matrix that starts with this one."""
        columns = np.flatnonzero(self.is_owned_by([term]))
        # The intercept comes first, and has no scale.
        scale = self._standard.scale[columns - 1, None]
        return np.eye(width or len(self.owners))[columns] / scale

    def without(self, names: Sequence[str]) -> np.ndarray:
        """Give the matrix less each term that holds all of these columns."""
        is_kept = [
            term is None or not set(names) <= {column.name for column in term.columns}
            for term in self.owners
        ]
        return self.matrix[:, is_kept]

    def without_family(self, term: AnyTerm) -> np.ndarray:
        """Give the matrix less this term's column or interaction, and all that is built on it."""
        return self.without([column.name for column in term.columns])


def _terms_of(column: Column, covariates: Covariates, curves: Sequence[str]) -> list[Term | Curve]:
    if column.name not in curves:
        reference = covariates.references.get(column.name)
        if column.is_numeric:
            return [Term(column)]
        levels = [level for level in column.levels if level != reference]
        return [Term(column, level, reference) for level in levels]
    if not column.is_numeric:
        raise InputError(
            f"Take {column.name!r} out of curves: it holds groups, and a curve needs numbers or "
            f"dates. {column.note}".strip()
        )
    curve = curve_of(column, covariates, TESTED_BENDS, has_line=True)
    if curve is None:
        raise InputError(
            f"Take {column.name!r} out of curves: a curve needs at least three different values, "
            "in each group that is compared."
        )
    return [curve]


def _about_confounding(design: Design, linear_model: LinearModel) -> str:
    contrasts = np.vstack([design.contrasts(term) for term in design.terms])
    are_confounded = linear_model.unknowable(contrasts).any(axis=0)
    names = dict.fromkeys(
        column.name
        for term, is_confounded in zip(design.owners, are_confounded)
        if is_confounded and term is not None
        for column in term.columns
    )
    if not names:
        return ""
    return (
        f"These samples cannot tell {some_of(names)} apart: they are confounded, which means that "
        "one follows from the other. Dropping one credits its effect to the other, and does not "
        "show which is the cause. Add samples in which they differ, or test one and report that "
        "it may stand for both."
    )


def _checked(design: Design) -> Design:
    """Refuse a design in which some tested effect, or its error, cannot be estimated."""
    subjects = design.subject.max() + 1
    unit = design.unit
    terms = len(design.terms)
    if subjects < terms + 2:
        raise InputError(
            f"Test fewer covariates or levels, or add {unit}s: {counted(terms, 'term')} and "
            f"the mean need at least {terms + 2} {unit}s, and {subjects:,} can be used."
        )
    no_outcome = np.zeros((len(design.subject), 1))
    linear_model = LinearModel(design.matrix, no_outcome, design.subject)
    if message := _about_confounding(design, linear_model):
        raise InputError(message)
    lone = [
        term.name
        for term in design.terms
        if linear_model.estimate(design.contrasts(term)).rests_on_one.any()
    ]
    if lone:
        raise InputError(
            f"Test fewer covariates, or add {unit}s: once the others are allowed for, the effect "
            f"of {some_of(lone)} rests on a single {unit}, so its error cannot be estimated."
        )
    return design


def _shared_bends(covariates: Covariates, curves: Sequence[str]) -> list[Curve]:
    """Two lines fitted to different stretches of one curve differ. So groups share its bends."""
    interacting = dict.fromkeys(column for pair in covariates.interactions for column in pair)
    bends = [
        curve_of(column, covariates, SHARED_BENDS, has_line=False)
        for column in interacting
        if column.is_numeric and column.name not in curves
    ]
    return [curve for curve in bends if curve is not None]


def straight_design(metadata: Any, sample_ids: Sequence[str], question: Question) -> Design:
    """Give the terms as they were asked for, unchecked. There may be none to test."""
    frame = read_metadata(metadata)
    covariates = read_covariates(frame, sample_ids, question)
    terms_of = {
        column: _terms_of(column, covariates, question.curves) for column in covariates.all_columns
    }
    main_effects = [term for column in covariates.columns for term in terms_of[column]]
    interactions = [
        Interaction(first_term, second_term)
        for first, second in covariates.interactions
        for first_term, second_term in product(terms_of[first], terms_of[second])
    ]
    return Design(
        question=question,
        covariates=covariates,
        metadata=frame.loc[covariates.subject.index],
        terms=(*main_effects, *interactions),
        allowed=tuple(term for column in covariates.adjusters for term in terms_of[column]),
    )


def plan_design(metadata: Any, sample_ids: Sequence[str], question: Question) -> Design:
    if not question.covariates:
        raise InputError("Name at least one metadata column in covariates.")
    straight = straight_design(metadata, sample_ids, question)
    bends = _shared_bends(straight.covariates, question.curves)
    # Another column may hold the bends already, or the samples be too few for them.
    with suppress(InputError):
        return _checked(replace(straight, allowed=(*straight.allowed, *bends)))
    return _checked(straight)

"""Turn covariates into the columns of a regression."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import compress, product
from typing import NamedTuple, Union

import numpy as np

from ..inputs.metadata import Column
from ..inputs.wording import counted
from ..problems import InputError, some_of
from .covariates import Covariates


class Term(NamedTuple):
    """A numeric column, or one level of a column against its reference."""

    column: Column
    level: str | None = None
    reference: str | None = None

    @property
    def name(self) -> str:
        return self.column.name if self.level is None else f"{self.column.name}::{self.level}"

    @property
    def values(self) -> np.ndarray:
        values = self.column.values
        return np.asarray(values if self.level is None else values == self.level, dtype=float)

    @property
    def columns(self) -> tuple[Column, ...]:
        return (self.column,)


class Interaction(NamedTuple):
    """The product of two terms. Numbers count from their means, where the main effects hold."""

    first: Term
    second: Term

    @property
    def name(self) -> str:
        return f"{self.first.name}*{self.second.name}"

    @property
    def values(self) -> np.ndarray:
        first, second = (it.values - it.values.mean() * (it.level is None) for it in self)
        return np.asarray(first * second)

    @property
    def columns(self) -> tuple[Column, ...]:
        return self.first.column, self.second.column


AnyTerm = Union[Term, Interaction]


def terms_of(covariates: Covariates) -> list[AnyTerm]:
    def of_column(column: Column) -> list[Term]:
        if column.is_numeric:
            return [Term(column)]
        reference = covariates.references[column.name]
        return [Term(column, level, reference) for level in sorted({*column.values} - {reference})]

    pairs = (product(*map(of_column, pair)) for pair in covariates.interactions)
    main = [term for column in covariates.columns for term in of_column(column)]
    return [*main, *(Interaction(*terms) for each in pairs for terms in each)]


def design_of(terms: Sequence[AnyTerm], subjects: int, unit: str) -> tuple[np.ndarray, np.ndarray]:
    """Give the intercept and the standardised terms, and what each term was divided by."""
    if subjects < len(terms) + 2:
        raise InputError(
            f"Test fewer covariates or levels, or add {unit}s: {counted(len(terms), 'term')} and "
            f"the mean need at least {len(terms) + 2} {unit}s, and {subjects:,} can be used."
        )
    values = np.column_stack([term.values for term in terms])
    scale = values.std(axis=0)
    scale[scale == 0] = 1  # the term is then confounded with the mean
    values = (values - values.mean(axis=0)) / scale
    _, size, directions = np.linalg.svd(values, full_matrices=False)
    if (is_null := size < 1e-6 * size[0]).any():
        is_involved = abs(directions[is_null]).max(axis=0) > 1e-4
        names = dict.fromkeys(
            column.name for term in compress(terms, is_involved) for column in term.columns
        )
        raise InputError(
            f"Take one of {some_of(names)} out of covariates: they are confounded. In these "
            "samples one follows from the others, so their effects cannot be told apart."
        )
    return np.column_stack([np.ones(len(values)), values]), scale

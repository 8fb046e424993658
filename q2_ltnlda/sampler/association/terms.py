"""Turn covariates into the columns of a regression."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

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


def terms_of(covariates: Covariates) -> list[Term]:
    terms = []
    for column in covariates.columns:
        if column.is_numeric:
            terms.append(Term(column))
            continue
        reference = covariates.references[column.name]
        terms += [
            Term(column, level, reference) for level in sorted({*column.values} - {reference})
        ]
    return terms


def design_of(terms: Sequence[Term], subjects: int, unit: str) -> tuple[np.ndarray, np.ndarray]:
    """Give the intercept and the standardised terms, and what each term was divided by."""
    if subjects < len(terms) + 2:
        raise InputError(
            f"Test fewer covariates or levels, or add {unit}s: {counted(len(terms), 'term')} and "
            f"the mean need at least {len(terms) + 2} {unit}s, and {subjects:,} can be used."
        )
    values = np.column_stack([term.values for term in terms])
    scale = values.std(axis=0)
    values = (values - values.mean(axis=0)) / scale
    _, size, directions = np.linalg.svd(values, full_matrices=False)
    if (is_null := size < 1e-6 * size[0]).any():
        is_involved = abs(directions[is_null]).max(axis=0) > 1e-4
        names = dict.fromkeys(term.column.name for term, it in zip(terms, is_involved) if it)
        raise InputError(
            f"Take one of {some_of(names)} out of covariates: they are confounded. In these "
            "samples one follows from the others, so their effects cannot be told apart."
        )
    return np.column_stack([np.ones(len(values)), values]), scale

"""The terms of a regression: levels, lines, curves and their interactions."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple, Union

import numpy as np

from ...data import Column
from .covariates import Covariates

# Each column's values, by its name: those of the samples, or those at which to predict.
Values = Mapping[str, np.ndarray]
# A curve that is tested loses power with each bend. One that is only allowed for hardly does.
TESTED_BENDS = 3
SHARED_BENDS = 10
# A point is a subject at one value. Fewer for each bend, and the curve would follow the noise.
_POINTS_FOR_A_BEND = 20


class Term(NamedTuple):
    """A number's straight line, or one level of a column against its reference."""

    column: Column
    level: str | None = None
    reference: str | None = None

    @property
    def name(self) -> str:
        return self.column.name if self.level is None else f"{self.column.name}::{self.level}"

    @property
    def columns(self) -> tuple[Column, ...]:
        return (self.column,)

    def at(self, values: Values) -> np.ndarray:
        """Numbers count from their means, where the other main effects then hold."""
        column = values[self.column.name][:, None]
        if self.level is None:
            return np.asarray(column - self.column.values.mean(), dtype=float)
        return np.asarray(column == self.level, dtype=float)


class Curve(NamedTuple):
    """A natural cubic spline: a number's line, and bends that leave its slope as it is."""

    column: Column
    knots: np.ndarray
    has_line: bool = True
    level: None = None
    reference: None = None

    @property
    def name(self) -> str:
        return self.column.name

    @property
    def columns(self) -> tuple[Column, ...]:
        return (self.column,)

    def at(self, values: Values) -> np.ndarray:
        line, bends = self._basis(values[self.name])
        sampled_line, sampled_bends = self._basis(self.column.values.to_numpy())
        straight_part, *_ = np.linalg.lstsq(sampled_line, sampled_bends, rcond=None)
        bends = bends - line @ straight_part
        return np.hstack([line[:, 1:], bends]) if self.has_line else bends

    def _basis(self, x: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Give the columns of an intercept and a line, and one for each inner knot."""
        # Imported here, because every QIIME 2 command loads this module.
        from scipy.interpolate import CubicSpline

        spline = CubicSpline(self.knots, np.eye(len(self.knots))[:, 1:-1], bc_type="natural")
        scaled = (x - self.column.values.mean()) / self.column.values.std()
        return np.column_stack([np.ones(len(x)), scaled]), spline(x)


class Interaction(NamedTuple):
    """The product of two terms."""

    first: Term | Curve
    second: Term | Curve

    @property
    def name(self) -> str:
        return f"{self.first.name}*{self.second.name}"

    @property
    def columns(self) -> tuple[Column, ...]:
        return self.first.column, self.second.column

    def at(self, values: Values) -> np.ndarray:
        first = self.first.at(values)
        second = self.second.at(values)
        return np.asarray(first[:, :, None] * second[:, None, :]).reshape(len(first), -1)


AnyTerm = Union[Term, Curve, Interaction]


def is_curved(term: AnyTerm) -> bool:
    if isinstance(term, Interaction):
        return is_curved(term.first) or is_curved(term.second)
    return isinstance(term, Curve)


def family_of(term: AnyTerm) -> str:
    """Name the tested column or interaction. Its terms share one false discovery rate."""
    return "*".join(column.name for column in term.columns)


def curve_of(
    column: Column, covariates: Covariates, most_bends: int, has_line: bool
) -> Curve | None:
    """Give as many bends as the samples can show, in each group that the number interacts with."""
    values = column.values
    distinct = values.nunique()
    if has_line:
        for groups in covariates.groups_interacting_with(column):
            distinct = min(distinct, values.groupby(groups.values).nunique().min())
    points = len(set(zip(covariates.subject, values)))
    bends = min(most_bends, distinct - 2, max(points // _POINTS_FOR_A_BEND, 1))
    if bends < 1:
        return None
    places = np.linspace(0, 1, bends + 2)
    knots = np.quantile(values, places)
    has_ties = len(np.unique(knots)) < len(knots) or values.nunique() <= 2 * len(knots)
    if has_ties:
        knots = np.quantile(values.unique(), places)
    return Curve(column, knots, has_line)

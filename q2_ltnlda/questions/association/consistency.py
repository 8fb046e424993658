"""Ask whether an effect holds in each cohort, site or batch that is adjusted for."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...data import Column
from .design import Design
from .regression import LinearModel, Regression, false_discovery_rates
from .terms import AnyTerm

# A column with more levels is not gone through level by level.
_MOST_LEVELS = 12


class Within(NamedTuple):
    """A term's effects in each level that can show them. ``q`` tests whether they disagree."""

    term: AnyTerm
    column: Column
    effects: dict[str, Regression]
    q: np.ndarray


def _within(
    design: Design, column: Column, outcomes: np.ndarray, resolution: float
) -> Iterator[Within]:
    """Let the tested terms differ between this column's levels, and compare the levels."""
    levels = column.levels
    is_tested = design.is_tested
    tested_in_levels = [
        design.matrix[:, is_tested] * (column.values == level).to_numpy()[:, None]
        for level in levels
    ]
    linear_model = LinearModel(
        np.hstack([design.matrix, *tested_in_levels]), outcomes, design.subject, resolution
    )
    for term in design.terms:
        pooled = design.contrasts(term)
        contrasts_in: dict[str, np.ndarray] = {}
        effects: dict[str, Regression] = {}
        for level, is_level in zip(levels, np.eye(len(levels))):
            contrasts = np.hstack([pooled, np.kron(is_level, pooled[:, is_tested])])
            fit = linear_model.estimate(contrasts)
            if not (linear_model.unknowable(contrasts).any() or fit.rests_on_one.any()):
                contrasts_in[level] = contrasts
                effects[level] = fit
        if len(effects) > 1:
            first, *later = contrasts_in.values()
            differences = np.vstack([contrasts - first for contrasts in later])
            q = false_discovery_rates(linear_model.together(differences).joint_p)
            yield Within(term=term, column=column, effects=effects, q=q)


def effects_within(design: Design, outcomes: np.ndarray, resolution: float = 0) -> list[Within]:
    return [
        within
        for column in design.covariates.adjusters
        if not column.is_numeric and column.values.nunique() <= _MOST_LEVELS
        for within in _within(design, column, outcomes, resolution)
    ]

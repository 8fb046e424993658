"""Ask whether an effect holds in each cohort, site or batch that is adjusted for."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...data import Column
from .design import Design
from .regression import LinearModel, Regression, false_discovery_rates
from .terms import AnyTerm

_FEW_LEVELS = 12


class Within(NamedTuple):
    """A term's effects in each level that can show them. ``q`` tests whether they disagree."""

    term: AnyTerm
    column: Column
    effects: dict[str, Regression]
    q: np.ndarray


def _within(
    design: Design, column: Column, outcomes: np.ndarray, resolution: float
) -> Iterator[Within]:
    levels, width = column.levels, len(design.owners)
    is_tested = design.is_tested
    inside = [
        design.matrix[:, is_tested] * (column.values == it).to_numpy()[:, None] for it in levels
    ]
    solution = LinearModel(
        np.hstack([design.matrix, *inside]), outcomes, design.subject, resolution
    )
    for term in design.terms:
        pooled, known = design.contrasts(term, width), {}
        for level, own in zip(levels, np.eye(len(levels))):
            contrasts = np.hstack([pooled, np.kron(own, pooled[:, is_tested])])
            found = solution.estimate(contrasts)
            if not (solution.unknowable(contrasts).any() or found.rests_on_one.any()):
                known[level] = contrasts, found
        if len(known) > 1:
            first, *others = (contrasts for contrasts, _ in known.values())
            p = solution.together(np.vstack([it - first for it in others])).joint_p
            effects = {level: found for level, (_, found) in known.items()}
            yield Within(term, column, effects, false_discovery_rates(p))


def effects_within(design: Design, outcomes: np.ndarray, resolution: float = 0) -> list[Within]:
    return [
        each
        for column in design.covariates.adjusters
        if not column.is_numeric and column.values.nunique() <= _FEW_LEVELS
        for each in _within(design, column, outcomes, resolution)
    ]

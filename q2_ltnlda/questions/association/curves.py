"""Draw the fitted curves, and notice a line that should have been one."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...core import Notice
from ...data import Column
from .design import Design
from .regression import LinearModel, false_discovery_rates, gain_from
from .terms import TESTED_BENDS, Curve, curve_of

_MOST_PLACES = 41
_CLEARLY = 0.01


class Course(NamedTuple):
    """The expected shares along a number, in percent, in one level of ``by`` or in all samples."""

    along: Column
    by: Column | None
    level: str | None
    places: np.ndarray
    mean: np.ndarray  # places, outcomes
    lower: np.ndarray
    upper: np.ndarray


def _course(
    design: Design, solution: LinearModel, along: Column, by: Column | None, level: str | None
) -> Course:
    """Every other column keeps the values that it has in the samples."""
    values, own = dict(design.values), along.values
    if by is not None:
        values[by.name], own = np.full(len(own), level, object), own[by.values == level]
    # Only values that were sampled: between them, nothing keeps a spline from swinging.
    sampled = np.unique(own)
    places = sampled[np.unique(np.linspace(0, len(sampled) - 1, _MOST_PLACES).round().astype(int))]
    size = len(design.subject)
    rows = [design.rows({**values, along.name: np.full(size, it)}).mean(axis=0) for it in places]
    found = solution.estimate(np.array(rows))
    mean, lower, upper = (
        np.clip(found.effect + side * found.margin, 0, 100) for side in (0, -1, 1)
    )
    return Course(along, by, level, places, mean, lower, upper)


def courses_of(design: Design, solution: LinearModel) -> list[Course]:
    found, used = [], design.covariates
    for along in (it for it in used.columns if it.name in design.question.curves):
        partners = [it for pair in used.interactions if along in pair for it in pair]
        groups = [(by, it) for by in partners if not by.is_numeric for it in by.levels]
        found += [_course(design, solution, along, *each) for each in groups] or [
            _course(design, solution, along, None, None)
        ]
    return found


def about_bends(design: Design, outcomes: np.ndarray, resolution: float = 0) -> list[Notice]:
    used, notices = design.covariates, []
    lines = [it for it in used.columns + used.adjusters if it.name not in design.question.curves]
    for column in (it for it in lines if it.is_numeric):
        if (bends := curve_of(column, used, TESTED_BENDS, has_line=False)) is None:
            continue
        is_bend = np.array([isinstance(it, Curve) and not it.has_line for it in design.owners])
        straight = design.matrix[:, ~is_bend]
        gain = gain_from(bends.at(design.values), straight, outcomes, design.subject, resolution)
        if gain is not None and false_discovery_rates(gain.joint_p).min() <= _CLEARLY:
            message = (
                f"Give {column.name!r} in curves too: a curve fits it clearly better than a "
                "straight line. A line hides a rise and fall, or a change that levels off."
            )
            notices.append(Notice("curve", message, (column.name,)))
    return notices

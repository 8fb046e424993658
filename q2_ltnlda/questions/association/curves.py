"""Draw the fitted curves, and notice a line that should have been one."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...core import Notice
from ...data import Column
from .design import Design
from .regression import LinearModel, false_discovery_rates, gain_from
from .terms import TESTED_BENDS, Curve, curve_of

# Enough for a drawn curve to look smooth.
_MOST_PLACES = 41
# The q at which a curve fits clearly better than a line.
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
    design: Design, linear_model: LinearModel, along: Column, by: Column | None, level: str | None
) -> Course:
    """Every other column keeps the values that it has in the samples."""
    samples = len(design.subject)
    values = dict(design.values)
    numbers = along.values
    if by is not None:
        values[by.name] = np.full(samples, level, object)
        numbers = numbers[by.values == level]
    # Only values that were sampled: between them, nothing keeps a spline from swinging.
    sampled = np.unique(numbers)
    evenly_spaced = np.linspace(0, len(sampled) - 1, _MOST_PLACES).round().astype(int)
    places = sampled[np.unique(evenly_spaced)]
    mean_rows = [
        design.rows({**values, along.name: np.full(samples, place)}).mean(axis=0)
        for place in places
    ]
    fit = linear_model.estimate(np.array(mean_rows))
    margin = fit.margin
    return Course(
        along=along,
        by=by,
        level=level,
        places=places,
        mean=np.clip(fit.effect, 0, 100),
        lower=np.clip(fit.effect - margin, 0, 100),
        upper=np.clip(fit.effect + margin, 0, 100),
    )


def courses_of(design: Design, linear_model: LinearModel) -> list[Course]:
    """Give each tested curve: once for each group that it interacts with, or else once."""
    courses = []
    for along in design.covariates.columns:
        if along.name not in design.question.curves:
            continue
        groupings = design.covariates.groups_interacting_with(along)
        for by in groupings:
            courses += [_course(design, linear_model, along, by, level) for level in by.levels]
        if not groupings:
            courses.append(_course(design, linear_model, along, by=None, level=None))
    return courses


def about_bends(design: Design, outcomes: np.ndarray, resolution: float = 0) -> list[Notice]:
    """Name each number that was fitted as a line, though a curve fits it clearly better."""
    notices = []
    for column in design.covariates.all_columns:
        if not column.is_numeric or column.name in design.question.curves:
            continue
        bends = curve_of(column, design.covariates, TESTED_BENDS, has_line=False)
        if bends is None:
            continue
        is_bend = np.array(
            [isinstance(term, Curve) and not term.has_line for term in design.owners]
        )
        straight = design.matrix[:, ~is_bend]
        gain = gain_from(bends.at(design.values), straight, outcomes, design.subject, resolution)
        if gain is not None and false_discovery_rates(gain.joint_p).min() <= _CLEARLY:
            message = (
                f"Give {column.name!r} in curves too: a curve fits it clearly better than a "
                "straight line. A line hides a rise and fall, or a change that levels off."
            )
            notices.append(Notice("curve", message, (column.name,)))
    return notices

"""Compare the groups' changes, by the regression of ``associate``."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
import pandas as pd

from ...core import InputError, Notice
from ..association.covariates import ask
from ..association.design import Design, plan_design
from ..association.effects import RESOLUTION, fit_of, tests_of
from ..association.regression import LinearModel, false_discovery_rates
from .changes import MOVED, TIME_SINCE_LAST, changes_of
from .visits import Visits

# With more groups, nearly every subject is one.
_MOST_GROUPS = 12
# A curve needs this many different values. With fewer, a line passes through them all.
_LEAST_FOR_A_CURVE = 3


class Comparison(NamedTuple):
    """``table`` has a row for each measure and group, against the reference."""

    table: pd.DataFrame
    notices: list[Notice]


def _nuisances(measure: str, changes: pd.DataFrame, visits: Visits) -> pd.DataFrame:
    """Give what makes a measure larger by itself, for the samples in which it says something."""
    dated = visits.dated
    if measure == MOVED:
        columns = {"the time between visits": np.log(changes[TIME_SINCE_LAST])}
        return pd.DataFrame({**columns, "the time of a visit": dated["time"]})
    baseline = dated[dated["is_baseline"]].groupby("subject")["time"]
    later = dated[~dated["is_baseline"]]
    start = later["subject"].map(baseline.max())
    if visits.baseline is not None:
        start = start.fillna(visits.baseline)
    return pd.DataFrame(
        {
            "the time since the baseline": np.log(later["time"] - start),
            # A mean of several samples is nearer to any other than one sample is.
            "the samples in a baseline": 1 / later["subject"].map(baseline.size()).fillna(1),
        }
    )


def _at_like_spacing(
    abundance: pd.DataFrame, changes: pd.DataFrame, visits: Visits
) -> pd.DataFrame:
    """Skip visits in a group that is sampled more often, so that like is compared with like.

    A regression alone cannot tell the time between visits from a group that it hardly overlaps.
    """
    group = visits.dated["group"]
    usual_gap = np.exp(np.log(changes[TIME_SINCE_LAST]).groupby(group).mean())
    visits_back = group.map((usual_gap.max() / usual_gap).round())
    alike = changes.copy()
    for count in visits_back[visits_back > 1].unique():
        skipping = changes_of(abundance, visits, int(count))
        alike.loc[visits_back == count, [MOVED, TIME_SINCE_LAST]] = skipping[
            [MOVED, TIME_SINCE_LAST]
        ]
    return alike


def _design(nuisances: pd.DataFrame, visits: Visits) -> Design:
    columns = visits.columns
    assert columns.group is not None
    samples = visits.dated.loc[nuisances.index]
    varying = nuisances.round(9).loc[:, lambda frame: frame.nunique() > 1]
    roles = {
        columns.subject: samples["subject"],
        columns.group: samples["group"].astype("category"),
    }
    curves = [name for name in varying if varying[name].nunique() >= _LEAST_FOR_A_CURVE]
    question = ask([columns.group], columns.subject, adjust_for=list(varying), curves=curves)
    return plan_design(varying.assign(**roles), list(samples.index), question)


def _levels(design: Design) -> tuple[list[str], str]:
    """Give the groups that are compared, in the order of the terms, and their reference."""
    (column,) = design.covariates.columns
    reference = design.covariates.references[column.name]
    return [level for level in column.levels if level != reference], reference


def _tests(measure: str, values: pd.Series, design: Design) -> pd.DataFrame:
    points = 100 * values[design.metadata.index].to_numpy()[:, None]
    linear_model = LinearModel(design.matrix, points, design.subject, RESOLUTION)
    rows = [tests_of(term, fit_of(term, design, linear_model)) for term in design.terms]
    levels, reference = _levels(design)
    table = pd.concat(rows, ignore_index=True).drop(columns="term")
    return table.assign(measure=measure, group=levels, reference=reference)


def _plain_means(values: pd.Series, design: Design, visits: Visits) -> pd.DataFrame:
    """Average a measure over each group's subjects. Only ``moved`` counts within the baseline."""
    dated = visits.dated
    if values.name != MOVED:
        values = values[~dated["is_baseline"]]
    means = values.groupby([dated["group"], dated["subject"]]).mean().groupby(level="group").mean()
    levels, reference = _levels(design)
    return pd.DataFrame(
        {"group-mean": means[levels].to_numpy(), "reference-mean": means[reference]}
    )


def compare_groups(
    abundance: pd.DataFrame, changes: pd.DataFrame, measures: list[str], visits: Visits
) -> Comparison:
    """One false discovery rate covers every measure and group. What cannot be tested is named."""
    name = visits.columns.group
    group = visits.dated["group"]
    if name is None:
        return Comparison(pd.DataFrame(), [])
    if group.nunique() > _MOST_GROUPS:
        message = (
            f"Give group a column with up to {_MOST_GROUPS} values to have them compared: "
            f"{name!r} has {group.nunique():,}."
        )
        return Comparison(pd.DataFrame(), [Notice("not-compared", message)])
    alike = _at_like_spacing(abundance, changes, visits)
    tables = []
    notices: dict[str, Notice] = {}
    for measure in measures:
        nuisances = _nuisances(measure, alike, visits)
        is_usable = (alike[measure].notna() & group.notna())[nuisances.index]
        if not is_usable.any():
            continue
        try:
            design = _design(nuisances[is_usable], visits)
        except InputError:
            message = (
                f"The groups of {name!r} were not compared in {measure}. That takes two groups of "
                "at least two subjects each, whose visits are not spaced entirely differently."
            )
            notices[message] = Notice("not-compared", message)
            continue
        tables.append(
            _tests(measure, alike[measure], design).join(
                _plain_means(changes[measure], design, visits)
            )
        )
        notices.update({notice.message: notice for notice in design.covariates.notices})
    if not tables:
        return Comparison(pd.DataFrame(), list(notices.values()))
    table = pd.concat(tables, ignore_index=True)
    table["q"] = false_discovery_rates(table["p"].to_numpy())
    first = ["measure", "group", "reference"]
    return Comparison(table[[*first, *table.columns.drop(first)]], list(notices.values()))

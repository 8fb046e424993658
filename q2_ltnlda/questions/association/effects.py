"""Estimate and test each term's effect on each subcommunity."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from ...core import InputError, Notice
from ...data import about_shallow, notice_about
from ...results import Model
from .abundances import WHOLE, read_abundance, reads_behind
from .clusters import about_clusters
from .confounders import about_confounders, about_correction, about_depth
from .consistency import Within, effects_within
from .covariates import Names, ask
from .curves import Course, about_bends, courses_of
from .design import Design, plan_design
from .regression import LinearModel, Regression, beyond, false_discovery_rates
from .remembered import about_omitted_columns
from .stray_values import about_stray_values
from .terms import AnyTerm, family_of, is_curved

SIGNIFICANT = 0.05
COLUMNS = ("subcommunity", "term", "effect", "lower", "upper", "p", "q")
# In points. Smaller differences between shares come from the prior and the depth, not the samples.
RESOLUTION = 0.25


@dataclass(frozen=True, eq=False)
class Association:
    """``table`` is the result. ``abundance`` holds the samples that were used, as shares."""

    table: pd.DataFrame
    abundance: pd.DataFrame
    design: Design
    solution: LinearModel
    notices: tuple[Notice, ...]

    @cached_property
    def explained(self) -> dict[str, float]:
        """Give the share of the variation that is lost without each tested column."""
        shares, design = self.abundance.to_numpy(), self.design
        left, total = (beyond(design.matrix, shares) ** 2).sum(), shares.var(axis=0).sum()
        columns = {family_of(term): [it.name for it in term.columns] for term in design.terms}
        lost = {
            family: (beyond(design.without(names), shares) ** 2).sum() - left
            for family, names in columns.items()
        }
        return {family: float(it / (len(shares) * total)) for family, it in lost.items()}

    @cached_property
    def courses(self) -> list[Course]:
        return courses_of(self.design, self.solution)

    @cached_property
    def within(self) -> list[Within]:
        return effects_within(self.design, 100 * self.abundance.to_numpy(), RESOLUTION)

    def freedom(self, term: AnyTerm) -> float:
        return float(self.solution.estimate(self.design.contrasts(term)).freedom.min())


def fit_of(term: AnyTerm, design: Design, solution: LinearModel) -> Regression:
    contrasts = design.contrasts(term, solution.width)
    return solution.together(contrasts) if is_curved(term) else solution.estimate(contrasts)


def tests_of(term: AnyTerm, fit: Regression) -> pd.DataFrame:
    """Give a row for each outcome. A curve has no one effect."""
    effect, margin = (np.nan, np.nan) if is_curved(term) else (fit.effect[0], fit.margin[0])
    cells = term.name, effect, effect - margin, effect + margin, fit.joint_p
    return pd.DataFrame(dict(zip(COLUMNS[1:], cells)))


def _rows(term: AnyTerm, design: Design, solution: LinearModel, ids: list[str]) -> pd.DataFrame:
    fit = fit_of(term, design, solution)
    rows = tests_of(term, fit)
    rows.loc[len(rows)] = term.name, *[np.nan] * 3, fit.joint_p_of_all
    rows.insert(0, "subcommunity", [*ids, WHOLE])
    return rows


def with_rates(table: pd.DataFrame, design: Design) -> pd.DataFrame:
    """Give each tested column a rate of its own, or strong effects would lend their lenience."""
    family = table["term"].map({term.name: family_of(term) for term in design.terms})
    rates = table["p"].groupby(family).transform(lambda p: false_discovery_rates(p.to_numpy()))
    return table.assign(q=rates)


def _about_subjects(design: Design, points: np.ndarray, model: Model | None) -> list[Notice]:
    """A column that the model was given needs no second warning from the checks that guess."""
    omitted = about_omitted_columns(design, model)
    named = [repr(notice.ids[0]) for notice in omitted]
    guessed = about_clusters(design, points)
    return omitted + [it for it in guessed if not any(name in it.message for name in named)]


def _tested(shares: pd.DataFrame, design: Design) -> tuple[pd.DataFrame, LinearModel]:
    solution = LinearModel(design.matrix, 100 * shares.to_numpy(), design.subject, RESOLUTION)
    rows = [_rows(term, design, solution, list(shares)) for term in design.terms]
    return with_rates(pd.concat(rows, ignore_index=True), design), solution


def _about_numbers(shares: pd.DataFrame, design: Design) -> list[Notice]:
    """A stray value bends any line, so a column that has one gets no advice to fit a curve."""

    def findings_without(samples: pd.Index) -> set[tuple[str, str]] | None:
        try:
            fewer = plan_design(design.metadata, shares.index.drop(samples), design.question)
        except InputError:
            return None
        table = _tested(shares.loc[fewer.metadata.index], fewer)[0]
        clear = table[table["q"] <= SIGNIFICANT]
        return set(zip(clear["term"], clear["subcommunity"]))

    strays = about_stray_values(design, findings_without)
    doubtful = {notice.ids[0] for notice in strays}
    bends = about_bends(design, 100 * shares.to_numpy(), RESOLUTION)
    return strays + [notice for notice in bends if notice.ids[0] not in doubtful]


def fit_effects(
    shares: pd.DataFrame,
    design: Design,
    notices: list[Notice],
    reads: np.ndarray | None = None,
    model: Model | None = None,
) -> Association:
    """``shares`` and any ``reads`` have the rows of the design."""
    table, solution = _tested(shares, design)
    points, notices = 100 * shares.to_numpy(), [*notices]
    if reads is not None and (reads > 0).all():
        notices += about_depth(design, reads) + about_shallow(design.metadata.index, reads)
    notices += [*design.covariates.notices, *_about_subjects(design, points, model)]
    notices += about_confounders(design, points) + _about_numbers(shares, design)
    return Association(table, shares, design, solution, tuple(notices))


def estimate_effects(
    abundance: Any,
    metadata: Any,
    covariates: Names,
    subject: str | None,
    reference_levels: Names,
    adjust_for: Names = None,
    curves: Names = None,
    model: Model | None = None,
) -> Association:
    shares = read_abundance(abundance, model)
    is_empty = ~shares.any(axis=1)
    what_happened = "Samples whose abundances are all zero were left out"
    notices = notice_about("empty-samples", what_happened, shares.index[is_empty], "sample")
    question = ask(covariates, subject, reference_levels, adjust_for, curves)
    design = plan_design(metadata, sorted(shares.index[~is_empty]), question)
    reads = design.metadata.index.map(reads_behind(abundance, model)).to_numpy(float)
    notices += about_correction(design, None if model is None else model.corrected_for)
    return fit_effects(shares.loc[design.metadata.index], design, notices, reads, model)

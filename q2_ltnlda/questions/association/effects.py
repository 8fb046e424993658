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
from .covariates import Names, Question, ask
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
# More covariates than this were probably meant to be tested one at a time.
_MOST_COVARIATES = 10


@dataclass(frozen=True, eq=False)
class Association:
    """``table`` is the result. ``abundance`` holds the samples that were used, as shares."""

    table: pd.DataFrame
    abundance: pd.DataFrame
    design: Design
    linear_model: LinearModel
    notices: tuple[Notice, ...]

    @cached_property
    def explained(self) -> dict[str, float]:
        """Give the share of the variation that is lost without each tested column."""
        shares = self.abundance.to_numpy()
        total = len(shares) * shares.var(axis=0).sum()
        unexplained = (beyond(self.design.matrix, shares) ** 2).sum()
        explained = {}
        for family, terms in self.design.families.items():
            unexplained_without = (beyond(self.design.without_family(terms[-1]), shares) ** 2).sum()
            explained[family] = float((unexplained_without - unexplained) / total)
        return explained

    @cached_property
    def courses(self) -> list[Course]:
        return courses_of(self.design, self.linear_model)

    @cached_property
    def within(self) -> list[Within]:
        return effects_within(self.design, 100 * self.abundance.to_numpy(), RESOLUTION)

    def freedom(self, term: AnyTerm) -> float:
        return float(self.linear_model.estimate(self.design.contrasts(term)).freedom.min())


def fit_of(term: AnyTerm, design: Design, linear_model: LinearModel) -> Regression:
    """Estimate a term. The parts of a curve are only tested together."""
    contrasts = design.contrasts(term, linear_model.width)
    return linear_model.together(contrasts) if is_curved(term) else linear_model.estimate(contrasts)


def tests_of(term: AnyTerm, fit: Regression) -> pd.DataFrame:
    """Give a row for each outcome. A curve has no one effect."""
    effect = np.nan if is_curved(term) else fit.effect[0]
    margin = np.nan if is_curved(term) else fit.margin[0]
    return pd.DataFrame(
        {
            "term": term.name,
            "effect": effect,
            "lower": effect - margin,
            "upper": effect + margin,
            "p": fit.joint_p,
        }
    )


def _rows(term: AnyTerm, design: Design, linear_model: LinearModel, ids: list[str]) -> pd.DataFrame:
    """Give a row for each subcommunity, and one for the test of them all, which has no effect."""
    fit = fit_of(term, design, linear_model)
    rows = tests_of(term, fit)
    effect = lower = upper = np.nan
    rows.loc[len(rows)] = term.name, effect, lower, upper, fit.joint_p_of_all
    rows.insert(0, "subcommunity", [*ids, WHOLE])
    return rows


def family_of_rows(table: pd.DataFrame, design: Design) -> pd.Series:
    """Name the tested column or interaction that each row's term belongs to."""
    return table["term"].map({term.name: family_of(term) for term in design.terms})


def with_rates(table: pd.DataFrame, design: Design) -> pd.DataFrame:
    """Give each tested column a rate of its own, or strong effects would lend their lenience."""
    p_by_family = table["p"].groupby(family_of_rows(table, design))
    return table.assign(q=p_by_family.transform(lambda p: false_discovery_rates(p.to_numpy())))


def about_subjects(design: Design, points: np.ndarray, model: Model | None) -> list[Notice]:
    """A column that the model was given needs no second warning from the checks that guess."""
    omitted = about_omitted_columns(design, model)
    named = [repr(notice.ids[0]) for notice in omitted]
    guessed = about_clusters(design, points)
    return omitted + [
        notice for notice in guessed if not any(name in notice.message for name in named)
    ]


def _tested(shares: pd.DataFrame, design: Design) -> tuple[pd.DataFrame, LinearModel]:
    linear_model = LinearModel(design.matrix, 100 * shares.to_numpy(), design.subject, RESOLUTION)
    rows = [_rows(term, design, linear_model, list(shares)) for term in design.terms]
    return with_rates(pd.concat(rows, ignore_index=True), design), linear_model


def _about_numbers(shares: pd.DataFrame, design: Design) -> list[Notice]:
    """A stray value bends any line, so a column that has one gets no advice to fit a curve."""

    def findings_without(samples: pd.Index) -> set[tuple[str, str]] | None:
        try:
            smaller = plan_design(design.metadata, shares.index.drop(samples), design.question)
        except InputError:
            return None
        table, _ = _tested(shares.loc[smaller.metadata.index], smaller)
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
    table, linear_model = _tested(shares, design)
    points = 100 * shares.to_numpy()
    notices = list(notices)
    if reads is not None and (reads > 0).all():
        notices += about_depth(design, reads) + about_shallow(design.metadata.index, reads)
    notices += [*design.covariates.notices, *about_subjects(design, points, model)]
    notices += about_confounders(design, points) + _about_numbers(shares, design)
    return Association(
        table=table,
        abundance=shares,
        design=design,
        linear_model=linear_model,
        notices=tuple(notices),
    )


def without_empty_samples(shares: pd.DataFrame) -> tuple[pd.DataFrame, list[Notice]]:
    is_empty = ~shares.any(axis=1)
    what_happened = "Samples whose abundances are all zero were left out"
    notices = notice_about("empty-samples", what_happened, shares.index[is_empty], "sample")
    return shares[~is_empty], notices


def _about_many_covariates(question: Question) -> list[Notice]:
    if len(question.covariates) <= _MOST_COVARIATES:
        return []
    message = (
        "Use associate-measurements to test many numbers, such as metabolites, each by itself. "
        f"Here each of the {len(question.covariates):,} covariates is adjusted for all the others, "
        "which can hide its effect."
    )
    return [Notice("many-covariates", message)]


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
    shares, notices = without_empty_samples(read_abundance(abundance, model))
    question = ask(covariates, subject, reference_levels, adjust_for, curves)
    about_many = _about_many_covariates(question)
    try:
        design = plan_design(metadata, sorted(shares.index), question)
    except InputError as error:
        if about_many:
            raise InputError(f"{about_many[0].message} {error}") from error
        raise
    notices += about_many
    reads = design.metadata.index.map(reads_behind(abundance, model)).to_numpy(float)
    notices += about_correction(design, None if model is None else model.corrected_for)
    return fit_effects(shares.loc[design.metadata.index], design, notices, reads, model)

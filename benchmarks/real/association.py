"""Is `associate` valid on real abundances, and does it find what the studies are known for?"""

from __future__ import annotations

import warnings
from collections.abc import Iterator
from functools import cache, partial
from itertools import product

import numpy as np
import pandas as pd
from statsmodels.regression.mixed_linear_model import MixedLM

from q2_ltnlda import Model, associate
from q2_ltnlda.data.taxonomy.names import subcommunity_names
from q2_ltnlda.data.taxonomy.taxa import Taxa
from q2_ltnlda.questions.association.regression import (
    LinearModel,
    Regression,
    false_discovery_rates,
)

from .. import studies
from ..kept import kept, show
from ..parts import run_parts
from ..peer import timed
from . import commands

_DRAWS, _MIXED_DRAWS = 1000, 100
_TIME = {"ecam": "month", "vaginal-pregnancy": "GWcoll"}
# Drawn for whole subjects, in equal or 1:3 groups; or for each sample, or each subject's late half.
_TERMS = ("1:1", "1:3", "by sample", "crossover")
Draw = tuple[np.ndarray, np.ndarray, np.ndarray]


@cache
def _cohort(name: str) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    abundance = commands.output(name, "model", Model).abundance
    metadata = studies.metadata(name).loc[abundance.index]
    subject = pd.factorize(metadata[studies.subject_column(name)])[0]
    is_late = metadata[_TIME[name]].groupby(subject).rank(method="first", pct=True) > 0.5
    return 100 * abundance.to_numpy(), subject, is_late.to_numpy()


def _draws(name: str, subjects: int | None, term: str) -> Iterator[Draw]:
    """Give real abundances, a label that has no effect on them, and the subjects."""
    (abundance, subject, is_late), rng = _cohort(name), np.random.default_rng(14)
    for _ in range(_DRAWS):
        chosen = rng.permutation(subject.max() + 1)[:subjects]
        rows = np.isin(subject, chosen)
        label = np.isin(subject, chosen[: len(chosen) // (4 if term == "1:3" else 2)])
        if term == "by sample":
            label = rng.random(len(subject)) < 0.5
        elif term == "crossover":
            label = np.isin(subject, chosen[rng.random(len(chosen)) < 0.5]) == is_late
        yield abundance[rows], label[rows].astype(float), pd.factorize(subject[rows])[0]


def _design(label: np.ndarray) -> np.ndarray:
    return np.column_stack([np.ones(len(label)), label])


def fit_label(label: np.ndarray, outcomes: np.ndarray, subject: np.ndarray) -> Regression:
    return LinearModel(_design(label), outcomes, subject).estimate(np.array([[0.0, 1.0]]))


def _has_finding(abundance: np.ndarray, label: np.ndarray, subject: np.ndarray) -> bool:
    fit = fit_label(label, abundance, subject)
    return false_discovery_rates(np.append(fit.joint_p, fit.joint_p_of_all)).min() <= 0.05


def _false_findings(*case: object) -> dict:
    found = [
        (_has_finding(shares, label, subject), _has_finding(shares, label, np.arange(len(label))))
        for shares, label, subject in _draws(*case)
    ]
    return dict(zip(("associate", "naive"), np.mean(found, axis=0)))


def _mixed_p(outcome: np.ndarray, label: np.ndarray, subject: np.ndarray) -> float:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return MixedLM(outcome, _design(label), subject).fit(method="powell").pvalues[1]


def _planted(name: str, subjects: int | None, term: str) -> dict:
    """Move some points from the second subcommunity to the first, where the label is 1."""
    size = (10.0 if term in _TERMS[:2] else 3.0) * (2 if subjects else 1)
    covered, found = [], []
    for number, (abundance, label, subject) in enumerate(_draws(name, subjects, term)):
        effect = size * np.array([1, -1, *[0] * (abundance.shape[1] - 2)])
        planted = abundance + label[:, None] * effect
        fit = fit_label(label, planted, subject)
        covered.append(abs(fit.effect[0] - effect) <= fit.margin[0])
        if number < _MIXED_DRAWS:
            mixed = (_mixed_p(each[:, 0], label, subject) for each in (planted, abundance))
            found.append(np.array([fit.joint_p[0], *mixed]) <= 0.05)
    rates = zip(("power", "mixed power", "mixed false"), np.mean(found, axis=0))
    return {"points": size, "coverage": np.mean(covered), **dict(rates)}


def _every_case(measure: object, title: str) -> None:
    rows = {}
    for case in product(_TIME, (None, 12), _TERMS):
        label = f"{case[0]}, {case[1] or 'all'}, {case[2]}"
        rows[label] = kept(f"{title} {label.replace(':', ' to ')}", partial(measure, *case))
    show(rows)


def nulls() -> None:
    """The share of 1,000 random labellings with some q of at most 0.05."""
    _every_case(_false_findings, "null")


def planted() -> None:
    """Coverage of planted effects; power at p = 0.05, beside a mixed model's and its false rate."""
    _every_case(_planted, "planted")


def known() -> None:
    """What the studies are known for, and the time of a call."""
    for name, covariates in (
        ("ecam", ["delivery*month"]),
        ("ravel-cst", ["Nugent_score"]),
        ("ecam", ["month", "delivery"]),
        ("vaginal-pregnancy", ["Outcome", "Cohort"]),
    ):
        model, subject = commands.output(name, "model", Model), studies.subject_column(name)
        test = partial(associate, model.abundance, studies.metadata(name), covariates, subject)
        table, seconds = timed(test)
        taxa = Taxa(model.feature_ids, None if name == "ravel-cst" else studies.taxonomy(name))
        names = dict(zip(model.subcommunity_ids, subcommunity_names(taxa, model.average_shares())))
        print(f"{name}: {seconds:.2f} s", table.replace(names).round(4).to_string(), sep="\n")


if __name__ == "__main__":
    run_parts(nulls, planted, known)

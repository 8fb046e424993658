"""Estimate and test each term's effect on each subcommunity."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ..inputs.metadata import frame_of
from ..inputs.table_sources import read_table
from ..inputs.wording import notice_about
from ..problems import InputError, Notice, some_of
from .clusters import about_clusters
from .covariates import Covariates, read_covariates
from .regression import regress
from .terms import AnyTerm, Interaction, design_of, terms_of

WHOLE = "all"
SIGNIFICANT = 0.05
COLUMNS = ("subcommunity", "term", "effect", "lower", "upper", "p", "q")


@dataclass(frozen=True, eq=False)
class Association:
    """``table`` is the result. ``abundance`` holds the samples that were used, as shares."""

    table: pd.DataFrame
    abundance: pd.DataFrame
    covariates: Covariates
    terms: tuple[AnyTerm, ...]
    freedom: np.ndarray
    subject: str | None
    notices: tuple[Notice, ...]


def false_discovery_rates(p: np.ndarray) -> np.ndarray:
    """Give Benjamini and Hochberg's q. scipy has it only from 1.11."""
    falling = np.argsort(-p)
    q = np.empty(len(p))
    q[falling] = np.minimum.accumulate(p[falling] * len(p) / np.arange(len(p), 0, -1))
    return q


def _read_abundance(abundance: Any) -> pd.DataFrame:
    table = read_table(abundance)[0]
    shares = pd.DataFrame(table.counts.toarray(), list(table.sample_ids), list(table.feature_ids))
    most = shares.sum(axis=1).max()
    if not (shares >= 0).all(axis=None) or not (most <= 1.01 or abs(most - 100) <= 1):
        raise InputError(
            "Give the abundance table of a fit or of predict: a row for each sample, with shares "
            f"that are at least 0 and add up to 1. Here they add up to as much as {most:.4g}."
        )
    if WHOLE in shares:
        raise InputError(f"Rename the subcommunity {WHOLE!r}: that names the test of them all.")
    if (shares.nunique() == 1).all():
        raise InputError(
            "Give abundances of two or more subcommunities in several samples: these do not vary."
        )
    return shares / 100 if most > 1.01 else shares


def _read_metadata(metadata: Any) -> pd.DataFrame:
    frame = frame_of(metadata) if hasattr(metadata, "to_dataframe") else metadata
    if not isinstance(frame, pd.DataFrame):
        raise InputError(
            f"Give the metadata as a DataFrame indexed by sample ID, not a {type(frame).__name__}."
        )
    frame = frame.rename(index=str, columns=str)
    if frame.index.has_duplicates:
        repeated = some_of(frame.index[frame.index.duplicated()].unique())
        raise InputError(f"Give each sample one row of the metadata. It repeats {repeated}.")
    return frame


def estimate_effects(
    abundance: Any,
    metadata: Any,
    covariates: Sequence[str],
    subject: str | None,
    reference_levels: Sequence[str],
) -> Association:
    shares, frame = _read_abundance(abundance), _read_metadata(metadata)
    is_empty = ~shares.any(axis=1)
    what_happened = "Samples whose abundances are all zero were left out"
    notices = notice_about("empty-samples", what_happened, shares.index[is_empty], "sample")
    used = read_covariates(
        frame, sorted(shares.index[~is_empty]), covariates, subject, reference_levels
    )
    shares, terms = shares.loc[used.subject.index], terms_of(used)
    number, unit = pd.factorize(used.subject)[0], "sample" if subject is None else "subject"
    design, scale = design_of(terms, number.max() + 1, unit)
    fit = regress(design, 100 * shares.to_numpy(), number)
    if lone := [term.name for term, it in zip(terms, fit.rests_on_one[1:]) if it]:
        raise InputError(
            f"Test fewer covariates, or add {unit}s: once the others are allowed for, the effect "
            f"of {some_of(lone)} rests on a single {unit}, so its error cannot be estimated."
        )

    def with_whole(values: np.ndarray, of_whole: np.ndarray | float = np.nan) -> np.ndarray:
        return np.column_stack([values, np.broadcast_to(of_whole, len(terms))]).ravel()

    effect, margin = (with_whole(each[1:] / scale[:, None]) for each in (fit.effect, fit.margin))
    p, ids = with_whole(fit.p[1:], fit.p_of_all[1:]), [*shares.columns, WHOLE]
    labels = ids * len(terms), [term.name for term in terms for _ in ids]
    # Strong main effects would otherwise lend their lenience to the interactions.
    is_interaction, q = np.repeat([isinstance(it, Interaction) for it in terms], len(ids)), p.copy()
    for family in (is_interaction, ~is_interaction):
        q[family] = false_discovery_rates(p[family])
    numbers = effect, effect - margin, effect + margin, p, q
    notices += used.notices
    notices += about_clusters(frame.loc[shares.index], used, design, shares.to_numpy(), subject)
    table = pd.DataFrame(dict(zip(COLUMNS, (*labels, *numbers))))
    return Association(table, shares, used, tuple(terms), fit.freedom[1:], subject, tuple(notices))

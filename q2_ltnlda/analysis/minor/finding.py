"""Find sets of taxa in half of the subjects, confirm them in the other, and keep what recurs."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd
from scipy.cluster import hierarchy
from scipy.spatial.distance import squareform

from ...core import Purpose, Report, generator, run_jobs
from ...data import LEAST_SUBJECTS, Study, mean_shares, read_subjects, reads_by_sample
from ...results import MinorSets, Model, no_minor_sets
from ..replication.halves import split_subjects
from .candidates import LEAST_MEMBERS, Candidates, find_candidates
from .residuals import Causes, Residuals, known_causes, scaled_ranks

# With fewer, a half has too few left once the subcommunities and the depth are taken out.
LEAST_SAMPLES_FOR_MINOR = 30
# Each half of a split finds once, and confirms once.
SPLITS_FOR_MINOR = 8
# Taxa are joined while their mean correlation is over this, or over what chance gives a small half.
JOINED = 0.25
_JOINED_IN_STANDARD_ERRORS = 2.5
# In the other half, a set must pass a test at this level. Each member must then keep this
# correlation with its fellows. What passes by chance does not recur.
CONFIRMING_LEVEL = 0.01
KEPT_BY_MEMBER = 0.2
# Taxa are reported together if they were confirmed together from this share of the halves.
RECURRING = 0.4
# What was picked for its correlation has less in the next cohort, so the whole set needs more.
LEAST_CORRELATION = 0.3
# Bounds the cost of the correlations that are reported.
_MOST_SAMPLES = 1000


def _clusters(similarity: np.ndarray, least: float) -> list[np.ndarray]:
    """Join by average linkage while the similarity is over ``least``. Drop the small sets."""
    distance = squareform(1 - similarity, checks=False).clip(0)
    label = hierarchy.fcluster(hierarchy.linkage(distance, "average"), 1 - least, "distance")
    large = np.flatnonzero(np.bincount(label) >= LEAST_MEMBERS)
    return [np.flatnonzero(label == number) for number in large]


def _firm_members(members: np.ndarray, residuals: Residuals) -> np.ndarray:
    """Drop the loosest member, until each goes with its fellows or too few are left."""
    while len(members) >= LEAST_MEMBERS:
        correlation = residuals.with_fellows(members)
        if correlation.min() >= KEPT_BY_MEMBER:
            return members
        members = np.delete(members, correlation.argmin())
    return members[:0]


def _confirmed_sets(finding: Residuals, confirming: Residuals) -> list[np.ndarray]:
    least = max(JOINED, _JOINED_IN_STANDARD_ERRORS / np.sqrt(finding.samples_left))
    sets = _clusters(finding.correlation, least)
    passing = [members for members in sets if confirming.p_value(members) <= CONFIRMING_LEVEL]
    return [_firm_members(members, confirming) for members in passing]


def _recurring_sets(
    ranks: np.ndarray, causes: Causes, subject: np.ndarray, seed: int, n_threads: int
) -> list[np.ndarray]:
    """Give the sets of columns that are confirmed again and again. One split's edges are noisy."""

    def of_split(number: int, _: Report) -> list[np.ndarray]:
        halves = split_subjects(subject, generator(seed, Purpose.MINOR, number))
        first, second = (Residuals(ranks, causes, subject, rows) for rows in halves)
        return _confirmed_sets(first, second) + _confirmed_sets(second, first)

    taxa = ranks.shape[1]
    together = np.zeros((taxa, taxa))
    for sets in run_jobs(
        [partial(of_split, number) for number in range(SPLITS_FOR_MINOR)], n_threads
    ):
        for members in sets:
            together[np.ix_(members, members)] += 1 / (2 * SPLITS_FOR_MINOR)
    return _clusters(together, RECURRING)


def _as_record(
    sets: list[np.ndarray], residuals: Residuals, candidates: Candidates, study: Study
) -> MinorSets:
    """Number the sets from the clearest, and each one's members from the firmest."""
    sets = sorted(sets, key=lambda members: -residuals.with_fellows(members).mean())
    sets = [
        members[np.argsort(-residuals.with_fellows(members), kind="stable")] for members in sets
    ]
    features = [np.flatnonzero(candidates.taxon_of_feature == taxon) for taxon in np.hstack(sets)]
    feature = np.concatenate(features)
    return MinorSets(
        feature=feature,
        taxon=np.repeat(np.arange(len(features)), list(map(len, features))),
        member_of=np.repeat(np.arange(len(sets)), list(map(len, sets))),
        share=mean_shares(study.counts)[feature],
        correlation=np.concatenate(
            [residuals.with_fellows(members) for members in sets], dtype=float
        ),
    )


def find_minor_sets(
    study: Study,
    taxonomy: pd.Series | None,
    abundance: np.ndarray,
    subject: np.ndarray,
    batch: np.ndarray,
    seed: int,
    n_threads: int,
) -> MinorSets:
    """The arrays have the study's rows, which are in no meaningful order."""
    samples = len(subject)
    if subject.max() + 1 < LEAST_SUBJECTS or samples < LEAST_SAMPLES_FOR_MINOR:
        return no_minor_sets(is_too_small=True)
    candidates = find_candidates(study, taxonomy, subject)
    if candidates.shares.shape[1] < LEAST_MEMBERS:
        return no_minor_sets()
    ranks = scaled_ranks(candidates.shares.toarray())
    reads = reads_by_sample(study.counts) if study.has_depth else np.ones(samples)
    causes = known_causes(ranks, reads, abundance, batch)
    sets = _recurring_sets(ranks, causes, subject, seed, n_threads)
    sets = [members for members in sets if not candidates.are_relatives(members)]
    in_all = Residuals(ranks, causes, subject, np.arange(min(samples, _MOST_SAMPLES)))
    sets = [members for members in sets if in_all.with_fellows(members).mean() >= LEAST_CORRELATION]
    return _as_record(sets, in_all, candidates, study) if sets else no_minor_sets()


def with_minor_sets(model: Model, study: Study, groups: pd.Series | None, n_threads: int) -> Model:
    """Add what a search finds. The study is in content order."""
    rows = pd.Index(model.sample_ids).get_indexer(study.sample_ids)
    sets = find_minor_sets(
        study,
        model.taxonomy,
        abundance=model.abundance_estimate.mean[rows],
        subject=read_subjects(study.sample_ids, groups).number,
        batch=np.zeros(len(rows), int) if model.batches is None else model.batches.number[rows],
        seed=model.settings.random_seed,
        n_threads=n_threads,
    )
    return replace(model, minor_sets=sets)

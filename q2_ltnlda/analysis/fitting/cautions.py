"""Warnings about settings that mean little."""

from collections.abc import Iterator

import numpy as np

from ...core import DIRICHLET_TREE, LEARNT_C, NEED_WHOLE_READS, WITH_THRESHOLD, BinaryTree, Notice
from ...data import Study, is_limited
from ...results import FitSettings
from ...sampler import SECONDS_PER_READ

_SECONDS_PER_HOUR = 3600
# A shorter wait is not worth a warning.
_LONG_WAIT_SECONDS = 3600


def about_settings(study: Study, settings: FitSettings, is_checked: bool) -> Iterator[Notice]:
    """Where replication ``is_checked``, that tells whether K and C at their limits mean little."""
    samples, features = study.counts.shape
    yield from _about_k(settings.k, samples, features, is_checked)
    if settings.c is None or study.tree is None:
        return
    if settings.heterogeneity in WITH_THRESHOLD and settings.c != LEARNT_C:
        yield from _about_c(settings.c, features, is_checked)
    if is_limited(study.counts, settings.effective_reads):
        yield from _about_rounding(settings.heterogeneity)
    elif settings.pg_method == "exact" and settings.heterogeneity != DIRICHLET_TREE:
        yield from _about_exact_draws(study, study.tree, settings)


def _about_k(k: int, samples: int, features: int, is_checked: bool) -> Iterator[Notice]:
    if samples == 1:
        yield Notice(
            "one-sample",
            "Add samples: subcommunities are found from the differences between samples, so "
            "with one sample they come from the priors and mean little.",
        )
    elif k > samples:
        yield Notice(
            "k-above-samples",
            f"Lower k: {samples} samples cannot tell {k} subcommunities apart, so the result "
            "means little.",
        )
    if k == 1:
        yield Notice(
            "one-subcommunity",
            "Raise k to find subcommunities: with k = 1 every abundance is 1, and the "
            "composition describes the whole community.",
        )
    elif k > features or (k == features and not is_checked):
        yield Notice(
            "k-above-features",
            f"Lower k, or use more features: {features} features cannot tell {k} subcommunities "
            "apart, so the result means little.",
        )


def _about_c(c: int, features: int, is_checked: bool) -> Iterator[Notice]:
    if c <= 2 and not is_checked:
        yield Notice(
            "no-lower-tree",
            f"Raise c to 3 or more to let compositions vary between samples: with c = {c} no "
            "clade is small enough to vary, and the model is close to plain LDA.",
        )
    elif c > features:
        yield Notice(
            "no-upper-tree",
            f"Lower c: {c} is above the number of features ({features}), so a composition may "
            "vary freely between samples and the subcommunities mean little.",
        )


def _about_rounding(heterogeneity: str) -> Iterator[Notice]:
    if heterogeneity in NEED_WHOLE_READS:
        yield Notice(
            "rounded-weights",
            f"Use the default heterogeneity to keep every rare read: {heterogeneity!r} "
            "needs whole reads, so the weighted counts were rounded, by under one read in any "
            "clade of a sample.",
        )


def _about_exact_draws(study: Study, tree: BinaryTree, settings: FitSettings) -> Iterator[Notice]:
    sweeps = settings.schedule.sweeps * settings.schedule.chains
    seconds = sweeps * _reads_at_nodes(study, tree) * SECONDS_PER_READ
    if seconds > _LONG_WAIT_SECONDS:
        yield Notice(
            "exact-is-slow",
            "Use pg_method 'fast', or fewer sweeps: exact draws take time for every read, "
            f"about {seconds / _SECONDS_PER_HOUR:,.0f} hours of one core for this fit.",
        )


def _reads_at_nodes(study: Study, tree: BinaryTree) -> float:
    """Count each read once for every inner node above its feature."""
    by_feature = np.asarray(study.counts.sum(axis=0), dtype=float).ravel()
    running = np.cumsum([0, *by_feature])
    first = tree.first_leaf
    return float((running[first + tree.clade_size] - running[first]).sum())

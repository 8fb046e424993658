"""Warnings about settings that mean little."""

from collections.abc import Iterator

import numpy as np

from ...core import DIRICHLET_TREE, LEARNT_C, NEED_WHOLE_READS, WITH_THRESHOLD, BinaryTree, Notice
from ...data import Study, is_limited
from ...results import FitSettings
from ...sampler import SECONDS_PER_READ

_LONG_WAIT_SECONDS = 3600


def _reads_at_nodes(study: Study, tree: BinaryTree) -> float:
    running = np.cumsum([0, *np.asarray(study.counts.sum(axis=0), dtype=float).ravel()])
    first = tree.first_leaf
    return float((running[first + tree.clade_size] - running[first]).sum())


def about_settings(study: Study, settings: FitSettings, is_checked: bool) -> Iterator[Notice]:
    """Where replication ``is_checked``, that tells whether K and C at their limits mean little."""
    (samples, features), k, c = study.counts.shape, settings.k, settings.c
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
    if c is None or study.tree is None:
        return
    uses_c = settings.heterogeneity in WITH_THRESHOLD and c != LEARNT_C
    if uses_c and c <= 2 and not is_checked:
        yield Notice(
            "no-lower-tree",
            f"Raise c to 3 or more to let compositions vary between samples: with c = {c} no "
            "clade is small enough to vary, and the model is close to plain LDA.",
        )
    elif uses_c and c > features:
        yield Notice(
            "no-upper-tree",
            f"Lower c: {c} is above the number of features ({features}), so a composition may "
            "vary freely between samples and the subcommunities mean little.",
        )
    loses_weight = is_limited(study.counts, settings.effective_reads)
    if loses_weight and settings.heterogeneity in NEED_WHOLE_READS:
        yield Notice(
            "rounded-weights",
            f"Use the default heterogeneity to keep every rare read: {settings.heterogeneity!r} "
            "needs whole reads, so the weighted counts were rounded, by under one read in any "
            "clade of a sample.",
        )
    if (
        settings.pg_method == "exact"
        and settings.heterogeneity != DIRICHLET_TREE
        and not loses_weight
    ):
        sweeps = settings.schedule.sweeps * settings.schedule.chains
        seconds = sweeps * _reads_at_nodes(study, study.tree) * SECONDS_PER_READ
        if seconds > _LONG_WAIT_SECONDS:
            yield Notice(
                "exact-is-slow",
                "Use pg_method 'fast', or fewer sweeps: exact draws take time for every read, "
                f"about {seconds / 3600:,.0f} hours of one core for this fit.",
            )

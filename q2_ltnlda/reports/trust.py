"""The verdict on a fit, and the numbers behind it."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..sampler.inputs.subjects import about_ungrouped
from ..sampler.results.agreement import REPLICATES
from ..sampler.results.labels import SAME_OVERALL
from ..sampler.results.model import Model
from ..sampler.results.verdicts import (
    ABUNDANCE_FLOOR,
    CONVERGED_SHARE,
    LEAST_ESS,
    MOST_RHAT,
    STEADY_SHARE,
    converged_share,
    steady_share,
)
from .page import percent, rounded

_ABOUT_THE_RESULT = {
    *("chains-disagree", "not-converged", "near-copies"),
    *("does-not-replicate", "repeated-measures", "too-few-subjects", "reads-overweighted"),
    *("one-sample", "k-above-samples", "k-above-features", "no-upper-tree"),
}


class Verdict(NamedTuple):
    level: str  # good, care or poor
    headline: str
    evidence: str
    advice: list[str]


def _on_replication(model: Model) -> str:
    if model.replication is None:
        return "Whether other subjects would give the same subcommunities was not checked."
    rating, subjects = model.replication.by_subcommunity, model.replication.subjects
    unit = "subjects" if model.replication.groups else "samples, taken as separate subjects"
    return (
        f"{(rating >= REPLICATES).sum()} of {len(rating)} subcommunities replicate between halves "
        f"of the {subjects:,} {unit}."
    )


def _about_subjects(model: Model, metadata: pd.DataFrame | None) -> list[str]:
    """The fit never saw the metadata, which may show that its samples are not separate subjects."""
    if metadata is None or model.replication is None or model.replication.groups:
        return []
    fitted = metadata.reindex(list(model.sample_ids))
    return [notice.message for notice in about_ungrouped(fitted)]


def verdict(model: Model, metadata: pd.DataFrame | None = None) -> Verdict:
    """Judge the answer, by its replication, as well as the computation."""
    chains, share, replication = model.chains, converged_share(model), model.replication
    total, pooled = len(chains.pooled), int(chains.pooled.sum())
    advice = [notice.message for notice in model.notices if notice.code in _ABOUT_THE_RESULT]
    advice += _about_subjects(model, metadata)
    steady = steady_share(model)
    has_converged = share >= CONVERGED_SHARE and steady >= STEADY_SHARE
    is_sound = pooled == total and has_converged and not advice
    found = f"{pooled} of {total} independent chains found this solution"
    evidence = (
        f"{_on_replication(model)} {found if total > 1 else 'It has one chain'}, and "
        f"{percent(share)} of the abundances and {steady:.0%} of the compositions "
        "were sampled well."
    )
    if replication is None and not advice and len(model.subcommunity_ids) > 1:
        advice.append("To have replication checked, use analyze, or turn on check_replication.")
    if replication is not None and (replication.by_subcommunity < REPLICATES).all():
        return Verdict("poor", "These subcommunities do not replicate", evidence, advice)
    if total == 1:
        advice.append(
            "Run at least two chains, to see whether another start finds the same answer."
        )
        return Verdict("care", "This fit has not been checked", evidence, advice)
    if pooled == 1 and np.sort(chains.distance)[1] > SAME_OVERALL:
        return Verdict("poor", "Do not rely on this fit yet", evidence, advice)
    if is_sound and replication is None:
        return Verdict(
            "care", "The computation is sound; the answer is unchecked", evidence, advice
        )
    if is_sound and replication is not None and replication.by_subcommunity.min() >= REPLICATES:
        return Verdict("good", "This fit can be trusted", evidence, advice)
    return Verdict("care", "Use this fit with care", evidence, advice)


def diagnostics(model: Model) -> dict[str, Any]:
    chains, found = model.chains, model.abundance_estimate
    with np.errstate(over="ignore"):
        perplexity = np.exp(-model.sample_log_likelihood / model.sample_reads)
    return {
        "logLikelihood": np.round(chains.log_likelihood, 2).tolist(),
        "overall": rounded(chains.overall_abundance.transpose(2, 0, 1)),
        "pooled": chains.pooled.tolist(),
        "similarity": rounded(chains.similarity),
        "rhat": rounded(found.rhat.T),
        "ess": rounded(found.ess.T),
        "limits": {"rhat": MOST_RHAT, "ess": LEAST_ESS, "floor": ABUNDANCE_FLOOR},
        "reads": model.sample_reads.tolist(),
        "perplexity": rounded(perplexity),
    }

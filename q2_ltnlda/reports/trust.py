"""The verdict on a fit, and the numbers behind it."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from ..sampler.results.labels import SAME_OVERALL
from ..sampler.results.model import Model
from ..sampler.results.verdicts import (
    ABUNDANCE_FLOOR,
    CONVERGED_SHARE,
    LEAST_ESS,
    MOST_RHAT,
    converged_share,
)
from .page import percent, rounded

_ABOUT_THE_RESULT = {
    *("chains-disagree", "not-converged", "near-copies"),
    *("one-sample", "k-above-samples", "k-above-features", "no-upper-tree"),
}


class Verdict(NamedTuple):
    level: str  # good, care or poor
    headline: str
    evidence: str
    advice: list[str]


def verdict(model: Model) -> Verdict:
    chains, share = model.chains, converged_share(model)
    total, pooled = len(chains.pooled), int(chains.pooled.sum())
    advice = [notice.message for notice in model.notices if notice.code in _ABOUT_THE_RESULT]
    sampled = f"{percent(share)} of the abundances were sampled well"
    if total == 1:
        advice.append(
            "Run at least two chains, to see whether another start finds the same answer."
        )
        return Verdict(
            "care", "This fit has not been checked", f"It has one chain; {sampled}.", advice
        )
    evidence = f"{pooled} of {total} independent chains found this solution, and {sampled}."
    if pooled == total and share >= CONVERGED_SHARE and not advice:
        return Verdict("good", "This fit can be trusted", evidence, advice)
    if pooled == 1 and np.sort(chains.distance)[1] > SAME_OVERALL:
        return Verdict("poor", "Do not rely on this fit yet", evidence, advice)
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

"""The verdict on a fit, and the numbers behind it."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..analysis import REPLICATES, about_contaminants, about_unnamed_batches
from ..data import about_ungrouped
from ..results import (
    ABOUT_RESULT,
    ABUNDANCE_FLOOR,
    CONVERGED_SHARE,
    GROUP,
    LEAST_ESS,
    MOST_RHAT,
    SAME_OVERALL,
    SAMPLED,
    STEADY_SHARE,
    Model,
    converged_share,
    steady_share,
)
from . import batches
from .page import percent, rounded

# The codes of the notices that count against a fit.
_DOUBTS = (ABOUT_RESULT - {"k-reduced", "follows-depth"}) | {
    "repeated-measures",
    "too-few-subjects",
    "too-few-samples",
    "reads-overweighted",
    "no-batches",
    "one-sample",
    "k-above-samples",
    "k-above-features",
    "no-upper-tree",
}


class Verdict(NamedTuple):
    level: str  # good, care or poor
    headline: str
    evidence: str
    advice: list[str]


def _on_replication(model: Model) -> str:
    if (record := model.replication) is None:
        return "Whether other subjects would give the same subcommunities was not checked."
    rating = record.by_subcommunity
    count = (rating >= REPLICATES).sum()
    unit = "subjects" if record.groups else "samples"
    apart = ", with no batch in common" if record.between_batches else ""
    sentence = (
        f"{count} of {len(rating)} replicate in separate halves of the {record.subjects:,} "
        f"{unit}{apart}."
    )
    if not record.kinds:
        return f"{sentence} Whether their members rise and fall together was not checked."
    local = len(rating) - count
    if local == 0:
        return sentence
    if local == 1:
        they_are = "The other is"
    elif count:
        they_are = "The others are"
    else:
        they_are = "They are"
    return f"{sentence} {they_are} local, and may not be found in another cohort."


def _on_batches(model: Model) -> str:
    """Say which subcommunities follow the batch. It is empty if none does."""
    following = {
        number: spread
        for number, spread in enumerate(batches.spread(model), 1)
        if spread["follows"]
    }
    if not following:
        return ""
    *others, last = map(str, following)
    most = max(following, key=lambda number: following[number]["between"])
    extremes = following[most]["extremes"]
    if not others:
        return f"Subcommunity {last} follows the batch: it averages {extremes}."
    return (
        f"Subcommunities {', '.join(others)} and {last} follow the batch. Subcommunity {most} "
        f"averages {extremes}."
    )


def _on_chains(model: Model) -> str:
    total = len(model.chains.pooled)
    pooled = int(model.chains.pooled.sum())
    if total == 1:
        return "It has one chain"
    if model.chains.shared_start:
        return f"{pooled} of {total} chains stayed at the solution that they began at"
    return f"{pooled} of {total} independent chains found this solution"


def _on_sampling(model: Model) -> str:
    return (
        f"{_on_chains(model)}, and {percent(converged_share(model))} of the abundances and "
        f"{steady_share(model):.0%} of the compositions were sampled well."
    )


def _about_subjects(model: Model, metadata: pd.DataFrame | None) -> list[str]:
    """The fit never saw the metadata, which may show that its samples are not separate subjects."""
    if metadata is None or model.replication is None or model.subject_column:
        return []
    fitted = metadata.reindex(list(model.sample_ids))
    return [notice.message for notice in about_ungrouped(fitted)]


def _about_laboratory(
    model: Model, metadata: pd.DataFrame | None, taxonomy: pd.Series | None
) -> list[str]:
    """These are worked out anew, since the fit may have had another level or no taxonomy."""
    notices = about_contaminants(model, taxonomy)
    if metadata is not None:
        notices += about_unnamed_batches(model.abundance, metadata, model.batches)
    return [notice.message for notice in notices]


def _groups_headline(kinds: tuple[str, ...]) -> str:
    groups = kinds.count(GROUP)
    which = f"All {groups}" if groups == len(kinds) else f"{groups} of the {len(kinds)}"
    are = "is a group" if groups == 1 else "are groups"
    return f"{which} subcommunities {are} of microbes that rise and fall together"


def _doubts(model: Model, metadata: pd.DataFrame | None, taxonomy: pd.Series | None) -> list[str]:
    doubts = [notice.message for notice in model.notices if notice.code in _DOUBTS]
    return doubts + _about_subjects(model, metadata) + _about_laboratory(model, metadata, taxonomy)


def _is_sampled_well(model: Model) -> bool:
    return (
        bool(model.chains.pooled.all())
        and converged_share(model) >= CONVERGED_SHARE
        and steady_share(model) >= STEADY_SHARE
    )


def _level_and_headline(model: Model, is_sound: bool, is_lone_chain: bool) -> tuple[str, str]:
    """Judge by the subcommunities' standing where it is known, and otherwise by the chains."""
    record = model.replication
    kinds = record.kinds if record else ()
    if record is not None and (record.by_subcommunity < REPLICATES).all():
        these = "No group of microbes was found, and these" if kinds else "These"
        return "poor", f"{these} subcommunities do not replicate"
    if kinds and GROUP not in kinds:
        return "care", "No group of microbes was found"
    if kinds:
        level = "good" if is_sound and not is_lone_chain else "care"
        return level, _groups_headline(kinds)
    chains = model.chains
    if len(chains.pooled) == 1:
        return "care", "This fit has not been checked"
    if chains.pooled.sum() == 1 and np.sort(chains.distance)[1] > SAME_OVERALL:
        return "poor", "Do not rely on this fit yet"
    if is_sound:
        answer = "unchecked" if record is None else "partly checked"
        return "care", f"The computation is sound; the answer is {answer}"
    return "care", "Use this fit with care"


def verdict(
    model: Model, metadata: pd.DataFrame | None = None, taxonomy: pd.Series | None = None
) -> Verdict:
    """Judge the answer, by its standing, as well as the computation. Claim nothing unchecked."""
    doubts = _doubts(model, metadata, taxonomy)
    on_batches = _on_batches(model)
    is_sampled = model.settings.estimation == SAMPLED
    is_lone_chain = is_sampled and len(model.chains.pooled) == 1
    is_sound = not doubts and not on_batches and (not is_sampled or _is_sampled_well(model))
    level, headline = _level_and_headline(model, is_sound=is_sound, is_lone_chain=is_lone_chain)

    evidence = [_on_replication(model)]
    if on_batches:
        evidence.append(on_batches)
    if is_sampled:
        evidence.append(_on_sampling(model))

    advice = list(doubts)
    has_kinds = model.replication is not None and bool(model.replication.kinds)
    if not has_kinds and not doubts and len(model.subcommunity_ids) > 1:
        advice.append(
            "To have each subcommunity checked, use analyze, or turn on check_replication."
        )
    if is_lone_chain:
        advice.append("Run at least two chains, to see whether they give the same answer.")
    return Verdict(level=level, headline=headline, evidence=" ".join(evidence), advice=advice)


def diagnostics(model: Model) -> dict[str, Any]:
    """Give the numbers for the figures on the chains and on how well each sample is fitted."""
    chains = model.chains
    abundance = model.abundance_estimate
    is_sampled = model.settings.estimation == SAMPLED
    with np.errstate(over="ignore"):
        perplexity = np.exp(-model.sample_log_likelihood / model.sample_reads)
    return {
        "logLikelihood": np.round(chains.log_likelihood, 2).tolist(),
        "overall": rounded(chains.overall_abundance.transpose(2, 0, 1)),
        "pooled": chains.pooled.tolist(),
        "similarity": rounded(chains.similarity),
        "rhat": rounded(abundance.rhat.T) if is_sampled else None,
        "ess": rounded(abundance.ess.T) if is_sampled else None,
        "limits": {"rhat": MOST_RHAT, "ess": LEAST_ESS, "floor": ABUNDANCE_FLOOR},
        "reads": model.sample_reads.tolist(),
        "perplexity": rounded(perplexity),
    }

"""How far a finished fit can be trusted, in plain words."""

from collections.abc import Collection, Iterator
from itertools import combinations

import numpy as np
from scipy.spatial.distance import pdist

from ..core import DEFAULT_C, Notice
from .components import GROUP, LOCAL, Estimate
from .fit_settings import SAMPLED
from .model import Model

# A fit has converged if this share of the abundances above the floor meets both limits.
MOST_RHAT = 1.05
LEAST_ESS = 100
ABUNDANCE_FLOOR = 0.01
CONVERGED_SHARE = 0.95
# With a limit on the reads it is enough that more draws would move a share by about this much.
# Many subcommunities trade rare members slowly, but by far less than halves of a study differ.
MONTE_CARLO_ERROR = 0.01
_WIDTH_IN_DEVIATIONS = 3.92
# So much of the compositions must lie in features whose R-hat is steady.
STEADY_SHARE = 0.8
_STEADY_RHAT = 1.2
# A feature whose interval is this narrow may have more R-hat.
_NARROW = 0.05
_STEADY_RHAT_IF_NARROW = 1.5
# The codes of the notices that hold for one level only.
ABOUT_RESULT = {
    *("k-reduced", "does-not-replicate", "no-group", "follows-depth"),
    *("near-copies", "chains-disagree", "not-converged"),
}
NEAR_COPY = 0.1
# Further apart than this, a merger with more evidence only shows that the search fell short.
_ALIKE = 0.5


def _is_precise(found: Estimate) -> np.ndarray:
    deviation = (found.upper - found.lower) / _WIDTH_IN_DEVIATIONS
    return np.asarray(deviation <= MONTE_CARLO_ERROR * np.sqrt(found.ess))


def share_passing(abundance: Estimate, is_weighted: bool) -> float:
    if abundance.mean.shape[1] == 1:
        return 1.0
    matters = abundance.mean > min(ABUNDANCE_FLOOR, abundance.mean.max() / 2)
    passes = (abundance.rhat <= MOST_RHAT) & (abundance.ess >= LEAST_ESS)
    if is_weighted:
        passes |= _is_precise(abundance)
    return float(passes[matters].mean())


def converged_share(model: Model) -> float:
    return share_passing(model.abundance_estimate, model.settings.effective_reads is not None)


def steady_share(model: Model) -> float:
    """Give the share of the average sample whose composition the chains agree on."""
    found = model.centroid_estimate
    limit = np.where(found.upper - found.lower < _NARROW, _STEADY_RHAT_IF_NARROW, _STEADY_RHAT)
    passes = found.rhat <= limit
    if model.settings.effective_reads is not None:
        passes |= _is_precise(found)
    steady = (found.mean * passes).sum(axis=1)
    return float(model.abundance_estimate.mean.mean(axis=0) @ steady)


def _near_copies(model: Model, redundant: Collection[tuple[int, int]]) -> Iterator[Notice]:
    ids, distance = model.subcommunity_ids, pdist(model.centroid_estimate.mean, "cityblock") / 2
    for pair, apart in zip(combinations(range(len(ids)), 2), distance):
        if apart < NEAR_COPY or (pair in redundant and apart < _ALIKE):
            one, other = ids[pair[0]], ids[pair[1]]
            yield Notice(
                "near-copies",
                f"Lower k{'' if model.settings.reduce_k else ', or turn on reduce_k'}: {one} and "
                f"{other} are near-copies. Their compositions are {apart:.0%} apart"
                f"{', and merging them explains the data as well' * (pair in redundant)}.",
                (one, other),
            )


def _about_standing(model: Model) -> Iterator[Notice]:
    """A weak subcommunity is only marked. A user is warned if nothing better was found."""
    kinds = set(model.replication.kinds if model.replication else ())
    if kinds == {LOCAL}:
        yield Notice(
            "does-not-replicate",
            "Do not expect another cohort to give any of the subcommunities: two halves of these "
            "subjects do not.",
            model.subcommunity_ids,
        )
    elif kinds and GROUP not in kinds:
        yield Notice(
            "no-group",
            "Do not report these subcommunities as groups of microbes: in none that replicates "
            "were the members shown to rise and fall together.",
        )


def _about_convergence(model: Model) -> Iterator[Notice]:
    chains, schedule = model.chains, model.settings.schedule
    remedy = f"Run longer, by raising thin to {4 * schedule.interval}"
    if model.is_overweighted:
        remedy = "Use analyze, or set effective_reads to auto"
    elif schedule.draws * chains.pooled.sum() < 2 * LEAST_ESS:
        remedy = f"Run longer, by raising draws to {4 * LEAST_ESS}"
    if (share := converged_share(model)) < CONVERGED_SHARE:
        spread = chains.distance[chains.pooled].max()
        agreement = f" The chains used agree on the abundances to within {spread:.1%}."
        yield Notice(
            "not-converged",
            f"{remedy}: the fit has not converged. {share:.0%} of the abundances were sampled "
            "well, so the intervals may be too narrow." + agreement * bool(chains.pooled.sum() > 1),
        )
    elif (share := steady_share(model)) < STEADY_SHARE:
        yield Notice(
            "not-converged",
            f"{remedy}: the compositions have not converged. The chains agree on only {share:.0%} "
            "of them.",
        )


def about_result(model: Model, redundant: Collection[tuple[int, int]] = ()) -> Iterator[Notice]:
    chains, schedule, ids = model.chains, model.settings.schedule, model.subcommunity_ids
    if len(ids) < model.settings.k:
        yield Notice(
            "k-reduced",
            f"K was reduced from {model.settings.k} to {len(ids)}: the data do not support more "
            "subcommunities.",
        )
    yield from _about_standing(model)
    yield from _near_copies(model, redundant)
    if not chains.pooled.all():
        doubtful = tuple(name for name, share in zip(ids, chains.reproducibility) if share < 1)
        simpler = "k or c" if (model.settings.c or 0) > DEFAULT_C else "k"
        # Chains that began together part because of weak subcommunities, not of a short search.
        remedy = f"Raise starts to {2 * schedule.starts}, or lower {simpler}"
        remedy = "Rely on the subcommunities that replicate" if chains.shared_start else remedy
        yield Notice(
            "chains-disagree",
            f"{remedy}: only {chains.pooled.sum()} of {len(chains.pooled)} chains found the best "
            "solution. The result uses those alone; the others place up to "
            f"{chains.distance.max():.0%} of the abundance differently.",
            doubtful,
        )
    if model.settings.estimation == SAMPLED:
        yield from _about_convergence(model)
    elif model.climb is not None and not model.climb.has_converged:
        yield Notice(
            "not-converged",
            f"Lower k: the fit has not converged. After {model.climb.steps} steps the abundances "
            f"still moved by {model.climb.last_change:.1%}, so other solutions fit about as well.",
        )

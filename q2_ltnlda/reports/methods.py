"""How a model was made, as a table and as a paragraph for a paper."""

from dataclasses import asdict

from .. import __version__
from ..sampler.model import Model
from ..sampler.verdicts import converged_share
from .page import percent

_CHANGES = ("missing-features", "rounded-counts", "empty-samples", "polytomies")


def kind(model: Model) -> str:
    return "LDA" if model.tree is None else "LTN-LDA"


def settings(model: Model) -> dict[str, object]:
    """Give the settings under the names of the plugin's parameters."""
    flat: dict[str, object] = {}
    for name, value in asdict(model.settings).items():
        flat.update(value if isinstance(value, dict) else {name: value})
    if model.tree is None:
        unused = {"c", "pg_method", "missing_features", *asdict(model.settings.priors)} - {"alpha"}
        flat = {name: value for name, value in flat.items() if name not in unused}
    return {name.replace("_", "-"): value for name, value in flat.items()}


def _model_sentence(model: Model) -> str:
    k, c, priors = len(model.subcommunity_ids), model.settings.c, model.settings.priors
    if model.tree is None:
        return (
            "latent Dirichlet allocation (LDA; Blei et al., 2003), with "
            f"K = {k} subcommunities, α = {priors.alpha:g} and a uniform prior on the compositions"
        )
    return (
        "logistic-tree normal latent Dirichlet allocation (LTN-LDA; LeBlanc and Ma, 2023), with "
        f"K = {k} subcommunities, the threshold C = {c} and the priors α = {priors.alpha:g}, "
        f"a1 = {priors.upper_shape:g}, a2 = {priors.lower_shape:g}, b = {priors.variance_scale:g} "
        f"and Λ0 = {priors.mean_variance:g} × I"
    )


def paragraph(model: Model) -> str:
    used, schedule, pooled = model.settings, model.settings.schedule, model.chains.pooled
    codes = {notice.code: notice for notice in model.notices}
    start = (
        f"the best of {schedule.starts} candidate starts"
        if schedule.starts > 1
        else "a random start"
    )
    sentences = [
        f"Subcommunities were estimated from {len(model.sample_ids):,} samples and "
        f"{len(model.feature_ids):,} features ({model.sample_reads.sum():,} reads) by "
        f"{_model_sentence(model)}, using q2-ltnlda {__version__}.",
        *(codes[code].message for code in _CHANGES if code in codes),
        f"K was chosen, up to {used.k}, by a Laplace approximation of the marginal likelihood."
        * used.reduce_k,
        f"We ran {schedule.chains} Markov chain{'s' * (schedule.chains > 1)} (random seed "
        f"{used.random_seed}), each from {start}, discarded {schedule.warm_up:,} sweeps and kept "
        f"{schedule.draws:,} draws, {schedule.interval:,} sweeps apart.",
        f"Estimates are posterior means with 95% credible intervals, from the {pooled.sum()} of "
        f"{len(pooled)} chains that reached the best mode, after matching labels.",
        f"R-hat was at most 1.05 and the effective sample size at least 100 for "
        f"{percent(converged_share(model))} of the abundances above 0.01.",
    ]
    return " ".join(filter(None, sentences))

"""How a model was made, as a table and as a paragraph for a paper."""

import re
from dataclasses import asdict

from .. import __version__
from ..analysis import COHERES, COMPONENTS, FILLS_A_SAMPLE, REPLICATES, STANDARD_ERRORS
from ..core import ALL, AUTO, LEARNT_C, POSTERIOR
from ..core import heterogeneity as kinds
from ..data import UNCLASSIFIED
from ..results import GROUP, LOCAL, MODE, MONTE_CARLO_ERROR, SINGLE, Model, converged_share
from .page import percent

_CHANGES = (UNCLASSIFIED, "missing-features", "rounded-counts", "empty-samples", "polytomies")
_OF_CHAINS = ("burn_in", "draws", "thin", "chains", "pg_method")
_NAMES = {
    kinds.DIAGONAL: "LTN-LDA",
    kinds.BLOCK: "Block LTN-LDA",
    kinds.DIRICHLET_TREE: "DTM-LDA",
    kinds.NONE: "LTN-LDA without random effects",
}


def kind(model: Model) -> str:
    return "LDA" if model.tree is None else _NAMES[model.settings.heterogeneity]


def kind_rank(model: Model) -> int:
    """Order the kinds of model, from the default to plain LDA."""
    return [*_NAMES.values(), "LDA"].index(kind(model))


def settings(model: Model) -> dict[str, object]:
    """Give the settings under the names of the plugin's parameters."""
    flat: dict[str, object] = {}
    for name, value in asdict(model.settings).items():
        flat.update(value if isinstance(value, dict) else {name: value})
    no_limit = ALL if model.settings.intervals == POSTERIOR else AUTO
    flat["effective_reads"] = model.settings.effective_reads or no_limit
    if model.settings.c == LEARNT_C:
        flat["c"] = AUTO
    if model.settings.estimation == MODE:
        flat = {name: value for name, value in flat.items() if name not in _OF_CHAINS}
    if model.parts is not None:
        flat.update(k=len(model.parts.member_of), coarsened_to=model.settings.k)
    if model.tree is None:
        unused = {"c", "heterogeneity", "pg_method", "missing_features"}
        unused |= set(asdict(model.settings.priors)) - {"alpha"}
        flat = {name: value for name, value in flat.items() if name not in unused}
    return {name.replace("_", "-"): value for name, value in flat.items()}


def _model_sentence(model: Model) -> str:
    k = len(model.subcommunity_ids if model.parts is None else model.parts.member_of)
    c, priors = model.settings.threshold, model.settings.priors
    if model.tree is None:
        return (
            "latent Dirichlet allocation (LDA; Blei et al., 2003), with "
            f"K = {k} subcommunities, α = {priors.alpha:g} and a uniform prior on the compositions"
        )
    a1, b = f"a1 = {priors.upper_shape:g}", f"b = {priors.variance_scale:g}"
    on_means, beta = (
        f"Λ0 = {priors.mean_variance:g} × I",
        kinds.split_concentration(priors.mean_variance),
    )
    of_own_parameters = {
        kinds.DIAGONAL: f"{a1}, a2 = {priors.lower_shape:g}, {b} and {on_means}",
        kinds.BLOCK: f"{a1}, {b}, aL = {kinds.BLOCK_SHAPE}, bL = {kinds.BLOCK_SCALE:g}, "
        f"an edge probability of {kinds.EDGE_PROBABILITY} and {on_means}",
        kinds.DIRICHLET_TREE: f"Beta({beta:g}, {beta:g}) on the mean splits and "
        "Uniform({:g}, {:g}) on the log dispersions".format(*kinds.LOG_DISPERSION_RANGE),
        kinds.NONE: on_means,
    }[model.settings.heterogeneity]
    is_beta = model.settings.heterogeneity == kinds.DIRICHLET_TREE
    return (
        f"{'Dirichlet-tree multinomial' if is_beta else 'logistic-tree normal'} latent Dirichlet "
        f"allocation ({kind(model)}; LeBlanc and Ma, 2023), with K = {k} subcommunities"
        f"{f', the threshold C = {c}' if c else ''} and the priors α = {priors.alpha:g}, "
        f"{of_own_parameters}"
    )


def _division_sentences(model: Model) -> str:
    if (division := model.division) is None or model.settings.threshold is None:
        return ""
    unit, units = ("genus", "genera") if division.are_genera else ("small clade", "small clades")
    start = "In place of that paper's threshold C, "
    if not len(division.node):
        return (
            f"{start}only features of one {unit} could vary between samples, and none shared one."
        )
    assert model.tree is not None
    apart = int(model.tree.is_upper(LEARNT_C)[division.node].sum())
    return (
        f"{start}the members of each {unit} were allowed to vary between samples, unless the other "
        f"{units} predicted their balance in held-out subjects (ridge regression on {COMPONENTS} "
        f"principal components, R² over {division.needed:.2f}), or two of them each made up "
        f"{FILLS_A_SAMPLE:.0%} of some samples. Members were so counted apart in {apart} of the "
        f"{len(division.node)} clades tested, whose own subclades were then tested likewise."
    )


def _strays_sentence(model: Model) -> str:
    if model.division is None or not model.division.strays:
        return ""
    return (
        "Features that the phylogeny put inside another genus's clade "
        f"({model.division.strays:,}) were moved to beside it."
    )


def _weight_sentence(model: Model) -> str:
    if (limit := model.settings.effective_reads) is None:
        return ""
    return (
        "Departing from that paper, each sample's likelihood was raised to the power that makes it "
        f"worth at most {limit:,.10g} reads."
    )


def _replication_sentence(model: Model) -> str:
    if (record := model.replication) is None:
        return ""
    rating = record.by_subcommunity
    return (
        f"In {len(record.distance)} random splits of the {record.subjects:,} "
        f"{'subjects' if record.groups else 'samples'} into halves"
        f"{' with no batch in common' * record.between_batches}, "
        f"{'mixtures of clades' if record.kinds else 'models'} fitted to the two halves agreed on "
        f"each subcommunity's abundances by {rating.min():.2f} to "
        f"{rating.max():.2f}, on a scale from 0 (chance) to 1."
    )


def _kinds_sentence(model: Model) -> str:
    if not (kinds := model.replication.kinds if model.replication else ()):
        return ""
    within = f" within batches ({model.batches.column})" if model.batches else ""
    return (
        f"Those with an agreement below {REPLICATES} were called local ({kinds.count(LOCAL)}). For "
        f"the others, cohesion was the rank correlation{within}, in held-out subjects, between the "
        "leading genus or clade and the subcommunity's abundance as estimated without it. Those "
        f"with a cohesion of at least {COHERES} and {STANDARD_ERRORS} standard errors were called "
        f"groups ({kinds.count(GROUP)}), and the rest singles ({kinds.count(SINGLE)})."
    )


def _merging_sentence(model: Model) -> str:
    if model.parts is None:
        return ""
    merged = (
        f"The subcommunities were then merged into {len(model.subcommunity_ids)}, by repeatedly"
    )
    if not model.merge_rule:
        return f"{merged} adding up the two most alike, by an earlier release's six measures."
    return (
        f"{merged} adding up the pair with the least cost: Ward's factor of their sizes, ab/(a+b), "
        "times the square of their unlikeness. That was the squared Hellinger distance between "
        "their compositions, times one minus the rank correlation of their abundances."
    )


def _climb_sentence(model: Model) -> str:
    if (climb := model.climb) is None:
        return ""
    outcome = "converged in" if climb.has_converged else "had not converged after"
    return f"The optimisation {outcome} {climb.steps} steps."


def _search_sentences(model: Model) -> list[str]:
    used, schedule, pooled = model.settings, model.settings.schedule, model.chains.pooled
    start = (
        f"the best of {schedule.starts} candidate starts"
        if schedule.starts > 1
        else "a random start"
    )
    if used.estimation == MODE:
        learnt = (
            f"The subcommunities were learnt from {model.learning_samples:,} of the samples, drawn "
            "at random, and every sample was then described with them."
            if model.learning_samples
            else ""
        )
        return [
            f"Estimates are the posterior mode, reached from {start} (random seed "
            f"{used.random_seed}).",
            _climb_sentence(model),
            learnt,
        ]
    or_precise = f", or the Monte Carlo error at most {MONTE_CARLO_ERROR},"
    or_precise *= used.effective_reads is not None
    intervals = " with 95% credible intervals" * (used.intervals == POSTERIOR)
    return [
        f"We ran {schedule.chains} Markov chain{'s' * (schedule.chains > 1)} (random seed "
        f"{used.random_seed}), {'all' if model.chains.shared_start else 'each'} from {start}, "
        f"discarded {schedule.warm_up:,} sweeps and kept {schedule.draws:,} draws, "
        f"{schedule.interval:,} sweeps apart.",
        f"Estimates are posterior means{intervals}, from the {pooled.sum()} of "
        f"{len(pooled)} chains that reached the best mode, after matching labels.",
        f"R-hat was at most 1.05 and the effective sample size at least 100{or_precise} for "
        f"{percent(converged_share(model))} of the abundances above 0.01.",
    ]


def _interval_sentence(model: Model) -> str:
    if model.settings.intervals == POSTERIOR:
        return ""
    return (
        "The 95% intervals come from refitting the model as a mixture of clades, under random "
        "weights of the subjects and of the clades."
    )


def paragraph(model: Model) -> str:
    used, codes = model.settings, {notice.code: notice for notice in model.notices}
    depth = f"{model.sample_reads.sum():,} reads" if model.has_depth else "as proportions"
    sentences = [
        f"Subcommunities were estimated from {len(model.sample_ids):,} samples and "
        f"{len(model.feature_ids):,} features ({depth}) by "
        f"{_model_sentence(model)}, using q2-ltnlda {__version__}.",
        _strays_sentence(model),
        _division_sentences(model),
        model.how_chosen,
        _merging_sentence(model),
        # What follows a notice's first sentence is advice.
        *(re.split(r"(?<=\.) (?=[A-Z])", codes[it].message)[0] for it in _CHANGES if it in codes),
        _weight_sentence(model),
        f"K was chosen, up to {used.k}, by a Laplace approximation of the marginal likelihood."
        * used.reduce_k,
        *_search_sentences(model),
        _interval_sentence(model),
        _replication_sentence(model),
        _kinds_sentence(model),
    ]
    return " ".join(filter(None, sentences))
